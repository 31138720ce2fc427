#include "solver/body/motion.h"

/* A cubic spline whose end pieces are parabolas, so that it imposes no acceleration there. */
static Status fit_spline(Motion *motion, Pool *pool, Error *error) {
    SCOPED_POOL(scratch);
    const size_t n = motion->spec->count;
    const double *t = motion->spec->times, *x = motion->spec->positions;
    double *m = motion->curvature = POOL_NEW(pool, double, n);
    double *upper = POOL_NEW(&scratch, double, n);
    TRY(pool_check(pool, error));
    TRY(pool_check(&scratch, error));
    if (n < 3)
        return STATUS_OK;
    upper[0] = -1;
    for (size_t k = 1; k + 1 < n; k++) {
        const double left = t[k] - t[k - 1], right = t[k + 1] - t[k];
        const double pivot = 2 * (left + right) - left * upper[k - 1];
        upper[k] = right / pivot;
        m[k] =
            (6 * ((x[k + 1] - x[k]) / right - (x[k] - x[k - 1]) / left) - left * m[k - 1]) / pivot;
    }
    m[n - 1] = m[n - 2] / (1 + upper[n - 2]);
    for (size_t k = n - 1; k-- > 0;)
        m[k] -= upper[k] * m[k + 1];
    return STATUS_OK;
}

static MotionValue spline_at(const Motion *motion, double time) {
    const double *t = motion->spec->times, *x = motion->spec->positions, *m = motion->curvature;
    size_t low = 0, high = motion->spec->count - 1;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(t[middle] <= time ? &low : &high) = middle;
    }
    const double span = t[high] - t[low], b = (time - t[low]) / span, a = 1 - b;
    return (MotionValue){a * x[low] + b * x[high] +
                             span * span / 6 *
                                 ((a * a - 1) * a * m[low] + (b * b - 1) * b * m[high]),
                         (x[high] - x[low]) / span +
                             span / 6 * ((3 * b * b - 1) * m[high] - (3 * a * a - 1) * m[low])};
}

Status motion_init(Motion *motion, Pool *pool, const MotionSpec *spec, double end, Error *error) {
    *motion = (Motion){.spec = spec};
    if (spec->position || spec->velocity)
        return expression_create(spec->position ? spec->position : spec->velocity, "t",
                                 &motion->expression, error);
    if (spec->count == 0)
        return STATUS_OK;
    if (spec->count < 2 || spec->times[0] > 0 || spec->times[spec->count - 1] < end * (1 - 1e-9))
        return BAD_INPUT(error,
                         "the table runs from t = %g to %g, but the run from 0 to %g. Extend the "
                         "table, or end the run earlier",
                         spec->times[0], spec->times[spec->count - 1], end);
    return fit_spline(motion, pool, error);
}

void motion_release(Motion *motion) {
    expression_destroy(motion->expression);
    motion->expression = NULL;
}

static double value_at(const Motion *motion, double time) {
    return expression_value(motion->expression, &time);
}

MotionValue motion_at(const Motion *motion, double time, double from, double position) {
    if (motion->curvature)
        return spline_at(motion, time);
    if (!motion->expression)
        return (MotionValue){0, 0};
    const double value = value_at(motion, time);
    if (motion->spec->velocity) { /* two-point Gauss quadrature */
        const double middle = (from + time) / 2, half = (time - from) / 2, node = half / sqrt(3);
        const double sum = value_at(motion, middle - node) + value_at(motion, middle + node);
        return (MotionValue){position + half * sum, value};
    }
    /* Nothing is asked of the expression before time 0. */
    const double early = fmax(0, time - motion->nudge), late = time + motion->nudge;
    return (MotionValue){value,
                         (value_at(motion, late) - value_at(motion, early)) / (late - early)};
}
