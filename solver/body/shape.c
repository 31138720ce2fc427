/* The named shapes, each traced finely and then resampled like any other outline. */
#include <string.h>

#include "solver/body/outline.h"

enum { TRACE = 8192 }; /* a circle's polygon then has its area to 1e-7 */

static void trace_ellipse(Vec *points, Vec centre, Vec axes, double angle) {
    for (size_t k = 0; k < TRACE; k++) {
        const double phase = 2 * M_PI * (double)k / TRACE;
        const Vec point = {axes.x / 2 * cos(phase), axes.y / 2 * sin(phase)};
        points[k] = vec_add(centre, vec_turn(point, angle));
    }
}

/* The four-digit section of unit chord, with the last coefficient that closes the trailing edge.
 * It starts there, and runs along the upper side. */
static Status trace_naca(Vec *points, const char *digits, Error *error) {
    if (strlen(digits) != 4 || strspn(digits, "0123456789") != 4 || !strcmp(digits + 2, "00") ||
        (digits[0] != '0' && digits[1] == '0'))
        return BAD_INPUT(error,
                         "'%.20s' is not a four-digit NACA section, such as 0012 or 2412. For "
                         "others, use shape = file",
                         digits);
    const double camber = (digits[0] - '0') / 100.0, peak = (digits[1] - '0') / 10.0;
    const double thickness = (10 * (digits[2] - '0') + (digits[3] - '0')) / 100.0;
    for (size_t k = 0; k < TRACE; k++) {
        const double x = (1 + cos(2 * M_PI * (double)k / TRACE)) / 2;
        const double half =
            5 * thickness *
            (0.2969 * sqrt(x) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
        const double run = x < peak ? peak : 1 - peak, from_peak = (x - peak) / run;
        const Vec middle = {x, camber * (1 - from_peak * from_peak)};
        const Vec across = {0, 2 * k < TRACE ? half : -half};
        points[k] = vec_add(middle, vec_turn(across, atan(-2 * camber * from_peak / run)));
    }
    return STATUS_OK;
}

Status outline_from_shape(Outline *outline, Pool *pool, const ShapeSpec *shape, double spacing,
                          Error *error) {
    if (shape->kind == SHAPE_PLATE)
        return outline_from_points(outline, pool, (Vec[]){shape->from, shape->to}, 2, false,
                                   spacing, error);
    SCOPED_POOL(scratch);
    const bool from_file = shape->kind == SHAPE_FILE;
    const size_t count = from_file ? shape->point_count : TRACE;
    Vec *points = POOL_NEW(&scratch, Vec, count);
    TRY(pool_check(&scratch, error));
    if (shape->kind == SHAPE_CIRCLE)
        trace_ellipse(points, shape->center, (Vec){shape->diameter, shape->diameter}, 0);
    else if (shape->kind == SHAPE_ELLIPSE)
        trace_ellipse(points, shape->center, shape->axes, shape->angle * DEGREE);
    else if (shape->kind == SHAPE_NACA)
        TRY(trace_naca(points, shape->digits, error));
    for (size_t k = 0; (from_file || shape->kind == SHAPE_NACA) && k < count; k++)
        points[k] = vec_step(
            shape->leading_edge, shape->chord,
            vec_turn(from_file ? shape->points[k] : points[k], -shape->angle_of_attack * DEGREE));
    return outline_from_points(outline, pool, points, count, !from_file || shape->closed, spacing,
                               error);
}
