#include "io/foreign/gaps.h"

#include <math.h>
#include <stdint.h>

enum { BLOCK_VALUES = 1 << 19 };

typedef struct {
    size_t *missing; /* [rows]: at how many times */
    size_t values;   /* missing in all */
    size_t points, sometimes, always;
} GapCount;

bool gaps_fill_line(double *values, size_t stride, size_t count, const double *time) {
    size_t before = SIZE_MAX;
    for (size_t after = 0; after <= count; after++) {
        if (after < count && !isfinite(values[after * stride]))
            continue;
        if (after == count && before == SIZE_MAX)
            return false;
        const size_t a = before == SIZE_MAX ? after : before, b = after == count ? before : after;
        for (size_t k = before + 1; k < after; k++) {
            const double share = a == b ? 0
                                 : time ? (time[k] - time[a]) / (time[b] - time[a])
                                        : (double)(k - a) / (double)(b - a);
            values[k * stride] = (1 - share) * values[a * stride] + share * values[b * stride];
        }
        before = after;
    }
    return true;
}

static size_t width_of(const Foreign *foreign) {
    return foreign->source.is_complex ? 2 : 1;
}

/* The band of rows that starts at `first` and fills a block at this many times. */
static Span band_at(const Foreign *foreign, size_t first, size_t times) {
    const size_t left = foreign->source.layout.rows - first, most = 1 + BLOCK_VALUES / (times + 1);
    return (Span){first, left < most ? left : most};
}

/* Where all parts are alike, as u and v on one grid are, a point has a row in each. */
static size_t count_points(const Layout *layout) {
    for (size_t k = 1; k < layout->part_count; k++)
        if (layout->parts[k].rows != layout->parts[0].rows)
            return layout->rows;
    return layout->parts[0].rows;
}

static void tally(const Foreign *foreign, GapCount *census) {
    const Layout *layout = &foreign->source.layout;
    census->points = count_points(layout);
    for (size_t point = 0; point < census->points; point++) {
        size_t most = 0;
        for (size_t row = point; row < layout->rows; row += census->points) {
            if (foreign->dropped && foreign->dropped[row])
                census->missing[row] = 0;
            census->values += census->missing[row];
            most = census->missing[row] > most ? census->missing[row] : most;
        }
        census->sometimes += most > 0;
        census->always += most > 0 && most == foreign->window.count;
    }
}

static Status take_census(const Foreign *foreign, Pool *pool, GapCount *census, Error *error) {
    const Span times = foreign->window;
    const size_t rows = foreign->source.layout.rows, width = width_of(foreign);
    *census = (GapCount){.missing = POOL_NEW(pool, size_t, rows)};
    double *values =
        POOL_NEW(pool, double, band_at(foreign, 0, times.count).count *times.count *width);
    TRY(pool_check(pool, error));
    for (Span band = {0}; (band = band_at(foreign, band.first + band.count, times.count)).count;) {
        TRY(foreign_read_gappy(foreign, band, times, values, band.count, error));
        const double *value = values;
        for (size_t t = 0; t < times.count; t++)
            for (size_t r = 0; r < band.count; r++, value += width)
                census->missing[band.first + r] +=
                    !isfinite(value[0]) || !isfinite(value[width - 1]);
    }
    tally(foreign, census);
    return STATUS_OK;
}

Status gaps_refuse(Foreign *foreign, Error *error) {
    SCOPED_POOL(scratch);
    GapCount census;
    TRY(take_census(foreign, &scratch, &census, error));
    if (census.values == 0)
        return STATUS_OK;
    return BAD_INPUT(error,
                     "%s has gaps: %zu of %zu points are missing in some snapshot, %zu of them in "
                     "all (%zu value%s empty, not finite or a fill value%s%s). Give --gaps drop to "
                     "leave those points out, or --gaps fill to interpolate them in time",
                     foreign->name, census.sometimes, census.points, census.always, census.values,
                     census.values == 1 ? " is" : "s are",
                     foreign->flag_name ? ", or flagged by " : "",
                     foreign->flag_name ? foreign->flag_name : "");
}

static Status fill_band(Foreign *foreign, Span band, double *values, const Variable *to,
                        Error *error) {
    const Source *source = &foreign->source;
    const size_t width = width_of(foreign), line = band.count * width;
    for (size_t k = 0; width == 2 && k < line * source->times; k += 2)
        if (!isfinite(values[k]) || !isfinite(values[k + 1]))
            values[k] = values[k + 1] = NAN;
    for (size_t k = 0; k < line; k++)
        if (!gaps_fill_line(values + k, line, source->times, source->time))
            TRY(foreign_drop(foreign, band.first + k / width, error));
    for (size_t t = 0; t < source->times; t++)
        TRY(raw_write(&to->raw, (t * source->layout.rows + band.first) * width, line,
                      values + t * line, error));
    return STATUS_OK;
}

static Status fill(Foreign *foreign, Error *error) {
    const Foreign gappy = *foreign;
    const Span times = {0, foreign->source.times};
    SCOPED_POOL(scratch);
    double *values = POOL_NEW(
        &scratch, double, band_at(foreign, 0, times.count).count *times.count *width_of(foreign));
    TRY(pool_check(&scratch, error));
    Variable *filled;
    TRY(foreign_use_scratch(foreign, &filled, error));
    for (Span band = {0}; (band = band_at(foreign, band.first + band.count, times.count)).count;) {
        TRY(foreign_read_gappy(&gappy, band, times, values, band.count, error));
        TRY(fill_band(foreign, band, values, filled, error));
    }
    return STATUS_OK;
}

Status gaps_settle(Foreign *foreign, GapRule rule, Error *error) {
    if (rule == GAPS_REFUSE)
        return STATUS_OK;
    SCOPED_POOL(scratch);
    GapCount census;
    TRY(take_census(foreign, &scratch, &census, error));
    size_t kept = 0;
    for (size_t row = 0; row < foreign->source.layout.rows; row++) {
        const size_t missing = census.missing[row];
        if (missing > 0 && (rule == GAPS_DROP || missing == foreign->window.count)) {
            TRY(foreign_drop(foreign, row, error));
            census.values -= missing;
        }
        kept += !foreign->dropped || !foreign->dropped[row];
    }
    if (kept == 0)
        return BAD_INPUT(error, "%s: every point is missing in %s. %s", foreign->name,
                         rule == GAPS_DROP ? "some snapshot" : "every snapshot",
                         rule == GAPS_DROP ? "Give --gaps fill, or leave the bad snapshots out"
                                           : "Check the choice of variable and of flags");
    const size_t dropped = rule == GAPS_DROP ? census.sometimes : census.always;
    phrase_add(&foreign->about, "; %zu of %zu points dropped, %zu kept", dropped, census.points,
               census.points - dropped);
    if (census.values == 0)
        return STATUS_OK;
    phrase_add(&foreign->about, "; %zu value%s filled in time", census.values,
               plural(census.values));
    return fill(foreign, error);
}
