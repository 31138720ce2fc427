/* Puts fluid, bodies and coupling together, and steps them. */
#include "core/machine.h"
#include "solver/body/repulsion.h"
#include "solver/nudge.h"
#include "solver/parts.h"
#include "solver/scales.h"

static void list_state(Simulation *simulation, StateList *list) {
    state_list_add(list, &simulation->clock, sizeof(Clock), "clock");
    state_list_add(list, simulation->inner_spin, simulation->spec->body_count * sizeof(double),
                   "inner_spin");
    simulation->fluid->ops->list_state(simulation->fluid, list);
    structure_list_state(simulation->structure, list);
    coupler_list_state(&simulation->coupler, list);
}

/* Between walls the flow does not start as the stream, so the inner fluid's motion is measured. */
static void start_interiors(Simulation *simulation) {
    for (size_t b = 0; b < simulation->spec->body_count; b++) {
        const Body *body = &simulation->structure->bodies[b];
        if (!body->outline.closed)
            continue;
        Interior *interior = &simulation->interiors[b];
        const Node *centroid = &body->nodes[RIGID_CENTROID];
        FlowSample middle;
        simulation->fluid->ops->sample(simulation->fluid, &centroid->at, 1, &middle);
        simulation->inner_spin[b] = interior_spin(interior, body, simulation->fluid, (Vec){0, 0});
        Vec *mean = &centroid->past->velocity.linear;
        *mean = middle.velocity;
        for (size_t k = 0; k < interior->count; k++)
            *mean = vec_step(*mean, interior->area[k] / body->outline.area,
                             vec_sub(interior->samples[k].velocity, middle.velocity));
    }
}

static Status build(Simulation *simulation, Error *error) {
    const Case *spec = simulation->spec;
    Pool *pool = &simulation->pool;
    FluidGrid grid;
    const char *key;
    char culprit[2 * NAME_SIZE];
    const Body *unknown;
    TRY(plan_fluid(spec)->plan(spec, &grid, &key, error));
    TRY(plan_fluid(spec)->create(spec, &grid, &simulation->fluid, error));
    TRY(structure_create(spec, &simulation->structure, culprit, error));
    Structure *structure = simulation->structure;
    simulation->clock.speed = scales_speed(structure, &unknown);
    structure_start(structure);
    simulation->followed = spec->grid.follow ? structure_find(structure, spec->grid.follow) : NULL;
    simulation->interiors = POOL_NEW(pool, Interior, spec->body_count);
    simulation->inner_spin = POOL_NEW(pool, double, spec->body_count);
    TRY(coupler_init(&simulation->coupler, pool, simulation->fluid, structure,
                     simulation->clock.speed, error));
    for (size_t b = 0; b < spec->body_count; b++)
        TRY(interior_init(&simulation->interiors[b], pool, &structure->bodies[b], grid.spacing,
                          error));
    if (case_has_walls(spec))
        start_interiors(simulation);
    TRY(output_init(simulation, error));
    output_signals(simulation);
    list_state(simulation, &simulation->state);
    simulation->state = (StateList){POOL_NEW(pool, StateArray, simulation->state.count), 0};
    list_state(simulation, &simulation->state);
    return pool_check(pool, error);
}

Status simulation_create(const Case *spec, Simulation **simulation, Error *error) {
    Pool pool = {0};
    Simulation *fresh = POOL_NEW(&pool, Simulation, 1);
    TRY(pool_check(&pool, error));
    *fresh = (Simulation){.pool = pool, .spec = spec, .pace = pace_start(machine_threads())};
    machine_flush_subnormals();
    const Status status = build(fresh, error);
    if (status == STATUS_OK)
        *simulation = fresh;
    else
        simulation_destroy(fresh);
    return status;
}

void simulation_destroy(Simulation *simulation) {
    if (!simulation)
        return;
    if (simulation->fluid)
        simulation->fluid->ops->destroy(simulation->fluid);
    structure_destroy(simulation->structure);
    pool_release(&simulation->pool);
}

