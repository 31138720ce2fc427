/* Text files with one snapshot each. Each is parsed once, into a scratch file. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "io/foreign/files.h"
#include "io/foreign/frame_points.h"
#include "io/foreign/grid.h"
#include "io/foreign/table_rows.h"
#include "io/foreign/times.h"

typedef struct {
    Foreign *foreign;
    const InputRequest *request;
    Notes *notes;
    const Table *first;
    FramePlan plan;
    size_t points;
    bool *is_present; /* [points]: in some file */
    double *values;   /* one snapshot */
    double *time;     /* NaN where a file gives none */
    Variable *copy;
} Frames;

static Status check_cells(const Frames *frames, const Table *table, Error *error) {
    const FramePlan *plan = &frames->plan;
    const size_t *const lists[] = {plan->state, plan->coordinates, plan->flags};
    const size_t counts[] = {plan->state_count, plan->dimensions, plan->flag_count};
    for (size_t j = 0; j < 3; j++)
        for (size_t k = 0; k < counts[j]; k++)
            if (table->columns[lists[j][k]].bad_line > 0)
                return table_check(table, lists[j][k], error);
    const size_t c = plan->doubtful;
    if (c != SIZE_MAX &&
        (!table_is_constant(table, c) || table_at(table, 0, c) != table_at(frames->first, 0, c)))
        return BAD_INPUT(error,
                         "%s: %s looks like flags, and their sense is unknown. Give "
                         "--valid-column %zu if positive means valid, --invalid-column %zu if 0 "
                         "means valid, or --valid-column none to ignore them",
                         table->path, table_label(table, c).text, c + 1, c + 1);
    if (plan->time != SIZE_MAX && !table_is_constant(table, plan->time))
        return BAD_INPUT(error,
                         "%s: %s varies within the file, so it is not the time of a snapshot. "
                         "Choose another --time-column, or give --dt",
                         table->path, table_label(table, plan->time).text);
    return STATUS_OK;
}

static bool is_valid(const FramePlan *plan, const Table *table, size_t row) {
    for (size_t k = 0; k < plan->flag_count; k++)
        if (!flag_is_valid(table_at(table, row, plan->flags[k]), plan->flags_mark_invalid))
            return false;
    return true;
}

/* DaVis writes zeros for a vector that is masked or disabled. */
static bool is_disabled(const FramePlan *plan, const Table *table, size_t row) {
    if (!plan->zeros_are_gaps)
        return false;
    for (size_t c = name_role(table->columns[2].name) == ROLE_Z ? 3 : 2; c < table->width; c++)
        if (fabs(table_at(table, row, c)) > 0)
            return false;
    return true;
}

static Status take_weights(const Frames *frames, const size_t *places, Error *error) {
    Foreign *foreign = frames->foreign;
    const size_t rows = foreign->source.layout.rows, count = frames->plan.state_count;
    double *weights = POOL_NEW(&foreign->pool, double, rows);
    TRY(pool_check(&foreign->pool, error));
    TRY(frame_weigh_points(&frames->plan, frames->first, places, weights, error));
    for (size_t row = rows; row-- > 0;)
        weights[row] = weights[frames->plan.is_matrix ? row / count : row % frames->points];
    foreign->source.weight = weights;
    return STATUS_OK;
}

static Status take_frame(Frames *frames, const Table *table, size_t index, Error *error) {
    const FramePlan *plan = &frames->plan;
    Source *source = &frames->foreign->source;
    TRY(check_cells(frames, table, error));
    SCOPED_POOL(scratch);
    size_t *places = POOL_NEW(&scratch, size_t, table->rows);
    TRY(pool_check(&scratch, error));
    TRY(frame_place_rows(plan, frames->first, table, frames->request->variable_count > 0, places,
                         frames->notes, error));
    if (index == 0 && frames->request->weights)
        TRY(take_weights(frames, places, error));
    for (size_t row = 0; row < source->layout.rows; row++)
        frames->values[row] = NAN;
    const size_t along = plan->is_matrix ? 1 : frames->points;
    const size_t across = plan->is_matrix ? plan->state_count : 1;
    for (size_t r = 0; r < table->rows; r++) {
        if (is_disabled(plan, table, r))
            continue;
        frames->is_present[places[r]] = true;
        const size_t count = is_valid(plan, table, r) ? plan->state_count : 0;
        for (size_t k = 0; k < count; k++)
            frames->values[k * along + places[r] * across] = table_at(table, r, plan->state[k]);
    }
    frames->time[index] = plan->time != SIZE_MAX ? table_at(table, 0, plan->time)
                          : table->has_time      ? table->time
                                                 : NAN;
    source->rounding = index == 0 ? table->rounding : fmin(source->rounding, table->rounding);
    if (strstr(table->remarks.text, "left out"))
        notes_add(frames->notes, "%s:%s", table->path, table->remarks.text + 1);
    return raw_write(&frames->copy->raw, index * source->layout.rows, source->layout.rows,
                     frames->values, error);
}

