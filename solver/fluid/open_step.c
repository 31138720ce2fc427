/* One step of the vorticity equation (Goza and Colonius 2017, equations 23, 28 and 31), written
 * for the change d of vorticity, so that a steady state does not feel the viscous solve's error:
 *
 *     (1 - a L) d = 2 a L omega + dt (3/2 N - 1/2 N_before + curl f),    N = -div(u omega). */
#include "core/machine.h"
#include "core/ranks.h"
#include "solver/fluid/open.h"

void open_push(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count,
               double factor) {
    OpenFluid *open = (OpenFluid *)fluid;
    const size_t stride = open->nest.mesh.stride;
    const Span held = open->nest.mesh.held, ends_held[2] = {{held.first, held.count - 1}, held};
    const double h = open->nest.spacing, gain = factor * open->dt / (h * h * h);
    for (size_t m = 0; m < count; m++) {
        const size_t width = (size_t)stencils[m].width;
        for (size_t c = 0; c < 2; c++) {
            /* The force on a face turns the nodes at its two ends in opposite ways. */
            const Taps *taps = stencils[m].taps[c];
            const size_t i0 = (size_t)taps[0].first, j0 = (size_t)taps[1].first;
            const size_t other_end = c == 0 ? stride : 1;
            const double curl = gain * (c == 0 ? -force[m].x : force[m].y);
            for (size_t j = 0; j < width; j++)
                for (size_t i = 0; i < width && span_has(ends_held[c], j0 + j); i++) {
                    double *end = open->pending + (j0 + j) * stride + i0 + i;
                    const double share = curl * taps[0].weight[i] * taps[1].weight[j];
                    end[0] += share;
                    end[other_end] -= share;
                }
            open->pending_box =
                box_union(open->pending_box, (Box){i0, i0 + width + c, j0, j0 + width + 1 - c});
        }
    }
}

void open_velocity(const Fluid *fluid, const Stencil *stencils, size_t count, Vec *velocity) {
    const OpenFluid *open = (const OpenFluid *)fluid;
    const size_t stride = open->nest.mesh.stride;
    const Span own = open->nest.mesh.own;
    for (size_t m = 0; m < count; m++) {
        const size_t width = (size_t)stencils[m].width;
        double rise[2] = {0, 0};
        for (size_t c = 0; c < 2; c++) {
            const Taps *taps = stencils[m].taps[c];
            const size_t other_end = c == 0 ? stride : 1;
            const double *psi =
                open->psi.level[0] + (size_t)taps[1].first * stride + (size_t)taps[0].first;
            for (size_t j = 0; j < width; j++, psi += stride)
                for (size_t i = 0; i < width && span_has(own, (size_t)taps[1].first + j); i++)
                    rise[c] +=
                        taps[0].weight[i] * taps[1].weight[j] * (psi[i + other_end] - psi[i]);
        }
        velocity[m] = (Vec){rise[0], -rise[1]};
    }
    ranks_sum_for_leader((double *)velocity, 2 * count);
    for (size_t m = 0; m < count; m++)
        velocity[m] = vec_step(open->stream, 1 / open->nest.spacing, velocity[m]);
}

typedef struct {
    size_t count, stride;
    Vec wind;     /* the stream past the grid, times 2 h */
    double scale; /* 1 / (2 h)^2 */
    double now, before, viscous;
} Explicit;

/* The right-hand side along one row; returns the row's largest |u| + |v|, times 2 h. The pointers
 * are at the row's first inner node. */
VECTORISED static double explicit_row(Explicit e, const double *psi, const double *omega,
                                      double *restrict advection, double *restrict rhs) {
    const double *ps = psi - e.stride - 1, *pm = psi - 1, *pn = psi + e.stride - 1;
    const double *ws = omega - e.stride, *wm = omega - 1, *wn = omega + e.stride;
    double fastest = 0;
#pragma omp simd reduction(max : fastest)
    for (size_t i = 0; i < e.count; i++) {
        const double east = (e.wind.x + (pn[i + 2] - ps[i + 2])) * wm[i + 2];
        const double west = (e.wind.x + (pn[i] - ps[i])) * wm[i];
        const double north = (e.wind.y + (pn[i] - pn[i + 2])) * wn[i];
        const double south = (e.wind.y + (ps[i] - ps[i + 2])) * ws[i];
        const double n = e.scale * ((west - east) + (south - north));
        const double laplacian = (wm[i] + wm[i + 2]) + (ws[i] + wn[i]) - 4 * wm[i + 1];
        rhs[i] = e.viscous * laplacian + e.now * n + e.before * advection[i];
        advection[i] = n;
        const double speed =
            fabs(e.wind.x + (pn[i + 1] - ps[i + 1])) + fabs(e.wind.y + (pm[i] - pm[i + 2]));
        fastest = speed > fastest ? speed : fastest;
    }
    return fastest;
}

