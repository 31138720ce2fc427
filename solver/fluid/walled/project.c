/* The projection. Until the forces have settled, it is finished only on the rows near markers; and
 * a change of forces has only the rows near them transformed again. So the two solves of a step
 * cost little more than one. */
#include <string.h>

#include "core/machine.h"
#include "solver/fluid/walled/walled.h"

enum { ROWS_AT_ONCE = 8 }; /* that stay in the cache from their divergence to their transform */

VECTORISED static void divergence_row(double *const field[AXES], Index up, Index low, Index high,
                                      double *restrict out) {
    const double *u = field[0], *v = field[1];
#pragma omp simd
    for (Index k = low; k < high; k++)
        out[k] = (u[k + 1] - u[k]) + (v[k + up] - v[k]);
}

static void transform_divergence(WalledFluid *walled, double *const field[AXES], Region stale) {
    const Helmholtz *poisson = &walled->poisson;
    const Index up = poisson->sites.step[1], across = poisson->sites.line[0].cells;
#pragma omp for schedule(static) nowait
    for (Index low = stale.low[1]; low < stale.high[1]; low += ROWS_AT_ONCE) {
        const Index high = low + ROWS_AT_ONCE < stale.high[1] ? low + ROWS_AT_ONCE : stale.high[1];
        for (Index j = low; j < high; j++)
            divergence_row(field, up, j * up, j * up + across, walled->source);
        for (Index j = low; j < high; j += 2)
            helmholtz_transform_pair(poisson, FORWARD, walled->source, j, high);
    }
}

/* Leaves the potential's transform in `potential`. */
static void solve_transformed(WalledFluid *walled, double *const field[AXES], Region stale) {
    const Helmholtz *poisson = &walled->poisson;
    const int threads = walled->fluid.threads;
    ON_THREADS(sites_threads(&poisson->sites, stale, threads),
               transform_divergence(walled, field, stale));
    helmholtz_sweep(poisson, walled->source, -1, walled->potential, threads);
}

static void finish_rows(WalledFluid *walled, Index low, Index high) {
    const Sites *cells = &walled->poisson.sites;
    helmholtz_transform(&walled->poisson, BACKWARD, walled->potential, low, high,
                        walled->fluid.threads);
    sites_reflect(cells, walled->potential, (Region){{0, low}, {cells->line[0].cells, high}});
}

void walled_find_potential(WalledFluid *walled, double *const field[AXES]) {
    const Region all = sites_all(&walled->poisson.sites);
    solve_transformed(walled, field, all);
    finish_rows(walled, all.low[1], all.high[1]);
}

/* The rows that these markers read, were they to move a cell. */
static void finish_near(WalledFluid *walled, const Stencil *stencils, size_t count) {
    const Sites *cells = &walled->poisson.sites;
    const Line *line = &cells->line[1];
    memset(walled->wanted, 0, (size_t)line->cells * sizeof *walled->wanted);
    for (size_t m = 0; m < count; m++)
        for (Index j = -2; j < stencils[m].width + 2; j++)
            walled->wanted[line_fold(line, stencils[m].taps[0][1].first + j).index] = true;
    for (Index low = 0, high; low < line->cells; low = high + 1) {
        for (high = low; high < line->cells && walled->wanted[high];)
            high++;
        if (high > low)
            finish_rows(walled, low, high);
    }
    sites_reflect_axis(cells, walled->potential, sites_all(cells), 1);
}

VECTORISED static void take_gradient(const double *restrict phi, Index behind, Index low,
                                     Index high, double *restrict velocity) {
#pragma omp simd
    for (Index k = low; k < high; k++)
        velocity[k] -= phi[k] - phi[k - behind];
}

VECTORISED static void raise_pressure(const double *restrict phi, double a, Index up, Index low,
                                      Index high, double *restrict pressure) {
#pragma omp simd
    for (Index k = low; k < high; k++)
        pressure[k] +=
            phi[k] - a * ((phi[k - 1] + phi[k + 1]) + (phi[k - up] + phi[k + up]) - 4 * phi[k]);
}

