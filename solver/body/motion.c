#include "solver/body/motion.h"

/* A cubic spline whose end pieces are parabolas, so that it imposes no acceleration there. */
static Status fit_spline(Prescribed *motion, Pool *pool, Error *error) {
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

static MotionValue spline_at(const Prescribed *motion, double time) {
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

static Status check_spline(const Prescribed *motion, Error *error) {
    const double *t = motion->spec->times, *x = motion->spec->positions;
    Range range = {x[0], x[0]};
    for (size_t k = 1; k < motion->spec->count; k++)
        range = (Range){fmin(range.low, x[k]), fmax(range.high, x[k])};
    for (size_t k = 1; k < motion->spec->count; k++) {
        const double middle = spline_at(motion, (t[k - 1] + t[k]) / 2).position;
        if (fabs(middle - (x[k - 1] + x[k]) / 2) >
            0.3 * (range.high - range.low) + 1e-12 * fabs(x[k]))
            return BAD_INPUT(
                error,
                "a smooth curve through the table swings to %.3g between t = %g and %g. "
                "Add rows there, or use an expression",
                middle, t[k - 1], t[k]);
    }
    return STATUS_OK;
}

Status motion_init(Prescribed *motion, Pool *pool, const MotionSpec *spec, double end,
                   Error *error) {
    *motion = (Prescribed){.spec = spec};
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
    TRY(fit_spline(motion, pool, error));
    return check_spline(motion, error);
}

void motion_release(Prescribed *motion) {
    expression_destroy(motion->expression);
    motion->expression = NULL;
}

static double value_at(const Prescribed *motion, double time) {
    return expression_value(motion->expression, &time);
}

MotionValue motion_at(const Prescribed *motion, double time, double from, double position) {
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
