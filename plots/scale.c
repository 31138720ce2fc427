#include "plots/scale.h"

#include <math.h>
#include <string.h>

static const double DIGIT_WIDTH = 0.64, PADDING = 0.04;

static double stretched(const Scale *scale, double value) {
    return scale->logarithmic ? log10(value) : value;
}

double scale_place(const Scale *scale, double value) {
    const double low = stretched(scale, scale->low);
    return (stretched(scale, value) - low) / (stretched(scale, scale->high) - low);
}

/* The least of 1, 2 and 5 times a power of ten that is no smaller than `value`. */
static double round_up(double value) {
    const double power = pow(10, floor(log10(value))), lead = value / power * (1 - 1e-9);
    return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

void scale_round_ends(double *low, double *high) {
    const double unit = pow(10, floor(log10((*high - *low) / 100)));
    if (unit > 0 && isfinite(unit)) {
        *low = unit * floor(*low / unit + 1e-6);
        *high = unit * ceil(*high / unit - 1e-6);
    }
}

static void include(Scale *scale, double value) {
    if (!isfinite(value) || (scale->logarithmic && value <= 0))
        return;
    scale->low = fmin(scale->low, value);
    scale->high = fmax(scale->high, value);
    scale->whole = scale->whole && value == floor(value);
}

static bool is_set(const Axis *axis) {
    return axis->low != axis->high && isfinite(axis->high - axis->low) &&
           (!axis->logarithmic || (axis->low > 0 && axis->high > 0));
}

static bool shows(const Axis *axis, double value) {
    if (!isfinite(value) || (axis->logarithmic && value <= 0))
        return false;
    return !is_set(axis) ||
           (value >= fmin(axis->low, axis->high) && value <= fmax(axis->low, axis->high));
}

static void include_curve(const Panel *panel, const Curve *curve, Scale *x, Scale *y) {
    for (size_t k = 0; k < curve->count; k++) {
        if (!shows(&panel->x, curve->x[k]))
            continue;
        include(x, curve->x[k]);
        if (curve->style != CURVE_BAND)
            include(y, curve->y[k]);
        if (curve->low && curve->high) {
            include(y, curve->low[k]);
            include(y, curve->high[k]);
        }
    }
    if (curve->style == CURVE_STEMS)
        include(y, 0);
}

static void settle(Scale *scale, const Axis *axis, double padding) {
    if (is_set(axis)) {
        scale->whole = scale->whole && scale->high > scale->low;
        scale->low = axis->low;
        scale->high = axis->high;
        return;
    }
    if (scale->low > scale->high)
        scale->low = scale->high = scale->logarithmic;
    const double low = stretched(scale, scale->low), high = stretched(scale, scale->high);
    const double size = scale->logarithmic ? 1 : fmax(fabs(low), fabs(high));
    double margin = padding * (high - low);
    if (high - low <= 1e-11 * size) /* a constant, to rounding */
        margin = scale->logarithmic || scale->whole || size == 0 ? 1 : 0.1 * size;
    scale->low = scale->logarithmic ? pow(10, fmax(low - margin, -307)) : low - margin;
    scale->high = scale->logarithmic ? pow(10, fmin(high + margin, 308)) : high + margin;
    if (margin == 0 && !scale->logarithmic)
        scale_round_ends(&scale->low, &scale->high);
}

static void widen(Scale *scale, double least) {
    const double more = fmax(0, least - (scale->high - scale->low)) / 2;
    scale->low -= more;
    scale->high += more;
}

/* A line against time runs from edge to edge; points and loops need room about them. */
static bool runs_across(const Curve *curve) {
    if (curve->style != CURVE_LINE && curve->style != CURVE_DASHED && curve->style != CURVE_BAND)
        return false;
    for (size_t k = 1; k < curve->count; k++)
        if (curve->x[k] < curve->x[k - 1])
            return false;
    return true;
}

void scale_fit(const Panel *panel, Scale *x, Scale *y) {
    *x = *y = (Scale){.low = INFINITY, .high = -INFINITY, .whole = !panel->equal_axes};
    x->logarithmic = panel->x.logarithmic;
    y->logarithmic = panel->y.logarithmic;
    bool tight = !panel->equal_axes;
    for (size_t k = 0; k < panel->curve_count; k++) {
        include_curve(panel, &panel->curves[k], x, y);
        tight = tight && runs_across(&panel->curves[k]);
    }
    settle(x, &panel->x, tight ? 0 : PADDING);
    settle(y, &panel->y, PADDING);
    if (panel->equal_axes && !is_set(&panel->y))
        widen(y, 0.3 * fabs(x->high - x->low));
    if (panel->equal_axes && !is_set(&panel->x))
        widen(x, 0.5 * fabs(y->high - y->low));
}

static void set_linear_ticks(Scale *scale, double intervals) {
    const double span = fabs(scale->high - scale->low);
    const double size = fmax(fabs(scale->low), fabs(scale->high));
    scale->step = round_up(span / intervals);
    if (scale->whole && span >= 1)
        scale->step = fmax(scale->step, 1);
    const int last = (int)floor(log10(scale->step) + 1e-9), first = (int)floor(log10(size));
    const double sign = fmin(scale->low, scale->high) < 0 ? 0.85 : 0;
    if (first >= 6 || first < -3) {
        const int digits = first > last ? first - last + 1 : 1;
        snprintf(scale->format, sizeof scale->format, "%%.%dh", digits % 100);
        scale->width = sign + DIGIT_WIDTH * (digits + 5.5);
    } else {
        const int decimals = last < 0 ? -last : 0;
        snprintf(scale->format, sizeof scale->format, "%%.%df", decimals % 100);
        scale->width =
            sign + DIGIT_WIDTH * (fmax(first, 0) + 1 + (decimals > 0 ? decimals + 0.5 : 0));
    }
}

static void set_logarithmic_ticks(Scale *scale, double decades, double intervals) {
    const bool few = decades < 2;
    scale->step = few ? 0 : pow(10, ceil(decades / intervals));
    snprintf(scale->format, sizeof scale->format, "%s", few ? "%h" : "10^{%T}");
    const double digits = fmax(fabs(log10(scale->low)), fabs(log10(scale->high)));
    scale->width = few ? DIGIT_WIDTH * fmin(digits + 2.5, 7) : 2.9;
}

void scale_choose_ticks(Scale *scale, double length, bool horizontal) {
    double intervals = fmin(fmax(length / (horizontal ? 3 : 2), 3), 10);
    if (scale->logarithmic) {
        const double decades = fabs(log10(scale->high) - log10(scale->low));
        if (decades >= 0.8) {
            set_logarithmic_ticks(scale, decades, horizontal ? 0.8 * intervals : intervals);
            return;
        }
        scale->logarithmic = false; /* so short a range would have no ticks */
    }
    set_linear_ticks(scale, intervals);
    if (horizontal && length / intervals < scale->width + 1)
        set_linear_ticks(scale, fmax(length / (scale->width + 1), 2));
}

void scale_tick_ends(Scale *scale, double length) {
    scale->step = length > 10 ? scale->high / 2 : scale->high;
    snprintf(scale->format, sizeof scale->format, "%%.4h");
    const int letters = snprintf(NULL, 0, "%.4g", scale->step);
    const int end_letters = snprintf(NULL, 0, "%.4g", scale->high);
    const bool power = scale->step < 1e-4 || scale->high >= 1e4;
    scale->width = 0.85 + DIGIT_WIDTH * (fmax(letters - 1.5, end_letters) + (power ? 1.5 : 0));
}

static void write_few_decades(const Scale *scale, FILE *script) {
    const double high = fmax(scale->low, scale->high);
    double tick = round_up(fmin(scale->low, scale->high));
    for (const char *before = "("; tick <= high * (1 + 1e-9); before = ", ") {
        fprintf(script, "%s%g", before, tick);
        tick = round_up(1.5 * tick);
    }
    fputs(")\n", script);
}

static void write_many_decades(const Scale *scale, FILE *script) {
    const long step = lround(log10(scale->step));
    const double ends[] = {log10(scale->low) / (double)step, log10(scale->high) / (double)step};
    const long first = lround(ceil(fmin(ends[0], ends[1])));
    for (long k = first; k == first || (double)k <= fmax(ends[0], ends[1]); k++)
        fprintf(script, "%s1e%ld", k == first ? "(" : ", ", k * step);
    fputs(")\n", script);
}

void scale_write(const Scale *scale, const char *axis, FILE *script) {
    fprintf(script, "unset logscale %s\nset %srange [%.15g:%.15g]\n", axis, axis, scale->low,
            scale->high);
    if (scale->logarithmic)
        fprintf(script, "set logscale %s\n", axis);
    fprintf(script, "set format %s \"%s\"\nset %stics ", axis, scale->format, axis);
    if (scale->logarithmic && scale->step > 10) /* gnuplot's own series can stop short */
        write_many_decades(scale, script);
    else if (scale->step > 0)
        fprintf(script, "%.6e\n", scale->step);
    else
        write_few_decades(scale, script);
    fprintf(script, "set m%stics %d\n", axis, scale->logarithmic && scale->step == 10 ? 10 : 1);
}
