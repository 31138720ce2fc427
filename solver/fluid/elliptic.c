#include "solver/fluid/elliptic.h"

#include <math.h>
#include <omp.h>

#include "core/machine.h"

Status elliptic_init(Elliptic *solver, Pool *pool, const Mesh *mesh, const Sine *sine, double shift,
                     Error *error) {
    const Mesh strip = mesh_make(mesh->nx, 3, 1);
    double *pivot = mesh_array(mesh, pool), *rows = mesh_array(&strip, pool);
    TRY(pool_check(pool, error));
    const size_t stride = mesh->stride;
    *solver = (Elliptic){mesh, sine, pivot, rows, rows + stride, rows + 2 * stride};
    for (size_t k = 1; k < mesh->nx; k++) {
        const double angle = M_PI * (double)k / (double)mesh->nx;
        solver->left[k] = sin(angle);
        solver->right[k] = k % 2 ? sin(angle) : -sin(angle);
        solver->ends[k] = shift + 4 - 2 * cos(angle);
    }
    for (size_t j = 1; j < mesh->ny; j++)
        for (size_t k = 1; k < mesh->nx; k++)
            pivot[j * stride + k] = 1 / (solver->ends[k] - pivot[(j - 1) * stride + k]);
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
    ON_THREADS(mesh_threads(solver->mesh, 2 * (j1 - j0)), transform_rows(solver, from, to, j0, j1));
}

/* The sweep for this thread's share of the wavenumbers. Shares end on cache lines, so each value
 * meets the same code on any number of threads. The factor 2 / nx of the inverse goes in here. */
VECTORISED static void sweep(const Elliptic *solver, const double *transformed, double scale,
                             const double *x, double *swept, size_t lowest) {
    const size_t nx = solver->mesh->nx, ny = solver->mesh->ny, stride = solver->mesh->stride;
    const size_t team = (size_t)omp_get_num_threads(), me = (size_t)omp_get_thread_num();
    const size_t lines = (nx - 1) / 8, k0 = 1 + 8 * (lines * me / team);
    const size_t k1 = me + 1 == team ? nx : 1 + 8 * (lines * (me + 1) / team);
    const double norm = 2 / (double)nx, gain = norm * scale;
    const double *left = solver->left, *right = solver->right;
    for (size_t j = 1; j < ny; j++) {
        const double *source = transformed + j * stride, *pivot = solver->pivot + j * stride;
        const double *below = j == 1 ? solver->ends : swept + (j - 1) * stride;
        const double west = norm * x[j * stride], east = norm * x[j * stride + nx];
        double *row = swept + j * stride;
#pragma omp simd
        for (size_t k = k0; k < k1; k++)
            row[k] = pivot[k] * (gain * source[k] + west * left[k] + east * right[k] + below[k]);
    }
    for (size_t j = ny - 1; j >= lowest; j--) {
        const double *above = j == ny - 1 ? solver->ends + stride : swept + (j + 1) * stride;
        const double *pivot = solver->pivot + j * stride;
        double *row = swept + j * stride;
#pragma omp simd
        for (size_t k = k0; k < k1; k++)
            row[k] += pivot[k] * above[k];
    }
}

void elliptic_sweep(const Elliptic *solver, const double *transformed, double scale,
                    const double *x, double *swept, size_t lowest) {
    const Mesh *mesh = solver->mesh;
    double *bottom = solver->ends, *top = bottom + mesh->stride;
    sine_pair(solver->sine, x, x + mesh->ny * mesh->stride, bottom, top);
    for (size_t k = 1; k < mesh->nx; k++) {
        bottom[k] *= 2 / (double)mesh->nx;
        top[k] *= 2 / (double)mesh->nx;
    }
    ON_THREADS(mesh_threads(mesh, mesh->ny), sweep(solver, transformed, scale, x, swept, lowest));
}

void elliptic_solve(const Elliptic *solver, const double *source, double scale, double *x,
                    double *work) {
    elliptic_transform(solver, source, work, 1, solver->mesh->ny);
    elliptic_sweep(solver, work, scale, x, work, 1);
    elliptic_transform(solver, work, x, 1, solver->mesh->ny);
}
