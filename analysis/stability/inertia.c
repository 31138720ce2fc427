/* The matrix B of the time derivatives. */
#include "analysis/stability/terms.h"

static void add_vorticity(const System *system, Sparse *inertia) {
    const Nest *nest = &system->fluid->nest;
    for (size_t level = 0; level < nest->levels; level++)
        for (size_t j = 1; j < nest->mesh.ny; j++)
            for (size_t i = 1; i < nest->mesh.nx; i++) {
                const size_t node = system_node(system, level, i, j);
                if (flow_is_active(nest, level, i, j))
                    sparse_add(inertia, node, node, 1);
            }
}

/* The moment that spins up the fluid inside a body goes back to the body. `slope` is that of the
 * fluid's angular momentum with the unknown `column`. */
static void add_spin(const System *system, const Body *body, size_t column, double slope,
                     Sparse *inertia) {
    const Node *centroid = &body->nodes[RIGID_CENTROID];
    for (const Link *link = centroid->links; link < centroid->links + centroid->link_count; link++)
        if (link->now.angular != 0)
            sparse_add(inertia, system->w + link->dof, column, -link->now.angular * slope);
}

/* A point's velocity is bilinear between nodes, and a node's is a central difference. */
static void add_spin_by_flow(const System *system, const Body *body, Vec point, double area,
                             Sparse *inertia) {
    const FluidGrid *grid = &system->fluid->fluid.grid;
    const Vec at = fluid_cells(grid, point), arm = vec_sub(point, body->nodes[RIGID_CENTROID].at);
    for (size_t j = (size_t)at.y; j <= (size_t)at.y + 1; j++)
        for (size_t i = (size_t)at.x; i <= (size_t)at.x + 1; i++) {
            const double share = (1 - fabs(at.x - (double)i)) * (1 - fabs(at.y - (double)j));
            const Vec gain = vec_scale(area * share / (2 * grid->spacing), arm);
            const size_t psi = system->psi + system_node(system, 0, i, j), up = grid->nx + 1;
            add_spin(system, body, psi + 1, -gain.x, inertia);
            add_spin(system, body, psi - 1, gain.x, inertia);
            add_spin(system, body, psi + up, -gain.y, inertia);
            add_spin(system, body, psi - up, gain.y, inertia);
        }
}

/* The angular momentum is linear in w, and piecewise a low polynomial in the body's place, so a
 * central difference gives its slope to rounding. */
static double spin_slope(const System *system, const Body *body, Interior *interior, double *value,
                         double step) {
    const double middle = *value;
    double spin[2];
    for (int side = 0; side < 2; side++) {
        *value = middle + (side ? step : -step);
        structure_take_state(system->structure);
        spin[side] = interior_spin(interior, body, system->simulation->fluid, (Vec){0, 0});
    }
    *value = middle;
    structure_take_state(system->structure);
    return (spin[1] - spin[0]) / (2 * step);
}

static void add_interior(const System *system, const Body *body, Interior *interior,
                         Sparse *inertia) {
    const Node *centroid = &body->nodes[RIGID_CENTROID];
    const Coordinates *state = &system->structure->state;
    for (size_t k = 0; k < centroid->link_count; k++) {
        const size_t dof = centroid->links[k].dof;
        const double step = 1e-7 * (centroid->links[k].now.angular != 0 ? 1 : system->length);
        add_spin(system, body, system->q + dof,
                 spin_slope(system, body, interior, state->q + dof, step), inertia);
        add_spin(system, body, system->w + dof,
                 spin_slope(system, body, interior, state->w + dof, 1), inertia);
    }
    interior_spin(interior, body, system->simulation->fluid, (Vec){0, 0}); /* places its points */
    for (size_t k = 0; k < interior->count; k++)
        add_spin_by_flow(system, body, interior->points[k], interior->area[k], inertia);
}

Status system_inertia(System *system, const double *y, Sparse *inertia, Error *error) {
    Structure *structure = system->structure;
    TRY(system_store(system, y, error));
    sparse_clear(inertia, system->size);
    add_vorticity(system, inertia);
    for (size_t k = system->q; k < system->w; k++)
        sparse_add(inertia, k, k, 1);
    envelope_clear(&structure->tangent);
    for (size_t b = 0; b < structure->body_count; b++) {
        const Body *body = &structure->bodies[b];
        for (size_t k = 0; k < body->node_count; k++)
            node_add_mass(&body->nodes[k], 1, &structure->tangent);
        if (system->simulation->interiors[b].count > 0)
            add_interior(system, body, &system->simulation->interiors[b], inertia);
    }
    add_tangent(structure, 1, system->w, system->w, inertia);
    return sparse_check(inertia, error);
}
