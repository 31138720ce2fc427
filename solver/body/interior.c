#include "solver/body/interior.h"

#include "solver/body/contact.h"

enum { SUBCELLS = 4, POINTS_WANTED = 800 };

/* Adds the part of a square that lies inside, as one point at that part's centre. */
static void add_square(Interior *interior, const Outline *outline, Vec corner, double side) {
    const Polyline line = {outline->points, outline->count, true};
    Vec sum = {0, 0};
    double inside = 0;
    for (int b = 0; b < SUBCELLS; b++)
        for (int a = 0; a < SUBCELLS; a++) {
            const Vec arm = vec_step(corner, side / SUBCELLS, (Vec){a + 0.5, b + 0.5});
            if (contact_encloses(line, vec_add(outline->centroid, arm))) {
                sum = vec_add(sum, arm);
                inside++;
            }
        }
    if (inside == 0)
        return;
    interior->arm[interior->count] = vec_scale(1 / inside, sum);
    interior->area[interior->count++] = inside * side * side / (SUBCELLS * SUBCELLS);
}

Status interior_init(Interior *interior, Pool *pool, const Body *body, double spacing,
                     Error *error) {
    const Outline *outline = &body->outline;
    *interior = (Interior){0};
    if (!outline->closed || body->spec->type == BODY_FIXED)
        return STATUS_OK;
    const double side = fmax(spacing, sqrt(outline->area / POINTS_WANTED));
    int low[2] = {0, 0}, high[2] = {0, 0};
    for (size_t k = 0; k < outline->count; k++) {
        const Vec arm = vec_scale(1 / side, vec_sub(outline->points[k], outline->centroid));
        for (int axis = 0; axis < 2; axis++) {
            low[axis] = (int)fmin(low[axis], floor(axis ? arm.y : arm.x));
            high[axis] = (int)fmax(high[axis], ceil(axis ? arm.y : arm.x));
        }
    }
    const size_t room = (size_t)(high[0] - low[0]) * (size_t)(high[1] - low[1]);
    *interior = (Interior){0, POOL_NEW(pool, Vec, room), POOL_NEW(pool, double, room),
                           POOL_NEW(pool, Vec, room), POOL_NEW(pool, FlowSample, room)};
    TRY(pool_check(pool, error));
    for (int j = low[1]; j < high[1]; j++)
        for (int i = low[0]; i < high[0]; i++)
            add_square(interior, outline, (Vec){i * side, j * side}, side);
    return STATUS_OK;
}

/* Only the departure from rigid motion is summed, so rigid motion comes out exactly. */
double interior_spin(Interior *interior, const Body *body, const Fluid *fluid, Vec offset) {
    if (interior->count == 0)
        return 0;
    const Node *centroid = &body->nodes[RIGID_CENTROID];
    const Vec centre = vec_sub(centroid->at, offset), turn = vec_turn((Vec){1, 0}, centroid->angle);
    for (size_t k = 0; k < interior->count; k++)
        interior->points[k] = vec_step(vec_step(centre, interior->arm[k].x, turn),
                                       interior->arm[k].y, vec_left(turn));
    fluid->ops->sample(fluid, interior->points, interior->count, interior->samples);
    double spin = body->outline.polar_moment * centroid->velocity.angular;
    for (size_t k = 0; k < interior->count; k++) {
        const Vec arm = vec_sub(interior->points[k], centre);
        const Vec lag = vec_sub(interior->samples[k].velocity, twist_at(centroid->velocity, arm));
        spin += interior->area[k] * vec_cross(arm, lag);
    }
    return spin;
}
