/* Holds free bodies apart from walls and from other bodies, where the grid no longer resolves the
 * film between them. Within walls.contact_range, a damped spring pushes along the normal:
 *
 *     F = m w^2 max(0, depth + tau d(depth)/dt),    w = 0.4 / dt,    tau = 3 dt,
 *
 * with m the reduced mass at that point. So a collision takes some eight steps, whatever the units
 * and the speed. The markers that are in range share one spring, each by its depth. */
#ifndef IBFSI_SOLVER_BODY_REPULSION_H
#define IBFSI_SOLVER_BODY_REPULSION_H

#include "solver/body/structure.h"

/* Sets the loads for the step that starts now. Those on beams along y are added to. */
void repulsion_apply(Structure *structure);
/* A free body that is so far within range that it would be thrown out, or else null. `other` is
 * null for a wall. */
const Body *repulsion_find_pressed(Structure *structure, const Body **other, Vec *where);

#endif
