#include "solver/fluid/elliptic.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "core/machine.h"

Status elliptic_init(Elliptic *solver, Pool *pool, const Mesh *mesh, const Sine *sine, double shift,
                     Error *error) {
    const Mesh strip = mesh_make(mesh->nx, 3, 1);
    double *pivot = mesh_array(mesh, pool), *rows = mesh_array(&strip, pool);
    TRY(pool_check(pool, error));
    const size_t stride = mesh->stride;
    *solver = (Elliptic){mesh, sine, pivot, rows, rows + stride, .ends = rows + 2 * stride};
    for (size_t k = 1; k < mesh->nx; k++) {
        const double angle = M_PI * (double)k / (double)mesh->nx;
        solver->left[k] = sin(angle);
        solver->right[k] = k % 2 ? sin(angle) : -sin(angle);
        solver->ends[k] = shift + 4 - 2 * cos(angle);
    }
    const Box own = mesh_own_inside(mesh);
    for (size_t j = 1; j < own.j1; j++) { /* the rows below the slab pass through its first */
        double *row = pivot + size_max(j, own.j0) * stride;
        const double *before = j > own.j0 ? row - stride : row;
        for (size_t k = 1; k < mesh->nx; k++)
            row[k] = 1 / (solver->ends[k] - before[k]);
    }
    if (mesh->ranks > 1)
        TRY(seam_init(&solver->seam, pool, mesh, solver->ends, pivot, error));
    return STATUS_OK;
}

static void transform_rows(const Elliptic *solver, const double *from, double *to, size_t j0,
                           size_t j1) {
    const size_t stride = solver->mesh->stride;
#pragma omp for schedule(static) nowait
    for (size_t j = j0; j < j1; j += 2) {
        const size_t a = j * stride, b = j + 1 < j1 ? a + stride : a;
        sine_pair(solver->sine, from + a, from + b, to + a, to + b);
    }
}

void elliptic_transform(const Elliptic *solver, const double *from, double *to, size_t j0,
                        size_t j1) {
    const Box own = box_within((Box){.j0 = j0, .j1 = j1}, solver->mesh->own);
    ON_THREADS(mesh_threads(solver->mesh, 2 * (own.j1 - own.j0)),
               transform_rows(solver, from, to, own.j0, own.j1));
}

/* This thread's share of the wavenumbers, in the rank's own rows. Shares end on cache lines, so
 * each value meets the same code on any number of threads. */
static Box share_of_sweep(const Mesh *mesh) {
    const size_t team = (size_t)omp_get_num_threads(), me = (size_t)omp_get_thread_num();
    const Span lines = span_part((Span){0, (mesh->nx - 1) / 8}, me, team);
    Box share = mesh_own_inside(mesh);
    share.i0 = 1 + 8 * lines.first;
    share.i1 = me + 1 == team ? mesh->nx : 1 + 8 * span_end(lines);
    return share;
}

/* The factor 2 / nx of the inverse goes in here. */
VECTORISED static void sweep_up(const Elliptic *solver, const double *transformed, double scale,
                                const double *x, double *swept) {
    const size_t nx = solver->mesh->nx, stride = solver->mesh->stride;
    const Box share = share_of_sweep(solver->mesh);
    const double norm = 2 / (double)nx, gain = norm * scale;
    const double *left = solver->left, *right = solver->right;
    for (size_t j = share.j0; j < share.j1; j++) {
        const double *source = transformed + j * stride, *pivot = solver->pivot + j * stride;
        const double *below = j == share.j0 ? solver->ends : swept + (j - 1) * stride;
        const double west = norm * x[j * stride], east = norm * x[j * stride + nx];
        double *row = swept + j * stride;
#pragma omp simd
        for (size_t k = share.i0; k < share.i1; k++)
            row[k] = pivot[k] * (gain * source[k] + west * left[k] + east * right[k] + below[k]);
    }
}

VECTORISED static void sweep_down(const Elliptic *solver, double *swept, size_t lowest) {
    const size_t stride = solver->mesh->stride;
    const Box share = share_of_sweep(solver->mesh);
    for (size_t j = share.j1 - 1; j >= size_max(lowest, share.j0); j--) {
        const double *above = j + 1 == share.j1 ? solver->ends + stride : swept + (j + 1) * stride;
        const double *pivot = solver->pivot + j * stride;
        double *row = swept + j * stride;
#pragma omp simd
        for (size_t k = share.i0; k < share.i1; k++)
            row[k] += pivot[k] * above[k];
    }
}

/* A border row that is another rank's counts as zero here. */
static void transform_ends(const Elliptic *solver, const double *x) {
    const Mesh *mesh = solver->mesh;
    double *bottom = solver->ends, *top = bottom + mesh->stride;
    memset(bottom, 0, 2 * mesh->stride * sizeof *bottom);
    sine_pair(solver->sine, span_has(mesh->own, 0) ? x : bottom,
              span_has(mesh->own, mesh->ny) ? x + mesh->ny * mesh->stride : top, bottom, top);
    for (size_t k = 1; k < mesh->nx; k++) {
        bottom[k] *= 2 / (double)mesh->nx;
        top[k] *= 2 / (double)mesh->nx;
    }
}

void elliptic_sweep(const Elliptic *solver, const double *transformed, double scale,
                    const double *x, double *swept, size_t lowest) {
    const Mesh *mesh = solver->mesh;
    const int threads = mesh_threads(mesh, mesh->own.count);
    transform_ends(solver, x);
    ON_THREADS(threads, sweep_up(solver, transformed, scale, x, swept));
    if (mesh->ranks > 1)
        seam_join(&solver->seam, swept, solver->ends + mesh->stride);
    ON_THREADS(threads, sweep_down(solver, swept, lowest));
}

void elliptic_solve(const Elliptic *solver, const double *source, double scale, double *x,
                    double *work) {
    elliptic_transform(solver, source, work, 1, solver->mesh->ny);
    elliptic_sweep(solver, work, scale, x, work, 1);
    elliptic_transform(solver, work, x, 1, solver->mesh->ny);
}
