#include "io/foreign/array_choice.h"

#include <string.h>

#include "io/foreign/array_space.h"
#include "io/foreign/foreign.h"
#include "io/foreign/names.h"

/* Unless the user has spoken of the axes, those of length 1 do not count. */
View choice_view(Variable *variable, bool time_is_first, const InputRequest *request) {
    const bool skips = request->time_axis == TIME_AXIS_UNSAID;
    size_t first = 0, last = variable->rank - (variable->rank > 0);
    while (skips && first < last && variable->shape[first] == 1 && !variable->axes[first])
        first++;
    while (skips && last > first && variable->shape[last] == 1 && !variable->axes[last])
        last--;
    return view_of(variable, time_is_first ? first : last);
}

static bool has_other_job(const Store *store, const Variable *variable,
                          const InputRequest *request) {
    const char *const typed[] = {request->weights, request_flags(request), request->time_column};
    for (size_t k = 0; k < sizeof typed / sizeof *typed; k++)
        if (typed[k] && store_lookup(store, typed[k]) == variable)
            return true;
    return strstr(variable->name, "_bnds") || strstr(variable->name, "_bounds");
}

/* True if it has the size of one snapshot of `lead`, or of one component, as a mean, a mask or a
 * matrix of coordinates has. */
static bool is_static_beside(Variable *variable, Variable *lead) {
    const View own = view_of(variable, PART_RANK_MAX), whole = view_of(lead, PART_RANK_MAX);
    for (size_t first = 0; own.rank < whole.rank && first + own.rank <= whole.rank; first++) {
        size_t k = 0;
        while (k < own.rank && own.axes[k].size == whole.axes[first + k].size)
            k++;
        if (k == own.rank)
            return true;
    }
    const Role role = name_role(name_leaf(variable->name));
    return role >= ROLE_X && role <= ROLE_Z && variable != lead &&
           (variable->count == lead->count / whole.axes[0].size ||
            variable->count == lead->count / whole.axes[whole.rank - 1].size);
}

static Status find_only_variable(Store *store, const InputRequest *request, Choice *choice,
                                 Error *error) {
    Variable *lead = NULL, *unreadable = NULL;
    size_t vectors = 0;
    for (Variable *other = store->first; other; other = other->next) {
        const size_t rank = variable_long_axes(other);
        if (other->unreadable)
            unreadable = other;
        else if (rank >= 2 && !has_other_job(store, other, request) &&
                 (!lead || other->count > lead->count))
            lead = other;
        vectors += rank == 1 && !other->unreadable;
    }
    if (!lead && vectors == 0 && unreadable)
        return store_load(store, unreadable, error);
    if (!lead && vectors == 0)
        return BAD_INPUT(error, "%s has no array of numbers. Check the name", store->path);
    if (!lead && store->count == 1)
        lead = store->first;
    Phrase list = {0};
    for (Variable *other = store->first; lead && other; other = other->next)
        if (!other->unreadable && variable_long_axes(other) >= 2 &&
            !has_other_job(store, other, request) && !is_static_beside(other, lead))
            variable_list(other, &list);
    if (list.items > 1)
        return BAD_INPUT(error,
                         "%s has several arrays that may be the snapshots: %s. Choose with "
                         "--variable NAME, which may repeat",
                         store->path, list.text);
    choice->variables[0] = lead;
    choice->count = lead != NULL;
    return STATUS_OK;
}

static Status find_variables(Store *store, const InputRequest *request, Choice *choice,
                             Error *error) {
    choice->variables = POOL_NEW(store->pool, Variable *, request->variable_count + 1);
    TRY(pool_check(store->pool, error));
    if (request->variable_count == 0)
        return find_only_variable(store, request, choice, error);
    for (size_t k = 0; k < request->variable_count; k++) {
        Variable *variable = store_lookup(store, request->variables[k]);
        if (!variable || variable->unreadable)
            return store_find(store, request->variables[k], "--variable", &variable, error);
        for (size_t j = 0; j < k; j++)
            if (choice->variables[j] == variable)
                return BAD_INPUT(error, "--variable names %s twice. Give it once", variable->name);
        choice->variables[choice->count++] = variable;
    }
    return STATUS_OK;
}

