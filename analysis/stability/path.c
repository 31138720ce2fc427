#include "analysis/stability/path.h"

#include <string.h>

enum { STEPS_MAX = 400, CORRECTIONS_MAX = 7 };
static const double TOLERANCE = 2e-4, LEAST_STEP = 1e-6, LEAST_COSINE = 0.7;
static const double MOST_CELLS = 1; /* that a step moves a marker by */

static double metric(const System *system, size_t k) {
    if (k == system->size)
        return 1;
    return k >= system->psi && k < system->w ? system->weight[k] * system->weight[k] : 0;
}

void path_normal(const System *system, const double *direction, double *normal) {
    for (size_t k = 0; k <= system->size; k++)
        normal[k] = metric(system, k) * direction[k];
}

static double normalise(const System *system, double *direction) {
    double square = 0;
    for (size_t k = 0; k <= system->size; k++)
        square += metric(system, k) * direction[k] * direction[k];
    for (size_t k = 0; k <= system->size; k++)
        direction[k] /= sqrt(square);
    return sqrt(square);
}

Status path_init(Path *path, Pool *pool, Newton *newton, Family *family, double *point,
                 Error *error) {
    const size_t size = newton->size + 1;
    *path = (Path){.newton = newton,
                   .family = family,
                   .tangent = POOL_NEW(pool, double, size),
                   .step = 0.5,
                   .longest_step = 1,
                   .trial = POOL_NEW(pool, double, size),
                   .next_tangent = POOL_NEW(pool, double, size),
                   .normal = POOL_NEW(pool, double, size),
                   .arrival = POOL_NEW(pool, double, size)};
    path->point = point;
    return pool_check(pool, error);
}

Status path_head_by_normal(Path *path, Error *error) {
    memcpy(path->arrival, path->normal, (path->newton->size + 1) * sizeof(double));
    TRY(newton_tangent(path->newton, path->family, path->point, path->normal, path->tangent,
                       error));
    normalise(path->family->system, path->tangent);
    return STATUS_OK;
}

Status path_head(Path *path, double sign, Error *error) {
    memset(path->normal, 0, path->newton->size * sizeof(double));
    path->normal[path->newton->size] = sign;
    return path_head_by_normal(path, error);
}

void path_branch_off(Path *path) {
    normalise(path->family->system, path->tangent);
    path->branching = true;
    path->step = fmin(path->step, 0.02);
}

/* The first stop after `from`, up to `to`, or NaN. */
static double first_stop(const double *stops, size_t count, double from, double to) {
    double first = NAN;
    for (size_t k = 0; k < count; k++)
        if (stops[k] != from && (stops[k] - from) * (stops[k] - to) <= 0)
            first = to = stops[k];
    return first;
}

/* Corrects `trial`, and refuses a point so far from it that it may lie on another branch. */
static Status correct(Path *path, const double *normal, double step, Error *error) {
    const size_t n = path->newton->size;
    const NewtonAim aim = {normal, fmin(TOLERANCE, step / 10), CORRECTIONS_MAX, 0, true};
    double *shift = path->next_tangent;
    memcpy(shift, path->trial, (n + 1) * sizeof *shift);
    TRY(newton_solve(path->newton, path->family, path->trial, &aim, error));
    for (size_t k = 0; k <= n; k++)
        shift[k] -= path->trial[k];
    if (normalise(path->family->system, shift) > step + TOLERANCE && !path->branching)
        return FAILURE(error, "the branch bends too sharply");
    return STATUS_OK;
}