/* A following grid has its body's velocity, and moves by the same rule as the advection. */
static StepFrame next_frame(Simulation *simulation) {
    Clock *clock = &simulation->clock;
    const double dt = simulation->spec->time.step;
    if (simulation->followed) {
        const Vec now = simulation->followed->nodes[0].velocity.linear;
        const Vec before = clock->steps > 0 ? clock->drift : now;
        clock->offset = vec_step(clock->offset, dt, vec_step(now, 0.5, vec_sub(now, before)));
        clock->drift = now;
    }
    return (StepFrame){(size_t)clock->steps + 1, (clock->steps + 1) * dt, clock->drift,
                       clock->offset};
}

/* The moment that turned the inner fluid in this step goes back to the body in the next. Lagging
 * it is stable at any density, since the markers feel that fluid's inertia at once. */
static void measure_interiors(Simulation *simulation) {
    for (size_t b = 0; b < simulation->spec->body_count; b++) {
        const Body *body = &simulation->structure->bodies[b];
        if (simulation->interiors[b].count == 0)
            continue;
        const double spin = interior_spin(&simulation->interiors[b], body, simulation->fluid,
                                          simulation->clock.offset);
        body->nodes[RIGID_CENTROID].past->load.angular =
            (spin - simulation->inner_spin[b]) / simulation->spec->time.step;
        simulation->inner_spin[b] = spin;
    }
}

static Status step(Simulation *simulation, Error *error) {
    nudge_apply(simulation->structure, simulation->fluid, simulation->clock.offset);
    repulsion_apply(simulation->structure);
    const StepFrame frame = next_frame(simulation);
    const Status coupled = coupler_step(&simulation->coupler, &frame, error);
    TRY(watch_flow(simulation, error)); /* the deeper cause, where both fail */
    TRY(coupled);
    TRY(watch_bodies(simulation, error));
    measure_interiors(simulation);
    output_forces(simulation);
    structure_accept(simulation->structure);
    output_signals(simulation);
    return STATUS_OK;
}

Status simulation_step(Simulation *simulation, Notes *notes, Error *error) {
    if (simulation->clock.steps == 0)
        TRY(leak_check(simulation, notes, error));
    const double since = machine_seconds();
    simulation->fluid->threads = pace_threads(&simulation->pace);
    const Status status = step(simulation, error);
    if (status != STATUS_OK) {
        error_prefix(error, "at t = %g, ",
                     simulation_time(simulation) + simulation->spec->time.step);
        return status;
    }
    simulation->clock.steps++;
    watch_for_warnings(simulation, notes);
    pace_record(&simulation->pace, machine_seconds() - since);
    return STATUS_OK;
}

size_t simulation_steps(const Simulation *simulation) {
    return (size_t)simulation->clock.steps;
}

double simulation_time(const Simulation *simulation) {
    return simulation->clock.steps * simulation->spec->time.step;
}

const StateArray *simulation_state(Simulation *simulation, size_t *count) {
    *count = simulation->state.count;
    return simulation->state.arrays;
}

Status simulation_restored(Simulation *simulation, Error *error) {
    simulation->coupler.speed = simulation->clock.speed;
    simulation->pressure_step = -1;
    structure_restored(simulation->structure);
    return coupler_restored(&simulation->coupler, simulation->clock.offset, error);
}

Status simulation_adopt(Simulation *simulation, Simulation *other, Notes *notes, Error *error) {
    Fluid *fluid = simulation->fluid;
    Clock *clock = &simulation->clock;
    const Body *followed = simulation->followed;
    const Vec drawn = followed ? followed->nodes[0].at : (Vec){0, 0};
    structure_adopt(simulation->structure, other->structure, notes);
    if (followed)
        clock->offset = vec_sub(followed->nodes[0].at, drawn);
    /* The flow keeps its place around a body that both grids follow. */
    const bool both_follow = followed && other->followed;
    fluid->ops->adopt(fluid, other->fluid,
                      both_follow ? (Vec){0, 0} : vec_sub(other->clock.offset, clock->offset));
    if (coupler_restored(&simulation->coupler, clock->offset, error) != STATUS_OK ||
        watch_bodies(simulation, error) != STATUS_OK) {
        error_prefix(error, "in the state to start from, ");
        return STATUS_BAD_INPUT;
    }
    for (size_t b = 0; b < simulation->spec->body_count; b++)
        simulation->inner_spin[b] = interior_spin(
            &simulation->interiors[b], &simulation->structure->bodies[b], fluid, clock->offset);
    output_signals(simulation);
    return STATUS_OK;
}
