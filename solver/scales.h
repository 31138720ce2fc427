/* The scales of a case, and the defaults that follow from them. */
#ifndef IBFSI_SOLVER_SCALES_H
#define IBFSI_SOLVER_SCALES_H

#include "solver/body/structure.h"

/* The largest speed that the case gives by itself, always above 0; NaN if a body's is unknown. */
double scales_speed(Structure *structure, const Body **culprit);
/* A round step that is stable at that speed, and follows the bodies' own periods. */
double scales_time_step(Structure *structure, double speed);
double scales_axial_stiffness(const Body *beam, const Case *spec, double speed);

#endif
