#include "io/foreign/array_space.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "io/foreign/grid.h"
#include "io/foreign/names.h"

enum { COMPONENTS_MAX = 4 };

static bool is_coordinate(const Variable *variable, size_t direction) {
    return !variable->unreadable && !variable->is_complex &&
           name_role(name_leaf(variable->name)) == ROLE_X + direction;
}

/* Keeps the values as the axis's coordinates if they rise or fall. */
static bool adopt(Space *space, size_t axis, double *values, size_t count) {
    const int direction = grid_direction(values, count);
    for (size_t k = 0; direction < 0 && k < count / 2; k++) {
        const double kept = values[k];
        values[k] = values[count - 1 - k];
        values[count - 1 - k] = kept;
    }
    space->along[axis] = direction != 0 ? values : NULL;
    space->falls[axis] = direction < 0;
    return direction != 0;
}

/* NetCDF names each axis after the variable that holds its coordinates. */
static Status take_named_axes(Store *store, const View *view, Space *space, Error *error) {
    for (size_t k = 0; k < view->rank; k++) {
        const char *name = view->axes[k].name;
        if (!name)
            continue;
        const Role role = name_role(name_leaf(name));
        if (role >= ROLE_X && role <= ROLE_Z)
            space->axis_of[role - ROLE_X] = k;
        Variable *variable = store_lookup(store, name);
        if (!variable || variable->unreadable || variable->is_complex ||
            variable->count != view->axes[k].size)
            continue;
        double *values;
        TRY(store_read_all(store, variable, &values, error));
        adopt(space, k, values, variable->count);
    }
    return STATUS_OK;
}

/* Of axes with the same length x takes the last, as meshgrid has it. */
static size_t free_axis(const View *view, const bool *taken, size_t size) {
    for (size_t k = view->rank; k-- > 0;)
        if (!taken[k] && view->axes[k].size == size)
            return k;
    return SIZE_MAX;
}

/* A meshgrid matrix, whose axes are two neighbours among the view's, varies along one of them. */
static size_t take_mesh(const View *view, const View *mesh, double **values, Pool *pool) {
    size_t first = 0;
    while (first + 1 < view->rank && (view->axes[first].size != mesh->axes[0].size ||
                                      view->axes[first + 1].size != mesh->axes[1].size))
        first++;
    for (size_t k = 0; first + 1 < view->rank && k < 2; k++) {
        const Axis along = mesh->axes[k], across = mesh->axes[1 - k];
        double *line = POOL_NEW(pool, double, along.size), worst = 0;
        for (size_t i = 0; line && i < along.size; i++) {
            const double *at = *values + (ptrdiff_t)i * along.stride;
            line[i] = *at;
            for (size_t j = 1; j < across.size; j++)
                worst = fmax(worst, fabs(at[(ptrdiff_t)j * across.stride] - *at));
        }
        if (line && worst < 1e-6 * fabs(line[along.size - 1] - line[0])) {
            *values = line;
            return first + k;
        }
    }
    return SIZE_MAX;
}

static Status take_coordinate(Store *store, const View *view, size_t direction, Space *space,
                              Error *error) {
    for (Variable *other = store->first; other; other = other->next) {
        const size_t rank = variable_long_axes(other);
        if (other == view->variable || !is_coordinate(other, direction) || rank < 1 || rank > 2 ||
            other->count > view_rows(view))
            continue;
        bool taken[PART_RANK_MAX];
        for (size_t k = 0; k < view->rank; k++)
            taken[k] = space->along[k] != NULL;
        double *values;
        TRY(store_read_all(store, other, &values, error));
        const View mesh = view_of(other, PART_RANK_MAX);
        const size_t axis = rank == 1 ? free_axis(view, taken, other->count)
                                      : take_mesh(view, &mesh, &values, store->pool);
        if (axis != SIZE_MAX && !taken[axis] && adopt(space, axis, values, view->axes[axis].size)) {
            space->axis_of[direction] = axis;
            break;
        }
    }
    return STATUS_OK;
}

bool space_fits_vectors(const Store *store, const View *view) {
    bool taken[PART_RANK_MAX] = {false};
    size_t found = 0;
    for (size_t direction = 0; direction < 2; direction++)
        for (const Variable *other = store->first; other && found == direction;
             other = other->next) {
            const size_t axis = free_axis(view, taken, other->count);
            if (is_coordinate(other, direction) && variable_long_axes(other) == 1 &&
                axis != SIZE_MAX)
                found += taken[axis] = true;
        }
    return found == 2;
}

static size_t component_axis(const View *view, const Space *space) {
    const size_t x = space->axis_of[0], y = space->axis_of[1];
    if (view->rank != 3)
        return SIZE_MAX;
    if (x != SIZE_MAX && y != SIZE_MAX && x != y)
        return 3 - x - y;
    return view->axes[0].size <= view->axes[2].size ? 0 : 2;
}

static void find_plane(const View *view, Space *space) {
    const size_t component = component_axis(view, space);
    if (view->rank < 2 || view->rank > 3 ||
        (view->rank == 3 &&
         (view->axes[component].size > COMPONENTS_MAX || component == space->axis_of[2])))
        return;
    size_t y = component == 0 ? 1 : 0, x = view->rank - 1 - (component == 2);
    if (space->axis_of[0] == y || space->axis_of[1] == x) {
        const size_t kept = x;
        x = y;
        y = kept;
    }
    space->has_coordinates = space->along[x] && space->along[y];
    space->is_plane = space->has_coordinates ||
                      (view->axes[x].size > COMPONENTS_MAX && view->axes[y].size > COMPONENTS_MAX);
    space->order[0] = component;
    space->order[view->rank - 2] = y;
    space->order[view->rank - 1] = x;
}

Status space_find(Store *store, const View *view, Space *space, Error *error) {
    *space = (Space){.axis_of = {SIZE_MAX, SIZE_MAX, SIZE_MAX}};
    TRY(take_named_axes(store, view, space, error));
    for (size_t direction = 0; direction < 3; direction++)
        if (space->axis_of[direction] == SIZE_MAX || !space->along[space->axis_of[direction]])
            TRY(take_coordinate(store, view, direction, space, error));
    find_plane(view, space);
    return pool_check(store->pool, error);
}

void space_arrange(const Space *space, View *view) {
    if (!space->is_plane)
        return;
    for (size_t k = view->rank - 2; k < view->rank; k++)
        if (space->falls[space->order[k]])
            view_flip(view, space->order[k]);
    view_reorder(view, space->order);
}

bool space_weigh(const Space *space, const View *arranged, double *weights) {
    const size_t rows = view_rows(arranged);
    for (size_t row = 0; row < rows; row++)
        weights[row] = 1;
    size_t inner = rows, weighed = 0;
    for (size_t k = 0; k < arranged->rank; k++) {
        const size_t axis = space->is_plane ? space->order[k] : k, size = arranged->axes[k].size;
        const bool is_component = space->is_plane && k + 2 < arranged->rank;
        inner /= size;
        if (is_component || (!space->along[axis] && size <= COMPONENTS_MAX))
            continue;
        if (!space->along[axis])
            return false;
        for (size_t row = 0; row < rows; row++) {
            const size_t node = row / inner % size;
            const bool is_mirrored = space->falls[axis] && !space->is_plane;
            weights[row] *=
                grid_width(space->along[axis], size, is_mirrored ? size - 1 - node : node);
        }
        weighed++;
    }
    return weighed > 0;
}
