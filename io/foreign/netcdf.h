/* What NetCDF-4 and the CF conventions add to an HDF5 dataset. */
#ifndef IBFSI_IO_FOREIGN_NETCDF_H
#define IBFSI_IO_FOREIGN_NETCDF_H

#include "io/foreign/store.h"
#include "io/hdf.h"

/* True for a dataset that only stands for a dimension, and has no values. */
bool netcdf_is_bare_dimension(hid_t dataset, Pool *pool);
/* Sets the variable's axes, units, packing and mark of time from the dataset's attributes. */
void netcdf_describe(hid_t dataset, Pool *pool, Variable *variable);

#endif
