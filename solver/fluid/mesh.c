#include "solver/fluid/mesh.h"

#include <string.h>

#include "core/ranks.h"

enum { LINE = 8, NODES_PER_THREAD = 8000 };

static Mesh make(size_t nx, size_t ny, int threads, size_t rank, size_t ranks) {
    /* An odd number of cache lines keeps the rows of a stencil out of each other's cache sets. */
    Mesh mesh = {nx, ny, ((nx / LINE + 1) | 1) * LINE, threads, .rank = rank, .ranks = ranks};
    mesh.own = mesh_own_by(&mesh, rank);
    mesh.held = mesh_held_by(&mesh, rank);
    return mesh;
}

Mesh mesh_make(size_t nx, size_t ny, int threads) {
    return make(nx, ny, threads, 0, 1);
}

Mesh mesh_split(size_t nx, size_t ny, int threads) {
    return make(nx, ny, threads, ranks_own(), ranks_count());
}

Span mesh_own_by(const Mesh *mesh, size_t rank) {
    Span rows = span_part((Span){0, mesh->ny}, rank, mesh->ranks);
    rows.count += rank + 1 == mesh->ranks;
    return rows;
}

/* The rows within `depth` of a rank's own. */
static Span reach_of(const Mesh *mesh, size_t rank, size_t depth) {
    const Span own = mesh_own_by(mesh, rank);
    const size_t first = size_max(own.first, depth) - depth;
    return (Span){first, size_min(span_end(own) + depth, mesh->ny + 1) - first};
}

Span mesh_held_by(const Mesh *mesh, size_t rank) {
    return reach_of(mesh, rank, MESH_HALO);
}

size_t mesh_size(const Mesh *mesh) {
    return mesh->stride * (mesh->ny + 1);
}

double *mesh_array(const Mesh *mesh, Pool *pool) {
    double *block = POOL_NEW(pool, double, mesh->stride * mesh->held.count + LINE);
    return block ? block + LINE - 1 - mesh->held.first * mesh->stride : NULL;
}

Box mesh_inside(const Mesh *mesh) {
    return (Box){1, mesh->nx, 1, mesh->ny};
}

Box mesh_widen(const Mesh *mesh, Box box, size_t margin) {
    return (Box){size_max(box.i0, margin + 1) - margin, size_min(box.i1 + margin, mesh->nx),
                 size_max(box.j0, margin + 1) - margin, size_min(box.j1 + margin, mesh->ny)};
}

void mesh_clear(const Mesh *mesh, double *array, Box box) {
    box = box_within(box, mesh->held);
    for (size_t j = box.j0; j < box.j1; j++)
        memset(array + j * mesh->stride + box.i0, 0, (box.i1 - box.i0) * sizeof *array);
}

size_t mesh_place_beside(const Mesh *mesh, size_t depth, size_t j) {
    return (j + depth - (j < mesh->own.first ? mesh->own.first : span_end(mesh->own))) *
           mesh->stride;
}

/* Into `beside`, or into the array's own halos if that is null. */
static void swap_rows(const Mesh *mesh, double *array, size_t depth, double *beside) {
    const size_t stride = mesh->stride, hops = (depth - 1) / MESH_SLAB_LEAST + 1;
    Parcel out[PARCELS_MAX], in[PARCELS_MAX];
    size_t outs = 0, ins = 0;
    for (size_t rank = size_max(mesh->rank, hops) - hops;
         rank <= mesh->rank + hops && rank < mesh->ranks; rank++) {
        const Span to = span_overlap(mesh->own, reach_of(mesh, rank, depth));
        const Span from = span_overlap(mesh_own_by(mesh, rank), reach_of(mesh, mesh->rank, depth));
        if (rank != mesh->rank && to.count > 0)
            out[outs++] =
                (Parcel){rank, array + to.first * stride, to.count * stride * sizeof *array, 1, 0};
        if (rank != mesh->rank && from.count > 0)
            in[ins++] = (Parcel){rank,
                                 beside ? beside + mesh_place_beside(mesh, depth, from.first)
                                        : array + from.first * stride,
                                 from.count * stride * sizeof *array, 1, 0};
    }
    ranks_swap(out, outs, in, ins);
}

void mesh_swap_halos(const Mesh *mesh, double *array, size_t depth) {
    if (mesh->ranks > 1)
        swap_rows(mesh, array, depth, NULL);
}

void mesh_fetch_beside(const Mesh *mesh, double *array, size_t depth, double *beside) {
    if (mesh->ranks > 1)
        swap_rows(mesh, array, depth, beside);
}

/* All or one: OpenMP ends and restarts threads whenever a team's size changes. */
int mesh_threads(const Mesh *mesh, size_t rows) {
    if (rows * mesh->nx < 2 * NODES_PER_THREAD)
        return 1;
    return (int)size_min((size_t)mesh->threads,
                         size_max(1, mesh->own.count * mesh->nx / NODES_PER_THREAD));
}

Box box_union(Box a, Box b) {
    if (box_is_empty(a) || box_is_empty(b))
        return box_is_empty(a) ? b : a;
    return (Box){size_min(a.i0, b.i0), size_max(a.i1, b.i1), size_min(a.j0, b.j0),
                 size_max(a.j1, b.j1)};
}
