/* Finds a table's column of times, and the rows that remain when a restart has written some times
 * twice. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "io/foreign/table.h"
#include "io/foreign/times.h"

typedef enum { TREND_NONE, TREND_RISES, TREND_EVEN, TREND_COUNTS } Trend;

/* Restarts break a trend now and then, so most steps decide. */
static Trend find_trend(const Table *table, size_t column) {
    const double usual = times_usual_step(table->values + column, table->width, table->rows);
    size_t steps = 0, rising = 0, even = 0;
    for (size_t r = 1; usual > 0 && r < table->rows; r++) {
        const double step = table_at(table, r, column) - table_at(table, r - 1, column);
        steps += isnan(step) == 0;
        rising += step > 0;
        even += fabs(step - usual) <= 1e-4 * usual;
    }
    if (steps >= 2 && 10 * even >= 9 * steps)
        return usual == 1 && table_is_whole(table, column) ? TREND_COUNTS : TREND_EVEN;
    return steps >= 8 && steps - rising <= steps / 100 ? TREND_RISES : TREND_NONE;
}

/* T, and a few other names of time, may be something else. */
static bool is_named_time(const Table *table, size_t index) {
    const Column *column = &table->columns[index];
    if (table_role(table, index) != ROLE_TIME)
        return false;
    char stem[NAME_SIZE];
    name_stem(column->name ? column->name : "", stem);
    const bool is_doubtful =
        !column->is_clock && !column->is_time && strcmp(stem, "t") != 0 && strlen(stem) <= 2;
    return !is_doubtful || find_trend(table, index) >= TREND_EVEN;
}

/* Elapsed time beats a clock. */
static Status find_named(const Table *table, size_t signal, size_t *column, Error *error) {
    for (int clocks = 0; clocks < 2 && *column == SIZE_MAX; clocks++)
        for (size_t c = 0; c < table->width; c++) {
            if (c == signal || table->columns[c].is_clock != clocks || !is_named_time(table, c))
                continue;
            if (*column == SIZE_MAX)
                *column = c;
            else if (table_at(table, table->rows - 1, c) !=
                     table_at(table, table->rows - 1, *column))
                return BAD_INPUT(error, "%s: both %s and %s may be time. Choose with --time-column",
                                 table->path, table_label(table, *column).text,
                                 table_label(table, c).text);
        }
    return STATUS_OK;
}

static Status refuse_unclear(const Table *table, size_t column, Error *error) {
    return BAD_INPUT(error,
                     "%s: %s keeps rising, and may be time or data. Give --time-column %zu, "
                     "another column, or --time-column none. The columns are: %s",
                     table->path, table_label(table, column).text, column + 1,
                     table_choices(table).text);
}

/* With no name to go by, time is the first column if that rises evenly, or else the only one that
 * does. */
static Status find_unnamed(const Table *table, size_t signal, const InputRequest *request,
                           Timeline *timeline, Error *error) {
    size_t data = 0, even = 0, candidate = SIZE_MAX;
    for (size_t c = 0; c < table->width; c++)
        data += table_is_data(table, c);
    for (size_t c = 0, place = 0; data > 1 && c < table->width; c++) {
        if (!table_is_data(table, c) || c == timeline->counter)
            continue;
        const bool leads = place++ == 0;
        const Trend trend = c == signal ? TREND_NONE : find_trend(table, c);
        if (leads && trend == TREND_RISES && signal == SIZE_MAX && !(request->dt > 0))
            return refuse_unclear(table, c, error);
        if (leads && (trend == TREND_EVEN || (trend == TREND_RISES && !(request->dt > 0)))) {
            timeline->column = c;
            return STATUS_OK;
        }
        if (trend == TREND_EVEN && even++ == 0)
            candidate = c;
    }
    if (even > 1 && !(request->dt > 0))
        return refuse_unclear(table, candidate, error);
    timeline->column = even == 1 ? candidate : SIZE_MAX;
    return STATUS_OK;
}

