/* A beam of corotational elements with lumped mass. Its markers are its nodes. A supported end
 * rides on the parent; every other node has its own x, y and turn as DOFs. */
#include "core/expression.h"
#include "solver/body/body.h"
#include "solver/body/element.h"

enum { CAMBER_POINTS = 2049 };

/* An impulsive start would leave axial waves ringing in the forces. They are damped, over this
 * many steps, during start-up alone, which keeps the order in time. */
static const double START_UP_EASING = 4;

/* An expression in s at `count` even steps from 0 to 1, or `otherwise` if there is none. */
static Status profile(const char *text, double otherwise, double least, size_t count,
                      double *values, Error *error) {
    Expression *expression = NULL;
    if (text)
        TRY(expression_create(text, "s", &expression, error));
    Status status = STATUS_OK;
    for (size_t k = 0; k < count && status == STATUS_OK; k++) {
        const double s = (double)k / (double)(count - 1);
        values[k] = expression ? expression_value(expression, &s) : otherwise;
        if (!isfinite(values[k]) || values[k] <= least)
            status = BAD_INPUT(error, "it is %g at s = %g. Make it %s from s = 0 to 1", values[k],
                               s, least == 0 ? "positive" : "finite");
    }
    expression_destroy(expression);
    return status;
}

static Status build_outline(Body *body, BodyWorks *works, Error *error) {
    SCOPED_POOL(scratch);
    const BodySpec *spec = body->spec;
    const size_t count = spec->camber ? CAMBER_POINTS : 2;
    Vec *points = POOL_NEW(&scratch, Vec, count);
    double *offset = POOL_NEW(&scratch, double, count);
    TRY(pool_check(&scratch, error));
    works->key = "camber";
    TRY(profile(spec->camber, 0, -INFINITY, count, offset, error));
    const Vec chord = vec_sub(spec->shape.to, spec->shape.from);
    for (size_t k = 0; k < count; k++) {
        points[k] = vec_step(spec->shape.from, (double)k / (double)(count - 1), chord);
        if (offset[k] != 0)
            points[k] = vec_step(points[k], offset[k] / vec_length(chord), vec_left(chord));
    }
    works->key = "to";
    const GridSpec *grid = &works->spec->grid;
    return outline_from_points(&body->outline, works->pool, points, count, false,
                               grid->marker_spacing * grid->spacing, error);
}

static Support support_at(const Body *body, size_t k) {
    if (k == 0)
        return body->spec->support;
    return k + 1 == body->node_count ? body->spec->tip_support : SUPPORT_FREE;
}

static size_t dofs_at(const Body *body, size_t k) {
    const Support support = support_at(body, k);
    return support == SUPPORT_FREE ? 3 : support == SUPPORT_PINNED ? 1 : 0;
}

static Status build(Body *body, BodyWorks *works, Error *error) {
    const BodySpec *spec = body->spec;
    TRY(build_outline(body, works, error));
    const size_t n = body->outline.count;
    double *mass = POOL_NEW(works->pool, double, n), *rigid = POOL_NEW(works->pool, double, n);
    Element *elements = body->own = POOL_NEW(works->pool, Element, n - 1);
    TRY(body_add_nodes(body, works->pool, n, 3, error));
    works->key = "mass_profile";
    TRY(profile(spec->mass_profile, 1, 0, n, mass, error));
    works->key = "stiffness_profile";
    TRY(profile(spec->stiffness_profile, 1, 0, n, rigid, error));
    for (size_t k = 0; k < n; k++) {
        mass[k] *= spec->mass_ratio;
        rigid[k] *= spec->bending_stiffness;
        body->nodes[k].rest = body->outline.points[k];
        body->nodes[k].mass = mass[k] * body->outline.length[k];
        body->dof_count += dofs_at(body, k);
        if (k > 0) /* under one moment it is the compliances that add */
            elements[k - 1] = (Element){.axial = spec->axial_stiffness,
                                        .bending = 2 / (1 / rigid[k - 1] + 1 / rigid[k])};
    }
    body->own_state = (double *)elements;
    body->own_state_count = (n - 1) * sizeof(Element) / sizeof(double);
    body->layout.line_mass = mass;
    body->layout.line_rigid = rigid;
    return STATUS_OK;
}

static void place(Body *body, const Coordinates *state) {
    size_t dof = body->first_dof;
    for (size_t k = 0; k < body->node_count; k++) {
        Node *node = &body->nodes[k];
        if (support_at(body, k) == SUPPORT_FREE)
            node_rest(node);
        else
            node_ride(node, body_carrier(body->parent, node->rest));
        for (int axis = 3 - (int)dofs_at(body, k); axis < 3; axis++)
            node_move(node, state, dof++, axis);
        if (k > 0)
            ((Element *)body->own)[k - 1].easing = state->starting ? START_UP_EASING : 0;
    }
}

/* Sets the DOFs of node k, which start at `dof`, so that it is where `target` is. */
static void aim(Body *body, size_t k, const Coordinates *state, size_t dof, const Node *target) {
    const Node *node = &body->nodes[k];
    if (support_at(body, k) == SUPPORT_PINNED) {
        const Node *carrier = body_carrier(body->parent, node->rest);
        state->q[dof] = target->angle - carrier->angle;
        state->w[dof] = target->velocity.angular - carrier->velocity.angular;
    } else if (support_at(body, k) == SUPPORT_FREE) {
        *(Twist *)(state->q + dof) = (Twist){vec_sub(target->at, node->rest), target->angle};
        *(Twist *)(state->w + dof) = target->velocity;
    }
}

