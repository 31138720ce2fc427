/* A rigid body on a torsional spring and damper. Its one DOF is its turn against its parent. The
 * inertial terms of the parent's motion (Nair and Goza, equation 42) follow from its nodes' links.
 */
#include "solver/body/body.h"
#include "solver/body/contact.h"

static Status build(Body *body, BodyWorks *works, Error *error) {
    const BodySpec *spec = body->spec;
    TRY(rigid_build(body, works, 1, error));
    Node *centre = &body->nodes[RIGID_MASS];
    body->nodes[RIGID_PIVOT].rest = spec->hinge;
    if (spec->has_center_of_mass)
        centre->rest = spec->center_of_mass;
    const double arm = vec_distance(centre->rest, spec->hinge), least = spec->mass * arm * arm;
    works->key = "inertia";
    if (spec->inertia < least * (1 - 1e-9))
        return BAD_INPUT(error,
                         "the inertia is about the hinge, so a mass of %g at %g from it needs at "
                         "least %g. Add mass times that distance squared",
                         spec->mass, arm, least);
    centre->mass = spec->mass;
    centre->inertia = fmax(0, spec->inertia - least);
    body->dof_count = 1;
    body->layout.inertia[0] = body->layout.inertia[1] = centre->mass;
    body->layout.inertia[2] = centre->inertia;
    body->layout.spring[2] = spec->stiffness;
    body->own = POOL_NEW(works->pool, Range, 1);
    TRY(pool_check(works->pool, error));
    works->key = NULL;
    if (body->parent && !contact_swing(&body->outline, spec->hinge, &body->parent->outline,
                                       works->spec->grid.spacing / 2, body->own))
        return BAD_INPUT(
            error,
            "'%s' lies on or in its parent, so it has no side to swing on. Draw its tip "
            "more than a quarter of a cell clear",
            spec->name);
    return STATUS_OK;
}

static void place(Body *body, const Coordinates *state) {
    Node *hinge = &body->nodes[RIGID_PIVOT];
    node_ride(hinge, body_carrier(body->parent, hinge->rest));
    node_move(hinge, state, body->first_dof, 2);
    rigid_follow_pivot(body);
}

/* Its own, and the added inertia of a plate about its edge. */
static double inertia_in_fluid(const Body *body) {
    return body->spec->inertia + 9 * M_PI / 128 * pow(body->outline.size, 4);
}

/* The stops are as stiff as one step can resolve. */
static void restrain(const Body *body, const Case *spec, Restraint *restraint) {
    *restraint = (Restraint){.spring = body->spec->stiffness, .damper = body->spec->damping};
    if (!body->parent)
        return;
    restraint->range = *(const Range *)body->own;
    restraint->stop = inertia_in_fluid(body) / (spec->time.step * spec->time.step);
}

static void adopt(Body *body, const Coordinates *state, const Body *other) {
    const Node *old = &other->nodes[RIGID_PIVOT];
    state->q[body->first_dof] = rigid_deflection(other);
    state->w[body->first_dof] =
        old->velocity.angular - body_carrier(other->parent, old->rest)->velocity.angular;
}

/* Of the tip, after a fall from upright. */
static double speed(Body *body, const Case *spec) {
    const double size = body->outline.size, mass = fabs(body->spec->mass - body->outline.area);
    return size * sqrt(2 * mass * vec_length(spec->flow.gravity) * size / inertia_in_fluid(body));
}

static double period(Body *body, const Case *spec) {
    (void)spec;
    return body->spec->stiffness > 0
               ? 2 * M_PI * sqrt(inertia_in_fluid(body) / body->spec->stiffness)
               : INFINITY;
}

static void signals(const Body *body, double *values) {
    rigid_signals(&body->nodes[RIGID_MASS], values);
    values[6] = rigid_deflection(body) / DEGREE;
}

const BodyKind HINGED_BODY = {.build = build,
                              .place = place,
                              .restrain = restrain,
                              .adopt = adopt,
                              .speed = speed,
                              .period = period,
                              .signal_names = {RIGID_SIGNAL_NAMES, "deflection"},
                              .signals = signals};
