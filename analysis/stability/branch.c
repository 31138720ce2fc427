/* A path is followed from stop to stop. The modes are found at each stop and after each turn, and
 * where the number that grow has changed, the crossings on the trail between are located. */
#include "analysis/stability/branch.h"

#include <stdlib.h>
#include <string.h>

#include "analysis/stability/crossing.h"
#include "analysis/stability/path.h"
#include "analysis/stability/shape.h"

enum { POINTS_MAX = 50000, STEPS_BETWEEN_STOPS = 500, CROSSINGS_MAX = 16, FORKS_MAX = 8 };
static const double LONGEST_STEP = 0.15;

typedef struct {
    const BranchRequest *request;
    Branches *branches;
    Pool *pool; /* of the answer */
    Notes *notes;
    Newton *newton;
    Parameters parameters;
    Pool scratch, trail_pool;
    double *stops;
    Path path;
    Trail trail;
    size_t branch;
    EigenSet before, after; /* at the trail's two ends */
    Crossing forks[FORKS_MAX], hopf;
    size_t fork_count, unstable_at_hopf;
} Tracer;

const char *point_kind_name(PointKind kind) {
    static const char *const names[] = {"regular", "fold", "divergence", "hopf"};
    return names[kind];
}

static Status record(Tracer *tracer, const double *state, BranchPoint point, Error *error) {
    Family *family = &tracer->parameters.family;
    Newton *newton = tracer->newton;
    if (tracer->branches->count == POINTS_MAX)
        return FAILURE(error, "the branches have over %d points", POINTS_MAX);
    TRY(family_tune(family, state[newton->size], error));
    TRY(system_evaluate(family->system, state, newton->residual, NULL, error));
    TRY(system_store(family->system, state, error));
    size_t count;
    simulation_signal_names(family->system->simulation, &count);
    Eigenpair *modes = pool_copy(tracer->pool, point.modes, point.mode_count, sizeof *modes);
    point.signals = pool_copy(tracer->pool, simulation_signals(family->system->simulation), count,
                              sizeof(double));
    TRY(pool_check(tracer->pool, error));
    for (size_t k = 0; k < point.mode_count; k++)
        modes[k].vector = NULL;
    point.modes = modes;
    point.branch = tracer->branch;
    point.parameter *= tracer->parameters.unit;
    point.residual = system_misfit(family->system, newton->residual);
    tracer->branches->points[tracer->branches->count++] = point;
    return STATUS_OK;
}

static Status extend_trail(Tracer *tracer, Error *error) {
    tracer->trail.points[tracer->trail.count++] = pool_copy(
        &tracer->trail_pool, tracer->path.point, tracer->newton->size + 1, sizeof(double));
    return pool_check(&tracer->trail_pool, error);
}

static size_t multiplicity(const Crossing *crossing) {
    return cimag(crossing->mode.value) > 0 ? 2 : 1;
}

static int by_place(const void *a, const void *b) {
    const double gap = ((const Crossing *)a)->place - ((const Crossing *)b)->place;
    return (gap > 0) - (gap < 0);
}

static bool is_new(const Crossing *crossings, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (fabs(crossings[k].place - crossings[count].place) < 1e-2 &&
            cabs(crossings[k].mode.value - crossings[count].mode.value) <=
                1e-3 * cabs(crossings[k].mode.value))
            return false;
    return true;
}

/* The modes that grow least at the more unstable end are the likeliest to have crossed. */
static Status find_crossings(Tracer *tracer, Crossing *crossings, size_t *count, Error *error) {
    const size_t was = eigen_unstable(&tracer->before), is = eigen_unstable(&tracer->after);
    const EigenSet *more = was > is ? &tracer->before : &tracer->after;
    const EigenSet *fewer = was > is ? &tracer->after : &tracer->before;
    size_t left = size_max(was, is) - size_min(was, is);
    *count = 0;
    for (size_t k = more->count; k-- > 0 && left > 0 && *count < CROSSINGS_MAX;) {
        if (creal(more->modes[k].value) <= 0)
            continue;
        TRY(crossing_locate(tracer->newton, &tracer->parameters.family, &tracer->trail, was > is,
                            &more->modes[k], fewer, &tracer->scratch, &crossings[*count], error));
        if (crossings[*count].point && is_new(crossings, *count))
            left -= size_min(left, multiplicity(&crossings[(*count)++]));
    }
    const size_t n = tracer->newton->size;
    if (left > 0)
        notes_add(tracer->notes,
                  "between %.6g and %.6g the stability changes at a point that could not be "
                  "located. Give --vary more values there",
                  tracer->trail.points[0][n] * tracer->parameters.unit,
                  tracer->path.point[n] * tracer->parameters.unit);
    qsort(crossings, *count, sizeof *crossings, by_place);
    return STATUS_OK;
}

