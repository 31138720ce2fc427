/* A body is nodes, markers that ride on them, and the DOFs that place them. A kind of body says
 * how to build and place these; solver/body/structure.h does the mechanics for all kinds. */
#ifndef IBFSI_SOLVER_BODY_BODY_H
#define IBFSI_SOLVER_BODY_BODY_H

#include "solver/body/node.h"
#include "solver/body/outline.h"

/* What acts on one DOF alone. */
typedef struct {
    double spring, damper;
    Range range; /* stops at its ends, of this stiffness; 0 for none */
    double stop;
} Restraint;

/* What building a body may use. */
typedef struct {
    const Case *spec;
    Pool *pool;
    const char *key; /* after a refusal, the body's key to blame, or null */
} BodyWorks;

typedef struct Body Body;

enum { BODY_SIGNALS_MAX = 8 };

typedef struct {
    /* Makes the outline and the nodes, and sets dof_count. The parent is already built. */
    Status (*build)(Body *body, BodyWorks *works, Error *error);
    /* Places every node; the parent is already placed. */
    void (*place)(Body *body, const Coordinates *state);
    /* The rest may be null. */
    void (*release)(Body *body);
    /* Sets the body's DOFs at time 0, where they are not all zero. */
    void (*start)(Body *body, const Coordinates *state, double dt);
    /* Fills one for each of its DOFs. */
    void (*restrain)(const Body *body, const Case *spec, Restraint *restraints);
    /* Sets each node's elastic force, and unless `matrix` is null adds weight times its
     * derivative. A body that has this deforms, and its markers are its nodes. */
    void (*deform)(Body *body, Envelope *matrix, double weight);
    /* Sets its DOFs from a like body of another run. */
    void (*adopt)(Body *body, const Coordinates *state, const Body *other);
    /* The largest speed that it has by itself from time 0 to `end`, or NaN if that is unknown. */
    double (*speed)(Body *body, const Case *spec);
    /* The period of its own motion or slowest vibration; may be infinite. */
    double (*period)(Body *body, const Case *spec);
    /* Stops a step, not yet accepted, that it cannot have taken. */
    Status (*check)(const Body *body, const Case *spec, Error *error);
    /* Its signals beyond cd, cl and cm. */
    const char *signal_names[BODY_SIGNALS_MAX];
    void (*signals)(const Body *body, double *values);
} BodyKind;

/* The nodes of a rigid body. Markers ride on the first, and moments are about it. */
enum { RIGID_PIVOT, RIGID_MASS, RIGID_CENTROID, RIGID_NODES };

struct Body {
    const BodyKind *kind;
    const BodySpec *spec;
    const Body *parent; /* or null */
    Outline outline;    /* at rest */
    Node *nodes;
    size_t node_count, link_room;
    size_t first_dof, dof_count;
    size_t first_marker; /* in the structure's arrays */
    bool still;          /* its markers never move on the grid */
    double stretch;      /* the largest, if it deforms */
    LayoutBody layout;   /* a kind fills in its mass and stiffness */
    void *own;           /* the kind's */
    double *own_state;   /* and what it carries from step to step */
    size_t own_state_count;
};

extern const BodyKind FIXED_BODY, MOVING_BODY, HINGED_BODY, FREE_BODY, BEAM_BODY;

/* The node that the body's marker k rides on. */
static inline const Node *body_marker_node(const Body *body, size_t k) {
    return &body->nodes[body->kind->deform ? k : RIGID_PIVOT];
}

/* The node that something attached at `point`, at rest, rides on; the ground if there is no body.
 */
const Node *body_carrier(const Body *body, Vec point);
/* Gives the body its nodes, each with room for `own_links` more links than its parent's. */
Status body_add_nodes(Body *body, Pool *pool, size_t count, size_t own_links, Error *error);

/* The outline of its shape, and three nodes at the centroid. */
Status rigid_build(Body *body, BodyWorks *works, size_t own_links, Error *error);
/* Carries the other nodes along with the pivot. */
void rigid_follow_pivot(Body *body);
/* Its turn against its parent, in radians. */
double rigid_deflection(const Body *body);
/* x, y, angle, u, v and turn_rate of a node. */
void rigid_signals(const Node *node, double *values);
#define RIGID_SIGNAL_NAMES "x", "y", "angle", "u", "v", "turn_rate"

#endif
