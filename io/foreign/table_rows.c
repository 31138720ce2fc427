#include "io/foreign/table_rows.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { LISTED = 8, BATCH = 1 << 15 };

Status table_find_variables(const Table *table, const InputRequest *request, size_t *columns,
                            Error *error) {
    for (size_t k = 0; k < request->variable_count; k++) {
        size_t column;
        TRY(table_find(table, request->variables[k], "--variable", &column, error));
        for (size_t j = 0; j < k; j++)
            if (columns[j] == column)
                return BAD_INPUT(error, "--variable names %s twice. Give it once",
                                 table_label(table, column).text);
        columns[k] = column;
    }
    return STATUS_OK;
}

void table_list(const Table *table, const size_t *columns, size_t count, Phrase *phrase) {
    Phrase list = {0};
    for (size_t k = 0; k < count; k++) {
        const char *name = table->columns[columns[k]].name;
        if (name)
            phrase_item(&list, LISTED, "%.40s", name);
        else
            phrase_item(&list, LISTED, "%zu", columns[k] + 1);
    }
    phrase_add(phrase, "column%s %s", plural(count), list.text);
}

static Status choose_columns(const Table *table, const Timeline *timeline,
                             const InputRequest *request, size_t flags, size_t *columns,
                             size_t *count, Error *error) {
    *count = request->variable_count;
    TRY(table_find_variables(table, request, columns, error));
    for (size_t c = 0; request->variable_count == 0 && c < table->width; c++)
        if (c != flags && timeline_leaves(timeline, table, c)) {
            TRY(table_check(table, c, error));
            columns[(*count)++] = c;
        }
    if (*count == 0)
        return BAD_INPUT(error,
                         "%s has no data beside its times. Check the name, or give "
                         "--time-column none",
                         table->path);
    return STATUS_OK;
}

static Status copy_rows(Foreign *foreign, const Table *table, const Timeline *timeline,
                        const size_t *columns, size_t flags, Error *error) {
    const size_t count = foreign->source.layout.rows, batch = 1 + BATCH / count;
    SCOPED_POOL(scratch);
    double *values = POOL_NEW(&scratch, double, batch *count);
    TRY(pool_check(&scratch, error));
    Variable *copy;
    TRY(foreign_use_scratch(foreign, &copy, error));
    for (size_t first = 0; first < timeline->count; first += batch) {
        size_t filled = 0;
        for (size_t t = first; t < first + batch && t < timeline->count; t++) {
            const size_t row = timeline->rows[t];
            const bool is_valid = flags == SIZE_MAX || flag_is_valid(table_at(table, row, flags),
                                                                     foreign->flags_mark_invalid);
            for (size_t k = 0; k < count; k++)
                values[filled++] = is_valid ? table_at(table, row, columns[k]) : NAN;
        }
        TRY(raw_write(&copy->raw, first * count, filled, values, error));
    }
    return STATUS_OK;
}

static void describe(Foreign *foreign, const Table *table, const Timeline *timeline,
                     size_t *columns, size_t count, bool is_chosen) {
    phrase_add(&foreign->about, "one to a row, from ");
    table_list(table, columns, count, &foreign->about);
    Phrase sparse = {0};
    for (size_t c = 0; !is_chosen && c < table->width; c++)
        if (table->columns[c].numbers > 0 && c != timeline->column &&
            !timeline_leaves(timeline, table, c))
            phrase_item(&sparse, 4, "%s", table_label(table, c).text);
    phrase_add(&foreign->about, "%s%s%s%s", sparse.items ? "; left out " : "", sparse.text,
               table->remarks.text, timeline->about.text);
    foreign->row_names = POOL_NEW(&foreign->pool, const char *, count);
    for (size_t k = 0; foreign->row_names && k < count; k++) {
        const char *name = table->columns[columns[k]].name;
        foreign->row_names[k] = name ? name_copy(&foreign->pool, name, strlen(name)) : "";
    }
}

Status foreign_from_rows(Foreign *foreign, const Table *table, const InputRequest *request,
                         Notes *notes, Error *error) {
    if (request->weights)
        return BAD_INPUT(error,
                         "%s has one snapshot to a row, so it has no weights for its columns. "
                         "Leave out --weights, or save the data as arrays",
                         table->path);
    size_t flags = SIZE_MAX, count;
    if (request_flags(request) && !name_is_none(request_flags(request))) {
        TRY(table_find(table, request_flags(request), "--valid-column", &flags, error));
        foreign->flag_name = pool_format(&foreign->pool, "%s", request_flags(request));
    }
    Timeline timeline;
    TRY(table_timeline(table, SIZE_MAX, request, &foreign->pool, &timeline, notes, error));
    size_t *columns = POOL_NEW(&foreign->pool, size_t, table->width);
    TRY(pool_check(&foreign->pool, error));
    TRY(choose_columns(table, &timeline, request, flags, columns, &count, error));
    foreign->source.times = timeline.count;
    foreign->source.time = timeline.time;
    foreign->source.rounding = table->rounding;
    describe(foreign, table, &timeline, columns, count, request->variable_count > 0);
    TRY(foreign_add_part(foreign, "columns", 1, &count, error));
    return copy_rows(foreign, table, &timeline, columns, flags, error);
}
