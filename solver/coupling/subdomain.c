#include "solver/coupling/subdomain.h"

enum { REACH_MAX = 400 };

/* The lower left of the four cell centres around a point. */
static Vec centre_below(Vec at) {
    return (Vec){floor(at.x - 0.5) + 0.5, floor(at.y - 0.5) + 0.5};
}

/* The true block between two points, less its small entries. */
static void dropped_block(const Subdomain *subdomain, const Stencil *source, Vec at, Vec block[2]) {
    Stencil target;
    stencil_place(&target, subdomain->delta, at);
    subdomain->fluid->ops->mobility(subdomain->fluid, source, &target, 1, &block[0], &block[1]);
    for (int c = 0; c < 2; c++) {
        block[c].x = fabs(block[c].x) < subdomain->least ? 0 : block[c].x;
        block[c].y = fabs(block[c].y) < subdomain->least ? 0 : block[c].y;
    }
}

static Vec *entry_at(const Subdomain *subdomain, int i, int j) {
    const int reach = subdomain->reach;
    return subdomain->row + 2 * ((j + reach) * (2 * reach + 1) + i + reach);
}

Status subdomain_init(Subdomain *subdomain, Pool *pool, const Fluid *fluid, const Delta *delta,
                      double drop_tolerance, Error *error) {
    *subdomain = (Subdomain){.fluid = fluid, .delta = delta, .reach = 2};
    Stencil centre;
    Vec block[2];
    stencil_place(&centre, delta, (Vec){0.5, 0.5});
    dropped_block(subdomain, &centre, centre.at, block);
    subdomain->least = drop_tolerance * block[0].x;
    for (; block[0].x != 0 && subdomain->reach < REACH_MAX; subdomain->reach++)
        dropped_block(subdomain, &centre, (Vec){subdomain->reach - 0.5, 0.5}, block);
    const int reach = subdomain->reach;
    subdomain->row = POOL_NEW(pool, Vec, (size_t)(2 * (2 * reach + 1) * (2 * reach + 1)));
    TRY(pool_check(pool, error));
    for (int j = -reach; j <= reach; j++)
        for (int i = -reach; i <= reach; i++)
            dropped_block(subdomain, &centre, (Vec){i + 0.5, j + 0.5}, entry_at(subdomain, i, j));
    return STATUS_OK;
}

void subdomain_place(const Subdomain *subdomain, Stencil *stencil, Vec at) {
    const Vec below = centre_below(at);
    stencil_place(stencil, subdomain->delta, below);
    const int width = stencil->width++;
    stencil->at = at;
    for (int c = 0; c < 2; c++)
        for (int axis = 0; axis < 2; axis++) {
            double *weight = stencil->taps[c][axis].weight;
            const double share = axis ? at.y - below.y : at.x - below.x;
            weight[width] = 0;
            for (int k = width; k >= 0; k--)
                weight[k] = (1 - share) * weight[k] + (k > 0 ? share * weight[k - 1] : 0);
        }
}

/* The points behind a marker, with their weights in P: four centres, or a still marker itself. */
static int points_of(const Subdomain *subdomain, const Stencil *marker, Vec *points,
                     double *weights) {
    const bool still = marker->width == subdomain->delta->width;
    for (int k = 0; k < (still ? 1 : 4); k++) {
        points[k] = still ? marker->at : vec_add(centre_below(marker->at), (Vec){k & 1, k >> 1});
        weights[k] =
            (1 - fabs(marker->at.x - points[k].x)) * (1 - fabs(marker->at.y - points[k].y));
    }
    return still ? 1 : 4;
}

static void add_pair(const Subdomain *subdomain, const Stencil *source, const Stencil *marker,
                     Vec *from_x, Vec *from_y) {
    Vec from[4], to[4], computed[2];
    double from_weight[4], to_weight[4];
    const int froms = points_of(subdomain, source, from, from_weight);
    const int tos = points_of(subdomain, marker, to, to_weight);
    for (int a = 0; a < froms; a++) {
        Stencil own;
        if (froms * tos < 16)
            stencil_place(&own, subdomain->delta, from[a]);
        for (int b = 0; b < tos; b++) {
            const Vec r = vec_sub(to[b], from[a]), *block = computed;
            if (fmax(fabs(r.x), fabs(r.y)) > subdomain->reach)
                continue;
            if (froms * tos < 16)
                dropped_block(subdomain, &own, to[b], computed);
            else
                block = entry_at(subdomain, (int)r.x, (int)r.y);
            *from_x = vec_step(*from_x, from_weight[a] * to_weight[b], block[0]);
            *from_y = vec_step(*from_y, from_weight[a] * to_weight[b], block[1]);
        }
    }
}

void subdomain_mobility(const Subdomain *subdomain, const Stencil *source, const Stencil *markers,
                        size_t count, Vec *from_x, Vec *from_y) {
    const double farthest = subdomain->reach + 3;
    for (size_t k = 0; k < count; k++) {
        const Vec r = vec_sub(markers[k].at, source->at);
        from_x[k] = from_y[k] = (Vec){0, 0};
        if (vec_dot(r, r) < farthest * farthest)
            add_pair(subdomain, source, &markers[k], &from_x[k], &from_y[k]);
    }
}
