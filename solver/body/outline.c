#include "solver/body/outline.h"

/* A polyline with its arc lengths. A closed one repeats its first point at the end. */
typedef struct {
    size_t segments;
    Vec *points;
    double *arc;
    bool closed;
} Path;

static const double CORNER_TURN = 35 * DEGREE;

static Vec path_at(const Path *path, double s) {
    const double total = path->arc[path->segments];
    if (path->closed)
        s -= total * floor(s / total);
    size_t low = 0, high = path->segments;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(path->arc[middle] <= s ? &low : &high) = middle;
    }
    const double share = (s - path->arc[low]) / (path->arc[high] - path->arc[low]);
    return vec_step(path->points[low], share, vec_sub(path->points[high], path->points[low]));
}

/* Area, centroid and polar moment, by Green's theorem about the first point. */
static void measure_area(Outline *outline, const Vec *points, size_t count) {
    Vec moment = {0, 0};
    double area = 0, polar = 0;
    for (size_t k = 1; k + 1 < count; k++) {
        const Vec a = vec_sub(points[k], points[0]), b = vec_sub(points[k + 1], points[0]);
        const double triangle = vec_cross(a, b) / 2;
        area += triangle;
        moment = vec_step(moment, triangle / 3, vec_add(a, b));
        polar += triangle * (vec_dot(a, a) + vec_dot(a, b) + vec_dot(b, b)) / 6;
    }
    outline->area = area;
    outline->centroid = vec_step(points[0], 1 / area, moment);
    outline->polar_moment = fabs(polar - vec_dot(moment, moment) / area);
}

static void measure_line(Outline *outline, const Path *path) {
    Vec low = path->points[0], high = low, moment = {0, 0};
    for (size_t k = 1; k <= path->segments; k++) {
        const Vec point = path->points[k];
        low = (Vec){fmin(low.x, point.x), fmin(low.y, point.y)};
        high = (Vec){fmax(high.x, point.x), fmax(high.y, point.y)};
        moment = vec_step(moment, (path->arc[k] - path->arc[k - 1]) / 2,
                          vec_add(point, path->points[k - 1]));
    }
    outline->size = fmax(high.x - low.x, high.y - low.y);
    if (!path->closed)
        outline->centroid = vec_scale(1 / path->arc[path->segments], moment);
}

/* Skips repeated points. A reversed path still starts at the first point. */
static void trace(Path *path, const Vec *points, size_t count, bool reversed) {
    path->points[0] = points[0];
    for (size_t k = 1; k < count + path->closed; k++) {
        const Vec next = points[(reversed ? count - k : k) % count];
        const double arc =
            path->arc[path->segments] + vec_distance(next, path->points[path->segments]);
        if (arc > path->arc[path->segments]) {
            path->points[++path->segments] = next;
            path->arc[path->segments] = arc;
        }
    }
}

static bool is_corner(const Path *path, size_t k) {
    const Vec in = vec_sub(path->points[k], path->points[k > 0 ? k - 1 : path->segments - 1]);
    const Vec out = vec_sub(path->points[k + 1], path->points[k]);
    return fabs(atan2(vec_cross(in, out), vec_dot(in, out))) > CORNER_TURN;
}

/* The arc lengths that must have a marker, the last one being where the outline ends. Corners
 * within half a spacing, as at a blunt trailing edge, share the marker between them. */
static size_t find_breaks(const Path *path, double spacing, double *breaks) {
    const double total = path->arc[path->segments];
    size_t count = path->closed ? 0 : 1;
    breaks[0] = 0;
    for (size_t k = path->closed ? 0 : 1; k < path->segments; k++) {
        if (!is_corner(path, k))
            continue;
        if (count == 0 || path->arc[k] - breaks[count - 1] >= spacing / 2)
            breaks[count++] = path->arc[k];
        else if (path->closed || count > 1)
            breaks[count - 1] = (breaks[count - 1] + path->arc[k]) / 2;
    }
    count += count == 0;
    const double end = path->closed ? breaks[0] + total : total;
    if (count > 1 && end - breaks[count - 1] < spacing / 2) {
        count--;
        if (path->closed)
            breaks[0] -= (end - breaks[count]) / 2;
    }
    breaks[count] = path->closed ? breaks[0] + total : total;
    return count;
}

/* A single closed piece gets an even number of gaps, so that a symmetric shape stays so. */
static size_t gaps_in(double length, double spacing, bool single, bool closed) {
    if (single && closed)
        return 2 * (size_t)fmax(2, round(length / spacing / 2));
    return (size_t)fmax(single ? 2 : 1, round(length / spacing));
}

static Status resample(Outline *outline, Pool *pool, const Path *path, double spacing,
                       double *breaks, Error *error) {
    const size_t pieces = find_breaks(path, spacing, breaks);
    size_t count = path->closed ? 0 : 1;
    for (size_t p = 0; p < pieces; p++)
        count += gaps_in(breaks[p + 1] - breaks[p], spacing, pieces == 1, path->closed);
    outline->count = count;
    outline->points = POOL_NEW(pool, Vec, count);
    outline->length = POOL_NEW(pool, double, count);
    outline->arc = POOL_NEW(pool, double, count);
    TRY(pool_check(pool, error));
    size_t k = 0;
    for (size_t p = 0; p < pieces; p++) {
        const size_t gaps = gaps_in(breaks[p + 1] - breaks[p], spacing, pieces == 1, path->closed);
        const double gap = (breaks[p + 1] - breaks[p]) / (double)gaps;
        for (size_t g = 0; g < gaps; g++, k++) {
            outline->points[k] = path_at(path, breaks[p] + (double)g * gap);
            outline->arc[k] = breaks[p] + (double)g * gap - breaks[0];
            outline->length[k] += gap / 2;
            outline->length[k + 1 < count ? k + 1 : 0] += gap / 2;
        }
    }
    if (!path->closed) {
        outline->points[k] = path->points[path->segments];
        outline->arc[k] = path->arc[path->segments];
    }
    return STATUS_OK;
}

Status outline_from_points(Outline *outline, Pool *pool, const Vec *points, size_t count,
                           bool closed, double spacing, Error *error) {
    SCOPED_POOL(scratch);
    Path path = {0, POOL_NEW(&scratch, Vec, count + 1), POOL_NEW(&scratch, double, count + 1),
                 closed};
    double *breaks = POOL_NEW(&scratch, double, count + 2);
    TRY(pool_check(&scratch, error));
    *outline = (Outline){.closed = closed};
    if (closed)
        measure_area(outline, points, count);
    trace(&path, points, count, outline->area < 0);
    outline->area = fabs(outline->area);
    measure_line(outline, &path);
    const double markers = path.arc[path.segments] / spacing;
    if (!(markers <= MARKERS_MAX))
        return BAD_INPUT(error,
                         "it would need %.3g markers, and the limit is %d. Make it smaller, or "
                         "raise grid.spacing",
                         markers, MARKERS_MAX);
    if (outline->size < spacing)
        return BAD_INPUT(error,
                         "it is %.3g across, less than the %.3g between markers. Make it larger, "
                         "or lower grid.spacing",
                         outline->size, spacing);
    if (closed && !(outline->area > 1e-9 * outline->size * outline->size))
        return BAD_INPUT(error, "its outline encloses no area. Use a plate or an open outline");
    return resample(outline, pool, &path, spacing, breaks, error);
}
