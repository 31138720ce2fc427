#include "solver/fluid/walled/sites.h"

#include <string.h>

#include "solver/fluid/mesh.h"

enum { CACHE_LINE = 8 };

Line line_make(Index cells, bool on_faces, int low_parity, int high_parity) {
    return (Line){cells,
                  on_faces,
                  {low_parity, high_parity},
                  on_faces && low_parity == ODD,
                  cells + (on_faces && high_parity == EVEN)};
}

Folded line_fold(const Line *line, Index index) {
    const Index n = line->cells, shift = !line->on_faces;
    if (index >= line->first && index < line->last)
        return (Folded){index, 1};
    if (line_wraps(line))
        return (Folded){(index % n + n) % n, 1};
    double sign = 1;
    while (index < 0 || index > n - shift) {
        sign *= line->parity[index > 0];
        index = (index > 0 ? 2 * n : 0) - index - shift;
    }
    if (index < line->first || index >= line->last) /* odd about this very face, so zero */
        return (Folded){index < line->first ? line->first : line->last - 1, 0};
    return (Folded){index, sign};
}

Sites sites_make(const Line line[AXES]) {
    /* An odd number of cache lines keeps the rows of a stencil out of each other's cache sets. */
    return (Sites){{line[0], line[1]},
                   {1, (((line[0].cells + 2) / CACHE_LINE + 1) | 1) * CACHE_LINE}};
}

size_t sites_lead(const Sites *sites) {
    return (size_t)sites->step[1] + CACHE_LINE;
}

size_t sites_size(const Sites *sites) {
    return sites_lead(sites) + (size_t)(sites->step[1] * (sites->line[1].cells + 2));
}

double *sites_array(const Sites *sites, Pool *pool) {
    double *block = POOL_NEW(pool, double, sites_size(sites));
    return block ? block + sites_lead(sites) : NULL;
}

Region sites_all(const Sites *sites) {
    Region all;
    for (int d = 0; d < AXES; d++) {
        all.low[d] = sites->line[d].first;
        all.high[d] = sites->line[d].last;
    }
    return all;
}

Region sites_widen(const Sites *sites, Region region, Index margin) {
    for (int d = 0; d < AXES; d++) {
        const Line *line = &sites->line[d];
        const Index low = region.low[d] - margin, high = region.high[d] + margin;
        const bool whole = line_wraps(line) && (low <= line->first || high >= line->last);
        region.low[d] = whole || low < line->first ? line->first : low;
        region.high[d] = whole || high > line->last ? line->last : high;
    }
    return region;
}

void sites_reflect_axis(const Sites *sites, double *array, Region region, int axis) {
    const Line *line = &sites->line[axis];
    const int other = 1 - axis;
    const Index along = sites->step[other];
    for (int end = 0; end < 2; end++) {
        if (end ? region.high[axis] < line->last : region.low[axis] > line->first)
            continue;
        const Index ghost = end ? line->last : line->first - 1;
        const Folded source = line_fold(line, ghost);
        double *to = array + ghost * sites->step[axis];
        const double *from = array + source.index * sites->step[axis];
        for (Index k = region.low[other]; k < region.high[other]; k++)
            to[k * along] = source.sign * from[k * along];
    }
}

void sites_reflect(const Sites *sites, double *array, Region region) {
    for (int d = 0; d < AXES; d++)
        sites_reflect_axis(sites, array, region, d);
}

void sites_clear(const Sites *sites, double *array, Region region) {
    const size_t bytes = (size_t)(region.high[0] - region.low[0] + 2) * sizeof *array;
    for (Index j = region.low[1] - 1; j <= region.high[1]; j++)
        memset(array + j * sites->step[1] + region.low[0] - 1, 0, bytes);
}

Region region_union(Region a, Region b) {
    if (region_count(a) == 0 || region_count(b) == 0)
        return region_count(a) == 0 ? b : a;
    for (int d = 0; d < AXES; d++) {
        a.low[d] = b.low[d] < a.low[d] ? b.low[d] : a.low[d];
        a.high[d] = b.high[d] > a.high[d] ? b.high[d] : a.high[d];
    }
    return a;
}

int sites_threads(const Sites *sites, Region region, int threads) {
    const Mesh mesh =
        mesh_make((size_t)sites->line[0].cells, (size_t)sites->line[1].cells, threads);
    return mesh_threads(&mesh, (size_t)region_count(region) / mesh.nx);
}
