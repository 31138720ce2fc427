/* A symmetric matrix stored by rows from each row's first non-zero, and its L D L^T factors, which
 * fit the same space. It suits a band with a few long rows, which LAPACK's band forms do not. */
#ifndef IBFSI_CORE_ENVELOPE_H
#define IBFSI_CORE_ENVELOPE_H

#include "core/pool.h"

typedef struct {
    size_t size, entries;
    const size_t *first; /* [size]: the first column of each row */
    size_t *diagonal;    /* [size]: where each row's diagonal entry is in `values` */
    double *values;
} Envelope;

/* Keeps `first`. */
Status envelope_init(Envelope *matrix, Pool *pool, size_t size, const size_t *first, Error *error);
void envelope_clear(Envelope *matrix);

/* The column is at most the row. */
static inline double *envelope_at(const Envelope *matrix, size_t row, size_t column) {
    return matrix->values + matrix->diagonal[row] - (row - column);
}

/* No pivoting. A pivot smaller in size than least[row] is raised to it. */
void envelope_factor(Envelope *matrix, const double *least);
void envelope_solve(const Envelope *matrix, double *x);

#endif
