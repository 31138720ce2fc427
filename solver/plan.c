/* Checks a case against its geometry, and chooses what it leaves open. */
#include <stdio.h>

#include "core/ranks.h"
#include "solver/body/contact.h"
#include "solver/body/repulsion.h"
#include "solver/fluid/walled/box.h"
#include "solver/parts.h"
#include "solver/scales.h"

static const double CFL_TO_WARN = 0.4;

const FluidOps *plan_fluid(const Case *spec) {
    return case_has_walls(spec) ? &WALLED_FLUID : ranks_count() > 1 ? &SPLIT_FLUID : &OPEN_FLUID;
}

static Status blame(Plan *plan, const char *name, const char *key, Status status) {
    snprintf(plan->culprit, sizeof plan->culprit, "%s%s", name, key);
    return status;
}

static Status check_inside(const Structure *structure, const FluidGrid *grid, Plan *plan,
                           Error *error) {
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++)
        for (size_t k = 0; k < body->outline.count; k++) {
            const Vec point = structure->position[body->first_marker + k];
            if (!fluid_holds(grid, point))
                return blame(
                    plan, body->spec->name, "",
                    BAD_INPUT(
                        error,
                        "body '%s' reaches (%.4g, %.4g), outside the part of the %s "
                        "that can hold bodies: x from %.4g to %.4g, y from %.4g to %.4g. Widen "
                        "grid.x or grid.y, or move the body",
                        body->spec->name, point.x, point.y,
                        case_has_walls(structure->spec) ? "box" : "finest grid", grid->x.low,
                        grid->x.high, grid->y.low, grid->y.high));
        }
    return STATUS_OK;
}

static Status check_places(Structure *structure, const FluidGrid *grid, Plan *plan, Error *error) {
    const Case *spec = structure->spec;
    TRY(check_inside(structure, grid, plan, error));
    Vec where;
    const Body *other, *body = structure_find_contact(structure, true, &other, &where);
    if (body)
        return blame(
            plan, body->spec->name, "",
            BAD_INPUT(
                error,
                "bodies '%s' and '%s' overlap near (%.4g, %.4g). Move them apart; a beam or a "
                "hinged body may touch its parent, and a fixed plate may end on a fixed body",
                other->spec->name, body->spec->name, where.x, where.y));
    body = repulsion_find_pressed(structure, &other, &where);
    if (body)
        return blame(plan, body->spec->name, "",
                     BAD_INPUT(error,
                               "the free body '%s' starts within %g cells of %s near (%.4g, %.4g), "
                               "and would be thrown off. Move it, or lower walls.contact_range",
                               body->spec->name, spec->walls.contact_range,
                               other ? other->spec->name : "a wall", where.x, where.y));
    if (spec->grid.follow && !structure_find(structure, spec->grid.follow))
        return blame(plan, "grid.follow", "",
                     BAD_INPUT(error,
                               "there is no body '%.64s' to follow. Name one, or leave the key out",
                               spec->grid.follow));
    for (const ProbeSpec *probe = spec->output.probes;
         probe < spec->output.probes + spec->output.probe_count; probe++)
        if (!(probe->at.x >= grid->outer_x.low && probe->at.x < grid->outer_x.high &&
              probe->at.y >= grid->outer_y.low && probe->at.y < grid->outer_y.high))
            return blame(
                plan, probe->name, "",
                BAD_INPUT(
                    error,
                    "probe '%s' is outside the flow: x from %g to %g, y from %g to %g. Move it",
                    probe->name, grid->outer_x.low, grid->outer_x.high, grid->outer_y.low,
                    grid->outer_y.high));
    return STATUS_OK;
}

/* The moving-force scheme feels at once only a shell of fluid about a body. If that does not make
 * up for the inner fluid which is taken out, the net mass is negative. Circles blow up once they
 * lack the mass of a shell 0.8 cells thick. */
static Status check_light_bodies(const Structure *structure, Plan *plan, Error *error) {
    const Case *spec = structure->spec;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        const BodySpec *own = body->spec;
        if (spec->solver.coupling != COUPLING_MOVING_FORCE || own->type != BODY_FREE ||
            (own->locked[0] && own->locked[1]))
            continue;
        double shell = 0;
        for (size_t k = 0; k < body->outline.count; k++)
            shell += 0.6 * spec->grid.spacing * body->outline.length[k];
        const double least = 1 - shell / body->outline.area;
        if (own->density_ratio < least)
            return blame(plan, own->name, ".density_ratio",
                         BAD_INPUT(error,
                                   "the moving-force scheme is unstable below about %.3g on this "
                                   "grid. Use solver.coupling = lattice",
                                   least));
    }
    return STATUS_OK;
}

