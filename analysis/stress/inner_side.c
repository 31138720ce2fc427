#include "analysis/stress/inner_side.h"

#include "solver/body/contact.h"

/* Beyond the kernel's reach, or for the Gaussian four of its widths, and the reach of the
 * differences. */
static double depth_of(const GridSpec *grid) {
    return (fmin(delta_get(grid->delta)->width / 2.0, 5.5) + 2) * grid->spacing;
}

/* The points at that depth under the markers, where the body is thick enough to have them. */
static size_t find_clear_points(const Outline *outline, double depth, Vec *clear) {
    const Polyline line = {outline->points, outline->count, true};
    size_t count = 0;
    for (size_t k = 0; k < outline->count; k++) {
        const Vec chord = vec_sub(outline->points[(k + 1) % outline->count],
                                  outline->points[(k + outline->count - 1) % outline->count]);
        const Vec point = vec_step(outline->points[k], depth / vec_length(chord), vec_left(chord));
        bool is_clear = contact_encloses(line, point);
        for (size_t j = 0; is_clear && j < outline->count; j++)
            is_clear = vec_distance(point, outline->points[j]) > 0.9 * depth;
        if (is_clear)
            clear[count++] = point;
    }
    return count;
}

static bool may_turn(const BodySpec *spec) {
    const MotionSpec *turn = &spec->motion[2];
    if (spec->type == BODY_MOVING)
        return turn->position || turn->velocity || turn->count > 0;
    return spec->type == BODY_HINGED || (spec->type == BODY_FREE && !spec->locked[2]);
}

Status inner_side_init(InnerSide *side, Pool *pool, const Frame *frame, const Body *body,
                       Notes *notes, Error *error) {
    const Outline *outline = &body->outline;
    Vec *clear = POOL_NEW(pool, Vec, outline->count), *arm = POOL_NEW(pool, Vec, outline->count);
    TRY(pool_check(pool, error));
    const double depth = depth_of(&frame->spec.grid);
    const size_t count = find_clear_points(outline, depth, clear);
    for (size_t k = 0; k < outline->count; k++)
        for (size_t j = 0; j < count; j++)
            if (j == 0 || vec_distance(clear[j], outline->points[k]) < vec_length(arm[k]))
                arm[k] = vec_sub(clear[j], outline->points[k]);
    *side = (InnerSide){frame, body, count > 0 && frame->pressure,
                        !may_turn(body->spec) || (count > 0 && frame->vorticity), arm};
    if (count == 0)
        notes_add(notes,
                  "%s left out: '%s' is nowhere %.3g thick, as reading the flow inside it needs. "
                  "Lower grid.spacing",
                  side->has_shear ? "cp is" : "cp and cf are", body->spec->name, 2 * depth);
    else if (!side->has_pressure || !side->has_shear)
        notes_add(notes,
                  "%s left out, for want of stored fields. Run with pressure and vorticity in "
                  "output.fields",
                  side->has_pressure ? "cf is"
                  : side->has_shear  ? "cp is"
                                     : "cp and cf are");
    return STATUS_OK;
}

static double continued(const InnerSide *side, const double *field, Vec marker, Vec arm,
                        bool level) {
    const Vec point = vec_add(marker, arm);
    const double value = frame_value(side->frame, field, point);
    const double share = side->frame->spec.grid.spacing / vec_length(arm);
    return level ? value
                 : value + (value - frame_value(side->frame, field, vec_step(point, share, arm))) /
                               share;
}

/* Inside a body that does not turn the fluid moves as a solid, and inside a fixed one it rests. */
InnerStress inner_side_at(const InnerSide *side, const Vec *position, double angle, double spin,
                          size_t k) {
    const Frame *frame = side->frame;
    const Vec arm = vec_turn(side->arm[k], angle);
    InnerStress stress = {0, 0};
    if (side->has_pressure)
        stress.pressure = continued(side, frame->pressure, position[k], arm,
                                    side->body->spec->type == BODY_FIXED);
    if (side->has_shear && may_turn(side->body->spec))
        stress.shear = frame->spec.flow.viscosity *
                       (2 * spin - continued(side, frame->vorticity, position[k], arm, false));
    return stress;
}
