/* What the markers do to the fluid, and the no-slip condition on them, with the terms for the
 * motion of E (Goza 2018, equations 4.8 and 4.10). */
#include "analysis/stability/terms.h"

Weight marker_weight(const System *system, size_t m, size_t component, int i, int j) {
    const Stencil *stencil = &system->surface->stencils[m];
    const Taps *taps = stencil->taps[component];
    const int a = i - taps[0].first, b = j - taps[1].first;
    if (a < 0 || b < 0 || a >= stencil->width || b >= stencil->width)
        return (Weight){0};
    Weight weight = {.value = taps[0].weight[a] * taps[1].weight[b]};
    if (system->carriers[m]->link_count == 0)
        return weight;
    const Vec face = {i + (component == 1 ? 0.5 : 0), j + (component == 0 ? 0.5 : 0)};
    const Vec r = vec_sub(face, stencil->at);
    const Delta *delta = system->surface->delta;
    weight.gradient = vec_scale(-1 / system->spacing, (Vec){delta->slope(r.x) * taps[1].weight[b],
                                                            taps[0].weight[a] * delta->slope(r.y)});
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
    for (int j = j0; j < j0 + stencil->width; j++)
        for (int i = i0; i < i0 + stencil->width; i++) {
            const Weight weight = marker_weight(system, m, c, i, j);
            for (size_t end = 0; end < 2; end++) {
                const size_t node = system_node(system, 0, (size_t)i, (size_t)j) + end * along;
                const double gain = end ? rise : -rise, curl = gain / (h * h);
                terms_linear(terms, force, system->psi + node, gain * weight.value);
                shear = vec_step(shear, gain * terms->y[system->psi + node], weight.gradient);
                terms_linear(terms, node, force, curl * weight.value);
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
