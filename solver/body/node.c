#include "solver/body/node.h"

void node_rest(Node *node) {
    node->at = node->rest;
    node->angle = 0;
    node->velocity = (Twist){{0, 0}, 0};
    node->link_count = 0;
}

void node_ride(Node *node, const Node *carrier) {
    const Vec arm = vec_turn(vec_sub(node->rest, carrier->rest), carrier->angle);
    const bool unmoved =
        carrier->angle == 0 && carrier->at.x == carrier->rest.x && carrier->at.y == carrier->rest.y;
    node->at = unmoved ? node->rest : vec_add(carrier->at, arm);
    node->angle = carrier->angle;
    node->velocity = (Twist){twist_at(carrier->velocity, arm), carrier->velocity.angular};
    node->link_count = carrier->link_count;
    for (size_t k = 0; k < carrier->link_count; k++) {
        const Twist motion = carrier->links[k].now;
        node->links[k].dof = carrier->links[k].dof;
        node->links[k].now = (Twist){twist_at(motion, arm), motion.angular};
    }
}

void node_move(Node *node, const Coordinates *state, size_t dof, int axis) {
    const Twist unit = {{axis == 0, axis == 1}, axis == 2};
    Link *link = &node->links[node->link_count++];
    link->dof = dof;
    link->now = unit;
    node->at = vec_step(node->at, state->q[dof], unit.linear);
    node->angle += state->q[dof] * unit.angular;
    node->velocity = twist_step(node->velocity, state->w[dof], unit);
}

Twist node_motion(const Node *node, const double *rates) {
    Twist motion = {{0, 0}, 0};
    for (size_t k = 0; k < node->link_count; k++)
        motion = twist_step(motion, rates[node->links[k].dof], node->links[k].now);
    return motion;
}

void node_add_force(const Node *node, Twist force, double *equations) {
    for (size_t k = 0; k < node->link_count; k++) {
        const Link *link = &node->links[k];
        equations[link->dof] += twist_dot(twist_step(link->now, 1, link->before), force) / 2;
    }
}

/* Adds to column `dof` the work of `force` in each of the node's DOFs from that one on. */
static void add_column(const Node *node, Twist force, size_t dof, Envelope *matrix) {
    for (size_t k = 0; k < node->link_count; k++)
        if (node->links[k].dof >= dof)
            *envelope_at(matrix, node->links[k].dof, dof) += twist_dot(node->links[k].now, force);
}

void node_add_mass(const Node *node, double weight, Envelope *matrix) {
    for (size_t k = 0; k < node->link_count; k++) {
        const Twist motion = node->links[k].now;
        const Twist momentum = {vec_scale(weight * node->mass, motion.linear),
                                weight * node->inertia * motion.angular};
        add_column(node, momentum, node->links[k].dof, matrix);
    }
}

void nodes_add_stiffness(const Node node[2], double stiffness[6][6], double weight,
                         Envelope *matrix) {
    for (size_t n = 0; n < 2; n++)
        for (size_t k = 0; k < node[n].link_count; k++) {
            const Link *link = &node[n].links[k];
            double force[6];
            for (size_t i = 0; i < 6; i++)
                force[i] = weight * (stiffness[3 * n][i] * link->now.linear.x +
                                     stiffness[3 * n + 1][i] * link->now.linear.y +
                                     stiffness[3 * n + 2][i] * link->now.angular);
            add_column(&node[0], (Twist){{force[0], force[1]}, force[2]}, link->dof, matrix);
            add_column(&node[1], (Twist){{force[3], force[4]}, force[5]}, link->dof, matrix);
        }
}
