#include "solver/body/contact.h"

typedef struct {
    Vec low, high;
} Bounds;

static size_t segments_of(Polyline line) {
    return line.count - !line.closed;
}

static Vec end_of(Polyline line, size_t segment) {
    return line.points[segment + 1 < line.count ? segment + 1 : 0];
}

static Bounds bounds_with(Bounds box, Vec p) {
    return (Bounds){{p.x < box.low.x ? p.x : box.low.x, p.y < box.low.y ? p.y : box.low.y},
                    {p.x > box.high.x ? p.x : box.high.x, p.y > box.high.y ? p.y : box.high.y}};
}

static Bounds bounds_of(Polyline line) {
    Bounds box = {line.points[0], line.points[0]};
    for (size_t k = 1; k < line.count; k++)
        box = bounds_with(box, line.points[k]);
    return box;
}

static bool apart(Bounds a, Bounds b, double gap) {
    return a.low.x - b.high.x > gap || b.low.x - a.high.x > gap || a.low.y - b.high.y > gap ||
           b.low.y - a.high.y > gap;
}

bool contact_encloses(Polyline line, Vec point) {
    bool inside = false;
    for (size_t k = 0; line.closed && k < line.count; k++) {
        const Vec a = line.points[k], b = end_of(line, k);
        if ((a.y > point.y) != (b.y > point.y) &&
            point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x))
            inside = !inside;
    }
    return inside;
}

static double distance_to_segment(Vec point, Vec a, Vec b) {
    const Vec along = vec_sub(b, a);
    const double share = vec_dot(vec_sub(point, a), along) / vec_dot(along, along);
    return vec_distance(point, vec_step(a, fmin(1, fmax(0, share)), along));
}

static bool straddles(Vec a, Vec b, Vec c, Vec d) {
    const Vec along = vec_sub(b, a);
    return vec_cross(along, vec_sub(c, a)) * vec_cross(along, vec_sub(d, a)) < 0;
}

static bool segments_meet(Vec a, Vec b, Vec c, Vec d, double gap) {
    return (straddles(a, b, c, d) && straddles(c, d, a, b)) || distance_to_segment(a, c, d) < gap ||
           distance_to_segment(b, c, d) < gap || distance_to_segment(c, a, b) < gap ||
           distance_to_segment(d, a, b) < gap;
}

bool contact_between(Polyline a, Polyline b, double gap, Vec *where) {
    const Bounds around_b = bounds_of(b);
    for (size_t i = 0; i < segments_of(a); i++) {
        const Vec from = a.points[i], to = end_of(a, i);
        const Bounds own = bounds_with((Bounds){from, from}, to);
        if (apart(own, around_b, gap))
            continue;
        for (size_t j = 0; j < segments_of(b); j++) {
            const Bounds other = bounds_with((Bounds){b.points[j], b.points[j]}, end_of(b, j));
            if (!apart(own, other, gap) &&
                segments_meet(from, to, b.points[j], end_of(b, j), gap)) {
                *where = from;
                return true;
            }
        }
    }
    return false;
}

/* Narrows `swing` to the turns before `arm` meets the segment from a to b; all three are measured
 * from the hinge. */
static void limit_swing(Vec arm, Vec a, Vec b, Range *swing) {
    const Vec along = vec_sub(b, a);
    const double half = vec_dot(a, along) / vec_dot(along, along);
    const double square = half * half - (vec_dot(a, a) - vec_dot(arm, arm)) / vec_dot(along, along);
    for (int side = -1; square >= 0 && side <= 1; side += 2) {
        const double share = side * sqrt(square) - half;
        if (share < -1e-9 || share > 1 + 1e-9)
            continue;
        const Vec hit = vec_step(a, share, along);
        const double turn = atan2(vec_cross(arm, hit), vec_dot(arm, hit));
        swing->high = fmin(swing->high, turn > 0 ? turn : turn + 2 * M_PI);
        swing->low = fmax(swing->low, turn > 0 ? turn - 2 * M_PI : turn);
    }
}

static bool touches(Polyline line, Vec point, double gap) {
    for (size_t k = 0; k < segments_of(line); k++)
        if (distance_to_segment(point, line.points[k], end_of(line, k)) < gap)
            return true;
    return contact_encloses(line, point);
}

/* The flap's root is left out, as are markers that are drawn on or in the parent. */
bool contact_swing(const Outline *flap, Vec hinge, const Outline *parent, double gap,
                   Range *range) {
    const Polyline wall = {parent->points, parent->count, parent->closed};
    double radius = 0;
    for (size_t k = 0; k < flap->count; k++)
        radius = fmax(radius, vec_distance(flap->points[k], hinge));
    Range swing = {-INFINITY, INFINITY};
    bool any_clear = false;
    for (size_t k = 0; k < flap->count; k++) {
        const Vec arm = vec_sub(flap->points[k], hinge);
        if (vec_length(arm) < radius / 4 || touches(wall, flap->points[k], gap / 2))
            continue;
        any_clear = true;
        for (size_t j = 0; j < segments_of(wall); j++)
            limit_swing(arm, vec_sub(wall.points[j], hinge), vec_sub(end_of(wall, j), hinge),
                        &swing);
    }
    *range = (Range){fmin(0, swing.low + gap / radius), fmax(0, swing.high - gap / radius)};
    return any_clear;
}
