#include "solver/fluid/viscous.h"

#include <math.h>
#include <omp.h>

#include "core/machine.h"
#include "core/ranks.h"

enum { RING = 3 };

_Static_assert(2 * ((VISCOUS_SWEEPS_MAX - 1) / MESH_SLAB_LEAST + 1) <= PARCELS_MAX,
               "the rows that the sweeps reach must come in one swap");

static size_t ring_rows(const Viscous *solver) {
    return RING * (solver->sweeps - 1);
}

/* From one thread's ring to the next one's. */
static size_t ring_pitch(const Viscous *solver) {
    return ring_rows(solver) + THREAD_GAP / solver->mesh->stride + 1;
}

static Status allocate_rows(Viscous *solver, Pool *pool, Error *error) {
    const Mesh *mesh = solver->mesh;
    const size_t beside = mesh->ranks > 1 ? 2 * solver->sweeps : 0;
    const Mesh strip = mesh_make(mesh->nx, beside + ring_pitch(solver) * (size_t)mesh->threads, 1);
    double *rows = mesh_array(&strip, pool);
    TRY(pool_check(pool, error));
    solver->zeros = rows;
    solver->beside = rows + mesh->stride;
    solver->rings = solver->beside + beside * mesh->stride;
    return STATUS_OK;
}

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
    return allocate_rows(solver, pool, error);
}

typedef struct {
    double rhs, centre, neighbours;
    bool adds;
} Weights;

static Weights weights_of(const Viscous *solver, size_t k) {
    const double step = solver->step[k], scale = k == 1 ? solver->step[0] : 1;
    return (Weights){step, scale * (1 - step * (1 + 4 * solver->a)), scale * step * solver->a,
                     k == solver->sweeps};
}

VECTORISED static void sweep_row(const Weights *weights, size_t count, const double *rhs,
                                 const double *south, const double *x, const double *north,
                                 double *restrict out) {
    const Weights w = *weights;
    const double *west = x - 1;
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

/* One thread's pass over its rows. */
typedef struct {
    const Viscous *solver;
    const double *rhs;
    Box box;
    double *ring;
} Pass;

static double *ring_row(const Pass *pass, size_t k, size_t j) {
    return pass->ring + (RING * (k - 1) + j % RING) * pass->solver->mesh->stride + pass->box.i0;
}

/* Row j after k sweeps, from the box's first column. After none, it is the right-hand side. */
static const double *row_after(const Pass *pass, size_t k, size_t j) {
    const Viscous *solver = pass->solver;
    const Mesh *mesh = solver->mesh;
    if (j < pass->box.j0 || j >= pass->box.j1)
        return solver->zeros + pass->box.i0;
    if (k > 0)
        return ring_row(pass, k, j);
    if (span_has(mesh->own, j))
        return pass->rhs + j * mesh->stride + pass->box.i0;
    return solver->beside + mesh_place_beside(mesh, solver->sweeps, j) + pass->box.i0;
}

/* Each sweep follows one row behind the last, so only three rows of it are kept, and those stay in
 * the cache. A thread sweeps the few rows of its neighbours that it needs, and waits for no one. */
static void run_sweeps(const Viscous *solver, const double *rhs, Box box, double *sum) {
    const Mesh *mesh = solver->mesh;
    const size_t depth = solver->sweeps, me = (size_t)omp_get_thread_num(), width = box.i1 - box.i0;
    const Span all = {box.j0, box.j1 - box.j0};
    const Span rows = span_part(span_overlap(all, mesh->own), me, (size_t)omp_get_num_threads());
    const Pass pass = {solver, rhs, box, solver->rings + me * ring_pitch(solver) * mesh->stride};
    Weights weights[VISCOUS_SWEEPS_MAX + 1];
    for (size_t k = 1; k <= depth; k++)
        weights[k] = weights_of(solver, k);
    for (size_t n = 0; n < ring_rows(solver); n++)
        pass.ring[n * mesh->stride + box.i0 - 1] = pass.ring[n * mesh->stride + box.i1] = 0;
    for (size_t n = 2; rows.count > 0 && n < rows.count + 2 * depth; n++)
        for (size_t k = 1; k <= depth && 2 * k <= n; k++) {
            const size_t j = rows.first + n - depth - k; /* it may wrap, to no row of the box */
            if (span_has(all, j))
                sweep_row(&weights[k], width, row_after(&pass, 0, j),
                          row_after(&pass, k - 1, j - 1), row_after(&pass, k - 1, j),
                          row_after(&pass, k - 1, j + 1),
                          k < depth ? ring_row(&pass, k, j) : sum + j * mesh->stride + box.i0);
        }
}

static Box add_by_sweeps(const Viscous *solver, double *rhs, Box box, double *sum) {
    const Mesh *mesh = solver->mesh;
    box = mesh_widen(mesh, box, solver->sweeps);
    const Box own = box_within(box, mesh->own);
    mesh_fetch_beside(mesh, rhs, solver->sweeps, solver->beside);
    ON_THREADS(mesh_threads(mesh, own.j1 - own.j0), run_sweeps(solver, rhs, box, sum));
    return box;
}

Box viscous_add(const Viscous *solver, double *rhs, Box box, double *sum, double *const work[2]) {
    if (solver->sweeps > 0)
        return add_by_sweeps(solver, rhs, box, sum);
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
