/* Variables of a file of arrays as snapshots. */
#include <math.h>
#include <string.h>

#include "io/foreign/array_choice.h"
#include "io/foreign/array_space.h"
#include "io/foreign/grid.h"
#include "io/foreign/table_rows.h"
#include "io/foreign/times.h"

typedef struct {
    Foreign *foreign;
    const InputRequest *request;
    Choice choice;
    Variable *flags, *weights;
    Space *spaces; /* for each variable */
} Builder;

static bool has_sizes(const View *view, const Axis *axes, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (view->axes[k].size != axes[k].size)
            return false;
    return view->rank == count;
}

/* A view of flags or weights with the data's axes. They have the shape of all the data, of one
 * snapshot, or of its last or first few axes. */
static Status align(const Builder *builder, Variable *variable, const View *data, View *aligned,
                    Error *error) {
    *aligned = choice_view(variable, builder->choice.time_is_first, builder->request);
    const bool is_real = !variable->is_complex;
    if (is_real && variable == builder->flags && aligned->time.size == data->time.size &&
        has_sizes(aligned, data->axes, data->rank))
        return STATUS_OK;
    const View own = view_of(variable, PART_RANK_MAX);
    for (size_t end = data->rank + 1; is_real && own.rank > 0 && end-- > own.rank;) {
        const size_t first = end - own.rank;
        if (!has_sizes(&own, data->axes + first, own.rank))
            continue;
        *aligned = (View){.variable = variable, .rank = data->rank, .time.size = 1};
        for (size_t k = 0; k < data->rank; k++)
            aligned->axes[k] =
                k >= first && k < end ? own.axes[k - first] : (Axis){.size = data->axes[k].size};
        return STATUS_OK;
    }
    Phrase shapes = {0};
    variable_list(variable, &shapes);
    variable_list(data->variable, &shapes);
    return BAD_INPUT(error,
                     "%s: these do not fit together: %s. Weights and flags are real, and have "
                     "the shape of one snapshot",
                     builder->foreign->name, shapes.text);
}

static Status take_times(const Builder *builder, Notes *notes, Error *error) {
    Foreign *foreign = builder->foreign;
    Variable *clock = builder->choice.clock;
    const size_t count = foreign->source.times;
    double *time = NULL;
    if (clock && clock->count != count)
        return BAD_INPUT(error,
                         "%s has %zu times in %s, but %zu snapshots. Check --time-axis and "
                         "--time-column",
                         foreign->name, clock->count, clock->name, count);
    if (clock)
        TRY(store_read_all(&foreign->store, clock, &time, error));
    if (clock && grid_direction(time, count) <= 0) {
        if (!(builder->request->dt > 0))
            return BAD_INPUT(error,
                             "%s: the times in %s do not rise. Give --dt, or choose another "
                             "variable with --time-column",
                             foreign->name, clock->name);
        time = NULL;
    }
    if (clock && time)
        phrase_add(&foreign->about, "; times from %s%s%s", clock->name, clock->units ? " in " : "",
                   clock->units ? clock->units : "");
    TRY(times_settle(&time, count, clock ? clock->rounding : 0, builder->request->dt,
                     &foreign->pool, notes, error));
    foreign->source.time = time;
    return STATUS_OK;
}

static Status take_piece(Builder *builder, size_t index, Error *error) {
    Foreign *foreign = builder->foreign;
    Source *source = &foreign->source;
    Variable *variable = builder->choice.variables[index];
    View *view = &foreign->pieces[index].values;
    *view = choice_view(variable, builder->choice.time_is_first, builder->request);
    if (index > 0 && view->time.size != source->times)
        return BAD_INPUT(error,
                         "%s: %s has %zu snapshots, but %s has %zu. Choose variables of one "
                         "length in time",
                         foreign->name, variable->name, view->time.size,
                         builder->choice.variables[0]->name, source->times);
    source->times = view->time.size;
    source->is_complex |= variable->is_complex;
    source->rounding = fmax(source->rounding, variable->rounding);
    variable_list(variable, &foreign->about);
    return space_find(&foreign->store, view, &builder->spaces[index], error);
}

static LayoutGrid grid_of(const Space *space, const View *view, Pool *pool) {
    const size_t x = space->order[view->rank - 1], y = space->order[view->rank - 2];
    LayoutGrid grid = {"grid", view->axes[x].size, view->axes[y].size, space->along[x],
                       space->along[y]};
    grid.x = grid.x ? grid.x : grid_counting(pool, grid.nx);
    grid.y = grid.y ? grid.y : grid_counting(pool, grid.ny);
    return grid;
}

static bool are_same_grid(const LayoutGrid *a, const LayoutGrid *b) {
    bool same = a->nx == b->nx && a->ny == b->ny;
    for (size_t k = 0; same && k < a->nx + a->ny; k++)
        same = k < a->nx ? a->x[k] == b->x[k] : a->y[k - a->nx] == b->y[k - a->nx];
    return same;
}

/* The variables are fields if they all lie on one plane. */
static Status take_grid(Builder *builder, Error *error) {
    Foreign *foreign = builder->foreign;
    LayoutGrid shared = {0};
    bool is_shared = true;
    for (size_t k = 0; is_shared && k < foreign->piece_count; k++) {
        if (!(is_shared = builder->spaces[k].is_plane))
            break;
        const LayoutGrid grid =
            grid_of(&builder->spaces[k], &foreign->pieces[k].values, &foreign->pool);
        TRY(pool_check(&foreign->pool, error));
        is_shared = k == 0 || are_same_grid(&shared, &grid);
        shared = grid;
    }
    for (size_t k = 0; k < foreign->piece_count; k++)
        builder->spaces[k].is_plane = is_shared;
    if (!is_shared)
        return STATUS_OK;
    foreign->has_coordinates = builder->spaces[0].has_coordinates;
    if (foreign->has_coordinates)
        phrase_add(&foreign->about, "; grid of %zu in x by %zu in y", shared.nx, shared.ny);
    return layout_add_grid(&foreign->source.layout, &foreign->pool, &shared, error);
}