static Status find_column(const Table *table, size_t signal, const InputRequest *request,
                          Timeline *timeline, Error *error) {
    if (name_is_none(request->time_column))
        return STATUS_OK;
    if (!request->time_column && table->width > 1 && signal < table->width &&
        (is_named_time(table, signal) || (signal == 0 && find_trend(table, 0) == TREND_EVEN)))
        return BAD_INPUT(error,
                         "%s: %s seems to be time, not a signal. Give --time-column none if it "
                         "is one. Columns count from 1: %s",
                         table->path, table_label(table, signal).text, table_choices(table).text);
    if (request->time_column)
        TRY(table_find(table, request->time_column, "--time-column", &timeline->column, error));
    else
        TRY(find_named(table, signal, &timeline->column, error));
    if (table->width > 1 && signal != 0 && timeline->column != 0 &&
        find_trend(table, 0) == TREND_COUNTS)
        timeline->counter = 0;
    if (timeline->column == SIZE_MAX && !(table->step > 0))
        TRY(find_unnamed(table, signal, request, timeline, error));
    if (timeline->column != SIZE_MAX)
        return table_check(table, timeline->column, error);
    for (size_t c = 0; !(request->dt > 0) && c < table->width; c++) {
        const Column *column = &table->columns[c];
        if (column->numbers == 0 && column->bad_line > 0 && name_role(column->name) == ROLE_TIME)
            return BAD_INPUT(error,
                             "%s:%zu: '%s' in %s cannot be read as a time. Write times as "
                             "12.5 or 2024-03-05 10:00:12.5, or give --dt",
                             table->path, column->bad_line, column->bad_text,
                             table_label(table, c).text);
    }
    return STATUS_OK;
}

bool timeline_leaves(const Timeline *timeline, const Table *table, size_t column) {
    if (column == timeline->column || column == timeline->counter || !table_is_data(table, column))
        return false;
    const Role role = table_role(table, column);
    if (role == ROLE_TIME && timeline->column != SIZE_MAX)
        return !is_named_time(table, column);
    return role != ROLE_COUNTER || find_trend(table, column) < TREND_EVEN;
}

static Status keep_timed_rows(const Table *table, GapRule gaps, Timeline *timeline, Error *error) {
    size_t end = table->rows, first_bare = 0;
    while (end > 0 && !isfinite(table_at(table, end - 1, timeline->column)))
        end--;
    timeline->count = 0;
    for (size_t r = 0; r < end; r++) {
        if (isfinite(table_at(table, r, timeline->column)))
            timeline->rows[timeline->count++] = r;
        else if (first_bare == 0)
            first_bare = r + 1;
    }
    const size_t bare = table->rows - timeline->count;
    if (timeline->count == 0 || (first_bare > 0 && gaps == GAPS_REFUSE))
        return BAD_INPUT(error,
                         "%s has gaps: %zu of %zu rows have no time in %s, first data row %zu. "
                         "Give --gaps drop to leave them out",
                         table->path, bare, table->rows, table_label(table, timeline->column).text,
                         first_bare);
    if (bare > 0)
        phrase_add(&timeline->about, "; left out %zu row%s with no time", bare, plural(bare));
    return STATUS_OK;
}

/* Going back from the end, a row stays if it is earlier than all that follow: the later run wins.
 */
