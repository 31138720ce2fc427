/* What a simulation shows: snapshots and signals. */
#include <stdio.h>
#include <string.h>

#include "solver/parts.h"

static const char *const FIELD_NAMES[] = {"u", "v", "vorticity", "pressure"}; /* by FIELD_ bit */
static const char *const FORCE_NAMES[] = {"cd", "cl", "cm"};
static const char *const PROBE_NAMES[] = {"u", "v", "vorticity"};
static const char *const SOLVER_NAMES[] = {"iterations", "slip", "cfl"};

enum { FIELDS = sizeof FIELD_NAMES / sizeof *FIELD_NAMES, TRIPLE = 3 };

static size_t own_signals(const Body *body) {
    size_t count = 0;
    while (count < BODY_SIGNALS_MAX && body->kind->signal_names[count])
        count++;
    return count;
}

static bool has_pose(const Body *body) {
    return body->spec->type != BODY_FIXED && !body->kind->deform;
}

static size_t stored_levels(const Case *spec, const FluidGrid *grid) {
    const size_t asked = (size_t)spec->output.levels;
    return !spec->output.fields ? 0 : asked > 0 && asked < grid->levels ? asked : grid->levels;
}

void output_count(const Structure *structure, const FluidGrid *grid, Plan *plan) {
    const Case *spec = structure->spec;
    plan->snapshot_values = (size_t)__builtin_popcount(spec->output.fields) *
                                stored_levels(spec, grid) * (grid->nx + 1) * (grid->ny + 1) +
                            6 * structure->markers + (spec->grid.follow ? 2 : 0);
    plan->signal_count = TRIPLE * (structure->body_count + spec->output.probe_count + 1);
    for (size_t b = 0; b < structure->body_count; b++) {
        plan->snapshot_values += has_pose(&structure->bodies[b]) ? 2 * TRIPLE : 0;
        plan->signal_count += own_signals(&structure->bodies[b]);
    }
}

static Status add_level(Simulation *simulation, size_t level, Error *error) {
    SCOPED_POOL(scratch);
    const Fluid *fluid = simulation->fluid;
    LayoutGrid grid = {.nx = fluid->grid.nx + 1, .ny = fluid->grid.ny + 1};
    double *x = POOL_NEW(&scratch, double, grid.nx), *y = POOL_NEW(&scratch, double, grid.ny);
    TRY(pool_check(&scratch, error));
    for (size_t i = 0; i < grid.nx; i++)
        x[i] = fluid->ops->node(fluid, level, i, 0).x;
    for (size_t j = 0; j < grid.ny; j++)
        y[j] = fluid->ops->node(fluid, level, 0, j).y;
    snprintf(grid.name, sizeof grid.name, "level%zu", level);
    grid.x = x;
    grid.y = y;
    TRY(layout_add_grid(&simulation->layout, &simulation->pool, &grid, error));
    for (unsigned k = 0; k < FIELDS; k++)
        if (simulation->spec->output.fields & 1U << k)
            TRY(layout_add_quantity(&simulation->layout, &simulation->pool, PART_FIELD, level,
                                    FIELD_NAMES[k], error));
    return STATUS_OK;
}

static Status describe_snapshot(Simulation *simulation, Error *error) {
    static const char *const quantities[] = {"position", "velocity", "stress", "pose", "rate"};
    Layout *layout = &simulation->layout;
    Pool *pool = &simulation->pool;
    for (size_t l = 0; l < stored_levels(simulation->spec, &simulation->fluid->grid); l++)
        TRY(add_level(simulation, l, error));
    for (size_t b = 0; b < simulation->structure->body_count; b++) {
        const Body *body = &simulation->structure->bodies[b];
        TRY(layout_add_body(layout, pool, &body->layout, error));
        for (size_t k = 0; k < (has_pose(body) ? 5 : 3); k++)
            TRY(layout_add_quantity(layout, pool, PART_BODY, b, quantities[k], error));
    }
    const Part offset = {.kind = PART_PLAIN, .quantity = "offset", .rank = 1, .shape = {2}};
    return simulation->followed ? layout_add_part(layout, pool, &offset, error) : STATUS_OK;
}

static void name_signals(Simulation *simulation, const char *owner, const char *const *names,
                         size_t count) {
    for (size_t k = 0; k < count; k++)
        simulation->signal_names[simulation->signal_count++] =
            pool_format(&simulation->pool, "%s/%s", owner, names[k]);
}

Status output_init(Simulation *simulation, Error *error) {
    const Structure *structure = simulation->structure;
    const OutputSpec *output = &simulation->spec->output;
    Plan counts;
    output_count(structure, &simulation->fluid->grid, &counts);
    simulation->signal_names = POOL_NEW(&simulation->pool, const char *, counts.signal_count);
    simulation->signals = POOL_NEW(&simulation->pool, double, counts.signal_count);
    TRY(pool_check(&simulation->pool, error));
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        name_signals(simulation, body->spec->name, FORCE_NAMES, TRIPLE);
        name_signals(simulation, body->spec->name, body->kind->signal_names, own_signals(body));
    }
    for (size_t k = 0; k < output->probe_count; k++)
        name_signals(simulation, output->probes[k].name, PROBE_NAMES, TRIPLE);
    name_signals(simulation, "solver", SOLVER_NAMES, TRIPLE);
    simulation->pressure_step = -1;
    TRY(pool_check(&simulation->pool, error));
    return describe_snapshot(simulation, error);
}

