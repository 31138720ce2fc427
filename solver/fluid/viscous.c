#include "solver/fluid/viscous.h"

#include <math.h>

#include "core/machine.h"

/* The operator's eigenvalues lie between 1 and 1 + 8a. Richardson steps whose sizes are the
 * inverse roots of a Chebyshev polynomial there cut the error by that polynomial's value at 0. */
Status viscous_init(Viscous *solver, Pool *pool, const Mesh *mesh, const Sine *sine, double a,
                    Error *error) {
    *solver = (Viscous){.mesh = mesh, .a = a};
    const double degree = fmax(2, ceil(acosh(1 / VISCOUS_TOLERANCE) / acosh(1 + 1 / (4 * a))));
    if (degree > VISCOUS_SWEEPS_MAX + 1)
        return elliptic_init(&solver->elliptic, pool, mesh, sine, 1 / a, error);
    solver->sweeps = (size_t)degree - 1; /* the first step, from zero, needs no sweep */
    for (size_t k = 0; k <= solver->sweeps; k++)
        solver->step[k] = 1 / (1 + 4 * a * (1 + cos(M_PI * ((double)k + 0.5) / degree)));
    return STATUS_OK;
}

typedef struct {
    double rhs, centre, neighbours;
    bool adds;
} Weights;

VECTORISED static void sweep_row(Weights w, size_t stride, size_t count, const double *rhs,
                                 const double *x, double *restrict out) {
    const double *west = x - 1, *south = x - stride, *north = x + stride;
    if (w.adds) {
#pragma omp simd
        for (size_t i = 0; i < count; i++)
            out[i] += w.rhs * rhs[i] + w.centre * x[i] +
                      w.neighbours * ((west[i] + x[i + 1]) + (south[i] + north[i]));
        return;
    }
#pragma omp simd
    for (size_t i = 0; i < count; i++)
        out[i] = w.rhs * rhs[i] + w.centre * x[i] +
                 w.neighbours * ((west[i] + x[i + 1]) + (south[i] + north[i]));
}

static void clear_rim(const Mesh *mesh, double *array, Box box) {
    mesh_clear(mesh, array, (Box){box.i0, box.i1, box.j0 - 1, box.j0});
    mesh_clear(mesh, array, (Box){box.i0, box.i1, box.j1, box.j1 + 1});
    box = box_within(box, mesh->held);
    for (size_t j = box.j0; j < box.j1; j++)
        array[j * mesh->stride + box.i0 - 1] = array[j * mesh->stride + box.i1] = 0;
}

static void run_sweeps(const Viscous *solver, double *rhs, Box box, double *sum,
                       double *const work[2]) {
    const Mesh *mesh = solver->mesh;
    for (size_t k = 1; k <= solver->sweeps; k++) {
        const double step = solver->step[k], scale = k == 1 ? solver->step[0] : 1;
        const Weights weights = {step, scale * (1 - step * (1 + 4 * solver->a)),
                                 scale * step * solver->a, k == solver->sweeps};
        double *x = k == 1 ? rhs : work[k % 2];
        double *out = weights.adds ? sum : work[(k + 1) % 2];
        if (mesh->ranks > 1) {
#pragma omp single
            mesh_swap_halos(mesh, x, 1);
        }
#pragma omp for schedule(static)
        for (size_t j = box.j0; j < box.j1; j++) {
            const size_t at = j * mesh->stride + box.i0;
            sweep_row(weights, mesh->stride, box.i1 - box.i0, rhs + at, x + at, out + at);
        }
    }
}

static Box add_by_sweeps(const Viscous *solver, double *rhs, Box box, double *sum,
                         double *const work[2]) {
    const Mesh *mesh = solver->mesh;
    box = mesh_widen(mesh, box, solver->sweeps);
    if (box.i0 > 1 || box.j0 > 1 || box.i1 < mesh->nx || box.j1 < mesh->ny) {
        clear_rim(mesh, work[0], box);
        clear_rim(mesh, work[1], box);
    }
    const Box own = box_within(box, mesh->own);
    ON_THREADS(mesh_threads(mesh, own.j1 - own.j0), run_sweeps(solver, rhs, own, sum, work));
    return box;
}

Box viscous_add(const Viscous *solver, double *rhs, Box box, double *sum, double *const work[2]) {
    if (solver->sweeps > 0)
        return add_by_sweeps(solver, rhs, box, sum, work);
    const Mesh *mesh = solver->mesh;
    elliptic_solve(&solver->elliptic, rhs, 1 / solver->a, work[0], work[1]);
    const Box own = mesh_own_inside(mesh);
    for (size_t j = own.j0; j < own.j1; j++) {
#pragma omp simd
        for (size_t i = 1; i < mesh->nx; i++)
            sum[j * mesh->stride + i] += work[0][j * mesh->stride + i];
    }
    return mesh_inside(mesh);
}