/* A turn ends the trail, so a fold lies in its last step. */
static Status record_crossing(Tracer *tracer, const Crossing *crossing, size_t *unstable,
                              Error *error) {
    const bool rises = eigen_unstable(&tracer->after) > eigen_unstable(&tracer->before);
    const bool at_turn = tracer->path.turned && crossing->place >= (double)tracer->trail.count - 2;
    const size_t change = multiplicity(crossing);
    const size_t least = rises ? *unstable : *unstable - size_min(*unstable, change);
    const PointKind kind = change == 2 ? POINT_HOPF : at_turn ? POINT_FOLD : POINT_DIVERGENCE;
    *unstable = rises ? least + change : least;
    if (kind == POINT_DIVERGENCE && tracer->branch == 0 && tracer->fork_count < FORKS_MAX)
        tracer->forks[tracer->fork_count++] = *crossing;
    if (kind == POINT_HOPF && (!tracer->hopf.point || least < tracer->unstable_at_hopf)) {
        tracer->hopf = *crossing;
        tracer->unstable_at_hopf = least;
    }
    const double p = kind == POINT_FOLD ? crossing->point[tracer->newton->size] : crossing->p;
    return record(tracer, crossing->point,
                  (BranchPoint){kind, .parameter = p, .unstable = *unstable,
                                .modes = &crossing->mode, .mode_count = 1},
                  error);
}

/* Records what lies strictly between the trail's ends. */
static Status record_trail(Tracer *tracer, Error *error) {
    Crossing crossings[CROSSINGS_MAX];
    size_t count, next = 0, unstable = eigen_unstable(&tracer->before);
    TRY(find_crossings(tracer, crossings, &count, error));
    for (size_t k = 1; k < tracer->trail.count; k++) {
        for (; next < count && crossings[next].place <= (double)k; next++)
            TRY(record_crossing(tracer, &crossings[next], &unstable, error));
        const double *state = tracer->trail.points[k];
        if (k + 1 < tracer->trail.count)
            TRY(record(
                tracer, state,
                (BranchPoint){.parameter = state[tracer->newton->size], .unstable = unstable},
                error));
    }
    return STATUS_OK;
}

/* A mode that grew may have left the range of an aimed search, and would then pass for stable. */
static bool has_lost_a_mode(const Tracer *tracer) {
    const EigenSet *before = &tracer->before;
    if (tracer->trail.count < 2 || eigen_unstable(&tracer->after) >= eigen_unstable(before))
        return false;
    for (size_t k = 0; k < before->count && creal(before->modes[k].value) > 0; k++)
        if (!eigen_partner(tracer->parameters.family.system, &tracer->after,
                           before->modes[k].vector))
            return true;
    return false;
}

/* Finds the modes at the path's point, which ends the trail, and starts a new trail there. */
static Status examine(Tracer *tracer, Error *error) {
    Family *family = &tracer->parameters.family;
    double *point = tracer->path.point;
    const double p = point[tracer->newton->size];
    TRY(newton_polish(tracer->newton, family, point, error));
    TRY(eigen_search(tracer->newton, family, point, tracer->request->frequency, &tracer->after,
                     error));
    if (!isnan(tracer->request->frequency) && has_lost_a_mode(tracer))
        TRY(eigen_search(tracer->newton, family, point, NAN, &tracer->after, error));
    if (tracer->after.doubtful > 0)
        notes_add(tracer->notes, "at %.6g a mode that may grow did not converge",
                  p * tracer->parameters.unit);
    if (tracer->trail.count > 1)
        TRY(record_trail(tracer, error));
    TRY(record(tracer, point,
               (BranchPoint){.parameter = p,
                             .unstable = eigen_unstable(&tracer->after),
                             .modes = tracer->after.modes,
                             .mode_count = tracer->after.count},
               error));
    eigen_release(&tracer->before);
    tracer->before = tracer->after;
    tracer->after = (EigenSet){0};
    pool_release(&tracer->trail_pool);
    tracer->trail_pool = (Pool){0};
    tracer->trail.count = 0;
    return extend_trail(tracer, error);
}

