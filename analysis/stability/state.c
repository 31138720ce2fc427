/* States, between the vector y and the simulation. */
#include <string.h>

#include "analysis/stability/terms.h"

static void place_bodies(const System *system, const double *y) {
    Structure *structure = system->structure;
    memcpy(structure->state.q, y + system->q, structure->dofs * sizeof *y);
    memcpy(structure->state.w, y + system->w, structure->dofs * sizeof *y);
    structure_take_state(structure);
}

Status system_place(System *system, const double *y, Error *error) {
    place_bodies(system, y);
    for (size_t m = 0; m < system->structure->markers; m++) {
        const Vec at = system->structure->position[m];
        if (!fluid_holds(&system->fluid->fluid.grid, at))
            return FAILURE(error,
                           "a body reaches the edge of the finest grid at (%.4g, %.4g); a wider "
                           "grid.x or grid.y gives it room",
                           at.x, at.y);
    }
    TRY(surface_place(system->surface, (Vec){0, 0}, error));
    surface_weigh(system->surface);
    return STATUS_OK;
}

double *system_flow_line(const System *system, size_t line) {
    const OpenFluid *fluid = system->fluid;
    const size_t lines = fluid->nest.mesh.ny + 1, level = line / lines % fluid->nest.levels;
    const Field *field = line / lines < fluid->nest.levels ? &fluid->omega : &fluid->psi;
    return field->level[level] + line % lines * fluid->nest.mesh.stride;
}

Status system_store(System *system, const double *y, Error *error) {
    Simulation *simulation = system->simulation;
    const size_t width = system->width;
    TRY(system_place(system, y, error));
    for (size_t line = 0; line < system->q / width; line++)
        memcpy(system_flow_line(system, line), y + line * width, width * sizeof *y);
    memcpy(simulation->coupler.force, y + system->f, system->structure->markers * sizeof(Vec));
    for (size_t b = 0; b < system->structure->body_count; b++)
        simulation->inner_spin[b] =
            interior_spin(&simulation->interiors[b], &system->structure->bodies[b],
                          simulation->fluid, (Vec){0, 0});
    simulation->pressure_step = -1;
    output_forces(simulation);
    output_signals(simulation);
    return STATUS_OK;
}

/* Where marker k's share of the outline starts, from 0 to 1. */
static double share_start(const Outline *outline, size_t k) {
    const double count = (double)outline->count;
    return outline->closed ? (double)k / count : fmin(1, fmax(0, ((double)k - 0.5) / (count - 1)));
}

/* Each marker takes the force on its share of the outline, so the total is kept. */
static void adopt_forces(const Body *body, const Body *old, const Vec *old_force, Vec *force) {
    for (size_t k = 0, j = 0; k < body->outline.count && j < old->outline.count;) {
        const double start = share_start(&body->outline, k),
                     end = share_start(&body->outline, k + 1);
        const double from = share_start(&old->outline, j), to = share_start(&old->outline, j + 1);
        force[k] =
            vec_step(force[k], (fmin(end, to) - fmax(start, from)) / (to - from), old_force[j]);
        if (end < to)
            k++;
        else
            j++;
    }
}

Status system_adopt(System *system, Simulation *other, double *y, Notes *notes, Error *error) {
    const Structure *structure = system->structure;
    const size_t width = system->width;
    TRY(simulation_adopt(system->simulation, other, notes, error));
    memset(y, 0, system->size * sizeof *y);
    for (size_t line = 0; line < system->q / width; line++)
        memcpy(y + line * width, system_flow_line(system, line), width * sizeof *y);
    memcpy(y + system->q, structure->state.q, structure->dofs * sizeof *y);
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        const Body *old = structure_find(other->structure, body->spec->name);
        if (old)
            adopt_forces(body, old, other->coupler.force + old->first_marker,
                         (Vec *)(y + system->f) + body->first_marker);
    }
    return STATUS_OK;
}

/* From the support outward, each element takes the turn and the length that the change gives it
 * to first order. Corrects y, which has taken the change itself, by what is left over. */
static void bend_beam(const System *system, const Body *beam, double factor, const double *change,
                      double *y) {
    Vec extra = {0, 0};
    for (const Node *node = beam->nodes + 1; node < beam->nodes + beam->node_count; node++) {
        const Vec chord = vec_sub(node->at, node[-1].at);
        const Vec step =
            vec_scale(factor, vec_sub(node_motion(node, change + system->q).linear,
                                      node_motion(node - 1, change + system->q).linear));
        const double square = vec_dot(chord, chord);
        const Vec bent = vec_scale(1 + vec_dot(chord, step) / square,
                                   vec_turn(chord, vec_cross(chord, step) / square));
        extra = vec_add(extra, vec_sub(bent, vec_add(chord, step)));
        for (const Link *link = node->links; link < node->links + node->link_count; link++)
            y[system->q + link->dof] += vec_dot(link->now.linear, extra);
    }
}

void system_advance(System *system, double *y, double factor, const double *change) {
    const Structure *structure = system->structure;
    place_bodies(system, y);
    for (size_t k = 0; k < system->size; k++)
        y[k] += factor * change[k];
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++)
        if (body->kind->deform && body->spec->tip_support == SUPPORT_FREE)
            bend_beam(system, body, factor, change, y);
}

double system_reach(const System *system, const double *change) {
    double reach = 0;
    for (size_t m = 0; m < system->structure->markers; m++) {
        const Twist motion = node_motion(system->carriers[m], change + system->q);
        reach = fmax(reach, vec_length(twist_at(motion, system->structure->arm[m])));
    }
    return reach;
}

Status system_snapshot(System *system, const double *y, double *snapshot, Error *error) {
    const Layout *layout = simulation_layout(system->simulation);
    TRY(system_store(system, y, error));
    for (const Part *part = layout->parts; part < layout->parts + layout->part_count; part++)
        simulation_fill(system->simulation, part, (Span){0, part->rows}, snapshot + part->first);
    return STATUS_OK;
}

double system_clearance(const System *system) {
    const FluidGrid *grid = &system->fluid->fluid.grid;
    double least = INFINITY;
    for (size_t m = system->structure->still_markers; m < system->structure->markers; m++) {
        const Vec at = system->surface->stencils[m].at;
        least = fmin(
            least, fmin(fmin(at.x, (double)grid->nx - at.x), fmin(at.y, (double)grid->ny - at.y)));
    }
    return least;
}
