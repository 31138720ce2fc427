/* The sub-domain coupling of Nair and Goza. A moving marker's row of E is interpolated from those
 * of the four cell centres around it (E = P E0), and the matrix B' between cell centres is found
 * once, with its small entries dropped. B' is the same about every centre, so one row serves for
 * all, and no sub-domain has to be chosen. Still markers keep their true rows. */
#ifndef IBFSI_SOLVER_COUPLING_SUBDOMAIN_H
#define IBFSI_SOLVER_COUPLING_SUBDOMAIN_H

#include "solver/fluid/fluid.h"

typedef struct {
    const Fluid *fluid;
    const Delta *delta;
    double least; /* smaller entries are dropped */
    int reach;    /* in cells; all entries beyond it are */
    Vec *row;     /* B' at each offset within reach: from a force along x, and along y */
} Subdomain;

Status subdomain_init(Subdomain *subdomain, Pool *pool, const Fluid *fluid, const Delta *delta,
                      double drop_tolerance, Error *error);
/* The stencil P E0, one wider than the kernel. */
void subdomain_place(const Subdomain *subdomain, Stencil *stencil, Vec at);
/* P B' P^T, in the form of the fluid's mobility. */
void subdomain_mobility(const Subdomain *subdomain, const Stencil *source, const Stencil *markers,
                        size_t count, Vec *from_x, Vec *from_y);

#endif
