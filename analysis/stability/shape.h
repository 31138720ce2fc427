/* Modes as users see them. */
#ifndef IBFSI_ANALYSIS_STABILITY_SHAPE_H
#define IBFSI_ANALYSIS_STABILITY_SHAPE_H

#include "analysis/stability/arnoldi.h"

/* Scales a mode about y so that the fluid's largest speed in it is that of the flow, and turns its
 * phase so that the largest motion of a marker, or else that speed, is real. */
Status shape_normalise(System *system, const double *y, Eigenpair *mode, Error *error);
/* Whether much of its enstrophy zigzags from node to node on the coarser levels. */
bool shape_is_rough(const System *system, const Complex *vector);
/* sum = y + the real part of amplitude times the mode */
Status shape_add(System *system, const double *y, const Eigenpair *mode, Complex amplitude,
                 double *sum, Error *error);
/* The mode as a change of the snapshot of y. */
Status shape_snapshot(System *system, const double *y, const Eigenpair *mode, Complex *snapshot,
                      Error *error);

#endif