/* The old beam at `place`, counted in elements, each of which bends as a cubic between its ends. */
static Node node_along(const Body *beam, double place) {
    const size_t e = (size_t)fmin(place, (double)(beam->node_count - 2));
    const double b = place - (double)e, a = 1 - b;
    const Node *end = &beam->nodes[e];
    const Vec rest = vec_sub(end[1].rest, end[0].rest), chord = vec_sub(end[1].at, end[0].at);
    const Vec bow = vec_sub(vec_scale(a, vec_sub(vec_turn(rest, end[0].angle), chord)),
                            vec_scale(b, vec_sub(vec_turn(rest, end[1].angle), chord)));
    return (Node){.rest = vec_step(end[0].rest, b, rest),
                  .at = vec_step(vec_step(end[0].at, b, chord), a * b, bow),
                  .angle = a * end[0].angle + b * end[1].angle,
                  .velocity = twist_step(end[0].velocity, b,
                                         twist_step(end[1].velocity, -1, end[0].velocity))};
}

/* A node at rest in the beam's support, as the parent carries it. */
static Node carried(const Body *beam, Vec rest) {
    Node carrier = *body_carrier(beam->parent, beam->nodes[0].rest), node = {.rest = rest};
    carrier.link_count = 0;
    node_ride(&node, &carrier);
    return node;
}

/* Undeformed, and moving with the parent. */
static void start(Body *body, const Coordinates *state, double dt) {
    (void)dt;
    for (size_t k = 0, dof = body->first_dof; k < body->node_count; dof += dofs_at(body, k++)) {
        const Node target = carried(body, body->nodes[k].rest);
        aim(body, k, state, dof, &target);
    }
}

/* Takes the deformation, turned and scaled, since the support may now be elsewhere and the beam of
 * another length. */
static void adopt(Body *body, const Coordinates *state, const Body *other) {
    const double ratio = (double)(other->node_count - 1) / (double)(body->node_count - 1);
    const Vec chord = vec_sub(body->spec->shape.to, body->spec->shape.from);
    const Vec old_chord = vec_sub(other->spec->shape.to, other->spec->shape.from);
    const double scale = vec_length(chord) / vec_length(old_chord);
    for (size_t k = 0, dof = body->first_dof; k < body->node_count; dof += dofs_at(body, k++)) {
        const Node old = node_along(other, (double)k * ratio), base = carried(other, old.rest);
        Node target = carried(body, body->nodes[k].rest);
        const double turn = target.angle - base.angle +
                            atan2(vec_cross(old_chord, chord), vec_dot(old_chord, chord));
        const Vec bent = vec_sub(old.at, base.at), shift = vec_scale(scale, vec_turn(bent, turn));
        const Vec rate = vec_sub(old.velocity.linear, twist_at(base.velocity, bent));
        target.velocity =
            (Twist){vec_step(twist_at(target.velocity, shift), scale, vec_turn(rate, turn)),
                    target.velocity.angular + old.velocity.angular - base.velocity.angular};
        target.at = vec_add(target.at, shift);
        target.angle += old.angle - base.angle;
        aim(body, k, state, dof, &target);
    }
}

static void deform(Body *body, Envelope *matrix, double weight) {
    Element *elements = body->own;
    double tangent[6][6];
    body->stretch = 0;
    body->nodes[0].elastic = (Twist){{0, 0}, 0};
    for (size_t k = 0; k + 1 < body->node_count; k++) {
        body->nodes[k + 1].elastic = (Twist){{0, 0}, 0};
        const double stretch =
            element_respond(&elements[k], body->nodes + k, matrix ? tangent : NULL);
        body->stretch = fmax(body->stretch, fabs(stretch));
        if (matrix)
            nodes_add_stiffness(body->nodes + k, tangent, weight, matrix);
        else
            elements[k].before = stretch;
    }
}

/* Of a fall through its own length, slowed by the added mass, or of the sag that its stiffness
 * allows, whichever is less. */
static double speed(Body *body, const Case *spec) {
    const double length = body->outline.size, mass = body->spec->mass_ratio;
    const double weight = mass * vec_length(spec->flow.gravity);
    const double fall = fmin(length, weight * pow(length, 4) / (4 * body->spec->bending_stiffness));
    return sqrt(2 * weight * fall / (mass + length / 2));
}

/* Of the first mode of a cantilever, or of a beam clamped at both ends, with some added mass. */
static double period(Body *body, const Case *spec) {
    (void)spec;
    const double length = body->outline.size,
                 root = body->spec->tip_support == SUPPORT_FREE ? 1.875 : 4.730;
    return 2 * M_PI * pow(length / root, 2) *
           sqrt((body->spec->mass_ratio + length / 2) / body->spec->bending_stiffness);
}

static void signals(const Body *body, double *values) {
    const Node *tip = &body->nodes[body->node_count - 1];
    values[0] = tip->at.x;
    values[1] = tip->at.y;
    values[2] = tip->velocity.linear.x;
    values[3] = tip->velocity.linear.y;
    values[4] = body->stretch;
}

const BodyKind BEAM_BODY = {.build = build,
                            .place = place,
                            .start = start,
                            .deform = deform,
                            .adopt = adopt,
                            .speed = speed,
                            .period = period,
                            .signal_names = {"tip_x", "tip_y", "tip_u", "tip_v", "stretch"},
                            .signals = signals};
