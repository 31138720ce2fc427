/* The large matrices of schur.h, dealt out to the ranks by markers, and within a rank to its
 * threads. With U^T U the still markers' block of S, and C the block between still and moving
 * markers, they are B, U^-1 and the border W = U^-T C. Products can be shared where triangular
 * solves cannot, which is why U is inverted.
 *
 * The leader makes each call after ordering the other ranks to make it too. They pass null for its
 * arrays, and answers reach the leader alone. An answer lasts until the next call. */
#ifndef IBFSI_SOLVER_COUPLING_DEALT_H
#define IBFSI_SOLVER_COUPLING_DEALT_H

#include "solver/coupling/subdomain.h"
#include "solver/coupling/triangle.h"

/* With fewer markers, the messages would take longer than the work; the leader then has them all.
 * The border is found for DEALT_BATCH moving markers at a time. */
enum { DEALT_MARKERS_LEAST = 200, DEALT_BATCH = 64 };

typedef struct {
    size_t markers, still; /* the still ones come first */
    bool is_shared;        /* only with a split fluid, since the other ranks know no other */
    DeltaKind delta;
    bool has_subdomain;
    double drop_tolerance;
} DealtPlan;

typedef struct {
    const Fluid *fluid;
    const Delta *delta;
    const Subdomain *subdomain;    /* or null */
    size_t markers, still, moving; /* all three count markers */
    size_t ranks;                  /* 1, or all */
    Stencil *stencils;             /* as B was last found */
    Triangle half;                 /* T, with B = T + T^T */
    Triangle inverse;              /* U^-1 */
    double *border;                /* the rows of W, of this rank's still markers */
    Vec *halfway;                  /* their part of U^-T r */
    size_t lanes;              /* runs of markers with a sum each, so that threads change no bit */
    double *in, *sums, *block; /* scratch */
    size_t block_size;
} Dealt;

/* dealt.c. Only the leader has a `subdomain` to lend. */
Status dealt_init(Dealt *dealt, Pool *pool, const Fluid *fluid, const DealtPlan *plan,
                  const Subdomain *subdomain, Error *error);
/* Takes the places of all still markers, or of all that move, and finds their columns of B. */
void dealt_assemble(Dealt *dealt, Span markers, const Stencil *stencils);
/* B in */
const double *dealt_multiply(Dealt *dealt, const double *in);
/* W^T U^-T r, for r at the still markers. */
const double *dealt_forward(Dealt *dealt, const double *r);
/* U^-1 (U^-T r - W z), for that r, and z at the moving markers. */
const double *dealt_backward(Dealt *dealt, const double *z);

/* dealt_factors.c. The first takes U^-1 from a square matrix. */
void dealt_take_inverse(Dealt *dealt, const double *inverse);
/* Finds the columns of W for a batch of the moving markers, counted from the first that moves.
 * Gives those of B - W^T W, each as long as the last, and right as far as the diagonal. */
const double *dealt_find_border(Dealt *dealt, Span batch);
/* Saves or restores a piece of W, in column-major order. */
void dealt_move_border(Dealt *dealt, Span piece, double *values, bool restore);

/* What the two files have in common: values from the leader, and their sum for it; */
void dealt_share(const Dealt *dealt, double *values, size_t count);
void dealt_collect(const Dealt *dealt, double *values, size_t count);
/* the rows of W of this rank's k-th marker; */
ColumnPair dealt_border_rows(const Dealt *dealt, size_t k);
/* and the first `count` markers' velocities from forces on marker m. */
void dealt_mobility(const Dealt *dealt, size_t m, size_t count, double *from_x, double *from_y);

#endif
