/* Brings a state near to a steady one by time steps that are damped so that nothing oscillates.
 * Newton's method can move a marker by about a cell at a time, and a thousand steps cost less than
 * one of its factorisations. It ends at states that do not diverge. */
#ifndef IBFSI_ANALYSIS_STABILITY_RELAX_H
#define IBFSI_ANALYSIS_STABILITY_RELAX_H

#include "analysis/stability/system.h"

Status relax(System *system, double *y, Error *error);

#endif
