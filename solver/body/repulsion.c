#include "solver/body/repulsion.h"

static const double PHASE_PER_STEP = 0.4, STEPS_AHEAD = 3;
/* The fluid that counts toward a reduced mass: a share of that which a rigid body displaces, and
 * so many cells for a node of a beam. */
static const double CARRIED_SHARE = 0.5, CARRIED_CELLS = 16;
static const double PRESSED_CELLS = 0.25;

/* A free body, and another body or a side. */
typedef struct {
    Structure *structure;
    const Body *body, *other;
    int axis, end; /* of the side, if there is no other body */
    Vec shift;     /* of the other body, by whole periods */
    double range;
} Pair;

/* A marker, and the nearest point of what it faces. */
typedef struct {
    const Body *body[2]; /* null for a wall */
    size_t marker[2];    /* in its body */
    Vec arm[2];          /* from the marker's node */
    Vec normal;          /* from the second to the first */
    double depth;        /* into the range */
} Touch;

static Node *node_of(const Touch *touch, int k) {
    return &touch->body[k]->nodes[touch->body[k]->kind->deform ? touch->marker[k] : RIGID_PIVOT];
}

/* The acceleration along the normal that a unit force there gives. */
static double inverse_mass(const Touch *touch, int k, double spacing) {
    const Body *body = touch->body[k];
    const Node *node = node_of(touch, k);
    if (body->kind->deform)
        return node->link_count ? 1 / (node->mass + CARRIED_CELLS * spacing * spacing) : 0;
    const BodySpec *spec = body->spec;
    const double lever = vec_cross(touch->arm[k], touch->normal);
    if (spec->type == BODY_HINGED)
        return lever * lever / (spec->inertia + pow(body->outline.size, 4) / 20);
    if (spec->type != BODY_FREE)
        return 0;
    const Vec n = touch->normal;
    return ((!spec->locked[0] * n.x * n.x + !spec->locked[1] * n.y * n.y) / body->outline.area +
            !spec->locked[2] * lever * lever / body->outline.polar_moment) /
           (spec->density_ratio + CARRIED_SHARE);
}

/* Zero where neither side can give way, to within a thousand times the free body's mass. */
static double reduced_mass(const Pair *pair, const Touch *touch) {
    double inverse = 0;
    for (int k = 0; k < 2; k++)
        if (touch->body[k])
            inverse += inverse_mass(touch, k, pair->structure->spec->grid.spacing);
    const double own = pair->body->outline.area * (pair->body->spec->density_ratio + CARRIED_SHARE);
    return inverse * own > 1e-3 ? 1 / inverse : 0;
}

static Touch touch_side(const Pair *pair, size_t k) {
    const GridSpec *grid = &pair->structure->spec->grid;
    const Range box = pair->axis == 0 ? grid->x : grid->y;
    const size_t m = pair->body->first_marker + k;
    const double place = vec_along(pair->structure->position[m], pair->axis);
    Touch touch = {.body = {pair->body},
                   .marker = {k},
                   .arm = {pair->structure->arm[m]},
                   .depth = pair->range - (pair->end ? box.high - place : place - box.low)};
    *vec_part(&touch.normal, pair->axis) = pair->end ? -1 : 1;
    return touch;
}

/* Marker k of one body against the outline of another, which is moved by `shift`. */
static Touch touch_outline(const Pair *pair, const Body *body, size_t k, const Body *facing,
                           Vec shift) {
    const Structure *structure = pair->structure;
    const Vec point = vec_sub(structure->position[body->first_marker + k], shift);
    const Vec *line = structure->position + facing->first_marker;
    const size_t count = facing->outline.count;
    Touch touch = {.body = {body, facing}, .marker = {k}};
    double least = pair->range * pair->range;
    for (size_t s = 0; s < count - !facing->outline.closed; s++) {
        const size_t next = s + 1 < count ? s + 1 : 0;
        const Vec along = vec_sub(line[next], line[s]);
        double share = vec_dot(vec_sub(point, line[s]), along) / vec_dot(along, along);
        share = share < 0 ? 0 : share > 1 ? 1 : share;
        const Vec nearest = vec_step(line[s], share, along), gap = vec_sub(point, nearest);
        if (vec_dot(gap, gap) >= least || vec_dot(gap, gap) == 0)
            continue;
        least = vec_dot(gap, gap);
        touch.marker[1] = share < 0.5 ? s : next;
        touch.arm[0] = structure->arm[body->first_marker + k];
        touch.arm[1] = facing->kind->deform ? (Vec){0, 0} : vec_sub(nearest, facing->nodes->at);
        touch.normal = vec_scale(1 / sqrt(least), gap);
        touch.depth = pair->range - sqrt(least);
    }
    return touch;
}

static size_t touch_count(const Pair *pair) {
    return pair->body->outline.count + (pair->other ? pair->other->outline.count : 0);
}

