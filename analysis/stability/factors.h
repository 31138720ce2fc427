/* Sparse LU factors, real or complex, by MUMPS. */
#ifndef IBFSI_ANALYSIS_STABILITY_FACTORS_H
#define IBFSI_ANALYSIS_STABILITY_FACTORS_H

#include "analysis/stability/sparse.h"

typedef struct Factors Factors;

/* The matrix a - shift b. */
typedef struct {
    const Sparse *a, *b; /* b may be null */
    Complex shift;
    bool is_complex;
    const int *place; /* from sparse_order */
    double memory;    /* bytes; factors that need more are bad input */
} Pencil;

/* A singular matrix is a failure. */
Status factors_create(const Pencil *pencil, Factors **factors, Error *error);
void factors_destroy(Factors *factors);
/* In place. A complex value is two doubles. If memory runs out, x[0] becomes NaN. */
void factors_solve(Factors *factors, double *x);

#endif