static Status lay_out_matrix(const Frames *frames, Error *error) {
    Foreign *foreign = frames->foreign;
    const size_t shape[] = {frames->points, frames->plan.state_count};
    const LayoutGrid grid = {"grid", shape[1], shape[0], grid_counting(&foreign->pool, shape[1]),
                             grid_counting(&foreign->pool, shape[0])};
    phrase_add(&foreign->about, "a matrix of %zu x %zu", shape[0], shape[1]);
    if (shape[0] > 1)
        TRY(layout_add_grid(&foreign->source.layout, &foreign->pool, &grid, error));
    return foreign_add_part(foreign, "values", 2, shape, error);
}

static Status lay_out(const Frames *frames, Error *error) {
    Foreign *foreign = frames->foreign;
    const FramePlan *plan = &frames->plan;
    const Table *first = frames->first;
    if (plan->is_matrix)
        return lay_out_matrix(frames, error);
    table_list(first, plan->state, plan->state_count, &foreign->about);
    if (plan->has_grid) {
        phrase_add(&foreign->about, " on a grid of %zu x %zu", plan->grid.nx, plan->grid.ny);
        TRY(layout_add_grid(&foreign->source.layout, &foreign->pool, &plan->grid, error));
    } else {
        phrase_add(&foreign->about, " at %zu point%s", frames->points, plural(frames->points));
    }
    foreign->has_coordinates = plan->has_grid;
    if (plan->dimensions > 0) {
        phrase_add(&foreign->about, "; coordinates in ");
        table_list(first, plan->coordinates, plan->dimensions, &foreign->about);
    }
    for (size_t k = 0; k < plan->state_count; k++) {
        char name[NAME_SIZE];
        snprintf(name, sizeof name, "column%zu", plan->state[k] + 1);
        if (first->columns[plan->state[k]].name)
            name_stem(first->columns[plan->state[k]].name, name);
        TRY(foreign_add_part(foreign, name, 1, &frames->points, error));
    }
    return STATUS_OK;
}

static Status describe_gaps(const Frames *frames, Error *error) {
    Foreign *foreign = frames->foreign;
    const FramePlan *plan = &frames->plan;
    Phrase flags = {0};
    if (plan->flag_count > 0)
        table_list(frames->first, plan->flags, plan->flag_count, &flags);
    else if (plan->zeros_are_gaps)
        phrase_add(&flags, "DaVis's zeros");
    if (flags.length > 0) {
        foreign->flag_name = pool_format(&foreign->pool, "%s", flags.text);
        phrase_add(&foreign->about, "; flags from %s", flags.text);
    }
    size_t absent = 0;
    for (size_t row = 0; row < foreign->source.layout.rows; row++)
        if (!frames->is_present[row % frames->points]) {
            TRY(foreign_drop(foreign, row, error));
            absent += row < frames->points;
        }
    if (absent > 0)
        phrase_add(&foreign->about, "; dropped %zu point%s that no file has", absent,
                   plural(absent));
    return STATUS_OK;
}

static void note_uneven_numbers(const Frames *frames, const char *const *paths,
                                const double *numbers) {
    const size_t count = frames->foreign->source.times;
    const double usual = times_usual_step(numbers, 1, count);
    for (size_t k = 1; k < count; k++)
        if (fabs(numbers[k] - numbers[k - 1] - usual) > 0.3 * usual) {
            notes_add(frames->notes,
                      "the numbers in the names jump from %s to %s, yet the files count "
                      "as evenly spaced. If the numbers are times, give --time-column %s",
                      name_leaf(paths[k - 1]), name_leaf(paths[k]), TIME_FROM_FILE_NAMES);
            return;
        }
}

