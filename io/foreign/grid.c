#include "io/foreign/grid.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

static int compare(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static double *sorted(const double *values, size_t stride, size_t count, Pool *pool) {
    double *copy = POOL_NEW(pool, double, count);
    for (size_t k = 0; copy && k < count; k++)
        if (!isfinite(copy[k] = values[k * stride]))
            return NULL;
    if (copy)
        qsort(copy, count, sizeof *copy, compare);
    return copy;
}

/* Keeps, in place, the values that differ by more than `share` of the range. */
static size_t thin(double *values, size_t count, double share) {
    const double tolerance = share * (values[count - 1] - values[0]);
    size_t kept = 1;
    for (size_t k = 1; k < count; k++)
        if (values[k] - values[kept - 1] > tolerance)
            values[kept++] = values[k];
    return kept;
}

static size_t node_on(const double *axis, size_t count, double value) {
    size_t low = 0, high = count - 1;
    while (high - low > 1)
        *(axis[(low + high) / 2] <= value ? &low : &high) = (low + high) / 2;
    const double tolerance = 0.05 * (axis[high] - axis[low]);
    if (fabs(value - axis[low]) <= tolerance)
        return low;
    return fabs(value - axis[high]) <= tolerance ? high : SIZE_MAX;
}

size_t grid_node(const LayoutGrid *grid, double x, double y) {
    const size_t i = node_on(grid->x, grid->nx, x), j = node_on(grid->y, grid->ny, y);
    return i == SIZE_MAX || j == SIZE_MAX ? SIZE_MAX : j * grid->nx + i;
}

static bool is_filled(const LayoutGrid *grid, const double *x, const double *y, size_t stride,
                      size_t points) {
    if (grid->nx < 2 || grid->ny < 2 || grid->nx * grid->ny >= 2 * points)
        return false;
    SCOPED_POOL(scratch);
    bool *taken = POOL_NEW(&scratch, bool, grid->nx * grid->ny);
    for (size_t k = 0; taken && k < points; k++) {
        const size_t node = grid_node(grid, x[k * stride], y[k * stride]);
        if (node == SIZE_MAX || taken[node])
            return false;
        taken[node] = true;
    }
    return taken != NULL;
}

bool grid_find(const double *x, const double *y, size_t stride, size_t points, Pool *pool,
               LayoutGrid *grid) {
    /* Round-off; then, to allow for it, the last of five printed digits. */
    static const double shares[] = {1e-8, 2e-4};
    SCOPED_POOL(scratch);
    double *xs = sorted(x, stride, points, &scratch), *ys = sorted(y, stride, points, &scratch);
    LayoutGrid found = {"grid", points, points, xs, ys};
    for (size_t k = 0; xs && ys && points >= 4 && k < 2; k++) {
        found.nx = thin(xs, found.nx, shares[k]);
        found.ny = thin(ys, found.ny, shares[k]);
        if (is_filled(&found, x, y, stride, points)) {
            *grid = found;
            grid->x = pool_copy(pool, xs, found.nx, sizeof *xs);
            grid->y = pool_copy(pool, ys, found.ny, sizeof *ys);
            return grid->x && grid->y;
        }
    }
    return false;
}

double *grid_counting(Pool *pool, size_t count) {
    double *axis = POOL_NEW(pool, double, count);
    for (size_t k = 0; axis && k < count; k++)
        axis[k] = (double)k;
    return axis;
}

double grid_width(const double *axis, size_t count, size_t k) {
    return fabs(axis[k + 1 < count ? k + 1 : k] - axis[k > 0 ? k - 1 : k]) / 2;
}

int grid_direction(const double *axis, size_t count) {
    bool rises = true, falls = true;
    for (size_t k = 0; k < count; k++) {
        rises &= isfinite(axis[k]) && (k == 0 || axis[k] > axis[k - 1]);
        falls &= isfinite(axis[k]) && (k == 0 || axis[k] < axis[k - 1]);
    }
    return rises ? 1 : falls ? -1 : 0;
}
