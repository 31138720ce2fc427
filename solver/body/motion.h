/* One coordinate of a prescribed motion, from an expression or a table. */
#ifndef IBFSI_SOLVER_BODY_MOTION_H
#define IBFSI_SOLVER_BODY_MOTION_H

#include "core/expression.h"
#include "solver/case.h"

typedef struct {
    const MotionSpec *spec;
    Expression *expression;
    double *curvature; /* of the table's spline, at each time */
    double nudge;      /* the time over which a position is differentiated */
} Prescribed;

typedef struct {
    double position, velocity;
} MotionValue;

/* The motion must be known from time 0 to `end`. motion_release follows, even on failure. */
Status motion_init(Prescribed *motion, Pool *pool, const MotionSpec *spec, double end,
                   Error *error);
void motion_release(Prescribed *motion);
/* A velocity is integrated from `position` at the time `from`; other forms ignore those two. */
MotionValue motion_at(const Prescribed *motion, double time, double from, double position);

#endif
