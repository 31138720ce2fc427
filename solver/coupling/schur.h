/* The matrix S = B + give + compliance of the equation for the forces (Goza and Colonius 2017,
 * equation 32), with B stored, and factors of S that precondition it. The block of the still
 * markers is factored once. The rest is factored again when that has become cheaper than the
 * iterations which the old factors cost. */
#ifndef IBFSI_SOLVER_COUPLING_SCHUR_H
#define IBFSI_SOLVER_COUPLING_SCHUR_H

#include <lapacke.h>

#include "core/gmres.h"
#include "solver/coupling/surface.h"

typedef struct {
    const Surface *surface;
    int size, still, moving; /* rows: two for each marker */
    double *mobility;        /* B, above its diagonal; below it, L of the still block L L^T */
    double *diagonal;        /* of B; the matrix's own holds that of L in the still block */
    double *border;          /* L^-1 times the block between still and moving markers */
    double *factors;         /* LU of the rest of S, less border^T border */
    double *saved;           /* the pivots, then the iterations wasted, then 1 once factored */
    lapack_int *pivots;
    double *unit, *column;
} Schur;

Status schur_init(Schur *schur, Pool *pool, const Surface *surface, Error *error);
size_t schur_bytes(size_t markers, size_t still_markers);
/* Brings B up to date with the stencils. */
void schur_assemble(Schur *schur, int threads);
/* out = B in */
void schur_multiply(const Schur *schur, const double *in, double *out);
/* `rest` applies S - B. */
void schur_refresh(Schur *schur, LinearMap *rest, void *context, int threads);
bool schur_is_stale(const Schur *schur);
void schur_count_iterations(Schur *schur, size_t iterations);
void schur_precondition(const Schur *schur, const double *in, double *out);
/* The factors steer the iteration, so a bit-for-bit restart needs them. */
void schur_list_state(Schur *schur, StateList *list);
void schur_restored(Schur *schur);

#endif
