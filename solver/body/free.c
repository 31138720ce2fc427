/* A rigid body of uniform density under the Newton-Euler equations. Each of its three motions is
 * a DOF, unless it is locked. */
#include "solver/body/body.h"

static Status build(Body *body, BodyWorks *works, Error *error) {
    const BodySpec *spec = body->spec;
    TRY(rigid_build(body, works, 3, error));
    works->key = "shape";
    if (!body->outline.closed)
        return BAD_INPUT(error, "a free body needs an area for its density to act on. Use a closed "
                                "shape, such as a thin ellipse");
    Node *centre = &body->nodes[RIGID_MASS];
    centre->mass = spec->density_ratio * body->outline.area;
    centre->inertia = spec->density_ratio * body->outline.polar_moment;
    for (size_t k = 0; k < 3; k++) {
        body->dof_count += !spec->locked[k];
        body->layout.inertia[k] = k < 2 ? centre->mass : centre->inertia;
        body->layout.spring[k] = spec->spring[k];
    }
    return STATUS_OK;
}

static void place(Body *body, const Coordinates *state) {
    size_t dof = body->first_dof;
    node_rest(&body->nodes[RIGID_PIVOT]);
    for (int axis = 0; axis < 3; axis++)
        if (!body->spec->locked[axis])
            node_move(&body->nodes[RIGID_PIVOT], state, dof++, axis);
    rigid_follow_pivot(body);
}

static void restrain(const Body *body, const Case *spec, Restraint *restraints) {
    (void)spec;
    for (size_t k = 0; k < 3; k++)
        if (!body->spec->locked[k])
            *restraints++ =
                (Restraint){.spring = body->spec->spring[k], .damper = body->spec->damper[k]};
}

static void adopt(Body *body, const Coordinates *state, const Body *other) {
    const Node *own = &body->nodes[RIGID_PIVOT], *old = &other->nodes[RIGID_PIVOT];
    const Twist shift = {vec_sub(old->at, own->rest), old->angle};
    for (size_t k = 0; k < own->link_count; k++) {
        state->q[own->links[k].dof] = twist_dot(own->links[k].now, shift);
        state->w[own->links[k].dof] = twist_dot(own->links[k].now, old->velocity);
    }
}

/* The terminal speed at a drag coefficient of 1. */
static double speed(Body *body, const Case *spec) {
    const double weight =
        fabs(body->spec->density_ratio - 1) * body->outline.area * vec_length(spec->flow.gravity);
    return sqrt(2 * weight / body->outline.size);
}

/* With the displaced mass as the added one. */
static double period(Body *body, const Case *spec) {
    (void)spec;
    double shortest = INFINITY;
    for (size_t k = 0; k < 3; k++) {
        const double added = k < 2 ? body->outline.area : 0;
        if (!body->spec->locked[k] && body->spec->spring[k] > 0)
            shortest =
                fmin(shortest,
                     2 * M_PI * sqrt((body->layout.inertia[k] + added) / body->spec->spring[k]));
    }
    return shortest;
}

static void signals(const Body *body, double *values) {
    rigid_signals(&body->nodes[RIGID_PIVOT], values);
}

const BodyKind FREE_BODY = {.build = build,
                            .place = place,
                            .restrain = restrain,
                            .adopt = adopt,
                            .speed = speed,
                            .period = period,
                            .signal_names = {RIGID_SIGNAL_NAMES},
                            .signals = signals};