/* Across the stream, or across gravity; a beam counts as if it stood across. */
static double blockage_of(const Structure *structure, const FluidGrid *grid) {
    const FlowSpec *flow = &structure->spec->flow;
    const Vec along = vec_length(flow->velocity) > 0 ? flow->velocity : flow->gravity;
    const bool upright = fabs(along.y) > fabs(along.x);
    Range extent = {INFINITY, -INFINITY};
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++)
        for (size_t k = 0; k < body->outline.count; k++) {
            const Vec point = structure->position[body->first_marker + k];
            const double across = upright ? point.x : point.y;
            const double swing = body->kind->deform ? body->outline.size / 2 : 0;
            extent = (Range){fmin(extent.low, across - swing), fmax(extent.high, across + swing)};
        }
    const Range width = upright ? grid->outer_x : grid->outer_y;
    return fmax(0, extent.high - extent.low) / (width.high - width.low);
}

/* Until viscosity closes the gaps, fluid passes between markers two cells apart. With no viscosity
 * the flow through an accelerating cylinder is 0.018 D / h of the flow that it pushes. Each further
 * cell between them adds 0.11 D / h. */
static void warn_of_leaks(const Structure *structure, double speed, Notes *notes) {
    const Case *spec = structure->spec;
    const double h = spec->grid.spacing, gap = fmax(2, spec->grid.marker_spacing);
    if (spec->grid.marker_spacing <= 1.5 || spec->grid.delta == DELTA_GAUSSIAN)
        return;
    for (size_t b = 0; b < structure->body_count; b++) {
        const double size = structure->bodies[b].outline.size;
        const double closing = M_PI * M_PI * spec->flow.viscosity / pow(gap * h / 2, 2);
        if ((0.018 + 0.11 * (gap - 2)) * size / h >
            0.05 * (1 + closing * fmin(spec->time.end, size / speed)))
            notes_add(notes, "at this viscosity and over so short a time, fluid leaks between the "
                             "markers and forces come out low. Set grid.marker_spacing = 1");
    }
}

/* A beam rides on its parent from any distance, but one that does not touch it is seldom meant. */
static void warn_of_loose_beams(const Structure *structure, Notes *notes) {
    const GridSpec *grid = &structure->spec->grid;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        if (!body->parent || !body->kind->deform)
            continue;
        const Outline *parent = &body->parent->outline;
        const Vec root = body->nodes[0].rest;
        double gap = INFINITY;
        for (size_t k = 0; k < parent->count; k++)
            gap = fmin(gap, vec_distance(root, parent->points[k]));
        if (gap > (grid->marker_spacing + 1) * grid->spacing &&
            !contact_encloses((Polyline){parent->points, parent->count, parent->closed}, root))
            notes_add(notes,
                      "the supported end of '%s' is %.3g from its parent '%s'. If they should "
                      "touch, move %s.from",
                      body->spec->name, gap, body->parent->spec->name, body->spec->name);
    }
}

