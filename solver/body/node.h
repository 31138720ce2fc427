/* Bodies are made of nodes: points that have a position and a turn, and may have mass. Each node
 * knows how it moves with each degree of freedom (DOF) that it depends on, its parents' included.
 * So forces and stiffnesses, given on nodes, reach the right equations whatever holds the body. */
#ifndef IBFSI_SOLVER_BODY_NODE_H
#define IBFSI_SOLVER_BODY_NODE_H

#include <stdbool.h>

#include "core/envelope.h"
#include "core/vector.h"

/* Along x, along y and turning: a motion, or a force with its moment. */
typedef struct {
    Vec linear;
    double angular;
} Twist;

typedef struct {
    size_t dof;
    Twist now, before; /* the node's motion for a unit of the DOF, at the step's end and start */
} Link;

/* What a node carries from step to step. */
typedef struct {
    Twist velocity;
    Twist elastic[2]; /* its elastic force one and two steps ago */
    Twist load;       /* an outside force, for the coming step */
} NodePast;

typedef struct {
    Vec rest, at;
    double angle; /* from rest */
    Twist velocity;
    Link *links;
    size_t link_count;
    double mass, inertia; /* a negative mass is the fluid that a closed body displaces */
    Twist elastic;        /* the force that resists deformation */
    NodePast *past;
} Node;

enum { START_UP_STEPS = 20 };

/* The DOFs at one instant. */
typedef struct {
    double *q, *w; /* values and rates */
    double time;
    bool starting; /* in the first START_UP_STEPS of a run */
} Coordinates;

static inline Twist twist_step(Twist a, double factor, Twist b) {
    return (Twist){vec_step(a.linear, factor, b.linear), a.angular + factor * b.angular};
}

static inline double twist_dot(Twist a, Twist b) {
    return vec_dot(a.linear, b.linear) + a.angular * b.angular;
}

/* The velocity of a point at `arm` from a node that moves so. */
static inline Vec twist_at(Twist motion, Vec arm) {
    return vec_step(motion.linear, motion.angular, vec_left(arm));
}

/* Each placing of a node starts with one of these two. */
void node_rest(Node *node);
void node_ride(Node *node, const Node *carrier);
/* Then it adds the DOFs that move it along x (axis 0), along y (1) or about itself (2). */
void node_move(Node *node, const Coordinates *state, size_t dof, int axis);

/* The motion that goes with these rates of the DOFs. */
Twist node_motion(const Node *node, const double *rates);
/* Adds the work of a force, in the middle of the step, to each DOF's equation. */
void node_add_force(const Node *node, Twist force, double *equations);
/* Adds a node's mass and inertia, times `weight`, to the DOFs' matrix. */
void node_add_mass(const Node *node, double weight, Envelope *matrix);
/* Adds a symmetric stiffness between node[0] and node[1], times `weight`. Its rows and columns are
 * x, y and turn of the one and then of the other. */
void nodes_add_stiffness(const Node node[2], double stiffness[6][6], double weight,
                         Envelope *matrix);

#endif
