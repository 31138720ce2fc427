/* What a case with walls comes to, before anything is built. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_BOX_H
#define IBFSI_SOLVER_FLUID_WALLED_BOX_H

#include "solver/fluid/fluid.h"

/* The fluid's plan. The box is kept exactly, so the spacing may change a little to fit it. */
Status box_plan(const Case *spec, FluidGrid *grid, const char **culprit, Error *error);
/* flow.velocity, less the components that no inflow takes and that the sides would stop. */
Vec box_stream(const Case *spec);
/* Whether every inflow has its own velocity, and some of flow.velocity passes all the same. */
bool box_has_cross_stream(const Case *spec);
/* The largest speed that the sides, the initial flow or the pressure gradient give. */
double box_speed(const Case *spec);

static inline double box_diffusion_number(const Case *spec, double spacing) {
    return spec->flow.viscosity * spec->time.step / (2 * spacing * spacing);
}

#endif
