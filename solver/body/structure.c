/* Builds the bodies of a case, and numbers their markers and DOFs. */
#include "solver/body/structure.h"

#include <stdio.h>
#include <string.h>

#include "core/words.h"
#include "solver/body/contact.h"

static const BodyKind *const KINDS[BODY_TYPES] = {[BODY_FIXED] = &FIXED_BODY,
                                                  [BODY_MOVING] = &MOVING_BODY,
                                                  [BODY_HINGED] = &HINGED_BODY,
                                                  [BODY_FREE] = &FREE_BODY,
                                                  [BODY_BEAM] = &BEAM_BODY};

Body *structure_find(const Structure *structure, const char *name) {
    for (size_t k = 0; k < structure->body_count; k++)
        if (strcmp(structure->bodies[k].spec->name, name) == 0)
            return &structure->bodies[k];
    return NULL;
}

static Status blame(const Body *body, const char *key, char *culprit, Status status) {
    snprintf(culprit, 2 * NAME_SIZE, "%s%s%s", body->spec->name, key ? "." : "", key ? key : "");
    return status;
}

static Status find_parent(const Structure *structure, Body *body, Error *error) {
    if (!body->spec->parent)
        return STATUS_OK;
    body->parent = structure_find(structure, body->spec->parent);
    if (!body->parent) {
        Nearest nearest = {.word = body->spec->parent};
        for (size_t k = 0; k < structure->body_count; k++)
            nearest_offer(&nearest, structure->bodies[k].spec->name);
        return BAD_INPUT(error, "there is no body '%.64s'. %s%s%s", body->spec->parent,
                         nearest.best ? "Did you mean " : "Name one, or leave the key out",
                         nearest.best ? nearest.best : "", nearest.best ? "?" : "");
    }
    if (body->spec->type == BODY_HINGED && body->parent->kind->deform)
        return BAD_INPUT(error, "a hinge needs a rigid parent, and '%s' is a beam",
                         body->spec->parent);
    return STATUS_OK;
}

/* Each round takes the bodies one generation further down. */
static Status order_family(Structure *structure, char *culprit, Error *error) {
    const size_t count = structure->body_count;
    size_t taken = 0;
    for (size_t k = 0; k < count; k++) {
        Body *body = &structure->bodies[k];
        if (find_parent(structure, body, error) != STATUS_OK)
            return blame(body, "parent", culprit, STATUS_BAD_INPUT);
        if (!body->parent)
            structure->family[taken++] = body;
    }
    for (size_t next = 0; next < taken; next++)
        for (size_t k = 0; k < count; k++)
            if (structure->bodies[k].parent == structure->family[next])
                structure->family[taken++] = &structure->bodies[k];
    if (taken == count)
        return STATUS_OK;
    for (const Body *body = structure->bodies;; body++) {
        const Body *elder = body;
        for (size_t k = 0; k < count && elder; k++)
            elder = elder->parent;
        if (elder)
            return blame(elder, "parent", culprit,
                         BAD_INPUT(error,
                                   "'%s' is its own ancestor. End the chain of parents at "
                                   "a body that has none",
                                   elder->spec->name));
    }
}

static Status build_body(Structure *structure, Body *body, char *culprit, Error *error) {
    BodyWorks works = {structure->spec, &structure->pool, NULL};
    Status status = body->kind->build(body, &works, error);
    if (status != STATUS_OK)
        return blame(body, works.key, culprit, status);
    structure->markers += body->outline.count;
    structure->still_markers += body->still ? body->outline.count : 0;
    structure->dofs += body->dof_count;
    if (structure->markers > MARKERS_MAX)
        return blame(body, NULL, culprit,
                     BAD_INPUT(error, "the bodies need more than %d markers. Raise grid.spacing",
                               MARKERS_MAX));
    LayoutBody *layout = &body->layout;
    memcpy(layout->name, body->spec->name, NAME_SIZE);
    layout->type = body->spec->type;
    layout->points = body->outline.count;
    layout->closed = body->outline.closed;
    layout->rest = (const double *)body->outline.points;
    layout->length = body->outline.length;
    return STATUS_OK;
}

/* Children's DOFs come before their parents', so that only a parent's rows are long. */
static void number(Structure *structure) {
    size_t still = 0, moving = structure->still_markers, dof = structure->dofs;
    for (size_t k = 0; k < structure->body_count; k++) {
        Body *body = structure->family[k];
        size_t *next = body->still ? &still : &moving;
        body->first_marker = *next;
        *next += body->outline.count;
        body->first_dof = dof -= body->dof_count;
    }
}

