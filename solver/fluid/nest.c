#include "solver/fluid/nest.h"

#include "core/machine.h"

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

/* One side of `cells` fine cells. Both pointers are at its first corner. */
static void take_side(const double *coarse, double *fine, size_t step, size_t cells) {
    for (size_t k = 0; k < cells / 2; k++, coarse += step, fine += 2 * step) {
        fine[0] = coarse[0];
        fine[step] = (9 * (coarse[0] + coarse[step]) - (*(coarse - step) + coarse[2 * step])) / 16;
    }
    fine[0] = coarse[0];
}

void nest_take_border(const Mesh *mesh, const double *coarse, double *fine) {
    const size_t nx = mesh->nx, ny = mesh->ny, stride = mesh->stride;
    const double *corner = coarse + ny / 4 * stride + nx / 4;
    take_side(corner, fine, 1, nx);
    take_side(corner + ny / 2 * stride, fine + ny * stride, 1, nx);
    take_side(corner, fine, stride, ny);
    take_side(corner + nx / 2, fine + nx, stride, ny);
}

/* `fine` is at the node under coarse[0]. */
VECTORISED static void weigh_row(const double *fine, size_t stride, size_t count,
                                 double *restrict coarse) {
    const double *south = fine - stride - 1, *middle = fine - 1, *north = fine + stride - 1;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double west = (south[2 * i] + north[2 * i]) + 2 * middle[2 * i];
        const double centre = (south[2 * i + 1] + north[2 * i + 1]) + 2 * middle[2 * i + 1];
        const double east = (south[2 * i + 2] + north[2 * i + 2]) + 2 * middle[2 * i + 2];
        coarse[i] = ((west + east) + 2 * centre) / 16;
    }
}

static void weigh_rows(const double *fine, size_t stride, Box in, double *coarse) {
#pragma omp for schedule(static) nowait
    for (size_t j = in.j0; j < in.j1; j++)
        weigh_row(fine + 2 * (j * stride + in.i0), stride, in.i1 - in.i0,
                  coarse + j * stride + in.i0);
}

/* Sets the coarse nodes that lie inside the fine level and feel `box`, and returns them. */
static Box coarsen(const Mesh *mesh, const double *fine, Box box, double *coarse) {
    const Mesh half = {.nx = mesh->nx / 2, .ny = mesh->ny / 2};
    const Box felt = {box.i0 / 2, box.i1 / 2 + 1, box.j0 / 2, box.j1 / 2 + 1};
    const Box in = mesh_widen(&half, felt, 0);
    const size_t di = mesh->nx / 4, dj = mesh->ny / 4;
    ON_THREADS(mesh_threads(mesh, in.j1 - in.j0),
               weigh_rows(fine, mesh->stride, in, coarse + dj * mesh->stride + di));
    return (Box){in.i0 + di, in.i1 + di, in.j0 + dj, in.j1 + dj};
}

void nest_set_source(Nest *nest, Field *source, Box box, bool all) {
    for (size_t l = 0; l < nest->levels; l++) {
        if (all)
            box = mesh_inside(&nest->mesh);
        elliptic_transform(&nest->poisson, source->level[l], nest->transformed.level[l], box.j0,
                           box.j1);
        if (l + 1 < nest->levels)
            box = coarsen(&nest->mesh, source->level[l], box, source->level[l + 1]);
    }
}

static void sweep_level(Nest *nest, Field *x, size_t l, size_t lowest) {
    const double h = nest_spacing(nest, l);
    if (l + 1 < nest->levels)
        nest_take_border(&nest->mesh, x->level[l + 1], x->level[l]);
    elliptic_sweep(&nest->poisson, nest->transformed.level[l], h * h, x->level[l], nest->work[0],
                   lowest);
}

void nest_solve(Nest *nest, Field *x) {
    for (size_t l = nest->levels; l-- > 0;) {
        sweep_level(nest, x, l, 1);
        elliptic_transform(&nest->poisson, nest->work[0], x->level[l], 1, nest->mesh.ny);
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
#pragma omp for schedule(static) nowait
    for (size_t j = low - 1; j <= 3 * low + 1; j++)
        find_columns(nest, swept + j * stride, level + j * stride);
}

/* Of a coarse level, only the two rows and two columns under the next border are needed. */
void nest_solve_rows(Nest *nest, Field *x, Box box) {
    const size_t stride = nest->mesh.stride, low = nest->mesh.ny / 4, high = 3 * low;
    const double *swept = nest->work[0];
    for (size_t l = nest->levels - 1; l > 0; l--) {
        double *level = x->level[l];
        sweep_level(nest, x, l, low - 1);
        ON_THREADS(mesh_threads(&nest->mesh, low), find_all_columns(nest, swept, level));
        sine_pair(nest->sine, swept + low * stride, swept + high * stride, level + low * stride,
                  level + high * stride);
    }
    sweep_level(nest, x, 0, box.j0);
    elliptic_transform(&nest->poisson, swept, x->level[0], box.j0, box.j1);
}
