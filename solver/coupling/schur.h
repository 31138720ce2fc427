/* The matrix S = B + give + compliance of the equation for the forces (Goza and Colonius 2017,
 * equation 32), with B stored, and factors of S that precondition it. The block of the still
 * markers is factored once. The rest is factored again when that has become cheaper than the
 * iterations which the old factors cost. All but the last factor is shared out, as dealt.h says. */
#ifndef IBFSI_SOLVER_COUPLING_SCHUR_H
#define IBFSI_SOLVER_COUPLING_SCHUR_H

#include <lapacke.h>

#include "core/gmres.h"
#include "solver/coupling/dealt.h"
#include "solver/coupling/surface.h"

/* What has been done so far. */
typedef struct {
    double products, refreshes;
    double shared_seconds; /* in the calls of dealt.h */
} SchurWork;

typedef struct {
    const Surface *surface;
    size_t still, moving; /* rows: two for each marker */
    bool is_shared;       /* as in its DealtPlan */
    Dealt dealt;
    double *factors; /* LU of the moving markers' block of S, less W^T W */
    double *saved;   /* the pivots, then the iterations wasted, then 1 once factored */
    lapack_int *pivots;
    double *unit, *column;
    SchurWork work;
    double since; /* the time of the last order */
} Schur;

Status schur_init(Schur *schur, Pool *pool, const Surface *surface, Error *error);
/* The peak on one rank, and the part of it that more ranks do not take from the leader. */
size_t schur_bytes(size_t markers, size_t still_markers);
size_t schur_unshared_bytes(size_t markers, size_t still_markers);
/* Brings B up to date with the stencils. */
void schur_assemble(Schur *schur);
/* out = B in */
void schur_multiply(Schur *schur, const double *in, double *out);
/* `rest` applies S - B. */
void schur_refresh(Schur *schur, LinearMap *rest, void *context, int threads);
bool schur_is_stale(const Schur *schur);
void schur_count_iterations(Schur *schur, size_t iterations);
void schur_precondition(Schur *schur, const double *in, double *out);
/* The factors steer the iteration, so a bit-for-bit restart needs them. */
void schur_list_state(Schur *schur, StateList *list);
void schur_restored(Schur *schur);

#endif
