/* Values on their way between one level and the next coarser, which covers it with its middle
 * half. On a split mesh all ranks must make these calls. */
#ifndef IBFSI_SOLVER_FLUID_TRANSFER_H
#define IBFSI_SOLVER_FLUID_TRANSFER_H

#include "solver/fluid/mesh.h"

/* How many values transfer_border needs for scratch. */
size_t transfer_frame_size(const Mesh *mesh);
/* Gives the border of `fine` the values of `coarse`, by cubics between its nodes. */
void transfer_border(const Mesh *mesh, const double *coarse, double *frame, double *fine);
/* Sets by full weighting the coarse nodes that lie inside the fine level and feel `box`, and
 * returns them. `fine` has its halos. Only the inner nodes of `work` change. */
Box transfer_coarsen(const Mesh *mesh, const double *fine, Box box, double *work, double *coarse);

#endif
