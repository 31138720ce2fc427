/* All sweeps go up the grid together, each a row behind the one before, so that only b and the sum
 * travel to and from memory. Rows past a side are those of b's reflection. */
#include "solver/fluid/walled/diffusion.h"

#include <omp.h>

#include "core/machine.h"
#include "solver/fluid/viscous.h"

enum { SWEEPS_PER_TRANSFORM_SOLVE = 8, RING = 4, LEAD = 8 };

/* Jacobi's iteration has the radius 4a / (1 + 4a). The first iterate needs no sweep. */
static double sweeps_for(double a) {
    return fmax(1, ceil(acosh(1 / VISCOUS_TOLERANCE) / acosh(1 + 1 / (2 * AXES * a))) - 1);
}

bool diffusion_needs_transforms(double a) {
    return sweeps_for(a) > SWEEPS_PER_TRANSFORM_SOLVE;
}

/* From one thread's rings to the next one's. b waits for the last sweep; an iterate, for the next
 * two. */
static Index pitch_of_rings(const Diffusion *solver) {
    return (solver->sweeps + 2 + RING * solver->sweeps) * solver->sites.step[1] + THREAD_GAP;
}

static void find_weights(Diffusion *solver) {
    const double inverse = 1 / (1 + 2 * AXES * solver->a), radius = 1 - inverse;
    double weight = 2;
    for (Index k = 0; k < solver->sweeps; k++) {
        /* The iterates before the first sweep are 0 and b times `inverse`. */
        weight = 1 / (1 - radius * radius * weight / 4);
        solver->weights[k] =
            (SweepWeights){weight * inverse, weight * solver->a * inverse * (k == 0 ? inverse : 1),
                           k == 0 ? 0 : (1 - weight) * (k == 1 ? inverse : 1)};
    }
}

Status diffusion_init(Diffusion *solver, Pool *pool, const Sites *sites, double a, int threads,
                      Error *error) {
    const double sweeps = sweeps_for(a);
    *solver = (Diffusion){
        .sites = *sites, .a = a, .sweeps = sweeps <= DIFFUSION_SWEEPS_MAX ? (Index)sweeps : 0};
    find_weights(solver);
    solver->rings = POOL_NEW(pool, double, (size_t)(LEAD + threads * pitch_of_rings(solver)));
    TRY(pool_check(pool, error));
    if (!diffusion_needs_transforms(a))
        return STATUS_OK;
    return helmholtz_init(&solver->direct, pool, sites, 1 / a, threads, error);
}

void diffusion_release(Diffusion *solver) {
    helmholtz_release(&solver->direct);
}

/* One thread's share of a solve. */
typedef struct {
    const Diffusion *solver;
    double *rings;
    Region region;
    Folded ends[2]; /* what the places just outside a row stand for */
} Band;

/* Where row j of an iterate is kept. Iterate 0 is b. */
static inline double *row_of(const Band *band, Index iterate, Index j) {
    const Index sweeps = band->solver->sweeps, count = j + sweeps; /* never negative */
    const Index slot =
        iterate == 0 ? count % (sweeps + 2) : sweeps + 2 + RING * (iterate - 1) + count % RING;
    return band->rings + slot * band->solver->sites.step[1];
}

static inline void set_ends(const Band *band, double *row) {
    row[band->region.low[0] - 1] = band->ends[0].sign * row[band->ends[0].index];
    row[band->region.high[0]] = band->ends[1].sign * row[band->ends[1].index];
}

static inline void add_row(const double *row, Index low, Index high, double *sum) {
#pragma omp simd
    for (Index i = low; i < high; i++)
        sum[i] += row[i];
}

VECTORISED static void sweep_band(const Band *band, const double *b, double *sum) {
    const Diffusion *solver = band->solver;
    const Index sweeps = solver->sweeps, up = solver->sites.step[1];
    const Index low = band->region.low[0], high = band->region.high[0];
    const Index bottom = band->region.low[1];
    for (Index front = bottom - sweeps; front < band->region.high[1] + sweeps; front++) {
        const Folded from = line_fold(&solver->sites.line[1], front);
        double *out = row_of(band, 0, front);
#pragma omp simd
        for (Index i = low; i < high; i++)
            out[i] = from.sign * b[from.index * up + i];
        set_ends(band, out);
        for (Index k = 1; k <= sweeps && front - k >= bottom - (sweeps - k); k++) {
            const Index j = front - k;
            const SweepWeights w = solver->weights[k - 1];
            const double *source = row_of(band, 0, j), *old = row_of(band, k < 2 ? 0 : k - 2, j);
            const double *x = row_of(band, k - 1, j);
            const double *south = row_of(band, k - 1, j - 1), *north = row_of(band, k - 1, j + 1);
            out = row_of(band, k, j);
#pragma omp simd
            for (Index i = low; i < high; i++)
                out[i] = w.source * source[i] + w.old * old[i] +
                         w.neighbours * ((x[i - 1] + x[i + 1]) + (south[i] + north[i]));
            set_ends(band, out);
        }
        if (front - sweeps >= bottom)
            add_row(out, low, high, sum + (front - sweeps) * up);
    }
}

static void sweep_share(const Diffusion *solver, const double *b, Region region, double *sum) {
    const Line *line = &solver->sites.line[0];
    const Folded zero = {region.low[0], 0};
    const Index team = omp_get_num_threads(), me = omp_get_thread_num();
    const Index rows = region.high[1] - region.low[1];
    Band band = {solver,
                 solver->rings + LEAD + me * pitch_of_rings(solver),
                 region,
                 {region.low[0] == line->first ? line_fold(line, line->first - 1) : zero,
                  region.high[0] == line->last ? line_fold(line, line->last) : zero}};
    band.region.low[1] = region.low[1] + rows * me / team;
    band.region.high[1] = region.low[1] + rows * (me + 1) / team;
    sweep_band(&band, b, sum);
}

VECTORISED static void add_rows(const double *x, Region region, Index up, double *sum) {
#pragma omp for schedule(static) nowait
    for (Index j = region.low[1]; j < region.high[1]; j++)
        add_row(x + j * up, region.low[0], region.high[0], sum + j * up);
}

Region diffusion_add(const Diffusion *solver, double *b, Region region, double *sum, int threads) {
    const Region all = sites_all(&solver->sites);
    const Region reached = sites_widen(&solver->sites, region, solver->sweeps);
    if (solver->sweeps > 0 &&
        solver->sweeps * region_count(reached) <= SWEEPS_PER_TRANSFORM_SOLVE * region_count(all)) {
        ON_THREADS(sites_threads(&solver->sites, reached, threads),
                   sweep_share(solver, b, reached, sum));
        return reached;
    }
    helmholtz_solve(&solver->direct, 1 / solver->a, b, threads);
    ON_THREADS(sites_threads(&solver->sites, all, threads),
               add_rows(b, all, solver->sites.step[1], sum));
    return all;
}