/* Each body's markers are tried against the other, so that a corner of either is felt. */
static Touch touch_at(const Pair *pair, size_t k) {
    const size_t own = pair->body->outline.count;
    if (!pair->other)
        return touch_side(pair, k);
    if (k < own)
        return touch_outline(pair, pair->body, k, pair->other, pair->shift);
    return touch_outline(pair, pair->other, k - own, pair->body, vec_scale(-1, pair->shift));
}

static void push_apart(const Pair *pair, const Touch *touch, double share) {
    const double dt = pair->structure->spec->time.step, rate = PHASE_PER_STEP / dt;
    double closing = 0;
    for (int k = 0; k < 2 && touch->body[k]; k++)
        closing += (k ? 1 : -1) *
                   vec_dot(touch->normal, twist_at(node_of(touch, k)->velocity, touch->arm[k]));
    const double size = share * reduced_mass(pair, touch) * rate * rate *
                        fmax(0, touch->depth + STEPS_AHEAD * dt * closing);
    for (int k = 0; k < 2 && touch->body[k]; k++) {
        const Twist unit = {touch->normal, vec_cross(touch->arm[k], touch->normal)};
        NodePast *past = node_of(touch, k)->past;
        past->load = twist_step(past->load, k ? -size : size, unit);
    }
}

/* What is done with each pair that may be in range. True ends the search. */
typedef bool PairVisitor(const Pair *pair, Vec *where);

static bool repel(const Pair *pair, Vec *where) {
    (void)where;
    double total = 0;
    for (size_t k = 0; k < touch_count(pair); k++)
        total += fmax(0, touch_at(pair, k).depth);
    for (size_t k = 0; total > 0 && k < touch_count(pair); k++) {
        const Touch touch = touch_at(pair, k);
        if (touch.depth > 0)
            push_apart(pair, &touch, touch.depth / total);
    }
    return false;
}

static bool is_pressed(const Pair *pair, Vec *where) {
    for (size_t k = 0; k < touch_count(pair); k++) {
        const Touch touch = touch_at(pair, k);
        if (touch.depth > PRESSED_CELLS * pair->structure->spec->grid.spacing &&
            reduced_mass(pair, &touch) > 0) {
            *where = pair->structure->position[touch.body[0]->first_marker + touch.marker[0]];
            return true;
        }
    }
    return false;
}

/* Sets the shift to the other body's nearest copy; false if even that is out of range. */
static bool may_touch(Pair *pair) {
    const Structure *structure = pair->structure;
    const Body *body = pair->body, *other = pair->other;
    if (other == body || other->parent == body || (other < body && other->spec->type == BODY_FREE))
        return false;
    const Vec centre = body->nodes->at;
    double radius = 0, least = INFINITY;
    for (size_t k = 0; k < body->outline.count; k++)
        radius = fmax(radius, vec_dot(structure->arm[body->first_marker + k],
                                      structure->arm[body->first_marker + k]));
    for (size_t k = 0; k < other->outline.count; k++) {
        const Vec away = vec_sub(centre, structure->position[other->first_marker + k]);
        const Vec nearest = case_nearest_copy(structure->spec, away);
        if (vec_dot(nearest, nearest) < least) {
            least = vec_dot(nearest, nearest);
            pair->shift = vec_sub(away, nearest);
        }
    }
    const GridSpec *grid = &structure->spec->grid;
    return sqrt(least) < sqrt(radius) + pair->range + grid->marker_spacing * grid->spacing;
}

static bool visit_pairs(Structure *structure, PairVisitor *visit, Pair *pair, Vec *where) {
    const WallSpec *walls = &structure->spec->walls;
    const Body *end = structure->bodies + structure->body_count;
    *pair = (Pair){structure, .range = walls->contact_range * structure->spec->grid.spacing};
    for (pair->body = structure->bodies; pair->range > 0 && pair->body < end; pair->body++) {
        if (pair->body->spec->type != BODY_FREE)
            continue;
        pair->other = NULL;
        for (pair->axis = 0; pair->axis < AXES; pair->axis++)
            for (pair->end = 0; pair->end < 2; pair->end++)
                if (side_is_solid(walls->side[pair->axis][pair->end].kind) && visit(pair, where))
                    return true;
        for (pair->other = structure->bodies; pair->other < end; pair->other++)
            if (may_touch(pair) && visit(pair, where))
                return true;
    }
    return false;
}

void repulsion_apply(Structure *structure) {
    if (structure->spec->walls.contact_range == 0)
        return;
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++) {
        for (size_t k = 0; body->kind->deform && k < body->node_count; k++)
            body->nodes[k].past->load.linear.x = 0;
        if (!body->kind->deform)
            body->nodes[RIGID_PIVOT].past->load = (Twist){{0, 0}, 0};
    }
    Pair pair;
    visit_pairs(structure, repel, &pair, NULL);
}

const Body *repulsion_find_pressed(Structure *structure, const Body **other, Vec *where) {
    Pair pair;
    if (!visit_pairs(structure, is_pressed, &pair, where))
        return NULL;
    *other = pair.other;
    return pair.body;
}