static Status drop_overlaps(const Table *table, double dt, Timeline *timeline, Error *error) {
    double *time = timeline->time;
    const size_t count = timeline->count;
    const double slack = 1e-3 * fmax(times_usual_step(time, 1, count), 0);
    size_t restarts = 0, repeats = 0, kept = 0, where = 0;
    for (size_t k = count; k-- > 1;)
        if (time[k] <= time[k - 1]) {
            restarts++;
            repeats += time[k] == time[k - 1];
            where = k;
        }
    const double before = time[where - (where > 0)], after = time[where];
    double limit = INFINITY, next = INFINITY;
    for (size_t k = count; k-- > 0;) {
        const double now = time[k];
        limit -= now >= next ? slack : 0;
        next = now;
        if (now < limit) {
            time[count - ++kept] = limit = now;
            timeline->rows[count - kept] = timeline->rows[k];
        }
    }
    if ((repeats > 2 && 20 * repeats > count) || (restarts > 2 && 5 * restarts > count) ||
        4 * kept < count) {
        timeline->time = NULL;
        if (dt > 0)
            return STATUS_OK;
        return BAD_INPUT(error,
                         "%s: the times in %s repeat or go back at %zu of %zu rows, first from "
                         "%.9g to %.9g, which is more than restarts explain. Keep one row for "
                         "each time, choose another --time-column, or give --dt",
                         table->path, table_label(table, timeline->column).text, restarts, count,
                         before, after);
    }
    timeline->time += count - kept;
    timeline->rows += count - kept;
    timeline->count = kept;
    if (restarts > 0)
        phrase_add(&timeline->about,
                   "; dropped %zu row%s that %zu restart%s wrote again (first back "
                   "to time %.9g)",
                   count - kept, plural(count - kept), restarts, plural(restarts), after);
    return STATUS_OK;
}

static void keep_all_rows(const Table *table, Timeline *timeline) {
    timeline->count = table->rows;
    for (size_t r = 0; r < table->rows; r++)
        timeline->rows[r] = r;
}

/* With no times, a counter is all that shows a missing row, or where --from and --to lie. */
static bool counter_is_time(const Table *table, const Timeline *timeline,
                            const InputRequest *request) {
    if (timeline->column != SIZE_MAX || timeline->counter == SIZE_MAX || table->step > 0)
        return false;
    bool skips = false;
    for (size_t r = 1; r < table->rows; r++) {
        const double step =
            table_at(table, r, timeline->counter) - table_at(table, r - 1, timeline->counter);
        if (!(step > 0))
            return false;
        skips |= step > 1;
    }
    return skips || (request->has_window && !(request->dt > 0) &&
                     table_at(table, 0, timeline->counter) != 0);
}

static void scale_counts(Timeline *timeline, double dt) {
    for (size_t k = timeline->count; timeline->time && k-- > 0;)
        timeline->time[k] = (timeline->time[k] - timeline->time[0]) * dt;
}

Status table_timeline(const Table *table, size_t signal, const InputRequest *request, Pool *pool,
                      Timeline *timeline, Notes *notes, Error *error) {
    *timeline = (Timeline){.column = SIZE_MAX, .counter = SIZE_MAX};
    TRY(find_column(table, signal, request, timeline, error));
    const bool is_counted = counter_is_time(table, timeline, request);
    if (is_counted)
        timeline->column = timeline->counter;
    const bool has_column = timeline->column != SIZE_MAX;
    timeline->rows = POOL_NEW(pool, size_t, table->rows);
    timeline->time = has_column || table->step > 0 ? POOL_NEW(pool, double, table->rows) : NULL;
    TRY(pool_check(pool, error));
    keep_all_rows(table, timeline);
    if (has_column) {
        const bool is_clock = table->columns[timeline->column].is_clock;
        phrase_add(&timeline->about, "; times from %s%s", table_label(table, timeline->column).text,
                   is_clock ? ", in seconds from the first" : "");
        TRY(keep_timed_rows(table, request->gaps, timeline, error));
    }
    for (size_t k = 0; timeline->time && k < timeline->count; k++)
        timeline->time[k] = has_column ? table_at(table, timeline->rows[k], timeline->column)
                                       : table->time + (double)k * table->step;
    if (has_column && timeline->time)
        TRY(drop_overlaps(table, request->dt, timeline, error));
    if (has_column && !timeline->time) {
        keep_all_rows(table, timeline);
        timeline->about = (Phrase){0};
        phrase_add(&timeline->about, "; the times in %s repeat, so --dt replaces them",
                   table_label(table, timeline->column).text);
    }
    if (is_counted && request->dt > 0)
        scale_counts(timeline, request->dt);
    return times_settle(&timeline->time, timeline->count,
                        has_column ? table->columns[timeline->column].rounding : 0, request->dt,
                        pool, notes, error);
}
