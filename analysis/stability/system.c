#include "analysis/stability/system.h"

#include <string.h>

#include "analysis/stability/terms.h"

/* Complex factors take at least this many bytes, times log2 of the cells, for each cell. */
static const double LEAST_BYTES = 300;
/* MUMPS, METIS and ARPACK count with 32 bits. */
static const double CELLS_TO_REFUSE = 3e7;

static Status check_free_body(const BodySpec *body, Error *error) {
    static const char *const freedoms[3] = {"x", "y", "turn"};
    for (size_t k = 0; k < 3; k++)
        if (!body->locked[k] && body->spring[k] == 0 && (k < 2 || body->shape.kind == SHAPE_CIRCLE))
            return BAD_INPUT(error,
                             "nothing holds '%s' in its freedom %s, so it has no place of rest. "
                             "Add %s to %s.lock, or give it a spring in %s.stiffness",
                             body->name, freedoms[k], freedoms[k], body->name, body->name);
    return STATUS_OK;
}

static Status check_case(const Case *spec, Error *error) {
    if (plan_fluid(spec) != &OPEN_FLUID)
        return BAD_INPUT(error, "stability analysis covers open flows only. Leave out [walls]");
    for (const BodySpec *body = spec->bodies; body < spec->bodies + spec->body_count; body++) {
        if (body->type == BODY_MOVING)
            return BAD_INPUT(error,
                             "'%s' has a prescribed motion, so the case has no steady state. Make "
                             "it fixed, or run the case and use ibfsi-dmd",
                             body->name);
        if (body->type == BODY_FREE)
            TRY(check_free_body(body, error));
        if (body->type != BODY_FIXED && !delta_get(spec->grid.delta)->slope)
            return BAD_INPUT(error, "the hat kernel has corners, so the equations of a body that "
                                    "can move have no derivative. Set grid.delta = roma-smooth");
    }
    if (spec->body_count == 0)
        return BAD_INPUT(error, "the case has no body, so its flow is uniform and stable. Add one");
    if (spec->grid.follow)
        return BAD_INPUT(error, "a steady state needs a grid at rest. Set grid.follow = none");
    if (spec->solver.coupling == COUPLING_SUBDOMAIN)
        return BAD_INPUT(error, "the subdomain coupling only approximates the equations. Set "
                                "solver.coupling = lattice");
    return STATUS_OK;
}

Status system_check_size(const Case *spec, double memory, Error *error) {
    const GridSpec *grid = &spec->grid;
    const double cells = (grid->x.high - grid->x.low) * (grid->y.high - grid->y.low) *
                         grid->levels / (grid->spacing * grid->spacing);
    const double bytes = LEAST_BYTES * cells * log2(cells);
    if (bytes > memory || cells > CELLS_TO_REFUSE)
        return BAD_INPUT(
            error,
            "the sparse LU of %.0f cells needs over %.3g GB of memory, and may use %.3g "
            "GB. Raise grid.spacing, narrow grid.x and grid.y, or raise --memory",
            cells, bytes / 1e9, memory / 1e9);
    return STATUS_OK;
}

static void weigh_flow(System *system) {
    const Nest *nest = &system->fluid->nest;
    const double speed = system->speed, root = sqrt((double)system->psi);
    for (size_t level = 0; level < nest->levels; level++) {
        const double h = nest_spacing(nest, level), length = system->length * h / nest->spacing;
        for (size_t j = 0; j <= nest->mesh.ny; j++)
            for (size_t i = 0; i <= nest->mesh.nx; i++) {
                const size_t omega = system_node(system, level, i, j), psi = system->psi + omega;
                const bool inner = i > 0 && j > 0 && i < nest->mesh.nx && j < nest->mesh.ny;
                system->weight[omega] = h / (speed * root);
                system->weight[psi] = 1 / (speed * length * root);
                system->row_weight[omega] =
                    h / speed * (flow_is_active(nest, level, i, j) ? h / speed : 1);
                system->row_weight[psi] = (inner ? h : 1 / h) / speed;
            }
    }
}

/* Of the flow, of weight and of bending. */
static double force_scale(const System *system) {
    const Structure *structure = system->structure;
    double force = system->speed * system->speed * system->length;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        force += body->spec->bending_stiffness / (body->outline.size * body->outline.size);
        for (size_t k = 0; k < body->node_count; k++)
            force += fabs(body->nodes[k].mass) * vec_length(structure->spec->flow.gravity);
    }
    return force;
}

