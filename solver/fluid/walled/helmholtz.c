#include "solver/fluid/walled/helmholtz.h"

#include <omp.h>
#include <string.h>

#include "core/machine.h"

enum { VECTOR = 8 };

/* The equation of a face on a side is halved, which makes the matrix symmetric. */
static double share_of_row(const Line *line, Index j) {
    return line->on_faces && !line_wraps(line) && (j == 0 || j == line->cells) ? 0.5 : 1;
}

/* A line that wraps is cut open, with even ends; the seam joins them again. */
static double diagonal_of_row(const Line *line, Index j, double shift) {
    if (j != line->first && j != line->last - 1)
        return shift + 2;
    if (line_wraps(line))
        return shift + 1;
    if (line->on_faces)
        return share_of_row(line, j) * (shift + 2);
    return shift + 2 - line->parity[j != line->first];
}

/* A row's wavenumbers from `low` to `high`, in three runs, each with its own row of pivots. */
typedef struct {
    Index from[4];
    const double *pivot[3];
} Runs;

static inline Runs runs_of(const Helmholtz *solver, Index j, Index low, Index high) {
    const Index up = solver->sites.step[1];
    const double *own = solver->pivot + j * up;
    Runs runs = {{low, solver->settled[j].low, solver->settled[j].high, high},
                 {own, solver->pivot + solver->sites.line[1].last * up, own}};
    for (int k = 1; k <= 2; k++)
        runs.from[k] = runs.from[k] < low ? low : runs.from[k] > high ? high : runs.from[k];
    return runs;
}

/* Thomas's algorithm, for the wavenumbers at places low <= k < high. */
VECTORISED static void sweep_open(const Helmholtz *solver, const double *b, double scale, double *x,
                                  Index low, Index high) {
    const Line *line = &solver->sites.line[1];
    const Index up = solver->sites.step[1];
    for (Index j = line->first; j < line->last; j++) {
        const Runs runs = runs_of(solver, j, low, high);
        const double gain = scale * share_of_row(line, j), *source = b + j * up;
        /* The pivots' row of ghosts below is zero. */
        const double *below = (j > line->first ? x : solver->pivot) + (j - 1) * up;
        double *row = x + j * up;
        for (int r = 0; r < 3; r++) {
#pragma omp simd
            for (Index k = runs.from[r]; k < runs.from[r + 1]; k++)
                row[k] = runs.pivot[r][k] * (gain * source[k] + below[k]);
        }
    }
    for (Index j = line->last - 2; j >= line->first; j--) {
        const Runs runs = runs_of(solver, j, low, high);
        double *row = x + j * up;
        for (int r = 0; r < 3; r++) {
#pragma omp simd
            for (Index k = runs.from[r]; k < runs.from[r + 1]; k++)
                row[k] += runs.pivot[r][k] * row[k + up];
        }
    }
}

/* The wrapped matrix is the open one plus w w^T, with w = (1, 0, ..., 0, -1): Sherman and
 * Morrison's formula. The jump w^T x is kept in the row of ghosts below. */
VECTORISED static void close_seam(const Helmholtz *solver, double *x, Index low, Index high) {
    const Index up = solver->sites.step[1], rows = solver->sites.line[1].cells;
    double *jump = x - up;
    for (Index k = low; k < high; k++)
        jump[k] = x[k] - x[(rows - 1) * up + k];
    for (Index j = 0; j < rows; j++) {
#pragma omp simd
        for (Index k = low; k < high; k++)
            x[j * up + k] -= jump[k] * solver->seam[j * up + k];
    }
}

static void find_seam(Helmholtz *solver) {
    const Region all = sites_all(&solver->sites);
    const Index up = solver->sites.step[1], top = (all.high[1] - 1) * up;
    double *seam = solver->seam;
    for (Index k = all.low[0]; k < all.high[0]; k++) {
        seam[k] = 1;
        seam[top + k] = -1;
    }
    sweep_open(solver, seam, 1, seam, all.low[0], all.high[0]);
    for (Index k = all.low[0]; k < all.high[0]; k++)
        seam[k - up] = 1 / (1 + seam[k] - seam[top + k]);
    for (Index j = 0; j < all.high[1]; j++)
        for (Index k = all.low[0]; k < all.high[0]; k++)
            seam[j * up + k] *= seam[k - up];
}

