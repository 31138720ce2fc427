/* Follows a Hopf point over a second parameter. After each step in that, the first parameter is
 * corrected by the secant method until the mode neither grows nor decays. */
#include <string.h>

#include "analysis/stability/crossing.h"
#include "analysis/stability/path.h"

enum { SECANTS_MAX = 8, HALVINGS_MAX = 6 };
/* The most that the second parameter is multiplied by in a step, and that a secant moves the first,
 * as a share of its size. */
static const double MOST_RATIO = 2.6, MOST_CORRECTION = 0.3;

/* A point of the boundary. */
typedef struct {
    double value[2], omega;
    double slope; /* of the growth rate with the first parameter */
} Station;

typedef struct {
    Newton *newton;
    Parameters *parameters;
    Crossing *hopf;      /* the state and the mode at `now` */
    Station now, before; /* the same at first */
    double *point;
    double least_size; /* of the first parameter */
    EigenSet set;
} Follower;

static Status move(Follower *follower, size_t which, double value, Error *error) {
    SCOPED_POOL(scratch);
    Parameters *parameters = follower->parameters;
    const double from = parameters->value[which];
    Path path;
    if (value == from)
        return STATUS_OK;
    parameters_activate(parameters, which, fmax(fabs(from), fabs(value)), follower->point);
    TRY(path_init(&path, &scratch, follower->newton, &parameters->family, follower->point, error));
    TRY(path_head(&path, value - from, error));
    TRY(path_follow(&path, value / parameters->unit, error));
    return newton_polish(follower->newton, &parameters->family, follower->point, error);
}

/* By a power law where all is positive, as flutter boundaries nearly are; else along a line. */
static double extrapolate(double x0, double y0, double x1, double y1, double x) {
    if (x0 == x1)
        return y1;
    if (x0 > 0 && x1 > 0 && x > 0 && y0 > 0 && y1 > 0)
        return y1 * pow(x / x1, log(y1 / y0) / log(x1 / x0));
    return y1 + (y1 - y0) * (x - x1) / (x1 - x0);
}

static void arrive(Follower *follower, Station station, const Eigenpair *mode) {
    const size_t n = follower->newton->size;
    follower->before = follower->now;
    follower->now = station;
    memcpy(follower->hopf->point, follower->point, n * sizeof(double));
    memcpy(follower->hopf->mode.vector, mode->vector, n * sizeof(Complex));
}

/* Leaves in *root the first parameter after one more secant. */
static Status step_to(Follower *follower, double second, double *root, Error *error) {
    const Station a = follower->before, b = follower->now;
    Family *family = &follower->parameters->family;
    Station next = {
        {NAN, second}, extrapolate(a.value[1], a.omega, b.value[1], b.omega, second), b.slope};
    double growth = NAN;
    *root = extrapolate(a.value[1], a.value[0], b.value[1], b.value[0], second);
    memcpy(follower->point, follower->hopf->point, follower->newton->size * sizeof(double));
    TRY(parameters_set(follower->parameters, b.value, error));
    parameters_activate(follower->parameters, 0, fabs(b.value[0]), follower->point);
    TRY(move(follower, 1, second, error));
    for (int count = 0; count < SECANTS_MAX; count++) {
        TRY(move(follower, 0, *root, error));
        TRY(eigen_near(follower->newton, family, follower->point, I * next.omega, &follower->set,
                       error));
        const Eigenpair *mode =
            eigen_partner(family->system, &follower->set, follower->hopf->mode.vector);
        if (!mode || cimag(mode->value) == 0)
            return FAILURE(error, "the mode is lost");
        if (count > 0)
            next.slope = (creal(mode->value) - growth) / (*root - next.value[0]);
        growth = creal(mode->value);
        next.value[0] = *root;
        next.omega = cimag(mode->value);
        const double most = MOST_CORRECTION * fmax(fabs(*root), follower->least_size);
        const double correction = fmax(-most, fmin(most, -growth / next.slope));
        *root += correction;
        if (fabs(growth) < CROSSING_GROWTH * family->system->speed / family->system->length &&
            fabs(correction) < most / 100) {
            arrive(follower, next, mode);
            return STATUS_OK;
        }
    }
    return FAILURE(error, "the growth rate does not come to zero");
}

static Status reach(Follower *follower, double second, double *root, Error *error) {
    for (int halvings = 0; follower->now.value[1] != second;) {
        const double from = follower->now.value[1];
        double to = second;
        if (from * to > 0)
            to = copysign(fmax(fabs(from) / MOST_RATIO, fmin(fabs(from) * MOST_RATIO, fabs(to))),
                          to);
        effort_tell(follower->newton->effort, "Hopf point at %.6g", from);
        const Status status =
            step_to(follower, halvings ? from + ldexp(to - from, -halvings) : to, root, error);
        if (status == STATUS_BAD_INPUT || (status == STATUS_FAILED && halvings == HALVINGS_MAX))
            return status;
        halvings += status == STATUS_FAILED ? 1 : -(halvings > 0);
    }
    return STATUS_OK;
}

/* The boundary is that of stability only where no other mode grows. */
static Status add_point(Follower *follower, double frequency, double root, Branches *branches,
                        Error *error) {
    Parameters *parameters = follower->parameters;
    double *point = follower->hopf->point;
    TRY(parameters_set(parameters, follower->now.value, error));
    parameters_activate(parameters, 0, fabs(root), point);
    TRY(eigen_search(follower->newton, &parameters->family, point, frequency, &follower->set,
                     error));
    const Eigenpair *own =
        eigen_partner(parameters->family.system, &follower->set, follower->hopf->mode.vector);
    const size_t unstable = eigen_unstable(&follower->set);
    branches->boundary[branches->boundary_count++] =
        (BoundaryPoint){follower->now.value[1], root, follower->now.omega / (2 * M_PI),
                        unstable - size_min(unstable, own && creal(own->value) > 0 ? 2 : 0)};
    return STATUS_OK;
}

Status boundary_follow(Newton *newton, Parameters *parameters, const BranchRequest *request,
                       Crossing *hopf, Branches *branches, Error *error) {
    SCOPED_POOL(scratch);
    const double unit = parameters->unit;
    const Station first = {{hopf->point[newton->size] * unit, request->second[0]},
                           cimag(hopf->mode.value),
                           hopf->slope / unit};
    const bool has_sign = request->values[0] * request->values[request->count - 1] > 0;
    Follower follower = {newton,
                         parameters,
                         hopf,
                         first,
                         first,
                         POOL_NEW(&scratch, double, newton->size + 1),
                         .least_size = has_sign ? 0 : unit};
    Status status = pool_check(&scratch, error);
    double root = hopf->p * unit;
    for (size_t k = 0; k < request->second_count && status == STATUS_OK; k++) {
        status = reach(&follower, request->second[k], &root, error);
        if (status == STATUS_OK)
            status = add_point(&follower, request->frequency, root, branches, error);
    }
    eigen_release(&follower.set);
    if (status == STATUS_FAILED)
        return FAILURE(error,
                       "the Hopf point ends at %s = %.6g: %s. The boundary may turn back there; "
                       "swap the two keys to go on",
                       request->maker->key[1], follower.now.value[1], error->message);
    return status;
}