static Status try_step(Path *path, const double *stops, size_t count, double *step, bool *lands,
                       Error *error) {
    const size_t n = path->newton->size;
    const double from = path->point[n], rate = path->tangent[n];
    double stop = first_stop(stops, count, from, from + 1.2 * *step * rate);
    if (!isnan(stop))
        *step = (stop - from) / rate;
    memcpy(path->trial, path->point, n * sizeof(double));
    system_advance(path->family->system, path->trial, *step, path->tangent);
    path->trial[n] = isnan(stop) ? from + *step * rate : stop;
    TRY(correct(path, isnan(stop) ? path->normal : NULL, *step, error));
    stop = first_stop(stops, count, from, path->trial[n]);
    if (!isnan(stop) && stop != path->trial[n]) { /* the correction went past it */
        const double share = (stop - from) / (path->trial[n] - from);
        for (size_t k = 0; k < n; k++)
            path->trial[k] = path->point[k] + share * (path->trial[k] - path->point[k]);
        path->trial[n] = stop;
        TRY(correct(path, NULL, *step, error));
    }
    *lands = !isnan(stop);
    if (*lands && path->ending)
        return STATUS_OK;
    if (path->branching) /* the factors are those of a singular matrix, or nearly */
        newton_forget(path->newton);
    TRY(newton_tangent(path->newton, path->family, path->trial, path->normal, path->next_tangent,
                       error));
    if (normalise(path->family->system, path->next_tangent) * LEAST_COSINE > 1 && !path->branching)
        return FAILURE(error, "the branch bends too sharply");
    return STATUS_OK;
}

static void accept(Path *path, double step, bool lands) {
    const size_t n = path->newton->size, iterations = path->newton->iterations;
    path->turned = path->tangent[n] * path->next_tangent[n] < 0;
    path->branching = false;
    path->landed = lands;
    memcpy(path->arrival, path->normal, (n + 1) * sizeof(double));
    memcpy(path->point, path->trial, (n + 1) * sizeof(double));
    memcpy(path->tangent, path->next_tangent, (n + 1) * sizeof(double));
    const double growth = iterations <= 3 ? 2 : iterations == 4 ? 1.3 : iterations == 5 ? 1 : 0.7;
    path->step = fmax(growth * step, path->landed ? path->step : 0);
}

static Status aim_step(Path *path, Error *error) {
    System *system = path->family->system;
    TRY(system_place(system, path->point, error));
    path_normal(system, path->tangent, path->normal);
    const double cells = system_reach(system, path->tangent) / system->spacing;
    path->step = fmin(fmin(path->step, path->longest_step), MOST_CELLS / cells);
    return STATUS_OK;
}

/* Near a bifurcation the tangent is sensitive to the least error, in the point or in the factors.
 * It keeps the sense in which the path came. */
static Status renew_tangent(Path *path, Error *error) {
    const NewtonAim aim = {.normal = path->arrival, .tolerance = 1e-7, .iterations = 10};
    const size_t n = path->newton->size;
    const double p = path->point[n];
    TRY(newton_solve(path->newton, path->family, path->point, &aim, error));
    newton_forget(path->newton);
    TRY(newton_tangent(path->newton, path->family, path->point, path->arrival, path->tangent,
                       error));
    if (path->landed) /* or the same stop could be met again */
        path->point[n] = p;
    normalise(path->family->system, path->tangent);
    return aim_step(path, error);
}

Status path_step(Path *path, const double *stops, size_t count, Error *error) {
    TRY(aim_step(path, error));
    for (int failures = 0;; failures++) {
        if (failures == 2 && !path->branching)
            TRY(renew_tangent(path, error));
        double step = path->step;
        bool lands = false;
        const Status status = try_step(path, stops, count, &step, &lands, error);
        if (status == STATUS_OK)
            accept(path, step, lands);
        if (status != STATUS_FAILED || step < LEAST_STEP)
            return status;
        path->step = step / 2.5;
    }
}

Status path_follow(Path *path, double stop, Error *error) {
    path->ending = true;
    for (size_t k = 0; k < STEPS_MAX; k++) {
        if (path->point[path->newton->size] == stop)
            return STATUS_OK;
        TRY(path_step(path, &stop, 1, error));
    }
    return FAILURE(error, "continuation did not arrive in %d steps", STEPS_MAX);
}
