/* The early sideways push that breaks symmetry: a load on the beams, or if there are none, a force
 * on a small patch of fluid near the first body. */
#ifndef IBFSI_SOLVER_NUDGE_H
#define IBFSI_SOLVER_NUDGE_H

#include "solver/body/structure.h"
#include "solver/fluid/fluid.h"

/* Sets the push for the step that starts now. `offset` is how far the grid has drifted. */
void nudge_apply(Structure *structure, Fluid *fluid, Vec offset);

#endif
