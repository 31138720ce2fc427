/* The derivative of the filtered load on a beam (Goza 2018, equation 4.9). With weights e, arc
 * lengths l and S = sum of l e over marker j's neighbourhood, marker i takes the share
 *
 *     W_ij = sum over faces of l_i e_i e_j / S
 *
 * of j's force, as in solver/coupling/filter.c. */
#include <string.h>

#include "analysis/stability/terms.h"

/* One component of one marker's force. Arrays run over the places of its neighbourhood. */
typedef struct {
    const Filter *filter;
    size_t first_marker, own, component, span;
    Weight *weight; /* on the present face, times the arc length */
    Vec *slope;     /* [i, k]: of W_ij with marker k's position */
} Column;

static void add_face(const System *system, const Column *column, int i, int j) {
    const Filter *filter = column->filter;
    const size_t span = column->span;
    Weight *weight = column->weight;
    double sum = 0;
    for (size_t k = 0; k < span; k++) {
        const size_t other = filter_neighbour(filter, column->own, k);
        weight[k] = (Weight){0};
        if (other == filter->points)
            continue;
        const Weight e =
            marker_weight(system, column->first_marker + other, column->component, i, j);
        const double length = filter->length[other];
        weight[k] = (Weight){length * e.value, vec_scale(length, e.gradient)};
        sum += weight[k].value;
    }
    if (!(sum > 0))
        return;
    const Weight own = weight[filter->reach];
    const double scale = 1 / (sum * filter->length[column->own]);
    for (size_t taker = 0; taker < span; taker++) {
        Vec *slope = column->slope + taker * span;
        const double taken = scale * weight[taker].value;
        slope[taker] = vec_step(slope[taker], scale * own.value, weight[taker].gradient);
        slope[filter->reach] = vec_step(slope[filter->reach], taken, own.gradient);
        for (size_t k = 0; taken != 0 && k < span; k++)
            slope[k] = vec_step(slope[k], -taken * own.value / sum, weight[k].gradient);
    }
}

/* Equation `row` takes `work` times the share of the neighbour in place `taker`. */
static void add_share(const Terms *terms, const Column *column, size_t taker, size_t row,
                      double work) {
    const Filter *filter = column->filter;
    const size_t within = 2 * column->own + column->component;
    const size_t force = terms->system->f + 2 * column->first_marker + within;
    terms_slope(terms, row, force, work * filter->share[within * column->span + taker]);
    for (size_t k = 0; k < column->span; k++) {
        const size_t mover = filter_neighbour(filter, column->own, k);
        if (mover < filter->points)
            terms_by_position(
                terms, row, column->first_marker + mover,
                vec_scale(work * terms->y[force], column->slope[taker * column->span + k]));
    }
}

static void add_column(const Terms *terms, const Column *column) {
    const System *system = terms->system;
    const Stencil *stencil = &system->surface->stencils[column->first_marker + column->own];
    const Taps *taps = stencil->taps[column->component];
    memset(column->slope, 0, column->span * column->span * sizeof(Vec));
    /* On average over a cell, the shares do not change as the beam shifts. */
    for (int b = 0; b < stencil->width && !system->without_ripple; b++)
        for (int a = 0; a < stencil->width; a++)
            add_face(system, column, taps[0].first + a, taps[1].first + b);
    for (size_t k = 0; k < column->span; k++) {
        const size_t taker = filter_neighbour(column->filter, column->own, k);
        if (taker == column->filter->points)
            continue;
        const Node *node = system->carriers[column->first_marker + taker];
        for (const Link *link = node->links; link < node->links + node->link_count; link++) {
            const double work = vec_component(link->now.linear, column->component);
            if (work != 0)
                add_share(terms, column, k, system->w + link->dof, -system->knobs.load * work);
        }
    }
}

Status filter_slopes(const Terms *terms, const Body *beam, Error *error) {
    SCOPED_POOL(scratch);
    const Filter *filter =
        &terms->system->surface->filters[beam - terms->system->structure->bodies];
    const size_t span = 2 * filter->reach + 1, pairs = span * span;
    Column column = {.filter = filter,
                     .first_marker = beam->first_marker,
                     .span = span,
                     .weight = POOL_NEW(&scratch, Weight, span),
                     .slope = POOL_NEW(&scratch, Vec, pairs)};
    TRY(pool_check(&scratch, error));
    for (column.own = 0; column.own < filter->points; column.own++)
        for (column.component = 0; column.component < 2; column.component++)
            add_column(terms, &column);
    return STATUS_OK;
}