static Status take_times(const Frames *frames, const char *const *paths, Error *error) {
    Foreign *foreign = frames->foreign;
    const size_t count = foreign->source.times;
    const char *typed = frames->request->time_column;
    double *numbers = files_numbers(paths, count, &foreign->pool), *time = frames->time;
    if (typed && strcmp(typed, TIME_FROM_FILE_NAMES) == 0 && !(time = numbers))
        return BAD_INPUT(error,
                         "the names of %s do not differ in just one number. Give --dt instead "
                         "of --time-column",
                         foreign->name);
    /* Tecplot writes a solution time of 0 for zones that have none. */
    if (name_is_none(typed) || isnan(time[0]) ||
        (!typed && count > 1 && time[0] == time[count - 1]))
        time = NULL;
    if (time && grid_direction(time, count) <= 0) {
        if (!(frames->request->dt > 0))
            return BAD_INPUT(error,
                             "the times in %s do not rise in the order of the files' names. "
                             "Rename the files, or give --dt",
                             foreign->name);
        time = NULL;
    }
    if (!time && numbers)
        note_uneven_numbers(frames, paths, numbers);
    TRY(times_settle(&time, count, 0, frames->request->dt, &foreign->pool, frames->notes, error));
    foreign->source.time = time;
    return STATUS_OK;
}

static Status refuse_histories(const Table *first, size_t count, Error *error) {
    for (size_t c = 0; count > 1 && c < first->width; c++)
        if (table_role(first, c) == ROLE_TIME && !table_is_constant(first, c) &&
            name_fit(first->columns[c].name, "time") != FIT_NONE &&
            table_find_role(first, ROLE_X) == SIZE_MAX)
            return BAD_INPUT(error,
                             "%s is a history, with times in %s, but several files are read as "
                             "one snapshot each. Join the parts of a history with cat",
                             first->path, table_label(first, c).text);
    return STATUS_OK;
}

static Status take_frames(Frames *frames, const Table *last, const char *const *paths, size_t count,
                          Pool *scratch, Error *error) {
    Foreign *foreign = frames->foreign;
    const FramePlan *plan = &frames->plan;
    frames->points = plan->has_grid ? plan->grid.nx * plan->grid.ny : frames->first->rows;
    foreign->source.times = count;
    TRY(lay_out(frames, error));
    frames->is_present = POOL_NEW(scratch, bool, frames->points);
    frames->values = POOL_NEW(scratch, double, foreign->source.layout.rows);
    frames->time = POOL_NEW(&foreign->pool, double, count);
    TRY(pool_check(scratch, error));
    TRY(foreign_use_scratch(foreign, &frames->copy, error));
    for (size_t k = 0; k < count; k++) {
        SCOPED_POOL(pool);
        Table table = k == 0 ? *frames->first : *last;
        if (k > 0 && k + 1 < count)
            TRY(table_read_like(paths[k], frames->first, &pool, &table, error));
        TRY(take_frame(frames, &table, k, error));
    }
    TRY(describe_gaps(frames, error));
    return take_times(frames, paths, error);
}

Status foreign_from_text(Foreign *foreign, const char *const *paths, size_t path_count,
                         const InputRequest *request, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    Table first, other, *last = path_count > 1 ? &other : &first;
    TRY(table_read(paths[0], &scratch, &first, error));
    if (path_count == 1 && !table_is_frame(&first)) {
        if (request->time_axis == TIME_AXIS_LAST)
            TRY(table_transpose(&first, &scratch, error));
        return foreign_from_rows(foreign, &first, request, notes, error);
    }
    TRY(refuse_histories(&first, path_count, error));
    if (path_count > 1)
        TRY(table_read_like(paths[path_count - 1], &first, &scratch, last, error));
    Frames frames = {.foreign = foreign, .request = request, .notes = notes, .first = &first};
    TRY(frame_plan_make(&first, last, request, &scratch, &frames.plan, error));
    return take_frames(&frames, last, paths, path_count, &scratch, error);
}