static Status add_parts(Foreign *foreign, const View *view, bool is_plane, Error *error) {
    const char *name = name_leaf(view->variable->name);
    size_t shape[PART_RANK_MAX] = {1};
    for (size_t k = 0; k < view->rank; k++)
        shape[k] = view->axes[k].size;
    if (!is_plane || view->rank == 2)
        return foreign_add_part(foreign, name, view->rank > 0 ? view->rank : 1, shape, error);
    for (size_t k = 0; k < shape[0]; k++) {
        const char *component = pool_format(&foreign->pool, "%.40s_%zu", name, k + 1);
        TRY(pool_check(&foreign->pool, error));
        TRY(foreign_add_part(foreign, component, 2, shape + 1, error));
    }
    return STATUS_OK;
}

/* `weights` is this piece's share of them, or null. */
static Status arrange_piece(const Builder *builder, size_t index, double *weights, Error *error) {
    Foreign *foreign = builder->foreign;
    Piece *piece = &foreign->pieces[index];
    const Space *space = &builder->spaces[index];
    if (builder->flags) {
        TRY(align(builder, builder->flags, &piece->values, &piece->flags, error));
        space_arrange(space, &piece->flags);
        TRY(view_straighten(&piece->flags, &foreign->store, error));
    }
    if (builder->weights) {
        View view;
        TRY(align(builder, builder->weights, &piece->values, &view, error));
        space_arrange(space, &view);
        TRY(view_read(&view, (Span){0, view_rows(&view)}, (Span){0, 1}, weights, 0, 1, error));
    }
    space_arrange(space, &piece->values);
    if (weights && !builder->weights && !space_weigh(space, &piece->values, weights))
        return BAD_INPUT(error,
                         "%s has no coordinates for the axes of %s. Add them as x, y and z, or "
                         "give --weights a variable of cell areas",
                         foreign->name, piece->values.variable->name);
    TRY(add_parts(foreign, &piece->values, space->is_plane, error));
    return view_straighten(&piece->values, &foreign->store, error);
}

static Status find_companions(Builder *builder, Error *error) {
    Foreign *foreign = builder->foreign;
    const char *flags = request_flags(builder->request), *weights = builder->request->weights;
    if (flags && !name_is_none(flags)) {
        TRY(store_find(&foreign->store, flags, "--valid-column", &builder->flags, error));
        foreign->flag_name = builder->flags->name;
    }
    if (weights && strcmp(weights, WEIGHTS_FROM_COORDINATES) != 0)
        TRY(store_find(&foreign->store, weights, "--weights", &builder->weights, error));
    return STATUS_OK;
}

static bool numbers_a_column(const Store *store, const char *typed) {
    for (const Variable *variable = store->first; variable; variable = variable->next)
        if (variable_long_axes(variable) > 2)
            return false;
    return typed && !typed[strspn(typed, "0123456789")] && !store_lookup(store, typed);
}

/* Vectors, or a matrix with its times among its columns. --variable may name that matrix. */
static Status read_as_table(Foreign *foreign, InputRequest request, Notes *notes, Error *error) {
    const char *matrix = NULL;
    if (request.variable_count == 1) {
        const Variable *named = store_lookup(&foreign->store, request.variables[0]);
        matrix = named && variable_long_axes(named) > 1 ? request.variables[0] : NULL;
        request.variable_count = matrix ? 0 : 1;
    }
    Table table;
    TRY(table_from_arrays(&foreign->store, matrix, &request, &table, error));
    return foreign_from_rows(foreign, &table, &request, notes, error);
}

Status foreign_from_arrays(Foreign *foreign, const InputRequest *request, Notes *notes,
                           Error *error) {
    Builder builder = {.foreign = foreign, .request = request};
    if (!numbers_a_column(&foreign->store, request->time_column))
        TRY(choice_make(&foreign->store, request, &builder.choice, error));
    if (builder.choice.count == 0)
        return read_as_table(foreign, *request, notes, error);
    TRY(find_companions(&builder, error));
    foreign->piece_count = builder.choice.count;
    foreign->pieces = POOL_NEW(&foreign->pool, Piece, foreign->piece_count);
    builder.spaces = POOL_NEW(&foreign->pool, Space, foreign->piece_count);
    TRY(pool_check(&foreign->pool, error));
    size_t rows = 0;
    for (size_t k = 0; k < foreign->piece_count; k++) {
        TRY(take_piece(&builder, k, error));
        rows += view_rows(&foreign->pieces[k].values);
    }
    phrase_add(&foreign->about, ", time %s", builder.choice.time_is_first ? "first" : "last");
    TRY(take_grid(&builder, error));
    TRY(take_times(&builder, notes, error));
    double *weights = request->weights ? POOL_NEW(&foreign->pool, double, rows) : NULL;
    TRY(pool_check(&foreign->pool, error));
    foreign->source.weight = weights;
    for (size_t k = 0; k < foreign->piece_count; k++)
        TRY(arrange_piece(&builder, k, weights ? weights + foreign->source.layout.rows : NULL,
                          error));
    return STATUS_OK;
}
