#include "solver/coupling/filter.h"

#include <string.h>

Status filter_init(Filter *filter, Pool *pool, size_t points, bool closed, const double *length,
                   double spacing, int width, Error *error) {
    double gap = INFINITY;
    for (size_t k = !closed; k + !closed < points; k++)
        gap = fmin(gap, length[k]);
    /* Two stencils overlap up to a diagonal of their width apart. */
    const size_t reach = (size_t)fmin(M_SQRT2 * width * spacing / gap + 0.5,
                                      (double)(closed ? (points - 1) / 2 : points - 1));
    *filter = (Filter){points, reach, closed, length,
                       POOL_NEW(pool, double, points * 2 * (2 * reach + 1))};
    return pool_check(pool, error);
}

size_t filter_neighbour(const Filter *filter, size_t j, size_t k) {
    const size_t points = filter->points, shifted = j + k;
    if (shifted < filter->reach)
        return filter->closed ? shifted + points - filter->reach : points;
    if (shifted - filter->reach >= points)
        return filter->closed ? shifted - filter->reach - points : points;
    return shifted - filter->reach;
}

/* The weights of `other` at the indexes of `own`. False if they share none. */
static bool align(const Taps *own, const Taps *other, int width, double *weight) {
    const int shift = own->first - other->first;
    for (int k = 0; k < width; k++)
        weight[k] = k + shift >= 0 && k + shift < width ? other->weight[k + shift] : 0;
    return shift > -width && shift < width;
}

/* How component c of marker j's force is shared out. */
static void place_column(const Filter *filter, const Stencil *stencils, size_t j, size_t c,
                         double *share) {
    const Taps *own = stencils[j].taps[c];
    const int width = stencils[j].width;
    double x[DELTA_WIDTH_MAX + 1], y[DELTA_WIDTH_MAX + 1];
    double spread[(DELTA_WIDTH_MAX + 1) * (DELTA_WIDTH_MAX + 1)];
    memset(spread, 0, (size_t)(width * width) * sizeof *spread);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t k = 0; k <= 2 * filter->reach; k++) {
            const size_t i = filter_neighbour(filter, j, k);
            share[k] = 0;
            if (i == filter->points || !align(&own[0], &stencils[i].taps[c][0], width, x) ||
                !align(&own[1], &stencils[i].taps[c][1], width, y))
                continue;
            for (int b = 0; b < width; b++)
                for (int a = 0; a < width; a++) {
                    const double length = filter->length[i] * x[a] * y[b];
                    if (pass == 0)
                        spread[b * width + a] += length;
                    else
                        share[k] += length * spread[b * width + a];
                }
        }
        for (int b = 0; pass == 0 && b < width; b++)
            for (int a = 0; a < width; a++) {
                double *cell = &spread[b * width + a];
                *cell = *cell > 0 ? own[0].weight[a] * own[1].weight[b] / *cell : 0;
            }
    }
}

void filter_place(Filter *filter, const Stencil *stencils) {
    const size_t span = 2 * filter->reach + 1;
    for (size_t j = 0; j < filter->points; j++)
        for (size_t c = 0; c < 2; c++)
            place_column(filter, stencils, j, c, filter->share + (2 * j + c) * span);
}

void filter_apply(const Filter *filter, const Vec *force, Vec *filtered) {
    const size_t span = 2 * filter->reach + 1;
    memset(filtered, 0, filter->points * sizeof *filtered);
    for (size_t j = 0; j < filter->points; j++) {
        const double *share = filter->share + 2 * j * span;
        for (size_t k = 0; k < span; k++) {
            const size_t i = filter_neighbour(filter, j, k);
            if (i < filter->points) {
                filtered[i].x += share[k] * force[j].x;
                filtered[i].y += share[span + k] * force[j].y;
            }
        }
    }
}