/* The longest run of whole vectors, in each row, that is the same as the last inner row. */
static void find_settled(Helmholtz *solver) {
    const Region all = sites_all(&solver->sites);
    const Index up = solver->sites.step[1];
    double *limit = solver->pivot + all.high[1] * up;
    memcpy(limit, limit - 2 * up, (size_t)all.high[0] * sizeof *limit);
    for (Index j = all.low[1]; j < all.high[1]; j++) {
        const double *pivot = solver->pivot + j * up;
        struct Span *best = &solver->settled[j];
        for (Index low = all.low[0], k = low; k < all.high[0]; k++) {
            const Index next = k + VECTOR - (k - all.low[0]) % VECTOR;
            if (pivot[k] != limit[k])
                low = next;
            else if ((k + 1 == next || k + 1 == all.high[0]) &&
                     k + 1 - low > best->high - best->low)
                *best = (struct Span){low, k + 1};
        }
    }
}

Status helmholtz_init(Helmholtz *solver, Pool *pool, const Sites *sites, double shift, int threads,
                      Error *error) {
    SCOPED_POOL(scratch);
    const Line *across = &sites->line[0], *line = &sites->line[1];
    *solver = (Helmholtz){.sites = *sites,
                          .pivot = sites_array(sites, pool),
                          .settled = POOL_NEW(pool, struct Span, (size_t)line->last),
                          .seam = line_wraps(line) ? sites_array(sites, pool) : NULL};
    double *shifts = POOL_NEW(&scratch, double, (size_t)across->last);
    TRY(pool_check(pool, error));
    TRY(pool_check(&scratch, error));
    TRY(transform_create(across, threads, &solver->transform, error));
    for (Index k = across->first; k < across->last; k++)
        shifts[k] = shift + transform_eigenvalue(solver->transform, k - across->first);
    for (Index j = line->first; j < line->last; j++) {
        double *pivot = solver->pivot + j * sites->step[1];
        for (Index k = across->first; k < across->last; k++) {
            /* The mean's pivots are whole numbers, so its last one is exactly zero. */
            const double rest = diagonal_of_row(line, j, shifts[k]) - pivot[k - sites->step[1]];
            pivot[k] = rest == 0 ? 0 : 1 / rest;
        }
    }
    find_settled(solver);
    if (solver->seam)
        find_seam(solver);
    return STATUS_OK;
}

void helmholtz_release(Helmholtz *solver) {
    transform_destroy(solver->transform);
    solver->transform = NULL;
}

void helmholtz_transform_pair(const Helmholtz *solver, Direction direction, double *array, Index j,
                              Index high) {
    const Index up = solver->sites.step[1];
    double *row = array + j * up + solver->sites.line[0].first;
    transform_pair(solver->transform, direction, row, j + 1 < high ? row + up : row);
}

static void transform_rows(const Helmholtz *solver, Direction direction, double *array, Index low,
                           Index high) {
#pragma omp for schedule(static) nowait
    for (Index j = low; j < high; j += 2)
        helmholtz_transform_pair(solver, direction, array, j, high);
}

void helmholtz_transform(const Helmholtz *solver, Direction direction, double *array, Index low,
                         Index high, int threads) {
    const Region rows = {{0, low}, {2 * solver->sites.line[0].cells, high}};
    ON_THREADS(sites_threads(&solver->sites, rows, threads),
               transform_rows(solver, direction, array, low, high));
}

/* Shares are whole vectors, so each value meets the same code on any number of threads. */
static void sweep_share(const Helmholtz *solver, const double *b, double scale, double *x) {
    const Line *across = &solver->sites.line[0];
    const Index team = omp_get_num_threads(), me = omp_get_thread_num();
    const Index vectors = (across->last - across->first) / VECTOR;
    const Index low = across->first + VECTOR * (vectors * me / team);
    const Index high =
        me + 1 == team ? across->last : across->first + VECTOR * (vectors * (me + 1) / team);
    sweep_open(solver, b, scale, x, low, high);
    if (solver->seam)
        close_seam(solver, x, low, high);
}

void helmholtz_sweep(const Helmholtz *solver, const double *transformed, double scale, double *x,
                     int threads) {
    ON_THREADS(sites_threads(&solver->sites, sites_all(&solver->sites), threads),
               sweep_share(solver, transformed, scale / transform_gain(solver->transform), x));
}

void helmholtz_solve(const Helmholtz *solver, double scale, double *array, int threads) {
    const Line *line = &solver->sites.line[1];
    helmholtz_transform(solver, FORWARD, array, line->first, line->last, threads);
    helmholtz_sweep(solver, array, scale, array, threads);
    helmholtz_transform(solver, BACKWARD, array, line->first, line->last, threads);
}
