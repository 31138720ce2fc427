/* The coupling matrix B = E C (C^T A C)^-1 C^T E^T without Poisson solves. On an unbounded uniform
 * lattice the middle operator depends only on the offset between two faces, so its kernels are
 * tabulated once; an entry of B is a window of a table, weighted by two stencils. */
#ifndef IBFSI_SOLVER_COUPLING_LATTICE_H
#define IBFSI_SOLVER_COUPLING_LATTICE_H

#include "solver/coupling/stencil.h"

typedef struct {
    double scale; /* dt / h^2 */
    double reach; /* markers further apart, in cells, see each other as point dipoles */
    int half;     /* the tables cover offsets from -half to half */
    int stride;
    const double *xx, *xy, *yy; /* at offset (0, 0) */
} Lattice;

/* `width` is that of the widest stencil. */
Status lattice_init(Lattice *lattice, Pool *pool, double viscosity, double dt, double spacing,
                    int width, Error *error);
/* The velocity that one step of a unit force at `source` gives each of `count` markers: of a force
 * along x in from_x, and along y in from_y. */
void lattice_mobility(const Lattice *lattice, const Stencil *source, const Stencil *markers,
                      size_t count, Vec *from_x, Vec *from_y);

#endif
