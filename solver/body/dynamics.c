/* The bodies in time. The fluid's step takes a force as an impulse over the step, so the bodies
 * balance momentum over the same step:
 *
 *     M (w - w1) / dt + mean R = load,    (q - q1) / dt = mean w,
 *
 * where 1 and 2 mark one and two steps ago, and mean x = (9 x + 6 x1 + x2) / 16. That mean lies at
 * the middle of the step, so the rule is of second order. It is A-stable, and cuts the highest
 * frequencies to a third in each step, as generalized-alpha does. The unknown is w. */
#include <string.h>

#include "solver/body/structure.h"

static const double MEAN[3] = {9.0 / 16, 6.0 / 16, 1.0 / 16};

/* A body as dense as the fluid has no mass of its own left. Its pivot is held at this share of the
 * displaced mass; that changes the path of Newton's method, not its end. */
static const double LEAST_MASS = 1e-4;

static double mean_of(double now, const double *past, size_t dofs) {
    return MEAN[0] * now + MEAN[1] * past[0] + MEAN[2] * past[dofs];
}

static void place_body(Structure *structure, Body *body) {
    body->kind->place(body, &structure->state);
    const double angle = body->kind->deform ? 0 : body->nodes[RIGID_PIVOT].angle;
    const double c = cos(angle), s = sin(angle);
    for (size_t k = 0, m = body->first_marker; k < body->outline.count; k++, m++) {
        const Node *node = body_marker_node(body, k);
        const Vec rest = vec_sub(body->outline.points[k], node->rest);
        structure->arm[m] = vec_step(vec_scale(c, rest), s, vec_left(rest));
        structure->position[m] = vec_add(node->at, structure->arm[m]);
        structure->velocity[m] = twist_at(node->velocity, structure->arm[m]);
    }
}

/* Finds q from w, and places the bodies. */
static void advance(Structure *structure) {
    const size_t dofs = structure->dofs;
    const double *q1 = structure->past, *w1 = structure->past + 2 * dofs;
    for (size_t k = 0; k < dofs; k++)
        structure->state.q[k] =
            q1[k] + structure->spec->time.step * mean_of(structure->state.w[k], w1 + k, dofs);
    for (size_t b = 0; b < structure->body_count; b++)
        if (!structure->family[b]->still)
            place_body(structure, structure->family[b]);
}

static void keep_links(Body *body) {
    for (Node *node = body->nodes; node < body->nodes + body->node_count; node++)
        for (size_t k = 0; k < node->link_count; k++)
            node->links[k].before = node->links[k].now;
}

void structure_accept(Structure *structure) {
    const size_t dofs = structure->dofs, bytes = dofs * sizeof(double);
    memmove(structure->past + dofs, structure->past, 3 * bytes);
    memcpy(structure->past, structure->state.q, bytes);
    memcpy(structure->past + 2 * dofs, structure->state.w, bytes);
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++) {
        if (body->kind->deform)
            body->kind->deform(body, NULL, 0);
        keep_links(body);
        for (Node *node = body->nodes; node < body->nodes + body->node_count; node++) {
            node->past->velocity = node->velocity;
            node->past->elastic[1] = node->past->elastic[0];
            node->past->elastic[0] = node->elastic;
        }
    }
}

/* Makes the past the same as the present. */
static void forget(Structure *structure) {
    structure_accept(structure);
    structure_accept(structure);
}

void structure_start(Structure *structure) {
    const Case *spec = structure->spec;
    for (size_t b = 0; b < structure->body_count; b++) {
        Body *body = structure->family[b];
        if (body->kind->restrain)
            body->kind->restrain(body, spec, structure->restraints + body->first_dof);
        if (body->kind->start)
            body->kind->start(body, &structure->state, spec->time.step);
        place_body(structure, body);
    }
    forget(structure);
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++)
        if (body->outline.closed)
            body->nodes[RIGID_CENTROID].past->velocity.linear = spec->flow.velocity;
}

void structure_adopt(Structure *structure, const Structure *other, Notes *notes) {
    for (size_t b = 0; b < structure->body_count; b++) {
        Body *body = structure->family[b];
        const Body *old = structure_find(other, body->spec->name);
        if (body->kind->adopt && old && old->kind == body->kind) {
            body->kind->adopt(body, &structure->state, old);
        } else if (body->spec->type != BODY_FIXED) {
            notes_add(notes,
                      "'%s' starts as the case has it at time 0, not where the other run ended",
                      body->spec->name);
            if (body->kind->start)
                body->kind->start(body, &structure->state, structure->spec->time.step);
        }
        place_body(structure, body);
    }
    forget(structure);
}

void structure_take_state(Structure *structure) {
    for (size_t b = 0; b < structure->body_count; b++)
        place_body(structure, structure->family[b]);
    forget(structure);
}

void structure_list_state(Structure *structure, StateList *list) {
    state_list_add(list, &structure->state.time, sizeof(double), "structure/time");
    state_list_add(list, structure->past, 4 * structure->dofs * sizeof(double), "structure/past");
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++) {
        state_list_add(list, body->nodes->past, body->node_count * sizeof(NodePast),
                       "bodies/%s/nodes", body->spec->name);
        state_list_add(list, body->own_state, body->own_state_count * sizeof(double),
                       "bodies/%s/own", body->spec->name);
    }
}

