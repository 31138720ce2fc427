#include "solver/fluid/walled/diffusion.h"

#include "core/machine.h"
#include "solver/fluid/viscous.h"

enum { SWEEPS_PER_TRANSFORM_SOLVE = 8, SWEEPS_MAX = 1000 };

/* Jacobi's iteration has the radius 4a / (1 + 4a). The first iterate needs no sweep. */
static Index sweeps_for(double a) {
    const double degree = ceil(acosh(1 / VISCOUS_TOLERANCE) / acosh(1 + 1 / (2 * AXES * a)));
    return (Index)fmin(fmax(1, degree - 1), SWEEPS_MAX);
}

bool diffusion_needs_transforms(double a) {
    return sweeps_for(a) > SWEEPS_PER_TRANSFORM_SOLVE;
}

Status diffusion_init(Diffusion *solver, Pool *pool, const Sites *sites, double a, int threads,
                      Error *error) {
    *solver = (Diffusion){.sites = *sites, .a = a, .sweeps = sweeps_for(a)};
    if (!diffusion_needs_transforms(a))
        return STATUS_OK;
    return helmholtz_init(&solver->direct, pool, sites, 1 / a, threads, error);
}

void diffusion_release(Diffusion *solver) {
    helmholtz_release(&solver->direct);
}

/* out = (or +=) source b + neighbours (the sum of x's) + old older */
typedef struct {
    double source, neighbours, old;
    const double *b, *x, *older;
    double *out;
    bool adds;
} Sweep;

VECTORISED static void sweep_row(const Sweep *sweep, Index up, Index low, Index high) {
    const double source = sweep->source, neighbours = sweep->neighbours, old = sweep->old;
    const double *b = sweep->b, *x = sweep->x, *older = sweep->older;
    double *out = sweep->out;
    const double kept = sweep->adds, *base = sweep->adds ? out : b;
#pragma omp simd
    for (Index k = low; k < high; k++)
        out[k] = kept * base[k] + (source * b[k] + old * older[k] +
                                   neighbours * ((x[k - 1] + x[k + 1]) + (x[k - up] + x[k + up])));
}

static void add_by_sweeps(const Diffusion *solver, double *b, Region region, double *sum,
                          double *const work[2], int threads) {
    const Sites *sites = &solver->sites;
    const Index up = sites->step[1];
    const double inverse = 1 / (1 + 2 * AXES * solver->a), radius = 1 - inverse;
    if (region_count(region) < region_count(sites_all(sites))) {
        sites_clear(sites, work[0], region);
        sites_clear(sites, work[1], region);
    }
    double weight = 2;
    for (Index k = 1; k <= solver->sweeps; k++) {
        /* The iterates before the first sweep are 0 and b times `inverse`. */
        double *x = k == 1 ? b : work[k % 2];
        weight = 1 / (1 - radius * radius * weight / 4);
        const Sweep sweep = {.source = weight * inverse,
                             .neighbours = weight * solver->a * inverse * (k == 1 ? inverse : 1),
                             .old = k == 1 ? 0 : (1 - weight) * (k == 2 ? inverse : 1),
                             .b = b,
                             .x = x,
                             .older = k <= 2 ? b : work[(k + 1) % 2],
                             .out = k == solver->sweeps ? sum : work[(k + 1) % 2],
                             .adds = k == solver->sweeps};
        sites_reflect(sites, x, region);
#pragma omp parallel for schedule(static) num_threads(region_threads(region, threads))
        for (Index j = region.low[1]; j < region.high[1]; j++)
            sweep_row(&sweep, up, j * up + region.low[0], j * up + region.high[0]);
    }
}

Region diffusion_add(const Diffusion *solver, double *b, Region region, double *sum,
                     double *const work[2], int threads) {
    const Region all = sites_all(&solver->sites);
    const Region reached = sites_widen(&solver->sites, region, solver->sweeps);
    if (solver->sweeps < SWEEPS_MAX &&
        solver->sweeps * region_count(reached) <= SWEEPS_PER_TRANSFORM_SOLVE * region_count(all)) {
        add_by_sweeps(solver, b, reached, sum, work, threads);
        return reached;
    }
    helmholtz_solve(&solver->direct, 1 / solver->a, b, threads);
    const Index up = solver->sites.step[1];
#pragma omp parallel for schedule(static) num_threads(region_threads(all, threads))
    for (Index j = all.low[1]; j < all.high[1]; j++) {
#pragma omp simd
        for (Index k = j * up + all.low[0]; k < j * up + all.high[0]; k++)
            sum[k] += b[k];
    }
    return all;
}