static void explicit_rows(OpenFluid *open, size_t l, Explicit terms, double *rhs, double *fastest) {
    const Box rows = mesh_own_inside(&open->nest.mesh);
    double own = 0;
#pragma omp for schedule(static) nowait
    for (size_t j = rows.j0; j < rows.j1; j++) {
        const size_t at = j * terms.stride + 1;
        own = fmax(own, explicit_row(terms, open->psi.level[l] + at, open->omega.level[l] + at,
                                     open->advection.level[l] + at, rhs + at));
    }
#pragma omp critical
    *fastest = fmax(*fastest, own);
}

/* Writes the explicit terms of a level to `rhs`, and returns its CFL number. */
static double explicit_terms(OpenFluid *open, size_t l, Vec drift, bool first_step, double *rhs) {
    const Mesh *mesh = &open->nest.mesh;
    const double h = nest_spacing(&open->nest, l);
    const Explicit terms = {.count = mesh->nx - 1,
                            .stride = mesh->stride,
                            .wind = vec_scale(2 * h, vec_sub(open->stream, drift)),
                            .scale = 1 / (4 * h * h),
                            .now = open->dt * (first_step ? 1 : 1.5),
                            .before = open->dt * (first_step ? 0 : -0.5),
                            .viscous = 2 * open->viscous[l].a};
    double fastest = 0;
    ON_THREADS(mesh_threads(mesh, mesh->own.count), explicit_rows(open, l, terms, rhs, &fastest));
    return fastest * open->dt / (2 * h * h);
}

static void fold_rows(const Mesh *mesh, const double *border, double factor, double *rhs) {
    const size_t nx = mesh->nx, stride = mesh->stride;
    const Box own = mesh_own_inside(mesh);
#pragma omp for schedule(static) nowait
    for (size_t j = own.j0; j < own.j1; j++) {
        const size_t at = j * stride, beside = j == 1 ? 0 : at + stride;
        for (size_t i = 1; i < nx && (j == 1 || j + 1 == mesh->ny); i++)
            rhs[at + i] += factor * border[beside + i];
        rhs[at + 1] += factor * border[at];
        rhs[at + nx - 1] += factor * border[at + nx];
    }
}

/* Adds factor times each border value to the inner node beside it. */
static void fold_border(const Mesh *mesh, const double *border, double factor, double *rhs) {
    ON_THREADS(mesh_threads(mesh, mesh->own.count), fold_rows(mesh, border, factor, rhs));
}

static void clear_pending(OpenFluid *open) {
    mesh_clear(&open->nest.mesh, open->pending, open->pending_box);
    open->pending_box = (Box){0};
}

void open_predict(Fluid *fluid, Vec drift, bool first_step) {
    OpenFluid *open = (OpenFluid *)fluid;
    Nest *nest = &open->nest;
    const Mesh *mesh = &nest->mesh;
    const Box pushed = box_within(open->pending_box, mesh->own);
    double *rhs = nest->transformed.level[0]; /* free until the update */
    nest->mesh.threads = fluid->threads;
    fluid->cfl = 0;
    for (size_t l = nest->levels; l-- > 0;) {
        double *omega = open->omega.level[l];
        fluid->cfl = fmax(fluid->cfl, explicit_terms(open, l, drift, first_step, rhs));
        if (l + 1 < nest->levels) {
            fold_border(mesh, omega, -open->viscous[l].a, rhs);
            nest_take_border(nest, &open->omega, l);
            fold_border(mesh, omega, open->viscous[l].a, rhs);
        }
        for (size_t j = pushed.j0; l == 0 && j < pushed.j1; j++)
            for (size_t i = pushed.i0; i < pushed.i1; i++)
                rhs[j * mesh->stride + i] += open->pending[j * mesh->stride + i];
        viscous_add(&open->viscous[l], rhs, mesh_inside(mesh), omega, nest->work);
    }
    clear_pending(open);
    fluid->cfl = ranks_max(fluid->cfl);
    open->predicted = true;
}

Box open_rows_near(const Fluid *fluid, const Stencil *stencils, size_t count) {
    Box rows = {0};
    for (size_t m = 0; m < count; m++) {
        const size_t j = (size_t)stencils[m].taps[0][1].first;
        rows = box_union(rows, (Box){1, 2, j, j + (size_t)stencils[m].width + 1});
    }
    return mesh_widen(&((const OpenFluid *)fluid)->nest.mesh, rows, 1);
}

void open_update_rows(OpenFluid *open, Box rows, bool whole) {
    Nest *nest = &open->nest;
    Box changed = {0};
    if (!box_is_empty(open->pending_box))
        changed = viscous_add(&open->viscous[0], open->pending, open->pending_box,
                              open->omega.level[0], nest->work);
    clear_pending(open);
    if (open->predicted || !box_is_empty(changed))
        nest_set_source(nest, &open->omega, changed, open->predicted);
    open->predicted = false;
    if (whole)
        nest_solve(nest, &open->psi);
    else
        nest_solve_rows(nest, &open->psi, rows);
}

void open_update(Fluid *fluid, const Stencil *stencils, size_t count, bool whole) {
    open_update_rows((OpenFluid *)fluid, open_rows_near(fluid, stencils, count), whole);
}