void structure_restored(Structure *structure) {
    const size_t dofs = structure->dofs;
    memcpy(structure->state.q, structure->past, dofs * sizeof(double));
    memcpy(structure->state.w, structure->past + 2 * dofs, dofs * sizeof(double));
    for (size_t b = 0; b < structure->body_count; b++) {
        place_body(structure, structure->family[b]);
        keep_links(structure->family[b]);
    }
}

void structure_predict(Structure *structure, double time, bool extrapolate) {
    const double *w1 = structure->past + 2 * structure->dofs, *w2 = w1 + structure->dofs;
    for (size_t k = 0; k < structure->dofs; k++)
        structure->state.w[k] = extrapolate ? 2 * w1[k] - w2[k] : w1[k];
    structure->state.time = time;
    structure->state.starting = time < (START_UP_STEPS + 0.5) * structure->spec->time.step;
    advance(structure);
}

static void add_marker_loads(const Structure *structure, const Vec *load, double *equations) {
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        Twist total = {{0, 0}, 0};
        for (size_t k = 0, m = body->first_marker; !body->still && k < body->outline.count;
             k++, m++)
            if (body->kind->deform)
                node_add_force(&body->nodes[k], (Twist){load[m], 0}, equations);
            else
                total =
                    twist_step(total, 1, (Twist){load[m], vec_cross(structure->arm[m], load[m])});
        if (!body->kind->deform)
            node_add_force(&body->nodes[RIGID_PIVOT], total, equations);
    }
}

static void find_marker_changes(const Structure *structure, const double *rates, Vec *change) {
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++) {
        const Twist rigid = node_motion(&body->nodes[RIGID_PIVOT], rates);
        for (size_t k = 0, m = body->first_marker; k < body->outline.count; k++, m++)
            change[m] = body->kind->deform ? node_motion(&body->nodes[k], rates).linear
                                           : twist_at(rigid, structure->arm[m]);
    }
}

/* Adds a node's outside, gravity, inertial and elastic forces, and its mass. */
static void add_node(Structure *structure, const Node *node) {
    const double dt = structure->spec->time.step;
    const NodePast *past = node->past;
    const Twist gain = twist_step(node->velocity, -1, past->velocity);
    const Vec fall = vec_step(structure->spec->flow.gravity, -1 / dt, gain.linear);
    Twist force = {vec_scale(node->mass, fall), -node->inertia * gain.angular / dt};
    force = twist_step(force, 1, past->load);
    force = twist_step(force, -MEAN[0], node->elastic);
    force = twist_step(force, -MEAN[1], past->elastic[0]);
    force = twist_step(force, -MEAN[2], past->elastic[1]);
    node_add_force(node, force, structure->correction);
    node_add_mass(node, 1 / dt, &structure->tangent);
    for (const Link *link = node->links; node->mass < 0 && link < node->links + node->link_count;
         link++)
        structure->least_pivot[link->dof] -=
            LEAST_MASS * node->mass / dt * vec_dot(link->now.linear, link->now.linear);
}

/* A stop acts at the end of the step alone, which makes it dissipate. */
static void add_restraint(Structure *structure, size_t dof) {
    const Restraint *restraint = &structure->restraints[dof];
    const size_t dofs = structure->dofs;
    const double q = structure->state.q[dof], dq_dw = MEAN[0] * structure->spec->time.step;
    const double beyond = q - fmin(fmax(q, restraint->range.low), restraint->range.high);
    structure->correction[dof] -=
        restraint->spring * mean_of(q, structure->past + dof, dofs) +
        restraint->damper *
            mean_of(structure->state.w[dof], structure->past + 2 * dofs + dof, dofs) +
        restraint->stop * beyond;
    *envelope_at(&structure->tangent, dof, dof) +=
        MEAN[0] * (restraint->spring * dq_dw + restraint->damper) +
        (beyond != 0 ? restraint->stop * dq_dw : 0);
}

void structure_linearise(Structure *structure, const Vec *load, Vec *change) {
    const size_t bytes = structure->dofs * sizeof(double);
    memset(structure->correction, 0, bytes);
    memset(structure->least_pivot, 0, bytes);
    envelope_clear(&structure->tangent);
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++) {
        if (body->kind->deform)
            body->kind->deform(body, &structure->tangent,
                               MEAN[0] * MEAN[0] * structure->spec->time.step);
        for (size_t k = 0; k < body->node_count; k++)
            add_node(structure, &body->nodes[k]);
        for (size_t k = 0; k < body->dof_count; k++)
            add_restraint(structure, body->first_dof + k);
    }
    add_marker_loads(structure, load, structure->correction);
    envelope_factor(&structure->tangent, structure->least_pivot);
    envelope_solve(&structure->tangent, structure->correction);
    find_marker_changes(structure, structure->correction, change);
}

void structure_respond(Structure *structure, const Vec *load_change, Vec *change) {
    memset(structure->response, 0, structure->dofs * sizeof(double));
    add_marker_loads(structure, load_change, structure->response);
    envelope_solve(&structure->tangent, structure->response);
    find_marker_changes(structure, structure->response, change);
}

void structure_correct(Structure *structure) {
    for (size_t k = 0; k < structure->dofs; k++)
        structure->state.w[k] += structure->correction[k] + structure->response[k];
    advance(structure);
}
