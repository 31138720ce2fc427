/* Finding, judging and naming the columns of a table. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/words.h"
#include "io/foreign/table.h"

enum { LISTED = 40 };

Label table_label(const Table *table, size_t column) {
    Label label;
    const char *name = table->columns[column].name;
    if (name)
        snprintf(label.text, sizeof label.text, "%.80s (column %zu)", name, column + 1);
    else
        snprintf(label.text, sizeof label.text, "column %zu", column + 1);
    return label;
}

Phrase table_choices(const Table *table) {
    Phrase list = {0};
    for (size_t c = 0; c < table->width; c++) {
        const char *name = table->columns[c].name;
        if (table->columns[c].numbers > 0)
            phrase_item(&list, LISTED, "%zu%s%s", c + 1, name ? " " : "", name ? name : "");
    }
    if (list.items > LISTED)
        phrase_add(&list, " %zu", table->width);
    return list;
}

Status table_check(const Table *table, size_t column, Error *error) {
    const Column *own = &table->columns[column];
    if (own->bad_line > 0)
        return BAD_INPUT(error,
                         "%s:%zu: '%s' in %s is not a number. Write it as in -1234.5, or as "
                         "nan if it is missing",
                         table->path, own->bad_line, own->bad_text,
                         table_label(table, column).text);
    if (own->numbers == 0)
        return BAD_INPUT(error, "%s: %s has no numbers. These columns have: %s", table->path,
                         table_label(table, column).text, table_choices(table).text);
    return STATUS_OK;
}

Status table_find(const Table *table, const char *typed, const char *option, size_t *column,
                  Error *error) {
    const size_t number = typed[strspn(typed, "0123456789")] ? 0 : strtoull(typed, NULL, 10);
    if (number >= 1 && number <= table->width)
        return table_check(table, *column = number - 1, error);
    Nearest nearest = {.word = typed};
    int best = 0;
    size_t ties = 0;
    for (size_t c = 0; c < table->width; c++) {
        const Column *own = &table->columns[c];
        const Fit by_name = name_fit(own->name, typed), by_alias = name_fit(own->alias, typed);
        const int fit = by_name >= by_alias ? 2 * (int)by_name : 2 * (int)by_alias - 1;
        if (fit > best)
            *column = c;
        ties = fit > best ? 1 : ties + (fit == best);
        best = fit > best ? fit : best;
        if (own->name)
            nearest_offer(&nearest, own->name);
    }
    if (best > 0 && ties == 1)
        return table_check(table, *column, error);
    const bool suggests = best == 0 && nearest.best;
    return BAD_INPUT(
        error, "%s has %s column called '%s'%s%s%s. Give %s a name or a number from: %s",
        table->path, best > 0 ? "more than one" : "no", typed, suggests ? " (is it " : "",
        suggests ? nearest.best : "", suggests ? "?)" : "", option, table_choices(table).text);
}

bool table_is_data(const Table *table, size_t column) {
    const Column *own = &table->columns[column];
    const bool is_labelled = own->name && own->bad_line == 0 && table->columns[0].name;
    return 2 * own->numbers > table->rows || (is_labelled && 10 * own->numbers > table->rows);
}

bool table_is_whole(const Table *table, size_t column) {
    for (size_t r = 0; r < table->rows; r++)
        if (fabs(table_at(table, r, column) - round(table_at(table, r, column))) > 0)
            return false;
    return true;
}

bool table_is_constant(const Table *table, size_t column) {
    for (size_t r = 1; r < table->rows; r++)
        if (table_at(table, r, column) != table_at(table, 0, column))
            return false;
    return true;
}

Role table_role(const Table *table, size_t column) {
    const Column *own = &table->columns[column];
    if (own->is_clock || own->is_time)
        return ROLE_TIME;
    Role role = name_role(own->name);
    if (role == ROLE_NONE && name_role(own->alias) == ROLE_TIME)
        role = ROLE_TIME;
    const bool must_be_whole = role == ROLE_COUNTER || role == ROLE_VALID || role == ROLE_FLAG;
    if (own->numbers == 0 || (must_be_whole && !table_is_whole(table, column)))
        return ROLE_NONE;
    return role;
}

size_t table_find_role(const Table *table, Role role) {
    for (size_t c = 0; c < table->width; c++)
        if (table_role(table, c) == role)
            return c;
    return SIZE_MAX;
}
