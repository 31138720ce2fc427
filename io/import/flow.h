/* The velocity fields of a foreign source. */
#ifndef IBFSI_IO_IMPORT_FLOW_H
#define IBFSI_IO_IMPORT_FLOW_H

#include "io/foreign/foreign.h"
#include "io/import/import.h"

typedef struct {
    LayoutGrid grid;
    size_t u, v;         /* their first rows */
    const bool *dropped; /* the source's */
} Flow;

Status flow_find(const Foreign *foreign, const ImportPlan *plan, Pool *pool, Flow *flow,
                 Notes *notes, Error *error);
/* dv/dx - du/dy, by central differences, and one-sided ones at edges and beside gaps. */
void flow_vorticity(const Flow *flow, const double *snapshot, double *vorticity);

#endif
