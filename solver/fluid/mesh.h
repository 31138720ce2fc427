/* Arrays on the nodes of a uniform grid. Node (i, j) is at [j * stride + i]; the border nodes are
 * i = 0, nx and j = 0, ny.
 *
 * A mesh may be split over the ranks in slabs of rows. A rank then holds only its own rows and
 * copies of MESH_HALO rows on each side, but j still counts from the bottom of the whole mesh. */
#ifndef IBFSI_SOLVER_FLUID_MESH_H
#define IBFSI_SOLVER_FLUID_MESH_H

#include <stdbool.h>

#include "core/pool.h"
#include "core/span.h"

enum { MESH_HALO = 2, MESH_SLAB_LEAST = 4 };

typedef struct {
    size_t nx, ny; /* cells */
    size_t stride;
    int threads; /* that work on it now; no result depends on their number */
    size_t rank, ranks;
    Span own, held; /* rows, those of the border among them */
} Mesh;

/* The nodes i0 <= i < i1, j0 <= j < j1. All zeros is empty. */
typedef struct {
    size_t i0, i1, j0, j1;
} Box;

/* A mesh that is this rank's alone, and one that all ranks share. */
Mesh mesh_make(size_t nx, size_t ny, int threads);
Mesh mesh_split(size_t nx, size_t ny, int threads);
Span mesh_own_by(const Mesh *mesh, size_t rank);
Span mesh_held_by(const Mesh *mesh, size_t rank);

/* Zeros, placed so that each row's first inner node is aligned. Null if the pool refuses. */
double *mesh_array(const Mesh *mesh, Pool *pool);
/* Of a whole array. */
size_t mesh_size(const Mesh *mesh);
Box mesh_inside(const Mesh *mesh);
/* The box widened on all sides, as far as the inner nodes go. */
Box mesh_widen(const Mesh *mesh, Box box, size_t margin);
/* As far as this rank holds the box. */
void mesh_clear(const Mesh *mesh, double *array, Box box);
/* Brings `depth` rows of the halos up to date. All ranks of the mesh must call it. */
void mesh_swap_halos(const Mesh *mesh, double *array, size_t depth);
/* The same for any depth: 2 `depth` rows of `beside` get those below and above this rank's own. */
void mesh_fetch_beside(const Mesh *mesh, double *array, size_t depth, double *beside);
/* Where row j starts in that. */
size_t mesh_place_beside(const Mesh *mesh, size_t depth, size_t j);
/* How many threads are worth waking for this many rows. */
int mesh_threads(const Mesh *mesh, size_t rows);

static inline bool box_is_empty(Box box) {
    return box.i1 <= box.i0 || box.j1 <= box.j0;
}

/* The part of a box that lies in these rows. */
static inline Box box_within(Box box, Span rows) {
    const size_t j0 = size_max(box.j0, rows.first);
    return (Box){box.i0, box.i1, j0, size_max(j0, size_min(box.j1, span_end(rows)))};
}

/* The inner nodes that are this rank's own. */
static inline Box mesh_own_inside(const Mesh *mesh) {
    return box_within(mesh_inside(mesh), mesh->own);
}

Box box_union(Box a, Box b);

#endif
