/* The bodies' equations: dq/dt = w, and M dw/dt = the work of all forces on each DOF. Terms of
 * second order in w are left out: they and their derivatives vanish at a steady state. */
#include "analysis/stability/terms.h"

void add_tangent(const Structure *structure, double factor, size_t row, size_t column,
                 Sparse *matrix) {
    const Envelope *tangent = &structure->tangent;
    for (size_t i = 0; i < structure->dofs; i++)
        for (size_t j = tangent->first[i]; j <= i; j++) {
            const double value = factor * *envelope_at(tangent, i, j);
            if (value != 0)
                sparse_add(matrix, row + i, column + j, value);
            if (value != 0 && j < i)
                sparse_add(matrix, row + j, column + i, value);
        }
}

/* A force at `arm` from a node. Its work changes with q even if it does not, since a turn swings
 * the links that come after it. */
static void add_force(const Terms *terms, const Node *node, Vec arm, Twist force) {
    const System *system = terms->system;
    for (size_t later = 0; later < node->link_count; later++) {
        const Link *link = &node->links[later];
        const Twist motion = {twist_at(link->now, arm), link->now.angular};
        terms->residual[system->w + link->dof] += twist_dot(motion, force);
        for (size_t k = 0; k <= later; k++) {
            const Link *earlier = &node->links[k];
            const double swing = earlier->now.angular * vec_cross(motion.linear, force.linear);
            if (swing != 0)
                terms_slope(terms, system->w + link->dof, system->q + earlier->dof, swing);
            if (swing != 0 && k < later)
                terms_slope(terms, system->w + earlier->dof, system->q + link->dof, swing);
        }
    }
}

/* The push acts to the left of the stream, in the middle of a rigid body and all along a beam. */
static Vec push_on(const System *system, const Body *body, size_t k) {
    const Vec stream = system->fluid->stream;
    const Vec along = vec_length(stream) > 0 ? stream : (Vec){1, 0};
    const double length = body->kind->deform    ? body->outline.length[k]
                          : k == RIGID_CENTROID ? body->outline.size
                                                : 0;
    return vec_scale(length * system->speed * system->speed / vec_length(along), vec_left(along));
}

void system_push_pattern(const System *system, double *pattern) {
    const Structure *structure = system->structure;
    for (size_t dof = 0; dof < structure->dofs; dof++)
        pattern[dof] = 0;
    for (size_t b = 0; b < structure->body_count; b++)
        for (size_t k = 0; k < structure->bodies[b].node_count; k++)
            node_add_force(&structure->bodies[b].nodes[k],
                           (Twist){push_on(system, &structure->bodies[b], k), 0}, pattern);
}

static void add_nodes(const Terms *terms, const Body *body) {
    const System *system = terms->system;
    const Vec gravity = vec_scale(system->knobs.load, system->structure->spec->flow.gravity);
    for (size_t k = 0; k < body->node_count; k++) {
        const Node *node = &body->nodes[k];
        const Vec outside =
            vec_step(vec_scale(node->mass, gravity), system->knobs.push, push_on(system, body, k));
        add_force(terms, node, (Vec){0, 0}, twist_step((Twist){outside, 0}, -1, node->elastic));
    }
}

static void add_marker_loads(const Terms *terms, const Body *body) {
    const System *system = terms->system;
    const double share = system->knobs.load;
    for (size_t m = body->first_marker; m < body->first_marker + body->outline.count; m++) {
        const Node *node = system->carriers[m];
        add_force(terms, node, system->structure->arm[m],
                  (Twist){vec_scale(share, system->loads[m]), 0});
        for (size_t k = 0; !body->kind->deform && k < node->link_count; k++)
            for (size_t c = 0; c < 2; c++)
                terms_slope(terms, system->w + node->links[k].dof, system->f + 2 * m + c,
                            -share * vec_component(marker_motion(system, m, &node->links[k]), c));
    }
}

/* Until the load is whole, a spring holds what may have no stiffness of its own. */
static void add_restraint(const Terms *terms, const Body *body, size_t dof) {
    const System *system = terms->system;
    const Restraint *restraint = &system->structure->restraints[dof];
    const size_t row = system->w + dof, column = system->q + dof;
    const double scale = system->speed / (system->length * system->weight[column]);
    const double hold = (1 - system->knobs.load) * scale * scale * body->outline.size *
                        body->outline.size / (double)system->structure->dofs;
    const bool holds = body->kind->restrain || body->spec->support == SUPPORT_PINNED;
    terms_linear(terms, row, column, -restraint->spring - (holds ? hold : 0));
    terms_linear(terms, row, row, -restraint->damper);
    const double q = terms->y[column];
    const double beyond = q - fmin(fmax(q, restraint->range.low), restraint->range.high);
    terms->residual[row] -= restraint->stop * beyond;
    if (beyond != 0)
        terms_slope(terms, row, column, -restraint->stop);
}

Status body_terms(const Terms *terms, Error *error) {
    const System *system = terms->system;
    Structure *structure = system->structure;
    surface_load(system->surface, (const Vec *)(terms->y + system->f), system->loads);
    envelope_clear(&structure->tangent);
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++) {
        if (body->kind->deform)
            body->kind->deform(body, &structure->tangent, 1);
        if (body->kind->deform && terms->jacobian)
            TRY(filter_slopes(terms, body, error));
        add_nodes(terms, body);
        add_marker_loads(terms, body);
        for (size_t dof = body->first_dof; dof < body->first_dof + body->dof_count; dof++) {
            terms_linear(terms, system->q + dof, system->w + dof, 1);
            add_restraint(terms, body, dof);
        }
    }
    if (terms->jacobian)
        add_tangent(structure, -1, system->w, system->q, terms->jacobian);
    return STATUS_OK;
}