static void weigh_node(System *system, const Node *node, double force) {
    const double speed = system->speed, length = system->length;
    for (const Link *link = node->links; link < node->links + node->link_count; link++) {
        const double unit = link->now.angular != 0 ? 1 : length; /* of the DOF */
        const size_t q = system->q + link->dof, w = system->w + link->dof;
        system->weight[q] = 1 / (unit * sqrt((double)system->structure->dofs));
        system->weight[w] = system->weight[q] * length / speed;
        system->row_weight[q] = length / (unit * speed);
        system->row_weight[w] = unit / (force * length);
    }
}

static void weigh_bodies(System *system) {
    const double force = force_scale(system);
    const Structure *structure = system->structure;
    for (size_t b = 0; b < structure->body_count; b++)
        for (size_t k = 0; k < structure->bodies[b].node_count; k++)
            weigh_node(system, &structure->bodies[b].nodes[k], force);
    for (size_t k = system->f; k < system->size; k++) {
        system->weight[k] = 0.03 / (system->speed * system->speed * system->length);
        system->row_weight[k] = 1 / system->speed;
    }
}

static Status build(System *system, const Case *spec, Error *error) {
    TRY(simulation_create(spec, &system->simulation, error));
    Simulation *simulation = system->simulation;
    const Structure *structure = system->structure = simulation->structure;
    const FluidGrid *grid = &simulation->fluid->grid;
    system->surface = &simulation->coupler.surface;
    system->fluid = (OpenFluid *)simulation->fluid;
    system->spacing = grid->spacing;
    system->width = grid->nx + 1;
    system->nodes = system->width * (grid->ny + 1);
    system->psi = grid->levels * system->nodes;
    system->q = 2 * system->psi;
    system->w = system->q + structure->dofs;
    system->f = system->w + structure->dofs;
    system->size = system->f + 2 * structure->markers;
    system->speed = simulation->clock.speed;
    system->least_length = INFINITY;
    system->knobs = (Knobs){.viscosity = spec->flow.viscosity, .load = 1};
    system->weight = POOL_NEW(&system->pool, double, system->size);
    system->row_weight = POOL_NEW(&system->pool, double, system->size);
    system->carriers = POOL_NEW(&system->pool, const Node *, structure->markers);
    system->loads = POOL_NEW(&system->pool, Vec, structure->markers);
    TRY(pool_check(&system->pool, error));
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        system->length = fmax(system->length, body->outline.size);
        system->least_length = fmin(system->least_length, body->outline.size);
        for (size_t k = 0; k < body->outline.count; k++)
            system->carriers[body->first_marker + k] = body_marker_node(body, k);
    }
    weigh_flow(system);
    weigh_bodies(system);
    return STATUS_OK;
}

Status system_create(const Case *spec, System **system, Error *error) {
    TRY(check_case(spec, error));
    Pool pool = {0};
    System *fresh = POOL_NEW(&pool, System, 1);
    TRY(pool_check(&pool, error));
    fresh->pool = pool;
    const Status status = build(fresh, spec, error);
    if (status == STATUS_OK)
        *system = fresh;
    else
        system_destroy(fresh);
    return status;
}

void system_destroy(System *system) {
    if (!system)
        return;
    simulation_destroy(system->simulation);
    pool_release(&system->pool);
}

Status system_evaluate(System *system, const double *y, double *residual, Sparse *jacobian,
                       Error *error) {
    TRY(system_place(system, y, error));
    memset(residual, 0, system->size * sizeof *residual);
    if (jacobian)
        sparse_clear(jacobian, system->size);
    const Terms terms = {system, y, residual, jacobian};
    flow_terms(&terms);
    marker_terms(&terms);
    TRY(body_terms(&terms, error));
    return jacobian ? sparse_check(jacobian, error) : STATUS_OK;
}

double system_misfit(const System *system, const double *residual) {
    double largest = 0;
    for (size_t k = 0; k < system->size && !isnan(largest); k++) {
        const double size = fabs(system->row_weight[k] * residual[k]);
        largest = size <= largest ? largest : size;
    }
    return largest;
}
