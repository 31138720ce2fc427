/* What the markers do to the fluid, and the no-slip condition on them, with the terms for the
 * motion of E (Goza 2018, equations 4.8 and 4.10). */
#include "analysis/stability/terms.h"

/* Central differences of sixth order. Those of second order shift a flag's growth rate by 0.1. */
enum { RIM = 3 };
static const double DIFFERENCES[RIM] = {3.0 / 4, -3.0 / 20, 1.0 / 60};

static double tap(const Stencil *stencil, const Taps *taps, int index) {
    const int k = index - taps->first;
    return k >= 0 && k < stencil->width ? taps->weight[k] : 0;
}

/* A difference across whole cells commutes with the grid's linear operators. With it the terms of
 * E and of its transpose cancel for a body that only shifts, as they do without a grid. */
static double tap_slope(const System *system, const Stencil *stencil, const Taps *taps, int index,
                        double r) {
    if (!system->without_ripple)
        return system->surface->delta->slope(r);
    double slope = 0;
    for (int k = 1; k <= RIM; k++)
        slope +=
            DIFFERENCES[k - 1] * (tap(stencil, taps, index + k) - tap(stencil, taps, index - k));
    return slope;
}

Weight marker_weight(const System *system, size_t m, size_t component, int i, int j) {
    const Stencil *stencil = &system->surface->stencils[m];
    const Taps *taps = stencil->taps[component];
    const Vec value = {tap(stencil, &taps[0], i), tap(stencil, &taps[1], j)};
    Weight weight = {.value = value.x * value.y};
    if (system->carriers[m]->link_count == 0)
        return weight;
    const Vec face = {i + (component == 1 ? 0.5 : 0), j + (component == 0 ? 0.5 : 0)};
    const Vec r = vec_sub(face, stencil->at);
    const Vec slope = {value.y == 0 ? 0 : tap_slope(system, stencil, &taps[0], i, r.x) * value.y,
                       value.x == 0 ? 0 : tap_slope(system, stencil, &taps[1], j, r.y) * value.x};
    weight.gradient = vec_scale(-1 / system->spacing, slope);
    return weight;
}

void terms_by_position(const Terms *terms, size_t row, size_t m, Vec gradient) {
    const Node *node = terms->system->carriers[m];
    for (const Link *link = node->links; link < node->links + node->link_count; link++) {
        const double slope = vec_dot(gradient, marker_motion(terms->system, m, link));
        if (slope != 0)
            terms_slope(terms, row, terms->system->q + link->dof, slope);
    }
}

/* The velocity on a face is the rise of psi along it. A force there turns its two ends. */
static void add_faces(const Terms *terms, size_t m, size_t c) {
    const System *system = terms->system;
    const Stencil *stencil = &system->surface->stencils[m];
    const size_t force = system->f + 2 * m + c;
    const size_t along = c == 0 ? system->width : 1;
    const double h = system->spacing, rise = (c == 0 ? 1 : -1) / h;
    const int i0 = stencil->taps[c][0].first, j0 = stencil->taps[c][1].first;
    Vec shear = {0, 0};
    const int rim = system->without_ripple ? RIM : 0;
    const FluidGrid *grid = &system->fluid->fluid.grid;
    for (int j = j0 - rim; j < j0 + stencil->width + rim; j++)
        for (int i = i0 - rim; i < i0 + stencil->width + rim; i++) {
            if (i < 1 || j < 1 || i + (c == 1) >= (int)grid->nx || j + (c == 0) >= (int)grid->ny)
                continue;
            const bool in_stencil =
                i >= i0 && j >= j0 && i < i0 + stencil->width && j < j0 + stencil->width;
            const Weight weight = marker_weight(system, m, c, i, j);
            for (size_t end = 0; end < 2; end++) {
                const size_t node = system_node(system, 0, (size_t)i, (size_t)j) + end * along;
                const double gain = end ? rise : -rise, curl = gain / (h * h);
                if (in_stencil) {
                    terms_linear(terms, force, system->psi + node, gain * weight.value);
                    terms_linear(terms, node, force, curl * weight.value);
                }
                shear = vec_step(shear, gain * terms->y[system->psi + node], weight.gradient);
                terms_by_position(terms, node, m,
                                  vec_scale(curl * terms->y[force], weight.gradient));
            }
        }
    terms_by_position(terms, force, m, shear);
}

/* The give grows as the square of how far the nearest marker is within one cell. */
static void add_give(const Terms *terms, size_t m) {
    const System *system = terms->system;
    const Structure *structure = system->structure;
    const double give = system->surface->give[m];
    const size_t row = system->f + 2 * m;
    terms_linear(terms, row, row, give);
    terms_linear(terms, row + 1, row + 1, give);
    if (give == 0 || m < structure->still_markers)
        return;
    size_t nearest = m;
    double gap = INFINITY;
    for (size_t k = 0; k < structure->markers; k++) {
        const double distance = vec_distance(structure->position[m], structure->position[k]);
        if (k != m && distance < gap) {
            gap = distance;
            nearest = k;
        }
    }
    const double h = system->spacing;
    if (gap < 1e-9 * h || gap > (1 - 1e-9) * h) /* on one hinge, or with no give to speak of */
        return;
    const Vec away = vec_sub(structure->position[m], structure->position[nearest]);
    for (size_t c = 0; c < 2; c++) {
        const double slope = 2 * give * terms->y[row + c] / ((h - gap) * gap);
        terms_by_position(terms, row + c, m, vec_scale(-slope, away));
        terms_by_position(terms, row + c, nearest, vec_scale(slope, away));
    }
}

/* 0 = fluid's velocity - marker's velocity + give f */
void marker_terms(const Terms *terms) {
    const System *system = terms->system;
    for (size_t m = 0; m < system->structure->markers; m++) {
        const Node *node = system->carriers[m];
        for (size_t c = 0; c < 2; c++) {
            const size_t row = system->f + 2 * m + c;
            terms->residual[row] += vec_component(system->fluid->stream, c);
            add_faces(terms, m, c);
            for (const Link *link = node->links; link < node->links + node->link_count; link++)
                terms_linear(terms, row, system->w + link->dof,
                             -vec_component(marker_motion(system, m, link), c));
        }
        add_give(terms, m);
    }
}
