/* Joins the slabs of a tridiagonal sweep that is split over ranks. With pivots p, the sweep is
 *
 *     s[j] = p[j] (g[j] + s[j-1]) upward,    x[j] = s[j] + p[j] x[j+1] downward.
 *
 * Both are linear, so each rank sweeps upward as if nothing lay below it, and tells only its last
 * s and its first x. From those, one short recurrence over the ranks gives each what truly lies
 * below and above it. The wavenumbers are dealt out for that, so no rank's share grows with the
 * number of ranks. */
#ifndef IBFSI_SOLVER_FLUID_SEAM_H
#define IBFSI_SOLVER_FLUID_SEAM_H

#include "solver/fluid/mesh.h"

typedef struct {
    const Mesh *mesh;
    double *decay; /* in each own row, the product of the pivots from the slab's first row on */
    size_t *reach; /* of each own row: from this wavenumber on, its decay is below rounding */
    size_t hand;   /* how many wavenumbers are dealt to each rank */
    /* [ranks, hand]: what a unit value below a slab adds to its last s, and to its first x */
    double *through, *back;
    double *out, *in; /* [ranks, 2, hand] */
    double *below;
} Seam;

/* `diagonal` is that of the system, for each wavenumber from 1. */
Status seam_init(Seam *seam, Pool *pool, const Mesh *mesh, const double *diagonal,
                 const double *pivot, Error *error);
/* Makes the upward sweep right. `above` is the x above the slab: the last rank gives it, and the
 * others get it. */
void seam_join(const Seam *seam, double *swept, double *above);

#endif
