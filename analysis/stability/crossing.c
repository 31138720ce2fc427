/* The Illinois form of the rule of false position, on the growth rate of one mode along a trail. */
#include "analysis/stability/crossing.h"

#include <string.h>

#include "analysis/stability/path.h"

enum { EVALUATIONS_MAX = 25 };

typedef struct {
    double place, p;
    Complex value; /* NaN where the mode is too damped to be found */
    double pull;   /* the growth rate, halved each time that this end stays */
} End;

static Status solve_at(Newton *newton, Family *family, const Trail *trail, double place,
                       double *point, Error *error) {
    SCOPED_POOL(scratch);
    double *normal = POOL_NEW(&scratch, double, newton->size + 1);
    TRY(pool_check(&scratch, error));
    const size_t step = size_min((size_t)place, trail->count - 2);
    const double *from = trail->points[step], *to = trail->points[step + 1];
    for (size_t k = 0; k <= newton->size; k++) {
        normal[k] = to[k] - from[k];
        point[k] = from[k] + (place - (double)step) * normal[k];
    }
    path_normal(family->system, normal, normal);
    const NewtonAim aim = {.normal = normal, .tolerance = 1e-5, .iterations = 15, .setbacks = 2};
    return newton_solve(newton, family, point, &aim, error);
}

static End end_at(double place, double p, const Eigenpair *mode) {
    return (End){place, p, mode ? mode->value : NAN, mode ? creal(mode->value) : NAN};
}

/* end[1] is the one that grows. */
static void interpolate(const End end[2], Crossing *crossing) {
    const double rise = creal(end[1].value - end[0].value), share = -creal(end[0].value) / rise;
    crossing->place = end[0].place + share * (end[1].place - end[0].place);
    crossing->p = end[0].p + share * (end[1].p - end[0].p);
    crossing->slope = rise / (end[1].p - end[0].p);
    const bool is_real = cimag(crossing->mode.value) == 0;
    crossing->mode.value =
        is_real ? 0 : I * cimag(end[0].value + share * (end[1].value - end[0].value));
}

static Status narrow(Newton *newton, Family *family, const Trail *trail, End end[2],
                     Crossing *crossing, Error *error) {
    __attribute__((cleanup(eigen_release))) EigenSet set = {0};
    const double rate = family->system->speed / family->system->length;
    for (int count = 0, last_side = -1; count < EVALUATIONS_MAX; count++) {
        const bool known = !isnan(end[0].pull);
        const double share = known ? end[0].pull / (end[0].pull - end[1].pull) : 0.5;
        const double place = end[0].place + share * (end[1].place - end[0].place);
        const double omega =
            cimag(known ? end[0].value + share * (end[1].value - end[0].value) : end[1].value);
        TRY(solve_at(newton, family, trail, place, crossing->point, error));
        TRY(eigen_near(newton, family, crossing->point, I * omega, &set, error));
        const Eigenpair *mode = eigen_partner(family->system, &set, crossing->mode.vector);
        const int side = mode && creal(mode->value) > 0;
        end[side] = end_at(place, crossing->point[newton->size], mode);
        end[!side].pull /= side == last_side ? 2 : 1;
        last_side = side;
        if (!mode)
            continue;
        crossing->mode = (Eigenpair){
            mode->value, mode->residual,
            memcpy(crossing->mode.vector, mode->vector, newton->size * sizeof(Complex))};
        if (fabs(creal(mode->value)) < CROSSING_GROWTH * rate && !isnan(end[0].pull)) {
            interpolate(end, crossing);
            return STATUS_OK;
        }
        if (fabs(end[1].place - end[0].place) < 1e-6)
            break;
    }
    crossing->point = NULL;
    return STATUS_OK;
}

Status crossing_locate(Newton *newton, Family *family, const Trail *trail, bool grows_at_start,
                       const Eigenpair *mode, const EigenSet *other, Pool *pool, Crossing *crossing,
                       Error *error) {
    const size_t n = newton->size, grows = grows_at_start ? 0 : trail->count - 1;
    const size_t decays = trail->count - 1 - grows;
    const Eigenpair *partner = eigen_partner(family->system, other, mode->vector);
    *crossing = (Crossing){0};
    if (partner && creal(partner->value) > 0)
        return STATUS_OK;
    crossing->point = POOL_NEW(pool, double, n + 1);
    crossing->mode.vector = pool_copy(pool, mode->vector, n, sizeof(Complex));
    TRY(pool_check(pool, error));
    End end[2] = {end_at((double)decays, trail->points[decays][n], partner),
                  end_at((double)grows, trail->points[grows][n], mode)};
    return narrow(newton, family, trail, end, crossing, error);
}
