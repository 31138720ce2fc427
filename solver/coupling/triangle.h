/* An upper triangular matrix with two rows and two columns for each marker. The markers are dealt
 * out to the ranks like cards, and a rank keeps the columns of its own. They lie in panels, each a
 * column-major matrix with zeros below the diagonal, so that BLAS can work on them. */
#ifndef IBFSI_SOLVER_COUPLING_TRIANGLE_H
#define IBFSI_SOLVER_COUPLING_TRIANGLE_H

#include "core/pool.h"
#include "core/span.h"
#include "core/vector.h"

enum { PANEL_MARKERS = 32 };

/* A marker's two columns. They may be read and added to as far as `length`. */
typedef struct {
    double *x, *y;
    size_t length;
} ColumnPair;

typedef struct {
    size_t rank, ranks;
    size_t own; /* how many markers this rank has */
    double **panels;
} Triangle;

/* Zeros. */
Status triangle_init(Triangle *triangle, Pool *pool, size_t markers, size_t rank, size_t ranks,
                     Error *error);
/* Room for the values of so many markers, in whole cache lines. */
size_t triangle_pitch(size_t markers);
/* This rank's k-th marker, and how many of its markers come before marker m. */
size_t triangle_marker(const Triangle *triangle, size_t k);
size_t triangle_own_before(const Triangle *triangle, size_t m);
ColumnPair triangle_columns(const Triangle *triangle, size_t k);

/* The columns' products with a vector. */
Vec columns_dot(ColumnPair columns, const double *in);
/* Adds the columns, with these weights, to a sum. */
void columns_add(ColumnPair columns, Vec weight, double *sum);
/* Both, in one pass. */
Vec columns_dot_and_add(ColumnPair columns, const double *in, Vec weight, double *sum);

#endif
