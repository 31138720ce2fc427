#include "io/foreign/frame_points.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "io/foreign/grid.h"

typedef struct {
    const FramePlan *plan;
    const Table *table;
} Cloud;

static Status place_on_grid(const FramePlan *plan, const Table *first, const Table *table,
                            size_t *places, Error *error) {
    SCOPED_POOL(scratch);
    bool *taken = POOL_NEW(&scratch, bool, plan->grid.nx * plan->grid.ny);
    TRY(pool_check(&scratch, error));
    for (size_t r = 0; r < table->rows; r++) {
        const double x = table_at(table, r, plan->coordinates[0]);
        const double y = table_at(table, r, plan->coordinates[1]);
        if (isnan(x) || isnan(y))
            return BAD_INPUT(error,
                             "%s: data row %zu lacks a coordinate. Mend the row or delete it",
                             table->path, r + 1);
        places[r] = grid_node(&plan->grid, x, y);
        if (places[r] == SIZE_MAX || taken[places[r]])
            return BAD_INPUT(error,
                             "%s: the point (%g, %g) is there twice, or is not on the grid of "
                             "%s. Export every snapshot on one grid",
                             table->path, x, y, first->path);
        taken[places[r]] = true;
    }
    return STATUS_OK;
}

static int compare_points(const void *a, const void *b, void *data) {
    const Cloud *cloud = data;
    for (size_t k = 0; k < cloud->plan->dimensions; k++) {
        const double x = table_at(cloud->table, *(const size_t *)a, cloud->plan->coordinates[k]);
        const double y = table_at(cloud->table, *(const size_t *)b, cloud->plan->coordinates[k]);
        if (x < y || x > y || isnan(x) != isnan(y))
            return x < y || isnan(y) ? -1 : 1;
    }
    return 0;
}

static size_t *sorted_rows(const FramePlan *plan, const Table *table, Pool *pool) {
    size_t *rows = POOL_NEW(pool, size_t, table->rows);
    for (size_t r = 0; rows && r < table->rows; r++)
        rows[r] = r;
    if (rows)
        qsort_r(rows, table->rows, sizeof *rows, compare_points, &(Cloud){plan, table});
    return rows;
}

static bool are_in_place(const FramePlan *plan, const Table *first, const Table *table,
                         const size_t *places) {
    for (size_t k = 0; k < plan->dimensions; k++) {
        const size_t c = plan->coordinates[k];
        double low = INFINITY, high = -INFINITY, worst = 0;
        for (size_t r = 0; r < table->rows; r++) {
            const double home = table_at(first, places[r], c),
                         off = fabs(table_at(table, r, c) - home);
            low = home < low ? home : low;
            high = home > high ? home : high;
            worst = off > worst ? off : worst;
        }
        if (worst > 1e-5 * (high - low))
            return false;
    }
    return true;
}

static void place_in_order(size_t count, size_t *places) {
    for (size_t r = 0; r < count; r++)
        places[r] = r;
}

Status frame_place_rows(const FramePlan *plan, const Table *first, const Table *table,
                        bool may_move, size_t *places, Notes *notes, Error *error) {
    if (plan->has_grid)
        return place_on_grid(plan, first, table, places, error);
    if (table->rows != first->rows)
        return BAD_INPUT(error,
                         "%s has %zu rows, but %s has %zu. Every snapshot needs the same "
                         "points: export it again, or leave it out",
                         table->path, table->rows, first->path, first->rows);
    place_in_order(table->rows, places);
    if (are_in_place(plan, first, table, places))
        return STATUS_OK;
    SCOPED_POOL(scratch);
    const size_t *homes = sorted_rows(plan, first, &scratch),
                 *rows = sorted_rows(plan, table, &scratch);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < table->rows; k++)
        places[rows[k]] = homes[k];
    if (are_in_place(plan, first, table, places))
        return STATUS_OK;
    if (!may_move)
        return BAD_INPUT(error,
                         "the points of %s are not those of %s. If the mesh moves and its "
                         "points keep their order, name the columns to use with --variable: %s",
                         table->path, first->path, table_choices(first).text);
    place_in_order(table->rows, places);
    notes_add(notes, "the points move from file to file, and are matched by their order");
    return STATUS_OK;
}

Status frame_weigh_points(const FramePlan *plan, const Table *first, const size_t *places,
                          double *weights, Error *error) {
    const LayoutGrid *grid = &plan->grid;
    if (plan->weights != SIZE_MAX) {
        for (size_t k = 0; plan->has_grid && k < grid->nx * grid->ny; k++)
            weights[k] = NAN;
        for (size_t r = 0; r < first->rows; r++)
            weights[places[r]] = table_at(first, r, plan->weights);
    } else if (plan->has_grid) {
        for (size_t k = 0; k < grid->nx * grid->ny; k++)
            weights[k] = grid_width(grid->x, grid->nx, k % grid->nx) *
                         grid_width(grid->y, grid->ny, k / grid->nx);
    } else if (plan->dimensions == 1) {
        SCOPED_POOL(scratch);
        const size_t *rows = sorted_rows(plan, first, &scratch);
        double *axis = POOL_NEW(&scratch, double, first->rows);
        TRY(pool_check(&scratch, error));
        for (size_t k = 0; k < first->rows; k++)
            axis[k] = table_at(first, rows[k], plan->coordinates[0]);
        for (size_t k = 0; k < first->rows; k++)
            weights[rows[k]] = grid_width(axis, first->rows, k);
    } else {
        return BAD_INPUT(error,
                         "the points of %s are not a line or a plane grid, so their "
                         "coordinates give no weights. Give --weights a column of cell areas",
                         first->path);
    }
    return STATUS_OK;
}