/* Two DOFs share an equation if they move one node, or two neighbouring ones. */
static Status shape_tangent(Structure *structure, Error *error) {
    size_t *first = POOL_NEW(&structure->pool, size_t, structure->dofs);
    TRY(pool_check(&structure->pool, error));
    for (size_t dof = 0; dof < structure->dofs; dof++)
        first[dof] = dof;
    for (size_t b = 0; b < structure->body_count; b++) {
        Body *body = structure->family[b];
        body->kind->place(body, &structure->state);
        for (const Node *pair = body->nodes; pair + 1 < body->nodes + body->node_count; pair++) {
            size_t lowest = structure->dofs;
            for (int pass = 0; pass < 2; pass++)
                for (const Node *node = pair; node <= pair + 1; node++)
                    for (const Link *link = node->links; link < node->links + node->link_count;
                         link++) {
                        if (link->dof < lowest)
                            lowest = link->dof;
                        if (lowest < first[link->dof])
                            first[link->dof] = lowest;
                    }
        }
    }
    return envelope_init(&structure->tangent, &structure->pool, structure->dofs, first, error);
}

static Status build(Structure *structure, char *culprit, Error *error) {
    Pool *pool = &structure->pool;
    const Case *spec = structure->spec;
    structure->bodies = POOL_NEW(pool, Body, spec->body_count);
    structure->family = POOL_NEW(pool, Body *, spec->body_count);
    TRY(pool_check(pool, error));
    structure->body_count = spec->body_count;
    for (size_t k = 0; k < spec->body_count; k++)
        structure->bodies[k] =
            (Body){.kind = KINDS[spec->bodies[k].type], .spec = &spec->bodies[k]};
    TRY(order_family(structure, culprit, error));
    for (size_t k = 0; k < spec->body_count; k++)
        TRY(build_body(structure, structure->family[k], culprit, error));
    number(structure);
    const size_t markers = structure->markers, dofs = structure->dofs;
    structure->position = POOL_NEW(pool, Vec, markers);
    structure->velocity = POOL_NEW(pool, Vec, markers);
    structure->arm = POOL_NEW(pool, Vec, markers);
    structure->state =
        (Coordinates){.q = POOL_NEW(pool, double, dofs), .w = POOL_NEW(pool, double, dofs)};
    structure->past = POOL_NEW(pool, double, 4 * dofs);
    structure->restraints = POOL_NEW(pool, Restraint, dofs);
    structure->least_pivot = POOL_NEW(pool, double, dofs);
    structure->correction = POOL_NEW(pool, double, dofs);
    structure->response = POOL_NEW(pool, double, dofs);
    TRY(pool_check(pool, error));
    return shape_tangent(structure, error);
}

Status structure_create(const Case *spec, Structure **structure, char culprit[2 * NAME_SIZE],
                        Error *error) {
    Pool pool = {0};
    Structure *fresh = POOL_NEW(&pool, Structure, 1);
    TRY(pool_check(&pool, error));
    *fresh = (Structure){.pool = pool, .spec = spec};
    const Status status = build(fresh, culprit, error);
    if (status == STATUS_OK)
        *structure = fresh;
    else
        structure_destroy(fresh);
    return status;
}

void structure_destroy(Structure *structure) {
    if (!structure)
        return;
    for (size_t k = 0; k < structure->body_count; k++)
        if (structure->bodies[k].kind->release)
            structure->bodies[k].kind->release(&structure->bodies[k]);
    pool_release(&structure->pool);
}

/* A fixed plate may end on another fixed body, so there its end markers do not count. */
static Polyline line_of(const Structure *structure, const Body *body, bool both_fixed) {
    const size_t trim = both_fixed && !body->outline.closed;
    return (Polyline){structure->position + body->first_marker + trim,
                      body->outline.count - 2 * trim, body->outline.closed};
}

static bool meet(const Structure *structure, const Body *a, const Body *b, bool at_start,
                 Vec *where) {
    const bool both_fixed = a->spec->type == BODY_FIXED && b->spec->type == BODY_FIXED;
    if (a->parent == b || b->parent == a || (both_fixed && !at_start))
        return false;
    const Polyline first = line_of(structure, a, both_fixed),
                   second = line_of(structure, b, both_fixed);
    if (contact_between(first, second, structure->spec->grid.spacing / 4, where))
        return true;
    *where = first.points[0];
    return at_start &&
           (contact_encloses(second, first.points[0]) || contact_encloses(first, second.points[0]));
}

const Body *structure_find_contact(const Structure *structure, bool at_start, const Body **other,
                                   Vec *where) {
    const Body *end = structure->bodies + structure->body_count;
    for (const Body *body = structure->bodies; body < end; body++)
        for (*other = structure->bodies; *other < body; ++*other)
            if (meet(structure, body, *other, at_start, where))
                return body;
    return NULL;
}
