#include "solver/fluid/mesh.h"

#include <string.h>

enum { LINE = 8, NODES_PER_THREAD = 8000 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t most(size_t a, size_t b) {
    return a > b ? a : b;
}

Mesh mesh_make(size_t nx, size_t ny, int threads) {
    /* An odd number of cache lines keeps the rows of a stencil out of each other's cache sets. */
    return (Mesh){nx, ny, ((nx / LINE + 1) | 1) * LINE, threads};
}

size_t mesh_size(const Mesh *mesh) {
    return mesh->stride * (mesh->ny + 1);
}

double *mesh_array(const Mesh *mesh, Pool *pool) {
    double *block = POOL_NEW(pool, double, mesh_size(mesh) + LINE);
    return block ? block + LINE - 1 : NULL;
}

Box mesh_inside(const Mesh *mesh) {
    return (Box){1, mesh->nx, 1, mesh->ny};
}

Box mesh_widen(const Mesh *mesh, Box box, size_t margin) {
    return (Box){most(box.i0, margin + 1) - margin, least(box.i1 + margin, mesh->nx),
                 most(box.j0, margin + 1) - margin, least(box.j1 + margin, mesh->ny)};
}

void mesh_clear(const Mesh *mesh, double *array, Box box) {
    for (size_t j = box.j0; j < box.j1; j++)
        memset(array + j * mesh->stride + box.i0, 0, (box.i1 - box.i0) * sizeof *array);
}

/* All or one: OpenMP ends and restarts threads whenever a team's size changes. */
int mesh_threads(const Mesh *mesh, size_t rows) {
    if (rows * mesh->nx < 2 * NODES_PER_THREAD)
        return 1;
    return (int)least((size_t)mesh->threads, most(1, mesh->ny * mesh->nx / NODES_PER_THREAD));
}

Box box_union(Box a, Box b) {
    if (box_is_empty(a) || box_is_empty(b))
        return box_is_empty(a) ? b : a;
    return (Box){least(a.i0, b.i0), most(a.i1, b.i1), least(a.j0, b.j0), most(a.j1, b.j1)};
}
