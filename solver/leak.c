/* A closed body's markers carry the fluid inside it, whose mass is therefore taken off the body's.
 * Markers that leak feel less than that, and can leave a light body with a negative mass. */
#include <lapacke.h>
#include <string.h>

#include "solver/parts.h"

enum { OWN_DOFS = 3 };

/* Circles have failed with up to 0.2 of the inner fluid's mass left. */
static const double SHARE_TO_WARN = 0.25;

typedef struct {
    double at[OWN_DOFS][OWN_DOFS];
} Mass;

/* How a node moves with one of its body's own DOFs. */
static Twist motion_of(const Body *body, const Node *node, size_t dof) {
    for (const Link *link = node->links; link < node->links + node->link_count; link++)
        if (link->dof == body->first_dof + dof)
            return link->now;
    return (Twist){{0, 0}, 0};
}

/* Whether the body resists every motion, if so much more of the inner fluid's mass is taken off. */
static bool is_positive(const Body *body, Mass mass, double more) {
    for (const Node *node = body->nodes; node < body->nodes + body->node_count; node++)
        for (size_t i = 0; i < body->dof_count; i++)
            for (size_t j = 0; j < body->dof_count; j++) {
                const Twist a = motion_of(body, node, i), b = motion_of(body, node, j);
                mass.at[i][j] +=
                    (node->mass + more * fmin(node->mass, 0)) * vec_dot(a.linear, b.linear) +
                    node->inertia * a.angular * b.angular;
            }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)body->dof_count, mass.at[0], OWN_DOFS) ==
           0;
}

/* What the markers feel in one step: dt J^T B^-1 J, with J their motion. `known` is false if B,
 * which is only an estimate, is not definite. */
static Status find_felt_mass(const Simulation *simulation, const Body *body, Mass *mass,
                             bool *known, Error *error) {
    SCOPED_POOL(scratch);
    const Surface *surface = &simulation->coupler.surface;
    const Stencil *stencils = surface->stencils + body->first_marker;
    const size_t count = body->outline.count, rows = 2 * count, dofs = body->dof_count;
    double *matrix = POOL_NEW(&scratch, double, rows *rows);
    Vec *motion = POOL_NEW(&scratch, Vec, dofs * count),
        *force = POOL_NEW(&scratch, Vec, dofs * count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < count; k++) {
        double *x = matrix + 2 * k * rows, *y = x + rows;
        simulation->fluid->ops->mobility(simulation->fluid, stencils + k, stencils, k + 1, (Vec *)x,
                                         (Vec *)y);
        x[2 * k] += 1e-6 * surface->self_mobility; /* a closed body barely feels a pressure */
        y[2 * k + 1] += 1e-6 * surface->self_mobility;
        for (size_t i = 0; i < dofs; i++)
            motion[i * count + k] = twist_at(motion_of(body, &body->nodes[RIGID_PIVOT], i),
                                             simulation->structure->arm[body->first_marker + k]);
    }
    memcpy(force, motion, dofs * count * sizeof *force);
    *known = LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', (int)rows, (int)dofs, matrix, (int)rows,
                                (double *)force, (int)rows) == 0;
    for (size_t i = 0; i < dofs; i++)
        for (size_t j = 0; j < dofs; j++)
            for (size_t k = 0; k < count; k++)
                mass->at[i][j] += simulation->spec->time.step *
                                  vec_dot(motion[i * count + k], force[j * count + k]);
    return STATUS_OK;
}

/* A damper, or a spring too stiff for the step, holds a body as a mass does. */
static Mass with_restraints(const Simulation *simulation, const Body *body, Mass mass) {
    const Restraint *own = simulation->structure->restraints + body->first_dof;
    const double dt = simulation->spec->time.step;
    for (size_t k = 0; k < body->dof_count; k++)
        mass.at[k][k] += dt * (own[k].damper + dt * own[k].spring);
    return mass;
}

static Status check_body(const Simulation *simulation, const Body *body, Notes *notes,
                         Error *error) {
    Mass felt = {{{0}}};
    bool known;
    if (body->dof_count == 0 || !body->outline.closed || is_positive(body, felt, SHARE_TO_WARN))
        return STATUS_OK;
    TRY(find_felt_mass(simulation, body, &felt, &known, error));
    if (!known || is_positive(body, felt, SHARE_TO_WARN))
        return STATUS_OK;
    const bool has_gaps = simulation->spec->grid.marker_spacing > 1;
    const char *cure = has_gaps ? "Set grid.marker_spacing = 1" : "Make it heavier";
    if (!is_positive(body, with_restraints(simulation, body, felt), 0))
        return FAILURE(error,
                       "'%s' is so light, and so much fluid leaks between its markers, that its "
                       "net mass is negative and it would move against the force. %s",
                       body->spec->name, cure);
    if (has_gaps)
        notes_add(notes,
                  "'%s' is so light, and so much fluid leaks between its markers, that its quick "
                  "motions are far too large and the run may fail. %s",
                  body->spec->name, cure);
    return STATUS_OK;
}

Status leak_check(const Simulation *simulation, Notes *notes, Error *error) {
    const Structure *structure = simulation->structure;
    if (simulation->spec->solver.coupling == COUPLING_MOVING_FORCE)
        return STATUS_OK; /* plan.c has its limit */
    for (size_t b = 0; b < structure->body_count; b++)
        TRY(check_body(simulation, &structure->bodies[b], notes, error));
    return STATUS_OK;
}
