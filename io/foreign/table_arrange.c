/* Tables with their cells moved about. */
#include <ctype.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "io/foreign/table.h"

/* A title such as "frame 12" or "t = 0.5" may have passed for the names. */
static bool is_name(const char *name) {
    return name && !isdigit((unsigned char)*name) && !strchr(name, '=');
}

static size_t find_twin(const Table *model, size_t column, const Table *table) {
    const char *name = model->columns[column].name;
    if (column < table->width && (!is_name(name) || !is_name(table->columns[column].name) ||
                                  strcasecmp(name, table->columns[column].name) == 0))
        return column;
    for (size_t c = 0; is_name(name) && c < table->width; c++)
        if (name_fit(table->columns[c].name, name) >= FIT_CASE)
            return c;
    return SIZE_MAX;
}

Status table_read_like(const char *path, const Table *model, Pool *pool, Table *table,
                       Error *error) {
    TRY(table_read(path, pool, table, error));
    size_t *twins = POOL_NEW(pool, size_t, model->width);
    TRY(pool_check(pool, error));
    bool is_same = model->width == table->width, fits = true;
    for (size_t c = 0; fits && c < model->width; c++) {
        twins[c] = find_twin(model, c, table);
        is_same &= twins[c] == c;
        fits = twins[c] != SIZE_MAX || model->columns[c].numbers == 0;
    }
    for (size_t c = model->width; c < table->width; c++)
        fits &= is_name(table->columns[c].name) || !table_is_data(table, c);
    if (!fits)
        return BAD_INPUT(error,
                         "%s has the columns %.400s, but %s has %.400s. Export every snapshot "
                         "alike, and name no other files",
                         path, table_choices(table).text, model->path, table_choices(model).text);
    if (is_same)
        return STATUS_OK;
    const Table given = *table;
    table->width = model->width;
    table->columns = POOL_NEW(pool, Column, table->width);
    table->values = POOL_NEW(pool, double, table->rows * table->width);
    TRY(pool_check(pool, error));
    for (size_t c = 0; c < table->width; c++) {
        const bool is_there = twins[c] != SIZE_MAX;
        table->columns[c] = is_there ? given.columns[twins[c]] : model->columns[c];
        for (size_t r = 0; r < table->rows; r++)
            table->values[r * table->width + c] = is_there ? table_at(&given, r, twins[c]) : NAN;
    }
    return STATUS_OK;
}

Status table_transpose(Table *table, Pool *pool, Error *error) {
    Table turned = {.path = table->path,
                    .format = table->format,
                    .width = table->rows,
                    .columns = POOL_NEW(pool, Column, table->rows),
                    .values = POOL_NEW(pool, double, table->rows * table->width),
                    .rounding = table->rounding,
                    .remarks = table->remarks};
    TRY(pool_check(pool, error));
    for (size_t c = 0; c < table->width; c++) {
        if (table->columns[c].numbers == 0)
            continue;
        TRY(table_check(table, c, error));
        for (size_t r = 0; r < table->rows; r++) {
            turned.values[turned.rows * turned.width + r] = table_at(table, r, c);
            turned.columns[r].numbers += isnan(table_at(table, r, c)) == 0;
        }
        turned.rows++;
    }
    if (turned.rows == 0)
        return table_check(table, 0, error);
    phrase_add(&turned.remarks, "; the file's lines count as columns");
    *table = turned;
    return STATUS_OK;
}
