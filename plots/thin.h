/* Leaves out the points of a long curve that could not be seen. Every peak stays. */
#ifndef IBFSI_PLOTS_THIN_H
#define IBFSI_PLOTS_THIN_H

#include "plots/scale.h"

/* Marks the points to draw in keep[curve->count], which starts all false. */
Status thin_curve(const Curve *curve, const Scale *x, const Scale *y, bool *keep, Error *error);
/* False at a break in the curve. */
bool thin_can_draw(const Curve *curve, size_t k, const Scale *x, const Scale *y);

#endif
