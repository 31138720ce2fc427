/* What the kinds of body share, and the simplest kind. */
#include "solver/body/body.h"

const Node *body_carrier(const Body *body, Vec point) {
    static const Node ground = {0};
    if (!body)
        return &ground;
    const Node *nearest = body->nodes;
    for (size_t k = 1; body->kind->deform && k < body->node_count; k++)
        if (vec_distance(body->nodes[k].rest, point) < vec_distance(nearest->rest, point))
            nearest = &body->nodes[k];
    return nearest;
}

Status body_add_nodes(Body *body, Pool *pool, size_t count, size_t own_links, Error *error) {
    body->link_room = own_links + (body->parent ? body->parent->link_room : 0);
    body->node_count = count;
    body->nodes = POOL_NEW(pool, Node, count);
    Link *links = POOL_NEW(pool, Link, count * body->link_room);
    NodePast *past = POOL_NEW(pool, NodePast, count);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++) {
        body->nodes[k].links = links + k * body->link_room;
        body->nodes[k].past = past + k;
    }
    return STATUS_OK;
}

Status rigid_build(Body *body, BodyWorks *works, size_t own_links, Error *error) {
    const GridSpec *grid = &works->spec->grid;
    TRY(outline_from_shape(&body->outline, works->pool, &body->spec->shape,
                           grid->marker_spacing * grid->spacing, error));
    TRY(body_add_nodes(body, works->pool, RIGID_NODES, own_links, error));
    for (size_t k = 0; k < RIGID_NODES; k++)
        body->nodes[k].rest = body->outline.centroid;
    /* The markers also carry the fluid inside, whose momentum is its area times the centroid's
     * velocity. A negative mass takes that out, and under gravity it gives the buoyancy. */
    body->nodes[RIGID_CENTROID].mass = -body->outline.area;
    return STATUS_OK;
}

void rigid_follow_pivot(Body *body) {
    node_ride(&body->nodes[RIGID_MASS], &body->nodes[RIGID_PIVOT]);
    node_ride(&body->nodes[RIGID_CENTROID], &body->nodes[RIGID_PIVOT]);
}

double rigid_deflection(const Body *body) {
    const Node *pivot = &body->nodes[RIGID_PIVOT];
    return pivot->angle - body_carrier(body->parent, pivot->rest)->angle;
}

void rigid_signals(const Node *node, double *values) {
    values[0] = node->at.x;
    values[1] = node->at.y;
    values[2] = node->angle / DEGREE;
    values[3] = node->velocity.linear.x;
    values[4] = node->velocity.linear.y;
    values[5] = node->velocity.angular / DEGREE;
}

static Status build_fixed(Body *body, BodyWorks *works, Error *error) {
    body->still = !works->spec->grid.follow;
    return rigid_build(body, works, 0, error);
}

static void place_fixed(Body *body, const Coordinates *state) {
    (void)state;
    for (size_t k = 0; k < RIGID_NODES; k++)
        node_rest(&body->nodes[k]);
}

const BodyKind FIXED_BODY = {.build = build_fixed, .place = place_fixed};
