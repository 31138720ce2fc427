/* Arrays on the nodes of a uniform grid. Node (i, j) is at [j * stride + i]; the border nodes are
 * i = 0, nx and j = 0, ny. */
#ifndef IBFSI_SOLVER_FLUID_MESH_H
#define IBFSI_SOLVER_FLUID_MESH_H

#include <stdbool.h>

#include "core/pool.h"

typedef struct {
    size_t nx, ny; /* cells */
    size_t stride;
    int threads; /* that work on it now; no result depends on their number */
} Mesh;

/* The nodes i0 <= i < i1, j0 <= j < j1. All zeros is empty. */
typedef struct {
    size_t i0, i1, j0, j1;
} Box;

Mesh mesh_make(size_t nx, size_t ny, int threads);
/* Zeros, placed so that each row's first inner node is aligned. Null if the pool refuses. */
double *mesh_array(const Mesh *mesh, Pool *pool);
size_t mesh_size(const Mesh *mesh);
Box mesh_inside(const Mesh *mesh);
/* The box widened on all sides, as far as the inner nodes go. */
Box mesh_widen(const Mesh *mesh, Box box, size_t margin);
void mesh_clear(const Mesh *mesh, double *array, Box box);
/* How many threads are worth waking for this many rows. */
int mesh_threads(const Mesh *mesh, size_t rows);

static inline bool box_is_empty(Box box) {
    return box.i1 <= box.i0 || box.j1 <= box.j0;
}

Box box_union(Box a, Box b);

#endif
