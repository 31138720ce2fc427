/* The steps of a DMD. All of them work on the coordinates of the snapshots. */
#ifndef IBFSI_ANALYSIS_DMD_STEPS_H
#define IBFSI_ANALYSIS_DMD_STEPS_H

#include "analysis/dmd/dmd.h"
#include "analysis/modal/cadence.h"

typedef struct {
    const Snapshots *data;
    const DmdRequest *request;
    Coordinates coordinates;
    Cadence cadence;
} DmdProblem;

/* ---- pairs.c: states one step apart ---- */

typedef struct {
    size_t count;
    size_t *first;        /* the snapshot that each pair starts at */
    Matrix before, after; /* one column for each pair, with delays stacked */
    double left_out;      /* the energy of directions that were dropped before stacking */
} Pairs;

/* Whether the first snapshot is zero, to rounding. */
bool pairs_start_blank(const DmdProblem *problem);
Status pairs_create(const DmdProblem *problem, Pool *pool, Pairs *pairs, Error *error);
/* The same columns in their `count` leading directions; adds the energy of the rest to *lost. */
Status pairs_compress(Matrix states, size_t count, size_t memory, Pool *pool, Matrix *compressed,
                      double *lost, Error *error);

/* ---- operator.c: the linear map from before to after ---- */

typedef struct {
    size_t rank;
    double left_out;      /* the energy that a basis of this rank must miss */
    Matrix lift;          /* pairs by rank: the basis is before * lift */
    Matrix before, after; /* in that basis */
    Complex *eigenvalue;
    Matrix eigenvector;
} Operator;

Status operator_fit(const DmdProblem *problem, const Pairs *pairs, Pool *pool, Operator *map,
                    Notes *notes, Error *error);
/* The eigenvalues alone, of pairs that are already in a basis of the right rank. */
Status operator_eigenvalues(Matrix before, Matrix after, DmdMethod method, Pool *pool,
                            Complex **eigenvalue, Error *error);

/* ---- exponents.c ---- */

typedef struct {
    size_t count;
    Complex *rate;   /* growth rate + i angular frequency */
    size_t *partner; /* for real data, the conjugate's index, which may be its own; else null */
    Matrix weights;  /* snapshots by count: the modes as combinations of snapshots */
    double *residual;
} Exponents;

static inline bool exponents_paired(const Exponents *exponents, size_t k) {
    return exponents->partner && exponents->partner[k] != k;
}

Status exponents_of_operator(const DmdProblem *problem, const Pairs *pairs, const Operator *map,
                             Pool *pool, Exponents *exponents, Error *error);
Complex exponents_rate(Complex eigenvalue, double step);
/* The conjugate of each eigenvector's time series, as a column, before and after each step. */
Status exponents_series(const Operator *map, Pool *pool, Matrix *before, Matrix *after,
                        Error *error);
/* Column k is the conjugate of exp(rate[k] t) at the times, scaled to unit norm, so that a sum of
 * modes is (modes) waves*. If log_start is not null it gets the log of each one's size at t = 0. */
void exponents_fill_waves(const Complex *rate, const double *time, Matrix waves, double *log_start);

/* ---- optimized.c and start.c: variable projection ---- */

/* Replaces the rates and weights by those that fit all snapshots best. `series` gets the data that
 * were fitted, with one row for each snapshot. */
Status optimized_fit(const DmdProblem *problem, const Pairs *pairs, const Operator *map, Pool *pool,
                     Exponents *exponents, Matrix *series, Notes *notes, Error *error);

typedef struct {
    double misfit;
    bool settled;
} Descent;

/* Improves rate[exponents->count] in place, by at most `steps` steps. */
Status optimized_descend(Matrix series, const Cadence *cadence, const Exponents *exponents,
                         int steps, Complex *rate, Descent *descent, Error *error);
/* Rates to start from, read off the time series of each eigenvector. Takes uneven times. */
Status start_rates(const DmdProblem *problem, const Pairs *pairs, const Operator *map,
                   const Exponents *exponents, Complex *rate, Error *error);

/* ---- amplitudes.c ---- */

typedef struct {
    size_t count;
    size_t *order;     /* [count]: the exponents that are reported, most important first */
    double *size;      /* for each exponent: the norm of its term over the whole window */
    double *log_start; /* the log of the share of that norm which it has at the first time */
    double *doubt;     /* the misfit along its mode, against that and what it alone explains */
    double misfit;     /* squared */
} Amplitudes;

/* Also scales the weights, so that each mode has unit norm and a positive amplitude. */
Status amplitudes_fit(const DmdProblem *problem, const Exponents *exponents, Pool *pool,
                      Amplitudes *amplitudes, Error *error);

/* ---- bootstrap.c ---- */

/* The root-mean-square errors of each rate's real and imaginary part, or NaN if the data are too
 * few. `series` is used by the optimized method, and the map by the others. */
Status bootstrap_spread(const DmdProblem *problem, const Pairs *pairs, const Operator *map,
                        Matrix series, const Exponents *exponents, Complex *spread, Error *error);

#endif