static void describe(Structure *structure, const FluidGrid *grid, Plan *plan, Notes *notes) {
    const Case *spec = structure->spec;
    const double h = grid->spacing;
    plan->nx = grid->nx;
    plan->ny = grid->ny;
    plan->x = (Range){grid->origin.x, grid->origin.x + (double)grid->nx * h};
    plan->y = (Range){grid->origin.y, grid->origin.y + (double)grid->ny * h};
    if (case_has_walls(spec)) { /* to the last bit */
        plan->x = grid->outer_x;
        plan->y = grid->outer_y;
    }
    plan->outer_x = grid->outer_x;
    plan->outer_y = grid->outer_y;
    plan->markers = structure->markers;
    plan->cfl = plan->speed * spec->time.step / h;
    plan->cell_reynolds = plan->speed * h / spec->flow.viscosity;
    plan->blockage = blockage_of(structure, grid);
    plan->memory = grid->bytes + (double)schur_bytes(structure->markers, structure->still_markers) +
                   (double)(structure->markers * 4 * sizeof(Stencil));
    plan->unshared_memory =
        (double)schur_unshared_bytes(structure->markers, structure->still_markers);
    output_count(structure, grid, plan);
    warn_of_leaks(structure, plan->speed, notes);
    warn_of_loose_beams(structure, notes);
    if (spec->solver.coupling == COUPLING_SUBDOMAIN && spec->grid.marker_spacing < 1.5 &&
        spec->solver.drop_tolerance > 1e-3)
        notes_add(notes, "with markers so close, the subdomain coupling may blow up. Set "
                         "solver.drop_tolerance = 0.001");
    if (plan->cfl > CFL_TO_WARN)
        notes_add(notes,
                  "the CFL number starts at %.2g, so the run may blow up; time.step = %g is safe",
                  plan->cfl, scales_time_step(structure, plan->speed));
    if (plan->cell_reynolds > 10)
        notes_add(notes,
                  "the cell Reynolds number is %.3g; above about 10 boundary layers are not "
                  "resolved. Lower grid.spacing for numbers to rely on",
                  plan->cell_reynolds);
    if (plan->blockage > 0.1 && grid->levels < LEVELS_MAX && !case_has_walls(spec))
        notes_add(notes,
                  "the bodies block %.0f %% of the domain, which raises forces and frequencies. "
                  "Raise grid.levels for an unbounded flow",
                  100 * plan->blockage);
}

static Status plan_bodies(Case *spec, Structure *structure, const FluidGrid *grid, Plan *plan,
                          Notes *notes, Error *error) {
    const Body *unknown = NULL;
    plan->speed = scales_speed(structure, &unknown);
    if (isnan(plan->speed) && unknown)
        return blame(plan, unknown->spec->name, "",
                     BAD_INPUT(error,
                               "the motion of '%s' is not finite at some time from 0 to %g. "
                               "Check its expressions",
                               unknown->spec->name, spec->time.end));
    if (spec->time.step == 0)
        spec->time.step = scales_time_step(structure, plan->speed);
    for (size_t k = 0; k < spec->body_count; k++)
        if (structure->bodies[k].kind->deform && spec->bodies[k].axial_stiffness == 0)
            spec->bodies[k].axial_stiffness =
                scales_axial_stiffness(&structure->bodies[k], spec, plan->speed);
    structure_start(structure);
    TRY(check_places(structure, grid, plan, error));
    TRY(check_light_bodies(structure, plan, error));
    describe(structure, grid, plan, notes);
    return STATUS_OK;
}

/* Makes the case say what the box will use. */
static Status settle_walls(Case *spec, const FluidGrid *grid, Plan *plan, Notes *notes,
                           Error *error) {
    if (!case_has_walls(spec) && spec->solver.coupling == COUPLING_MOVING_FORCE)
        return blame(plan, "solver.coupling", "",
                     BAD_INPUT(error, "moving-force needs a pressure to project with. Add [walls], "
                                      "or use lattice"));
    if (!case_has_walls(spec))
        return STATUS_OK;
    if (grid->spacing != spec->grid.spacing)
        notes_add(notes, "grid.spacing becomes %.10g, so that %zu x %zu cells fill the box",
                  grid->spacing, grid->nx, grid->ny);
    spec->grid.spacing = grid->spacing;
    spec->flow.velocity = box_stream(spec);
    if (box_has_cross_stream(spec))
        notes_add(notes,
                  "besides the inflow, a stream of %g %g crosses the box. If it should not, set "
                  "flow.velocity = 0 0",
                  spec->flow.velocity.x, spec->flow.velocity.y);
    return STATUS_OK;
}

Status simulation_plan(Case *spec, Plan *plan, Notes *notes, Error *error) {
    *plan = (Plan){0};
    FluidGrid grid;
    const char *key = "";
    Status status = plan_fluid(spec)->plan(spec, &grid, &key, error);
    if (status != STATUS_OK)
        return blame(plan, key, "", status);
    TRY(settle_walls(spec, &grid, plan, notes, error));
    Structure *structure;
    TRY(structure_create(spec, &structure, plan->culprit, error));
    status = plan_bodies(spec, structure, &grid, plan, notes, error);
    structure_destroy(structure);
    return status;
}
