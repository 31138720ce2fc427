/* The header of a NumPy array, which .npy and .npz files share. */
#ifndef IBFSI_IO_FOREIGN_NPY_H
#define IBFSI_IO_FOREIGN_NPY_H

#include "io/foreign/store.h"

enum { NPY_HEADER_MAX = 1 << 16 };

/* `head` is the start of an array file of `size` bytes: all of it, or NPY_HEADER_MAX bytes. The
 * variable is ready to read but for its descriptor. */
Status npy_add(Store *store, const char *name, const char *head, size_t size, Variable **added,
               Error *error);

#endif
