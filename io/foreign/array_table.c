/* The vectors in a file of arrays, and the columns of a matrix, as a table. Column k of the matrix
 * A is called A:k. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "io/foreign/table.h"
#include "io/foreign/view.h"

enum { VALUES_MAX = 1 << 28, CLEARLY_LONGER = 4 };

static bool has_axes(const Variable *variable, size_t count) {
    return !variable->unreadable && !variable->is_complex && variable_long_axes(variable) == count;
}

/* The variable that the signal names, whole or by one of its columns. */
static Variable *find_named(const Store *store, const char *signal) {
    if (!signal)
        return NULL;
    Variable *variable = store_lookup(store, signal);
    const char *colon = strrchr(signal, ':');
    if (variable || !colon)
        return variable;
    return store_lookup(store, name_copy(store->pool, signal, (size_t)(colon - signal)));
}

/* With none named: the only matrix, or else any vector if all are of one length. */
static Variable *find_unnamed(const Store *store) {
    Variable *matrix = NULL, *vector = NULL;
    size_t matrices = 0;
    bool is_level = true;
    for (Variable *variable = store->first; variable; variable = variable->next) {
        if (has_axes(variable, 2) && matrices++ == 0)
            matrix = variable;
        if (has_axes(variable, 1)) {
            is_level &= !vector || vector->count == variable->count;
            vector = variable;
        }
    }
    return matrices == 1 ? matrix : matrices == 0 && is_level ? vector : NULL;
}

/* Makes the rows of the table the view's first axis. */
static Status orient(const Store *store, TimeAxis said, View *view, Error *error) {
    const size_t sizes[2] = {view->axes[0].size, view->axes[1].size};
    bool fits[2] = {false, false};
    for (const Variable *other = store->first; other; other = other->next)
        for (size_t k = 0; k < 2; k++)
            fits[k] |= variable_is_time(other) && other->count == sizes[k];
    const bool by_length = fits[0] == fits[1];
    for (size_t k = 0; by_length && k < 2; k++)
        fits[k] = sizes[k] >= CLEARLY_LONGER * sizes[1 - k];
    if (said == TIME_AXIS_UNSAID && fits[0] == fits[1])
        return BAD_INPUT(error,
                         "%s: %s is %zu x %zu, and either axis may be time. Give --time-axis "
                         "first or --time-axis last",
                         store->path, view->variable->name, sizes[0], sizes[1]);
    if (said == TIME_AXIS_LAST || (said == TIME_AXIS_UNSAID && fits[1]))
        view_reorder(view, (const size_t[]){1, 0});
    return STATUS_OK;
}

static Status take_columns(Store *store, const View *view, size_t *next, Table *table,
                           Error *error) {
    Variable *variable = view->variable;
    double *values;
    TRY(store_read_all(store, variable, &values, error));
    const size_t count = view->rank == 2 ? view->axes[1].size : 1;
    for (size_t k = 0; k < count; k++) {
        Column *column = &table->columns[*next];
        *column = (Column){.name = view->rank == 2
                                       ? pool_format(store->pool, "%s:%zu", variable->name, k + 1)
                                       : variable->name,
                           .alias = view->rank == 2 ? NULL : name_leaf(variable->name),
                           .is_time = variable->is_time,
                           .rounding = variable->rounding};
        const double *from = values + (ptrdiff_t)k * view->axes[1].stride;
        for (size_t r = 0; r < table->rows; r++) {
            const double value = from[(ptrdiff_t)r * view->axes[0].stride];
            table->values[r * table->width + *next] = isfinite(value) ? value : NAN;
            column->numbers += isfinite(value) != 0;
        }
        ++*next;
    }
    table->rounding = fmax(table->rounding, variable->rounding);
    if (variable->units && variable_is_time(variable))
        phrase_add(&table->remarks, "; %s is in %s", variable->name, variable->units);
    return pool_check(store->pool, error);
}

static Status refuse_choice(const Store *store, const char *signal, Error *error) {
    Phrase list = {0};
    for (const Variable *variable = store->first; variable; variable = variable->next)
        variable_list(variable, &list);
    return BAD_INPUT(error,
                     "%s has no %s%s. Give --signal the name of a real vector, "
                     "or NAME:K for column K of a matrix. The variables are: %s",
                     store->path, signal ? "signal called " : "one obvious signal",
                     signal ? signal : "", list.items ? list.text : "none");
}

Status table_from_arrays(Store *store, const char *signal, const InputRequest *request,
                         Table *table, Error *error) {
    Variable *lead = find_named(store, signal);
    lead = lead ? lead : find_unnamed(store);
    if (!lead || !(has_axes(lead, 1) || has_axes(lead, 2)) || lead->count > VALUES_MAX)
        return refuse_choice(store, signal, error);
    View view = view_of(lead, PART_RANK_MAX);
    if (view.rank == 2)
        TRY(orient(store, request->time_axis, &view, error));
    *table = (Table){.path = store->path, .rows = view.axes[0].size, .rounding = DBL_EPSILON};
    table->width = view.rank == 2 ? view.axes[1].size : 0;
    for (const Variable *other = store->first; other; other = other->next)
        table->width += has_axes(other, 1) && other->count == table->rows;
    TRY(store_load(store, lead, error));
    table->columns = POOL_NEW(store->pool, Column, table->width);
    table->values = POOL_NEW(store->pool, double, table->rows * table->width);
    TRY(pool_check(store->pool, error));
    size_t next = 0;
    if (view.rank == 2)
        TRY(take_columns(store, &view, &next, table, error));
    for (Variable *other = store->first; other; other = other->next)
        if (has_axes(other, 1) && other->count == table->rows) {
            view = view_of(other, PART_RANK_MAX);
            TRY(take_columns(store, &view, &next, table, error));
        }
    return STATUS_OK;
}
