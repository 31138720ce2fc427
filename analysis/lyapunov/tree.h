/* A k-d tree over the points of an embedding. It stores their indexes, not their coordinates. */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_TREE_H
#define IBFSI_ANALYSIS_LYAPUNOV_TREE_H

#include "analysis/lyapunov/embedding.h"
#include "core/pool.h"

enum { NEAREST_MAX = 48 };

typedef struct {
    Embedding embedding;
    size_t count;
    size_t *index;       /* the middle one of a range is its node: it splits the others */
    unsigned char *axis; /* by place in `index` */
} Tree;

/* Nearest first. */
typedef struct {
    size_t count;
    size_t index[NEAREST_MAX];
    double squares[NEAREST_MAX]; /* sums over the coordinates */
} Found;

/* Holds the points that have at least `future` more after them; there must be some. */
Status tree_build(const Embedding *embedding, size_t future, Pool *pool, Tree *tree, Error *error);
/* The `wanted` points nearest to `target` that lie outside the exclusion window of point `own`.
 * The search is exact unless it has to look at thousands of points, as in noise of many dimensions;
 * then it gives the nearest of those. */
void tree_nearest(const Tree *tree, const double *target, size_t own, size_t wanted, Found *found);

#endif
