#include "solver/nudge.h"

enum { PATCH = 3 }; /* points on each side of the patch's centre */

static bool load_beams(Structure *structure, double strength) {
    bool any = false;
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++)
        for (size_t k = 0; body->kind->deform && k < body->node_count; k++) {
            body->nodes[k].past->load.linear.y = strength * body->outline.length[k];
            any = true;
        }
    return any;
}

/* The direction of the wake: along the stream, or else along gravity. */
static Vec wake_direction(const FlowSpec *flow) {
    const Vec along = vec_length(flow->velocity) > 0 ? flow->velocity : flow->gravity;
    return vec_length(along) > 0 ? vec_scale(1 / vec_length(along), along) : (Vec){1, 0};
}

/* The total force is the strength times the body's size, as it is on a beam. */
static void push_fluid(const Structure *structure, Fluid *fluid, Vec offset, double strength) {
    const FluidGrid *grid = &fluid->grid;
    const Vec along = wake_direction(&structure->spec->flow);
    Vec centre = {(grid->x.low + grid->x.high) / 2, (grid->y.low + grid->y.high) / 2};
    double size = (grid->y.high - grid->y.low) / 4;
    if (structure->body_count > 0) {
        size = structure->bodies->outline.size;
        centre = vec_step(vec_sub(structure->bodies->nodes[RIGID_CENTROID].at, offset), 0.75 * size,
                          along);
    }
    for (int j = -PATCH; j <= PATCH; j++)
        for (int i = -PATCH; i <= PATCH; i++) {
            Vec point = vec_step(centre, size / 20, (Vec){i, j});
            point.x = fmin(fmax(point.x, grid->x.low), grid->x.high);
            point.y = fmin(fmax(point.y, grid->y.low), grid->y.high);
            const double share = (1 + cos(M_PI * i / (PATCH + 1))) *
                                 (1 + cos(M_PI * j / (PATCH + 1))) /
                                 (4 * (PATCH + 1) * (PATCH + 1));
            const Vec force = vec_scale(strength * size * share, vec_left(along));
            Stencil stencil;
            stencil_place(&stencil, delta_get(structure->spec->grid.delta),
                          fluid_cells(grid, point));
            fluid->ops->push(fluid, &stencil, &force, 1, 1);
        }
}

void nudge_apply(Structure *structure, Fluid *fluid, Vec offset) {
    const Case *spec = structure->spec;
    /* The share of the step that lies before the end, so that the impulse is exact. */
    const double share = (spec->perturbation.until - structure->state.time) / spec->time.step;
    const double strength = spec->perturbation.strength * fmin(fmax(share, 0), 1);
    if (!load_beams(structure, strength) && strength != 0)
        push_fluid(structure, fluid, offset, strength);
}
