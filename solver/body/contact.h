/* Where outlines meet. */
#ifndef IBFSI_SOLVER_BODY_CONTACT_H
#define IBFSI_SOLVER_BODY_CONTACT_H

#include "solver/body/outline.h"

/* Markers in their order along an outline. */
typedef struct {
    const Vec *points;
    size_t count;
    bool closed;
} Polyline;

bool contact_encloses(Polyline line, Vec point);
/* True if the lines cross, or come closer than `gap`; `where` is then near the place. */
bool contact_between(Polyline a, Polyline b, double gap, Vec *where);
/* The turns about the hinge, from rest, between which a flap stays clear of its parent, with `gap`
 * to spare at its tip. Infinite if it can go all the way round. False if no marker is clear. */
bool contact_swing(const Outline *flap, Vec hinge, const Outline *parent, double gap, Range *range);

#endif
