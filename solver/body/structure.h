/* All bodies as one mechanical system: it gives its markers, their velocity, and its linearized
 * response to forces on them. */
#ifndef IBFSI_SOLVER_BODY_STRUCTURE_H
#define IBFSI_SOLVER_BODY_STRUCTURE_H

#include "core/notes.h"
#include "solver/body/body.h"
#include "solver/state_list.h"

typedef struct {
    Pool pool;
    const Case *spec;
    size_t body_count;
    Body *bodies;  /* in the order of the case */
    Body **family; /* parents before their children */

    size_t markers, still_markers; /* those of still bodies come first */
    Vec *position, *velocity;
    Vec *arm; /* from the node that each rides on */

    size_t dofs;
    Coordinates state; /* at the end of the step */
    double *past;      /* [4, dofs]: q one and two steps before that, then w */
    Restraint *restraints;
    Envelope tangent;
    double *least_pivot;
    double *correction, *response; /* changes of w: Newton's, and that from a load */
} Structure;

/* Needs no time step yet. A refusal leaves the key or body to blame in `culprit`. */
Status structure_create(const Case *spec, Structure **structure, char culprit[2 * NAME_SIZE],
                        Error *error);
void structure_destroy(Structure *structure);
/* Null if there is none of that name. */
Body *structure_find(const Structure *structure, const char *name);
/* Two bodies within a quarter cell, unless one is the parent, or else null. `at_start` also looks
 * at pairs that never move, and for one inside another. */
const Body *structure_find_contact(const Structure *structure, bool at_start, const Body **other,
                                   Vec *where);

/* ---- In time (dynamics.c) ---- */

/* Puts the bodies at time 0, in a fluid that moves with the stream. */
void structure_start(Structure *structure);
/* Puts the bodies that have a like-named one there, with no memory of earlier steps. */
void structure_adopt(Structure *structure, const Structure *other, Notes *notes);
/* Places the bodies by `state`, set from outside, with no memory of earlier steps. */
void structure_take_state(Structure *structure);
void structure_list_state(Structure *structure, StateList *list);
/* Places the bodies after their state was restored. */
void structure_restored(Structure *structure);

/* Begins the step that ends at `time` with a guess. A smooth past can be extrapolated. */
void structure_predict(Structure *structure, double time, bool extrapolate);
/* Takes the forces on the markers, and gives the change of their velocities that Newton's method
 * asks for if those forces stay. */
void structure_linearise(Structure *structure, const Vec *load, Vec *change);
/* The further change of velocities that a change of the forces gives. */
void structure_respond(Structure *structure, const Vec *load_change, Vec *change);
/* Makes both changes: that of the last linearise and that of the last respond. */
void structure_correct(Structure *structure);
/* Ends the step. */
void structure_accept(Structure *structure);

#endif
