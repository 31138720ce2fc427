#include "io/foreign/frame_plan.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "io/foreign/grid.h"
#include "io/foreign/table_rows.h"

enum { MATRIX_WIDTH = 5, FLAG_LARGEST = 16, PARTS_MAX = 1024 };

static bool find_grid(const Table *table, size_t x, size_t y, Pool *pool, LayoutGrid *grid) {
    return x < table->width && y < table->width &&
           grid_find(table->values + x, table->values + y, table->width, table->rows, pool, grid);
}

bool table_is_frame(const Table *table) {
    const size_t time = table_find_role(table, ROLE_TIME);
    SCOPED_POOL(scratch);
    LayoutGrid grid;
    return table->is_snapshot ||
           ((time == SIZE_MAX || table_is_constant(table, time)) && table->width > 2 &&
            find_grid(table, table_find_role(table, ROLE_X), table_find_role(table, ROLE_Y),
                      &scratch, &grid));
}

static bool is_same_column(const Table *a, const Table *b, size_t column) {
    for (size_t r = 0; a->rows == b->rows && r < a->rows; r++)
        if (table_at(a, r, column) != table_at(b, r, column))
            return false;
    return a->rows == b->rows;
}

/* With no names, coordinates are the first two columns if they make a grid, or else up to three
 * leading ones that are the same in the first file and the last. */
static size_t count_unnamed_coordinates(const Table *first, const Table *last) {
    size_t same = 0;
    while (same < first->width && is_same_column(first, last, same))
        same++;
    SCOPED_POOL(scratch);
    LayoutGrid grid;
    if (first->width > 2 && find_grid(first, 0, 1, &scratch, &grid))
        return same > 2 && first != last && first->width > 3 && table_is_constant(first, 2) ? 3 : 2;
    const bool looks_like_wall = same > 0 && first->width >= 2 * MATRIX_WIDTH;
    return same < first->width && same <= 3 && !looks_like_wall ? same : 0;
}

static bool holds_small_whole_numbers(const Table *table, size_t column) {
    for (size_t r = 0; r < table->rows; r++)
        if (fabs(table_at(table, r, column)) > FLAG_LARGEST)
            return false;
    return table_is_whole(table, column);
}

static void assign_roles(const Table *first, const Table *last, Role *roles) {
    bool is_named = false;
    for (size_t c = 0; c < first->width; c++) {
        roles[c] = table_role(first, c);
        is_named |= roles[c] >= ROLE_X && roles[c] <= ROLE_V;
        if (roles[c] == ROLE_TIME && !table_is_constant(first, c))
            roles[c] = ROLE_NONE;
        if (roles[c] == ROLE_COUNTER && strcasecmp(first->columns[c].name, "k") == 0 &&
            (c == 0 || roles[c - 1] != ROLE_COUNTER))
            roles[c] = ROLE_NONE;
    }
    const size_t leading = is_named ? 0 : count_unnamed_coordinates(first, last);
    for (size_t c = 0; c < leading; c++)
        roles[c] = roles[c] == ROLE_NONE ? (Role)(ROLE_X + c) : roles[c];
    /* x y u v and then flags is how PIV programs write, with or without a header. */
    for (size_t c = leading + 2; leading >= 2 && c < first->width; c++)
        if (!first->columns[c].name && holds_small_whole_numbers(first, c) &&
            holds_small_whole_numbers(last, c) && !table_is_whole(first, leading))
            roles[c] = ROLE_FLAG;
}

static Status find_flags(const Table *table, const InputRequest *request, Role *roles,
                         FramePlan *plan, Error *error) {
    const char *typed = request_flags(request);
    if (name_is_none(typed))
        return STATUS_OK;
    if (typed) {
        TRY(table_find(table, typed, "--valid-column", &plan->flags[plan->flag_count++], error));
        plan->flags_mark_invalid = request->invalid_column != NULL;
        roles[plan->flags[0]] = ROLE_VALID;
        return STATUS_OK;
    }
    for (size_t c = 0; c < table->width && plan->flag_count < FLAGS_MAX; c++) {
        if (roles[c] == ROLE_VALID || table->columns[c].marks_invalid) {
            plan->flags[plan->flag_count++] = c;
            plan->flags_mark_invalid = table->columns[c].marks_invalid;
        } else if (roles[c] == ROLE_FLAG && plan->doubtful == SIZE_MAX) {
            plan->doubtful = c;
        }
    }
    if (plan->flag_count > 0)
        plan->doubtful = SIZE_MAX;
    return STATUS_OK;
}

