/* One column of a table as a signal. */
#include <math.h>
#include <stdint.h>

#include "io/foreign/gaps.h"
#include "io/foreign/grid.h"
#include "io/foreign/table.h"

enum { LONG_GAP = 8 };

static Status find_only_signal(const Table *table, const Timeline *timeline, size_t *column,
                               Error *error) {
    size_t count = 0;
    for (size_t c = 0; c < table->width; c++)
        if (timeline_leaves(timeline, table, c) && count++ == 0)
            *column = c;
    if (count != 1)
        return BAD_INPUT(error, "%s has %s. Give --signal a name or a number from: %s", table->path,
                         count ? "several signals" : "no signal but its times",
                         table_choices(table).text);
    return table_check(table, *column, error);
}

static void note_longest_gap(const Series *series, Notes *notes) {
    Span longest = {0, 0};
    for (size_t k = 0, count = 0; k < series->count; k++) {
        count = isfinite(series->value[k]) ? 0 : count + 1;
        if (count > longest.count)
            longest = (Span){k + 1 - count, count};
    }
    if (longest.count >= LONG_GAP)
        notes_add(notes,
                  "warning: %zu values in a row are filled, from %g to %g. The line across them "
                  "shifts the mean and adds false peaks: keep to one side with --from or --to",
                  longest.count, series->time[longest.first], series->time[span_end(longest) - 1]);
}

static Status settle_gaps(const Table *table, size_t column, GapRule rule, Series *series,
                          Phrase *about, Notes *notes, Error *error) {
    size_t missing = 0, first = 0;
    for (size_t k = series->count; k-- > 0;)
        if (!isfinite(series->value[k])) {
            missing++;
            first = k;
        }
    if (missing == 0)
        return STATUS_OK;
    if (rule == GAPS_REFUSE || missing == series->count)
        return BAD_INPUT(error,
                         "%s has gaps: %zu of %zu values of %s are empty or not finite, first "
                         "at %s %.9g. Give --gaps drop to leave them out, or --gaps fill to "
                         "interpolate them",
                         table->path, missing, series->count, table_label(table, column).text,
                         series->per_sample ? "sample" : "time", series->time[first]);
    phrase_add(about, "; %zu missing value%s %s", missing, plural(missing),
               rule == GAPS_FILL ? "filled" : "dropped");
    if (rule == GAPS_FILL) {
        note_longest_gap(series, notes);
        gaps_fill_line(series->value, 1, series->count, series->time);
    }
    size_t kept = 0;
    for (size_t k = 0; k < series->count; k++)
        if (isfinite(series->value[k])) {
            series->time[kept] = series->time[k];
            series->value[kept++] = series->value[k];
        }
    series->count = kept;
    return STATUS_OK;
}

Status table_series(const Table *table, const char *signal, const InputRequest *request, Pool *pool,
                    Series *series, Notes *notes, Error *error) {
    size_t column = SIZE_MAX;
    if (signal)
        TRY(table_find(table, signal, "--signal", &column, error));
    SCOPED_POOL(scratch);
    Timeline timeline;
    /* With one signal to find, a rising first column is as surely time as with one named. */
    TRY(table_timeline(table, signal ? column : table->width, request, &scratch, &timeline, notes,
                       error));
    if (!signal)
        TRY(find_only_signal(table, &timeline, &column, error));
    const char *name = table->columns[column].name;
    *series = (Series){
        .name = pool_format(pool, "%s", name ? name : table_label(table, column).text),
        .count = timeline.count,
        .time = timeline.time ? pool_copy(pool, timeline.time, timeline.count, sizeof(double))
                              : grid_counting(pool, timeline.count),
        .value = POOL_NEW(pool, double, timeline.count),
        .per_sample = !timeline.time};
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < series->count; k++)
        series->value[k] = table_at(table, timeline.rows[k], column);
    TRY(settle_gaps(table, column, request->gaps, series, &timeline.about, notes, error));
    Phrase times = {0};
    phrase_times(&times, series->per_sample ? NULL : series->time, series->count);
    notes_add(notes, "read %s: %zu sample%s of %s%s; %s%s", table->path, series->count,
              plural(series->count), table_label(table, column).text, timeline.about.text,
              times.text, table->remarks.text);
    return STATUS_OK;
}
