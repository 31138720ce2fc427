#include "io/foreign/store.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "io/foreign/names.h"

enum { VARIABLES_MAX = 100000, LISTED = 24 };

static const size_t VALUES_MAX = (size_t)1 << 48;

Status store_open(Store *store, const ArrayFormat *format, Error *error) {
    store->format = format;
    TRY(format->open(store, error));
    return pool_check(store->pool, error);
}

void store_close(Store *store) {
    if (store->format && store->format->close)
        store->format->close(store);
    for (Variable *variable = store->first; variable; variable = variable->next)
        raw_close(&variable->raw);
    store->format = NULL;
}

static void count_values(Variable *variable) {
    if (variable->rank > PART_RANK_MAX) {
        variable->rank = 0;
        variable->unreadable = "has more than 8 axes, which is the limit";
    }
    variable->count = 1;
    for (size_t k = 0; k < variable->rank; k++)
        if (__builtin_mul_overflow(variable->count, variable->shape[k], &variable->count) ||
            variable->count > VALUES_MAX) {
            variable->unreadable = "claims more than 2^48 values, which is the limit";
            variable->count = 0;
        }
    if (variable->count == 0 && !variable->unreadable)
        variable->unreadable = "is empty";
}

Status store_add(Store *store, const Variable *model, Variable **added, Error *error) {
    if (store->count == VARIABLES_MAX)
        return BAD_INPUT(error,
                         "%s has over %d variables, which is the limit. Stack the snapshots "
                         "in one array",
                         store->path, VARIABLES_MAX);
    Variable *variable = pool_copy(store->pool, model, 1, sizeof *model);
    TRY(pool_check(store->pool, error));
    count_values(variable);
    *(store->last ? &store->last->next : &store->first) = variable;
    *added = store->last = variable;
    store->count++;
    return STATUS_OK;
}

Status store_add_scratch(Store *store, size_t times, size_t rows, bool is_complex, bool single,
                         Variable **added, Error *error) {
    const Variable model = {.name = "",
                            .rank = 2,
                            .shape = {times, rows},
                            .is_complex = is_complex,
                            .rounding = single ? FLT_EPSILON : DBL_EPSILON,
                            .loaded = true};
    TRY(store_add(store, &model, added, error));
    return raw_create(&(*added)->raw, (*added)->count * (is_complex ? 2 : 1), single, error);
}

/* A whole path beats the last part of one. Users write a struct's field with a dot or a slash. */
static int rank_name(const char *name, const char *typed) {
    typed += *typed == '/';
    size_t k = 0;
    while (name[k] && (name[k] == typed[k] || (name[k] == '/' && typed[k] == '.')))
        k++;
    if (!name[k] && !typed[k])
        return 4;
    if (strcmp(name_leaf(name), typed) == 0)
        return 3;
    return strcasecmp(name, typed) == 0 ? 2 : strcasecmp(name_leaf(name), typed) == 0;
}

Variable *store_lookup(const Store *store, const char *typed) {
    Variable *found = NULL;
    int best = 0;
    for (Variable *variable = store->first; variable; variable = variable->next) {
        const int rank = *variable->name ? rank_name(variable->name, typed) : 0;
        if (rank >= best && rank > 0)
            found = rank > best ? variable : NULL;
        best = rank > best ? rank : best;
    }
    return found;
}

void variable_list(const Variable *variable, Phrase *list) {
    if (!phrase_item(list, LISTED, "%s (", variable->name))
        return;
    phrase_shape(list, variable->rank, variable->shape);
    phrase_add(list, ")");
}

Status store_find(Store *store, const char *typed, const char *option, Variable **variable,
                  Error *error) {
    *variable = store_lookup(store, typed);
    if (*variable)
        return store_load(store, *variable, error);
    Phrase list = {0};
    for (const Variable *other = store->first; other; other = other->next)
        if (*other->name)
            variable_list(other, &list);
    return BAD_INPUT(error, "%s has no single variable called '%s'. Give %s one of: %s",
                     store->path, typed, option, list.text);
}

Status store_load(Store *store, Variable *variable, Error *error) {
    if (variable->unreadable)
        return BAD_INPUT(error,
                         "%s: %s %s. Choose another variable, or save it again as a plain "
                         "array of numbers",
                         store->path, variable->name, variable->unreadable);
    if (!variable->loaded && store->format->load)
        TRY(store->format->load(store, variable, error));
    variable->loaded = true;
    return STATUS_OK;
}

static double unpack(const Packing *packing, double stored) {
    if (stored == packing->fills[0] || stored == packing->fills[1] || stored == packing->fills[2])
        return NAN;
    stored += stored < 0 ? packing->wrap : 0;
    return stored < packing->least || stored > packing->most
               ? NAN
               : stored * packing->scale + packing->shift;
}

Status variable_read(Variable *variable, size_t first, size_t count, double *values, Error *error) {
    const size_t width = variable->is_complex ? 2 : 1;
    const Status status =
        variable->read ? variable->read(variable, first, count, values, error)
                       : raw_read(&variable->raw, first * width, count * width, values, error);
    if (status != STATUS_OK) {
        error_prefix(error, "%s: ", *variable->name ? variable->name : "working copy");
        return status;
    }
    for (size_t k = 0; variable->packing && k < count * width; k++)
        values[k] = unpack(variable->packing, values[k]);
    return STATUS_OK;
}

Status store_read_all(Store *store, Variable *variable, double **values, Error *error) {
    TRY(store_load(store, variable, error));
    if (variable->is_complex)
        return BAD_INPUT(error,
                         "%s: %s is complex, and real numbers are needed here. Save its real "
                         "or imaginary part",
                         store->path, variable->name);
    *values = POOL_NEW(store->pool, double, variable->count);
    TRY(pool_check(store->pool, error));
    return variable_read(variable, 0, variable->count, *values, error);
}

size_t variable_long_axes(const Variable *variable) {
    size_t count = 0;
    for (size_t k = 0; k < variable->rank; k++)
        count += variable->shape[k] > 1;
    return count;
}

bool variable_is_time(const Variable *variable) {
    return !variable->unreadable && variable_long_axes(variable) == 1 &&
           (variable->is_time || name_role(name_leaf(variable->name)) == ROLE_TIME);
}