static bool are_siblings(const Variable *a, const Variable *b) {
    const size_t length = (size_t)(name_leaf(a->name) - a->name);
    return name_leaf(b->name) == b->name + length && strncmp(a->name, b->name, length) == 0;
}

/* The vector of times for this axis: the one that it is named after, or else one of its length,
 * from the data's own group if there is one. A capital T comes last, for it may be temperature. */
static Variable *find_clock(const Store *store, const View *view) {
    Variable *best = view->time.name ? store_lookup(store, view->time.name) : NULL;
    if (best && !best->unreadable && best->count == view->time.size)
        return best;
    best = NULL;
    int best_rank = 0;
    for (Variable *other = store->first; other; other = other->next) {
        if (other == view->variable || !variable_is_time(other) || other->count != view->time.size)
            continue;
        const int rank = 1 + 2 * are_siblings(other, view->variable) +
                         (strcmp(name_leaf(other->name), "T") != 0);
        best = rank > best_rank ? other : best;
        best_rank = rank > best_rank ? rank : best_rank;
    }
    return best;
}

static bool is_time_axis(const Store *store, const char *name) {
    const Variable *variable = name ? store_lookup(store, name) : NULL;
    return name && (name_role(name_leaf(name)) == ROLE_TIME || (variable && variable->is_time));
}

/* How much speaks for this view's time axis. */
static int weigh_evidence(const Store *store, const View *view, const Variable *said) {
    if (said && said->count != view->time.size)
        return -1;
    if (is_time_axis(store, view->time.name) ||
        (said && view->time.name && strcmp(view->time.name, said->name) == 0))
        return 4;
    const View bare = {.variable = view->variable, .time.size = view->time.size};
    return 2 * (said || find_clock(store, &bare)) + space_fits_vectors(store, view);
}

static Status find_time_axis(const Store *store, const InputRequest *request, Choice *choice,
                             Error *error) {
    Variable *lead = choice->variables[0];
    const View first = choice_view(lead, true, request), last = choice_view(lead, false, request);
    Phrase shape = {0};
    phrase_shape(&shape, lead->rank, lead->shape);
    for (size_t k = 1; k + 1 < lead->rank; k++)
        if (is_time_axis(store, lead->axes[k]) && request->time_axis == TIME_AXIS_UNSAID)
            return BAD_INPUT(error,
                             "%s: time is axis %zu of %s (%s). Save it with time first or last",
                             store->path, k + 1, lead->name, shape.text);
    const int for_first = weigh_evidence(store, &first, choice->clock);
    const int for_last = weigh_evidence(store, &last, choice->clock);
    if (request->time_axis != TIME_AXIS_UNSAID)
        choice->time_is_first = request->time_axis == TIME_AXIS_FIRST;
    else if (variable_long_axes(lead) < 2 && for_first == for_last)
        choice->time_is_first = first.time.size >= last.time.size;
    else if (for_first != for_last || for_first < 0)
        choice->time_is_first = for_first > for_last;
    else
        return BAD_INPUT(error,
                         "%s: %s is %s, and nothing says which axis is time. Give --time-axis "
                         "first (%zu snapshots) or --time-axis last (%zu snapshots)",
                         store->path, lead->name, shape.text, first.time.size, last.time.size);
    return STATUS_OK;
}

Status choice_make(Store *store, const InputRequest *request, Choice *choice, Error *error) {
    *choice = (Choice){0};
    TRY(find_variables(store, request, choice, error));
    if (choice->count == 0)
        return STATUS_OK;
    const bool is_timeless = name_is_none(request->time_column);
    if (request->time_column && !is_timeless)
        TRY(store_find(store, request->time_column, "--time-column", &choice->clock, error));
    TRY(find_time_axis(store, request, choice, error));
    for (size_t k = 0; k < choice->count; k++)
        TRY(store_load(store, choice->variables[k], error));
    const View view = choice_view(choice->variables[0], choice->time_is_first, request);
    if (!choice->clock && !is_timeless)
        choice->clock = find_clock(store, &view);
    return STATUS_OK;
}
