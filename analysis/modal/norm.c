/* The operator W. */
#include "analysis/modal/norm.h"

#include <math.h>

#include "core/machine.h"
#include "core/vector.h"

const char *norm_name(NormKind kind) {
    static const char *const names[] = {"plain", "weighted", "energy"};
    return names[kind];
}

EnergyKind norm_energy_kind(const Norm *norm, size_t part) {
    const Weighing weighing = norm->weighing[part];
    if (weighing == WEIGH_BENDING || weighing == WEIGH_SPRING)
        return ENERGY_STRAIN;
    return weighing == WEIGH_MASS || weighing == WEIGH_INERTIA ? ENERGY_KINETIC : ENERGY_FLUID;
}

/* The unloaded distance from a point to the next. */
static double segment(const LayoutBody *body, size_t point) {
    const Vec *rest = (const Vec *)body->rest;
    return vec_distance(rest[point], rest[point + 1]);
}

/* The weight of the squared curvature at a point. The ends have no second difference of their
 * own, so their lengths go to their neighbours. */
static double bending_weight(const LayoutBody *body, size_t point, const bool *dropped) {
    const size_t last = body->points - 1;
    if (point == 0 || point == last)
        return 0;
    if (dropped && (dropped[2 * point - 2] || dropped[2 * point] || dropped[2 * point + 2]))
        return 0;
    double weight = body->line_rigid[point] * body->length[point];
    if (point == 1)
        weight += body->line_rigid[0] * body->length[0];
    if (point == last - 1)
        weight += body->line_rigid[last] * body->length[last];
    return weight / 2;
}

/* `index` counts from the start of the part. */
static double weight_of(const Norm *norm, size_t k, size_t index) {
    const Source *source = norm->source;
    const Part *part = &source->layout.parts[k];
    const LayoutBody *bodies = source->layout.bodies;
    const size_t owner = part->owner, row = part->first + index;
    if (source->dropped && source->dropped[row])
        return 0;
    switch (norm->weighing[k]) {
    case WEIGH_AS_GIVEN:
        if (part->kind == PART_FIELD && !area_window_has_node(&norm->covers[owner], index))
            return 0;
        return source->weight ? source->weight[row] : 1;
    case WEIGH_AREA:
        return area_of_node(&norm->covers[owner], index) / 2;
    case WEIGH_BENDING:
        return bending_weight(&bodies[owner], index / 2,
                              source->dropped ? source->dropped + part->first + index % 2 : NULL);
    case WEIGH_MASS:
        return bodies[owner].line_mass[index / 2] * bodies[owner].length[index / 2] / 2;
    case WEIGH_SPRING:
        return bodies[owner].spring[index] / 2;
    case WEIGH_INERTIA:
        return bodies[owner].inertia[index] / 2;
    default:
        return 0;
    }
}

size_t norm_roots(const Norm *norm, size_t part, Span rows, double *root) {
    const size_t start = rows.first - norm->source->layout.parts[part].first;
    size_t kept = 0;
    for (size_t k = 0; k < rows.count; k++) {
        const double weight = weight_of(norm, part, start + k);
        root[k] = weight > 0 ? sqrt(weight) : 0;
        kept += weight > 0;
    }
    return kept;
}

double norm_bending_roughness(const LayoutBody *body, const double *root) {
    const Vec *rest = (const Vec *)body->rest;
    double farthest = 0, sum = 0;
    for (size_t k = 0; k < body->points; k++)
        farthest = fmax(farthest, vec_length(rest[k]));
    for (size_t k = 1; k + 1 < body->points; k++) {
        const double gain = root[2 * k] / (segment(body, k - 1) * segment(body, k));
        sum += 6 * gain * gain; /* 1, -2, 1 squared */
    }
    return sum * farthest * farthest;
}

/* Second differences along the beam, each left in the place of its point. A point holds `width`
 * doubles. */
static void take_curvature(const LayoutBody *body, size_t width, double *values) {
    double slope_before[4] = {0}, length_before = 0;
    for (size_t point = 0; point + 1 < body->points; point++) {
        const double length = segment(body, point);
        double *at = values + point * width;
        for (size_t c = 0; c < width; c++) {
            const double slope = (at[width + c] - at[c]) / length;
            at[c] = 2 * (slope - slope_before[c]) / (length + length_before);
            slope_before[c] = slope;
        }
        length_before = length;
    }
}

VECTORISED static void scale_real(const double *root, size_t count, double *values) {
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        values[k] *= root[k];
}

void norm_apply(const Norm *norm, size_t part, const double *root, bool all_kept, Matrix column) {
    const Layout *layout = &norm->source->layout;
    const size_t width = matrix_width(column);
    double *values = column.values;
    if (norm->weighing[part] == WEIGH_BENDING)
        take_curvature(&layout->bodies[layout->parts[part].owner], 2 * width, values);
    if (all_kept && width == 1) {
        scale_real(root, column.rows, values);
        return;
    }
    double *next = values;
    for (size_t k = 0; k < column.rows; k++) {
        if (root[k] == 0)
            continue;
        *next++ = root[k] * values[k * width];
        if (width == 2)
            *next++ = root[k] * values[2 * k + 1];
    }
}
