/* The coupling matrix B in a box, without Poisson solves. Every side acts on a change of force as
 * a mirror, so the box and its reflections make one periodic lattice. That lattice's kernels are
 * tabulated once, and an entry of B is their sum over a marker and its mirror images. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_IMAGES_H
#define IBFSI_SOLVER_FLUID_WALLED_IMAGES_H

#include "solver/coupling/lattice.h"
#include "solver/fluid/walled/sites.h"

typedef struct {
    float xx, xy, yy;
} FarKernel;

typedef struct {
    Line line[AXES]; /* of the pressure, whose parity is the sign of an image */
    Lattice near;
    double reach;   /* in cells; markers further apart see each other as points */
    FarKernel *far; /* at each offset from 0 to cells + 1; null if there is no far field */
} Images;

/* `scale` is dt / h^2, `a` that of diffusion.h, and `width` the stencils'. Without `projected` the
 * tables are those of a force that is only added, and B is the moving-force matrix. */
Status images_init(Images *images, Pool *pool, const Sites *pressure, double scale, double a,
                   int width, bool projected, Error *error);
/* As lattice_mobility. */
void images_mobility(const Images *images, const Stencil *source, const Stencil *markers,
                     size_t count, Vec *from_x, Vec *from_y);

#endif