/* The markers feel the fluid on both sides. What the inner fluid gained, they gave it. */
static Twist outside_force(const Simulation *simulation, const Body *body) {
    const Vec about = body->nodes[0].at;
    Twist total = {{0, 0}, 0};
    for (size_t m = body->first_marker; m < body->first_marker + body->outline.count; m++) {
        const Vec force = simulation->coupler.force[m];
        const Vec arm = vec_sub(simulation->structure->position[m], about);
        total = twist_step(total, -1, (Twist){force, vec_cross(arm, force)});
    }
    if (!body->outline.closed)
        return total;
    const Node *centroid = &body->nodes[RIGID_CENTROID];
    const Vec gain = vec_scale(body->outline.area / simulation->spec->time.step,
                               vec_sub(centroid->velocity.linear, centroid->past->velocity.linear));
    const double turning = vec_cross(vec_sub(centroid->at, about), gain);
    return twist_step(total, 1, (Twist){gain, turning + centroid->past->load.angular});
}

void output_forces(Simulation *simulation) {
    const Structure *structure = simulation->structure;
    double *values = simulation->signals;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        const Twist force = outside_force(simulation, body);
        values[0] = 2 * force.linear.x;
        values[1] = 2 * force.linear.y;
        values[2] = 2 * force.angular;
        values += TRIPLE + own_signals(body);
    }
}

void output_signals(Simulation *simulation) {
    const Structure *structure = simulation->structure;
    const OutputSpec *output = &simulation->spec->output;
    double *values = simulation->signals;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        if (body->kind->signals)
            body->kind->signals(body, values + TRIPLE);
        values += TRIPLE + own_signals(body);
    }
    for (size_t k = 0; k < output->probe_count; k++) {
        FlowSample sample;
        simulation->fluid->ops->sample(simulation->fluid, &output->probes[k].at, 1, &sample);
        *values++ = sample.velocity.x;
        *values++ = sample.velocity.y;
        *values++ = sample.vorticity;
    }
    values[0] = (double)simulation->coupler.iterations;
    values[1] = simulation->coupler.slip;
    values[2] = simulation->fluid->cfl;
}

static void fill_field(Simulation *simulation, const Part *part, Span rows, double *values) {
    Fluid *fluid = simulation->fluid;
    unsigned k = 0;
    while (k + 1 < FIELDS && strcmp(FIELD_NAMES[k], part->quantity) != 0)
        k++;
    if (1U << k == FIELD_PRESSURE && simulation->pressure_step != simulation->clock.steps) {
        fluid->ops->find_pressure(fluid, simulation->coupler.surface.stencils,
                                  simulation->coupler.force, simulation->structure->markers);
        simulation->pressure_step = simulation->clock.steps;
    }
    const Span lines = {rows.first / part->shape[1], rows.count / part->shape[1]};
    fluid->ops->fill(fluid, part->owner, 1U << k, lines, values);
}

static void fill_body(const Simulation *simulation, const Part *part, double *values) {
    const Structure *structure = simulation->structure;
    const Body *body = &structure->bodies[part->owner];
    const Node *centre = &body->nodes[RIGID_MASS];
    const size_t bytes = part->rows * sizeof *values, first = body->first_marker;
    if (strcmp(part->quantity, "position") == 0)
        memcpy(values, structure->position + first, bytes);
    else if (strcmp(part->quantity, "velocity") == 0)
        memcpy(values, structure->velocity + first, bytes);
    else if (strcmp(part->quantity, "pose") == 0)
        memcpy(values, &(Twist){vec_sub(centre->at, centre->rest), rigid_deflection(body)}, bytes);
    else if (strcmp(part->quantity, "rate") == 0)
        memcpy(values, &centre->velocity, bytes);
    else
        for (size_t k = 0; k < body->outline.count; k++)
            ((Vec *)values)[k] =
                vec_scale(-1 / body->outline.length[k], simulation->coupler.force[first + k]);
}

void simulation_fill(Simulation *simulation, const Part *part, Span rows, double *values) {
    if (part->kind == PART_FIELD)
        fill_field(simulation, part, rows, values);
    else if (part->kind == PART_BODY)
        fill_body(simulation, part, values);
    else
        memcpy(values, &simulation->clock.offset, sizeof(Vec));
}

const Layout *simulation_layout(const Simulation *simulation) {
    return &simulation->layout;
}

const char *const *simulation_signal_names(const Simulation *simulation, size_t *count) {
    *count = simulation->signal_count;
    return simulation->signal_names;
}

const double *simulation_signals(const Simulation *simulation) {
    return simulation->signals;
}
