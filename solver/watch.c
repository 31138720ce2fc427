/* What stops a run, and what draws a warning. */
#include "solver/parts.h"

static const double CFL_TO_WARN = 1, CFL_TO_STOP = 2.5, STRETCH_TO_WARN = 0.005;

Status watch_flow(const Simulation *simulation, Error *error) {
    const Fluid *fluid = simulation->fluid;
    const Vec middle = {(fluid->grid.x.low + fluid->grid.x.high) / 2,
                        (fluid->grid.y.low + fluid->grid.y.high) / 2};
    FlowSample sample;
    fluid->ops->sample(fluid, &middle, 1, &sample);
    if (fluid->cfl <= CFL_TO_STOP && isfinite(vec_length(sample.velocity)))
        return STATUS_OK;
    const Vec where = vec_add(fluid->ops->worst_point(fluid), simulation->clock.offset);
    return FAILURE(
        error,
        "the flow blew up near (%.4g, %.4g), with a CFL number of %.3g. Lower time.step; "
        "if that does not help, lower grid.spacing too",
        where.x, where.y, fluid->cfl);
}

Status watch_bodies(const Simulation *simulation, Error *error) {
    const Structure *structure = simulation->structure;
    for (size_t b = 0; b < structure->body_count; b++)
        if (structure->bodies[b].kind->check)
            TRY(structure->bodies[b].kind->check(&structure->bodies[b], simulation->spec, error));
    Vec where;
    const Body *other, *body = structure_find_contact(simulation->structure, false, &other, &where);
    if (!body)
        return STATUS_OK;
    if (case_has_walls(simulation->spec) &&
        (body->spec->type == BODY_FREE || other->spec->type == BODY_FREE))
        return FAILURE(error,
                       "'%s' and '%s' collided near (%.4g, %.4g). Lower time.step, or raise "
                       "walls.contact_range",
                       other->spec->name, body->spec->name, where.x, where.y);
    return FAILURE(error,
                   "'%s' and '%s' collided near (%.4g, %.4g), and contact is not modelled. Set "
                   "them further apart",
                   other->spec->name, body->spec->name, where.x, where.y);
}

void watch_for_warnings(Simulation *simulation, Notes *notes) {
    Clock *clock = &simulation->clock;
    const Structure *structure = simulation->structure;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        if (!body->kind->restrain || body->dof_count == 0 || clock->warned_of_stop != 0)
            continue;
        const Restraint *restraint = &structure->restraints[body->first_dof];
        const double turn = structure->state.q[body->first_dof];
        if (restraint->stop > 0 && (turn < restraint->range.low || turn > restraint->range.high)) {
            notes_add(notes, "at t = %g '%s' met its parent; it can turn from %.3g to %.3g degrees",
                      structure->state.time, body->spec->name, restraint->range.low / DEGREE,
                      restraint->range.high / DEGREE);
            clock->warned_of_stop = 1;
        }
    }
    if (clock->steps <= START_UP_STEPS)
        return;
    if (simulation->fluid->cfl > CFL_TO_WARN && clock->warned_of_cfl == 0) {
        notes_add(
            notes,
            "at t = %g the CFL number is %.2f; above 1 the flow may be wrong. Lower time.step",
            structure->state.time, simulation->fluid->cfl);
        clock->warned_of_cfl = 1;
    }
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++)
        if (body->stretch > STRETCH_TO_WARN && clock->warned_of_stretch == 0) {
            notes_add(
                notes,
                "at t = %g '%s' stretches by %.2g %%. If it should not, raise %s.axial_stiffness",
                structure->state.time, body->spec->name, 100 * body->stretch, body->spec->name);
            clock->warned_of_stretch = 1;
        }
}
