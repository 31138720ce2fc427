/* A square sparse matrix as a list of entries; those in the same place add up. */
#ifndef IBFSI_ANALYSIS_STABILITY_SPARSE_H
#define IBFSI_ANALYSIS_STABILITY_SPARSE_H

#include "core/linalg.h"

typedef struct {
    int row, column;
    double value;
} SparseEntry;

/* All zeros is empty. Like a pool, it remembers a refusal of memory. */
typedef struct {
    size_t size, count, room;
    SparseEntry *entries;
    bool refused;
} Sparse;

void sparse_clear(Sparse *matrix, size_t size);
void sparse_add(Sparse *matrix, size_t row, size_t column, double value);
Status sparse_check(const Sparse *matrix, Error *error);
void sparse_release(Sparse *matrix);

/* out += factor matrix in */
void sparse_multiply(const Sparse *matrix, double factor, const double *in, double *out);
void sparse_multiply_complex(const Sparse *matrix, Complex factor, const Complex *in, Complex *out);

/* Each unknown's place, from 1, in an order of elimination that keeps the factors small. The first
 * `dissected` unknowns are ordered by nested dissection, and the others follow them. */
Status sparse_order(const Sparse *matrix, size_t dissected, int *place, Error *error);

#endif
