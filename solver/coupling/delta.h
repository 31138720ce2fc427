/* Smeared delta functions of one variable, in cells (Goza 2018, equations 2.6 to 2.9 and 2.16). */
#ifndef IBFSI_SOLVER_COUPLING_DELTA_H
#define IBFSI_SOLVER_COUPLING_DELTA_H

#include "solver/case.h"

enum { DELTA_WIDTH_MAX = 24 };

typedef struct {
    int width; /* the value is zero from width / 2 outward */
    double (*value)(double r);
    double (*slope)(double r); /* its derivative; null if that jumps */
} Delta;

const Delta *delta_get(DeltaKind kind);

#endif
