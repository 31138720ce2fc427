/* Joins the slabs of a tridiagonal sweep that is split over ranks. The sweep goes from both borders
 * to the middle and back. With pivots p, and rows n counted from the border,
 *
 *     s[n] = p[n] (g[n] + s[n-1]) inward,    x[n] = s[n] + p[n] x[n+1] outward.
 *
 * Both are linear, so each rank sweeps inward as if nothing lay before it, and tells only its last
 * s and its first x. From those, one short recurrence over the ranks gives each what truly lies
 * before and beyond it. The wavenumbers are dealt out for that, so no rank's share grows with the
 * number of ranks. The two slabs at the borders are right from the start. */
#ifndef IBFSI_SOLVER_FLUID_SEAM_H
#define IBFSI_SOLVER_FLUID_SEAM_H

#include "solver/fluid/mesh.h"

/* Rows in the order of their elimination. */
typedef struct {
    size_t first, count;
    ptrdiff_t step; /* 1 for upward, -1 for downward */
    size_t passed;  /* inner rows between the border and the first */
} Course;

static inline size_t course_row(Course course, size_t n) {
    return course.first + (size_t)(course.step * (ptrdiff_t)n);
}

typedef struct {
    const Mesh *mesh;
    double *decay; /* at each step of the course, the product of its pivots so far */
    size_t *reach; /* of each step: from this wavenumber on, its decay is below rounding */
    size_t hand;   /* how many wavenumbers are dealt to each rank */
    /* [ranks, hand]: what a unit value before a slab adds to its last s, and to its first x; and
     * its last pivot */
    double *through, *back, *last_pivot;
    double *out, *in; /* [ranks, 2, hand] */
    double *row;
} Seam;

/* That of a rank's inner rows. */
Course seam_course(const Mesh *mesh, size_t rank);
/* `diagonal` is that of the system, for each wavenumber from 1. `pivot` has a row for each step of
 * this rank's course. */
Status seam_init(Seam *seam, Pool *pool, const Mesh *mesh, const double *diagonal,
                 const double *pivot, Error *error);
/* Makes the inward sweep right, and finds the x beyond it. Of a slab at a border, it reads the last
 * row alone. */
void seam_join(const Seam *seam, double *swept, double *beyond);

#endif
