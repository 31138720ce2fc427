#include "solver/coupling/surface.h"

/* The give of two markers in one place, as a share of their own mobility. */
static const double GIVE = 0.02;

/* The square of the distance to the nearest image of a marker: its own in a wall, or another's
 * across periodic sides. */
static double nearest_image(const Surface *surface, size_t m, size_t count) {
    const Case *spec = surface->structure->spec;
    const Vec *position = surface->structure->position;
    const bool *periodic = surface->fluid->grid.periodic;
    double nearest = INFINITY;
    for (int k = 0; k < 2 * AXES; k++) {
        const Range box = k / 2 == 0 ? spec->grid.x : spec->grid.y;
        const double gap = vec_along(position[m], k / 2) - (k % 2 ? box.high : box.low);
        if (side_is_solid(spec->walls.side[k / 2][k % 2].kind))
            nearest = fmin(nearest, 4 * gap * gap);
    }
    for (size_t k = 0; (periodic[0] || periodic[1]) && k < count; k++) {
        const Vec gap = case_nearest_copy(spec, vec_sub(position[k], position[m]));
        nearest = k != m && vec_dot(gap, gap) < nearest ? vec_dot(gap, gap) : nearest;
    }
    return nearest;
}

/* Among the first `count` markers; a still marker must not depend on those that move. */
static double give_of(const Surface *surface, size_t m, size_t count) {
    const Vec *position = surface->structure->position, own = position[m];
    const double h = surface->fluid->grid.spacing;
    double nearest = fmin(h * h, nearest_image(surface, m, count));
#pragma omp simd reduction(min : nearest)
    for (size_t k = 0; k < count; k++) {
        const double dx = position[k].x - own.x, dy = position[k].y - own.y;
        const double square = k == m ? h * h : dx * dx + dy * dy;
        nearest = square < nearest ? square : nearest;
    }
    const double crowding = 1 - sqrt(nearest / (h * h));
    return GIVE * surface->self_mobility * crowding * crowding;
}

Status surface_init(Surface *surface, Pool *pool, const Fluid *fluid, const Structure *structure,
                    Error *error) {
    const Case *spec = structure->spec;
    *surface = (Surface){.fluid = fluid,
                         .structure = structure,
                         .delta = delta_get(spec->grid.delta),
                         .stencils = POOL_NEW(pool, Stencil, structure->markers),
                         .filters = POOL_NEW(pool, Filter, structure->body_count),
                         .give = POOL_NEW(pool, double, structure->markers)};
    Subdomain *subdomain = POOL_NEW(pool, Subdomain, 1);
    TRY(pool_check(pool, error));
    if (spec->solver.coupling == COUPLING_SUBDOMAIN) {
        TRY(subdomain_init(subdomain, pool, fluid, surface->delta, spec->solver.drop_tolerance,
                           error));
        surface->subdomain = subdomain;
    }
    for (size_t b = 0; b < structure->body_count; b++) {
        const Outline *outline = &structure->bodies[b].outline;
        if (structure->bodies[b].kind->deform)
            TRY(filter_init(&surface->filters[b], pool, outline->count, outline->closed,
                            outline->length, fluid->grid.spacing, surface->delta->width, error));
    }
    Stencil middle;
    Vec from_x, from_y;
    stencil_place(&middle, surface->delta,
                  (Vec){(double)fluid->grid.nx / 2, (double)fluid->grid.ny / 2});
    fluid->ops->mobility(fluid, &middle, &middle, 1, &from_x, &from_y);
    surface->self_mobility = (from_x.x + from_y.y) / 2;
    for (size_t m = 0; m < structure->still_markers; m++) {
        stencil_place(&surface->stencils[m], surface->delta,
                      fluid_cells(&fluid->grid, structure->position[m]));
        surface->give[m] = give_of(surface, m, structure->still_markers);
    }
    return STATUS_OK;
}

static Status explain_escape(const Surface *surface, const Body *body, Vec point, Error *error) {
    if (!isfinite(point.x + point.y))
        return FAILURE(
            error, "the motion of '%s' is not finite. Check its expressions, or lower time.step",
            body->spec->name);
    const bool sideways = !fluid_holds_along(&surface->fluid->grid, point, 0);
    if (case_has_walls(surface->structure->spec))
        return FAILURE(error,
                       "'%s' reached a side of the box at (%.4g, %.4g). Widen grid.%c. If it is a "
                       "free body at a wall, lower time.step or raise walls.contact_range",
                       body->spec->name, point.x, point.y, sideways ? 'x' : 'y');
    return FAILURE(error,
                   "'%s' reached the edge of the finest grid at (%.4g, %.4g). Widen grid.%c, or "
                   "set grid.follow to a body that travels",
                   body->spec->name, point.x, point.y, sideways ? 'x' : 'y');
}

Status surface_place(Surface *surface, Vec offset, Error *error) {
    const Structure *structure = surface->structure;
    const FluidGrid *grid = &surface->fluid->grid;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++)
        for (size_t k = 0, m = body->first_marker; !body->still && k < body->outline.count;
             k++, m++) {
            const Vec point = vec_sub(structure->position[m], offset);
            if (!fluid_holds(grid, point))
                return explain_escape(surface, body, point, error);
            if (surface->subdomain)
                subdomain_place(surface->subdomain, &surface->stencils[m],
                                fluid_cells(grid, point));
            else
                stencil_place(&surface->stencils[m], surface->delta, fluid_cells(grid, point));
        }
    return STATUS_OK;
}

void surface_weigh(Surface *surface) {
    const Structure *structure = surface->structure;
    for (size_t b = 0; b < structure->body_count; b++)
        filter_place(&surface->filters[b], surface->stencils + structure->bodies[b].first_marker);
    for (size_t m = structure->still_markers; m < structure->markers; m++)
        surface->give[m] = give_of(surface, m, structure->markers);
}

/* A rigid body feels only the total and the moment, so it needs no filter. */
void surface_load(const Surface *surface, const Vec *force, Vec *load) {
    const Structure *structure = surface->structure;
    for (size_t b = 0; b < structure->body_count; b++) {
        const Body *body = &structure->bodies[b];
        const size_t first = body->first_marker;
        if (body->kind->deform)
            filter_apply(&surface->filters[b], force + first, load + first);
        const Vec *felt = body->kind->deform ? load : force;
        for (size_t m = first; m < first + body->outline.count; m++)
            load[m] = vec_scale(-1, felt[m]);
    }
}

void surface_mobility(const Surface *surface, size_t m, Vec *from_x, Vec *from_y) {
    const Stencil *stencils = surface->stencils;
    if (surface->subdomain)
        subdomain_mobility(surface->subdomain, stencils + m, stencils, m + 1, from_x, from_y);
    else
        surface->fluid->ops->mobility(surface->fluid, stencils + m, stencils, m + 1, from_x,
                                      from_y);
}
