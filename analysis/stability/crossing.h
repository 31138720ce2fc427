/* The places where an eigenvalue crosses the imaginary axis. */
#ifndef IBFSI_ANALYSIS_STABILITY_CROSSING_H
#define IBFSI_ANALYSIS_STABILITY_CROSSING_H

#include "analysis/stability/branch.h"

/* A growth rate this small, over speed / length, is near enough to finish by interpolation. */
#define CROSSING_GROWTH 3e-4

enum { TRAIL_MAX = 64 };

/* Successive points of a path. */
typedef struct {
    double *points[TRAIL_MAX];
    size_t count;
} Trail;

typedef struct {
    double place;    /* along the trail, in its steps */
    double *point;   /* the solution nearest to it */
    double p, slope; /* the parameter there, and that of the growth rate with p */
    Eigenpair mode;
} Crossing;

/* The mode grows at one end of the trail; `other` are the modes at the other end. The arrays of
 * the crossing are in the pool, and its point is null if the mode does not cross. */
Status crossing_locate(Newton *newton, Family *family, const Trail *trail, bool grows_at_start,
                       const Eigenpair *mode, const EigenSet *other, Pool *pool, Crossing *crossing,
                       Error *error);

/* Follows a Hopf point over the request's second parameter (boundary.c). Spoils the crossing. */
Status boundary_follow(Newton *newton, Parameters *parameters, const BranchRequest *request,
                       Crossing *hopf, Branches *branches, Error *error);

#endif