static Status find_time_and_weights(const Table *table, const InputRequest *request, Role *roles,
                                    FramePlan *plan, Error *error) {
    const char *time = request->time_column;
    if (time && !name_is_none(time) && strcmp(time, TIME_FROM_FILE_NAMES) != 0) {
        TRY(table_find(table, time, "--time-column", &plan->time, error));
        roles[plan->time] = ROLE_TIME;
    }
    for (size_t c = table->width; !time && c-- > 0;)
        if (roles[c] == ROLE_TIME && !table->columns[c].is_clock &&
            name_fit(table->columns[c].name, "T") != FIT_EXACT)
            plan->time = c;
    if (request->weights && strcmp(request->weights, WEIGHTS_FROM_COORDINATES) != 0) {
        TRY(table_find(table, request->weights, "--weights", &plan->weights, error));
        roles[plan->weights] = ROLE_QUALITY;
    }
    return STATUS_OK;
}

static bool is_place(Role role) {
    return role >= ROLE_X && role <= ROLE_Z;
}

static Status find_state(const Table *table, const InputRequest *request, const Role *roles,
                         FramePlan *plan, Error *error) {
    plan->state_count = request->variable_count;
    TRY(table_find_variables(table, request, plan->state, error));
    /* Files with nothing but coordinates hold the tracked points of a body. */
    for (int places = 0; places < 2 && plan->state_count == 0; places++)
        for (size_t c = 0; c < table->width; c++) {
            const bool is_temperature = roles[c] == ROLE_TIME &&
                                        name_fit(table->columns[c].name, "T") == FIT_EXACT &&
                                        c != plan->time;
            const bool is_value =
                roles[c] == ROLE_NONE || roles[c] == ROLE_U || roles[c] == ROLE_V || is_temperature;
            const Column *column = &table->columns[c];
            const bool has_data =
                table_is_data(table, c) || (column->numbers > 0 && column->bad_line == 0);
            if (has_data && (places ? is_place(roles[c]) : is_value))
                plan->state[plan->state_count++] = c;
        }
    if (plan->state_count == 0)
        return BAD_INPUT(error, "%s has no column of values. Give --variable one of: %s",
                         table->path, table_choices(table).text);
    return STATUS_OK;
}

/* Coordinates that are part of the state move, and place nothing. */
static void find_coordinates(const Table *table, const Role *roles, FramePlan *plan) {
    for (size_t k = 0; k < plan->state_count; k++)
        if (is_place(roles[plan->state[k]]))
            return;
    for (Role role = ROLE_X; role <= ROLE_Z; role++)
        for (size_t c = 0; c < table->width; c++)
            if (roles[c] == role && !table_is_constant(table, c)) {
                plan->coordinates[plan->dimensions++] = c;
                break;
            }
}

Status frame_plan_make(const Table *first, const Table *last, const InputRequest *request,
                       Pool *pool, FramePlan *plan, Error *error) {
    *plan = (FramePlan){.state = POOL_NEW(pool, size_t, first->width),
                        .doubtful = SIZE_MAX,
                        .time = SIZE_MAX,
                        .weights = SIZE_MAX};
    Role *roles = POOL_NEW(pool, Role, first->width);
    TRY(pool_check(pool, error));
    assign_roles(first, last, roles);
    TRY(find_flags(first, request, roles, plan, error));
    TRY(find_time_and_weights(first, request, roles, plan, error));
    TRY(find_state(first, request, roles, plan, error));
    find_coordinates(first, roles, plan);
    plan->has_grid = plan->dimensions == 2 && find_grid(first, plan->coordinates[0],
                                                        plan->coordinates[1], pool, &plan->grid);
    plan->is_matrix =
        plan->dimensions == 0 && request->variable_count == 0 &&
        ((plan->state_count >= MATRIX_WIDTH && !first->columns[plan->state[0]].name) ||
         plan->state_count > PARTS_MAX);
    if (plan->state_count > PARTS_MAX && !plan->is_matrix)
        return BAD_INPUT(error,
                         "%s has %zu columns of values, and the limit is %d. Choose some with "
                         "--variable",
                         first->path, plan->state_count, PARTS_MAX);
    plan->zeros_are_gaps = first->zeros_are_gaps && !request_flags(request);
    return pool_check(pool, error);
}
