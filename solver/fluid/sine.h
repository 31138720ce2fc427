/* The sine transform S[k] = sum of x[j] sin(pi j k / n), for j and k from 1 to n - 1. Done twice,
 * it multiplies by n / 2. */
#ifndef IBFSI_SOLVER_FLUID_SINE_H
#define IBFSI_SOLVER_FLUID_SINE_H

#include <stddef.h>

#include "core/error.h"

typedef struct Sine Sine;

/* The least multiple of 4, from n up, that transforms fast. */
size_t sine_fast_size(size_t n);
/* n is even, and at least 8. Threads numbered below `threads` may use the transform at the same
 * time. */
Status sine_create(size_t n, int threads, Sine **sine, Error *error);
/* Transforms two rows, in place if wished. Entries 0 and n are neither read nor written. */
void sine_pair(const Sine *sine, const double *a, const double *b, double *to_a, double *to_b);
void sine_destroy(Sine *sine);

#endif