/* Until the path leaves the range of the stops, at either end. */
static Status trace(Tracer *tracer, Error *error) {
    Path *path = &tracer->path;
    const size_t count = tracer->request->count;
    const double *p = path->point + tracer->newton->size;
    for (size_t steps = 0; steps < STEPS_BETWEEN_STOPS; steps = path->landed ? 0 : steps + 1) {
        const bool leaves_fork = path->branching;
        effort_tell(tracer->newton->effort, "branch %zu at %.6g", tracer->branch + 1,
                    *p * tracer->parameters.unit);
        TRY(path_step(path, tracer->stops, count, error));
        TRY(extend_trail(tracer, error));
        if (path->landed || path->turned || leaves_fork || tracer->trail.count == TRAIL_MAX)
            TRY(examine(tracer, error));
        if (*p == tracer->stops[0] || *p == tracer->stops[count - 1])
            return STATUS_OK;
    }
    return FAILURE(error, "it meets no value of --vary in %d steps", STEPS_BETWEEN_STOPS);
}

/* The new branch leaves along the mode that diverges, to one side or the other. */
static Status trace_fork(Tracer *tracer, Crossing *fork, double side, Error *error) {
    Path *path = &tracer->path;
    Family *family = &tracer->parameters.family;
    const size_t n = tracer->newton->size, first = tracer->branches->count;
    tracer->branch++;
    tracer->trail.count = 0;
    memcpy(path->point, fork->point, (n + 1) * sizeof(double));
    TRY(record(tracer, path->point, (BranchPoint){.parameter = fork->p}, error));
    TRY(shape_normalise(family->system, path->point, &fork->mode, error));
    for (size_t k = 0; k <= n; k++)
        path->tangent[k] = k < n ? side * creal(fork->mode.vector[k]) : 0;
    path_branch_off(path);
    const Status status = trace(tracer, error);
    if (tracer->branches->count > first + 1)
        tracer->branches->points[first].unstable = tracer->branches->points[first + 1].unstable;
    else
        tracer->branches->count = first;
    return status;
}

static Status trace_all(Tracer *tracer, double *point, Error *error) {
    const BranchRequest *request = tracer->request;
    const double first = request->values[0], last = request->values[request->count - 1];
    parameters_activate(&tracer->parameters, 0, fmax(fabs(first), fabs(last)), point);
    tracer->stops = POOL_NEW(&tracer->scratch, double, request->count);
    TRY(path_init(&tracer->path, &tracer->scratch, tracer->newton, &tracer->parameters.family,
                  point, error));
    for (size_t k = 0; k < request->count; k++)
        tracer->stops[k] = request->values[k] / tracer->parameters.unit;
    tracer->path.longest_step = LONGEST_STEP;
    TRY(path_head(&tracer->path, last - first, error));
    TRY(examine(tracer, error));
    TRY(trace(tracer, error));
    for (size_t k = 0; request->branches_off && k < 2 * tracer->fork_count; k++)
        TRY(trace_fork(tracer, &tracer->forks[k / 2], k % 2 ? -1 : 1, error));
    return STATUS_OK;
}

static Status follow(Tracer *tracer, double *point, Error *error) {
    const BranchRequest *request = tracer->request;
    const double start[2] = {request->values[0], request->second ? request->second[0] : 0};
    TRY(parameters_init(&tracer->parameters, request->maker, start, error));
    const Status status = trace_all(tracer, point, error);
    if (status == STATUS_FAILED)
        return FAILURE(error,
                       "branch %zu ends at %s = %.6g: %s. A finer grid or grid.delta = roma-smooth "
                       "makes branches smoother",
                       tracer->branch + 1, request->maker->key[0],
                       point[tracer->newton->size] * tracer->parameters.unit, error->message);
    if (status != STATUS_OK || !request->second)
        return status;
    if (!tracer->hopf.point)
        return FAILURE(error, "there is no Hopf point to follow in the range of --vary. Widen it");
    return boundary_follow(tracer->newton, &tracer->parameters, request, &tracer->hopf,
                           tracer->branches, error);
}

Status branches_follow(Steady *steady, const BranchRequest *request, Pool *pool, Branches *branches,
                       Notes *notes, Error *error) {
    *branches = (Branches){.points = POOL_NEW(pool, BranchPoint, POINTS_MAX),
                           .boundary = POOL_NEW(pool, BoundaryPoint, request->second_count)};
    TRY(pool_check(pool, error));
    Tracer tracer = {.request = request,
                     .branches = branches,
                     .pool = pool,
                     .notes = notes,
                     .newton = &steady->newton};
    const Status status = follow(&tracer, steady->y, error);
    eigen_release(&tracer.before);
    eigen_release(&tracer.after);
    parameters_release(&tracer.parameters);
    pool_release(&tracer.trail_pool);
    pool_release(&tracer.scratch);
    return status;
}
