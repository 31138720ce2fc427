/* The transform that makes the second difference along a line diagonal, whatever its ends. */
#ifndef IBFSI_SOLVER_FLUID_WALLED_TRANSFORM_H
#define IBFSI_SOLVER_FLUID_WALLED_TRANSFORM_H

#include "solver/fluid/walled/sites.h"

typedef struct Transform Transform;
typedef enum { FORWARD, BACKWARD } Direction;

/* Threads numbered below `threads` may use the transform at the same time. */
Status transform_create(const Line *line, int threads, Transform **transform, Error *error);
void transform_destroy(Transform *transform);
/* Of minus the second difference, for the coefficient at place k from the first. */
double transform_eigenvalue(const Transform *transform, Index k);
/* The factor that going forward and then backward leaves. */
double transform_gain(const Transform *transform);
/* Transforms two rows in place; they may be the same one. The pointers are at the first unknown. */
void transform_pair(const Transform *transform, Direction direction, double *a, double *b);

#endif