static void correct_rows(WalledFluid *walled) {
    const Sites *cells = &walled->poisson.sites;
    const Region all = sites_all(cells);
    const Index up = cells->step[1];
#pragma omp for schedule(static) nowait
    for (Index j = 0; j <= all.high[1]; j++) {
        for (int c = 0; c < AXES; c++) {
            const Line *line = walled->sides.sites[c].line;
            if (j >= line[1].first && j < line[1].last)
                take_gradient(walled->potential, cells->step[c], j * up + line[0].first,
                              j * up + line[0].last, walled->component[c].velocity);
        }
        if (j < all.high[1])
            raise_pressure(walled->potential, walled->a, up, j * up, j * up + all.high[0],
                           walled->pressure);
    }
}

static void project(WalledFluid *walled) {
    const Sites *cells = &walled->poisson.sites;
    const Region all = sites_all(cells);
    finish_rows(walled, all.low[1], all.high[1]);
    ON_THREADS(sites_threads(cells, all, walled->fluid.threads), correct_rows(walled));
    sites_reflect(cells, walled->pressure, all);
    for (int c = 0; c < AXES; c++)
        sides_impose(&walled->sides, c, walled->component[c].velocity);
    walled->stale = all;
}

/* Cai and Ouahsine's force meets no viscosity (their equation 9b), so its divergence is kept out
 * of the pressure's viscous term (their equation 12). */
static Region add_undiffused(WalledFluid *walled, int c) {
    const Component *component = &walled->component[c];
    const Sites *cells = &walled->poisson.sites;
    const Region pushed = component->pushed;
    for (Index j = pushed.low[1]; j < pushed.high[1]; j++)
        for (Index i = pushed.low[0]; i < pushed.high[0]; i++) {
            const Index k = j * cells->step[1] + i, face = c == 0 ? i : j;
            const Index behind = line_fold(&cells->line[c], face - 1).index - face;
            component->velocity[k] += component->pending[k];
            walled->pressure[k] -= walled->a * component->pending[k];
            walled->pressure[k + behind * cells->step[c]] += walled->a * component->pending[k];
        }
    return pushed;
}

static void take_forces(WalledFluid *walled, int c) {
    Component *component = &walled->component[c];
    if (region_count(component->pushed) == 0)
        return;
    const Region changed =
        walled->forces_first
            ? add_undiffused(walled, c)
            : diffusion_add(&component->corrector, component->pending, component->pushed,
                            component->velocity, walled->fluid.threads);
    sites_clear(&component->corrector.sites, component->pending, changed);
    component->pushed = (Region){0};
    sides_impose(&walled->sides, c, component->velocity);
    walled->stale = region_union(walled->stale, sites_widen(&walled->poisson.sites, changed, 1));
}

static void update(WalledFluid *walled, const Stencil *stencils, size_t count, bool whole) {
    double *velocity[AXES];
    for (int c = 0; c < AXES; c++)
        velocity[c] = walled->component[c].velocity;
    solve_transformed(walled, velocity, walled->stale);
    walled->stale = (Region){0};
    walled->unprojected = !whole;
    if (whole)
        project(walled);
    else
        finish_near(walled, stencils, count);
}

void walled_update(Fluid *fluid, const Stencil *stencils, size_t count, bool whole) {
    WalledFluid *walled = (WalledFluid *)fluid;
    for (int c = 0; c < AXES; c++)
        take_forces(walled, c);
    if (whole || !walled->forces_first)
        update(walled, stencils, count, whole);
}

void walled_settle(WalledFluid *walled) {
    for (int c = 0; c < AXES; c++)
        sides_impose(&walled->sides, c, walled->component[c].velocity);
    walled->stale = sites_all(&walled->poisson.sites);
    update(walled, NULL, 0, true);
    walled_guess_pressure(walled);
}
