#include "solver/fluid/nest.h"

#include "core/machine.h"
#include "solver/fluid/transfer.h"

Status nest_field(const Nest *nest, Pool *pool, Field *field, Error *error) {
    for (size_t l = 0; l < nest->levels; l++)
        field->level[l] = mesh_array(&nest->mesh, pool);
    return pool_check(pool, error);
}

Status nest_init(Nest *nest, Pool *pool, Error *error) {
    const Mesh *mesh = &nest->mesh;
    const Mesh strip = mesh_make(mesh->nx, 1, 1);
    TRY(sine_create(mesh->nx, mesh->threads, &nest->sine, error));
    TRY(elliptic_init(&nest->poisson, pool, mesh, nest->sine, 0, error));
    nest->work[0] = mesh_array(mesh, pool);
    nest->work[1] = mesh_array(mesh, pool);
    nest->columns = mesh_array(&strip, pool);
    nest->frame = POOL_NEW(pool, double, transfer_frame_size(mesh));
    TRY(nest_field(nest, pool, &nest->transformed, error));
    for (size_t k = 1; k < mesh->nx; k++) {
        nest->columns[k] = sin(M_PI_4 * (double)(k % 8));
        nest->columns[mesh->stride + k] = sin(M_PI_4 * (double)(3 * k % 8));
    }
    return STATUS_OK;
}

void nest_release(Nest *nest) {
    sine_destroy(nest->sine);
    nest->sine = NULL;
}

double nest_spacing(const Nest *nest, size_t level) {
    return nest->spacing * (double)(1U << level);
}

Vec nest_node(const Nest *nest, size_t level, size_t i, size_t j) {
    const Vec cells = {(double)i - (double)nest->mesh.nx / 2,
                       (double)j - (double)nest->mesh.ny / 2};
    return vec_step(nest->centre, nest_spacing(nest, level), cells);
}

void nest_take_border(const Nest *nest, Field *field, size_t level) {
    transfer_border(&nest->mesh, field->level[level + 1], nest->frame, field->level[level]);
}

void nest_set_source(Nest *nest, Field *source, Box box, bool all) {
    for (size_t l = 0; l < nest->levels; l++) {
        if (all)
            box = mesh_inside(&nest->mesh);
        mesh_swap_halos(&nest->mesh, source->level[l], 1);
        elliptic_transform(&nest->poisson, source->level[l], nest->transformed.level[l], box.j0,
                           box.j1);
        if (l + 1 < nest->levels)
            box = transfer_coarsen(&nest->mesh, source->level[l], box, nest->work[1],
                                   source->level[l + 1]);
    }
}

static void sweep_level(Nest *nest, Field *x, size_t l, Span wanted) {
    const double h = nest_spacing(nest, l);
    if (l + 1 < nest->levels)
        nest_take_border(nest, x, l);
    elliptic_sweep(&nest->poisson, nest->transformed.level[l], h * h, x->level[l], nest->work[0],
                   wanted);
}

void nest_solve(Nest *nest, Field *x) {
    for (size_t l = nest->levels; l-- > 0;) {
        sweep_level(nest, x, l, nest->mesh.own);
        elliptic_transform(&nest->poisson, nest->work[0], x->level[l], 1, nest->mesh.ny);
        mesh_swap_halos(&nest->mesh, x->level[l], MESH_HALO);
    }
}

VECTORISED static void find_columns(const Nest *nest, const double *swept, double *row) {
    const double *first = nest->columns, *second = first + nest->mesh.stride;
    const size_t nx = nest->mesh.nx;
    double west = 0, east = 0;
#pragma omp simd reduction(+ : west, east)
    for (size_t k = 1; k < nx; k++) {
        west += first[k] * swept[k];
        east += second[k] * swept[k];
    }
    row[nx / 4] = west;
    row[3 * nx / 4] = east;
}

static void find_all_columns(const Nest *nest, const double *swept, double *level) {
    const size_t stride = nest->mesh.stride, low = nest->mesh.ny / 4;
    const Span rows = span_overlap((Span){low - 1, 2 * low + 3}, nest->mesh.own);
#pragma omp for schedule(static) nowait
    for (size_t j = rows.first; j < span_end(rows); j++)
        find_columns(nest, swept + j * stride, level + j * stride);
}

/* Of a coarse level, only the two rows and two columns under the next border are needed. */
void nest_solve_rows(Nest *nest, Field *x, Box box) {
    const size_t stride = nest->mesh.stride, low = nest->mesh.ny / 4, high = 3 * low;
    const double *swept = nest->work[0];
    for (size_t l = nest->levels - 1; l > 0; l--) {
        double *level = x->level[l];
        sweep_level(nest, x, l, (Span){low - 1, 2 * low + 3});
        ON_THREADS(mesh_threads(&nest->mesh, low), find_all_columns(nest, swept, level));
        const size_t a = span_has(nest->mesh.own, low) ? low : high;
        const size_t b = span_has(nest->mesh.own, high) ? high : low;
        if (span_has(nest->mesh.own, a))
            sine_pair(nest->sine, swept + a * stride, swept + b * stride, level + a * stride,
                      level + b * stride);
    }
    sweep_level(nest, x, 0, (Span){box.j0, box.j1 - box.j0});
    elliptic_transform(&nest->poisson, swept, x->level[0], box.j0, box.j1);
    mesh_swap_halos(&nest->mesh, x->level[0], 1);
}
