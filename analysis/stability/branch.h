/* Branches of steady states over a parameter, and the points where their stability changes. */
#ifndef IBFSI_ANALYSIS_STABILITY_BRANCH_H
#define IBFSI_ANALYSIS_STABILITY_BRANCH_H

#include "analysis/stability/eigen.h"
#include "analysis/stability/parameters.h"

typedef enum { POINT_PLAIN, POINT_FOLD, POINT_DIVERGENCE, POINT_HOPF } PointKind;

const char *point_kind_name(PointKind kind);

typedef struct {
    PointKind kind;
    size_t branch; /* from 0 */
    double parameter;
    size_t unstable;       /* eigenvalues that grow, from here to the next point */
    const double *signals; /* as the simulation names them */
    double residual;
    /* Least stable first; at a critical point the one that crosses; none between the stops. */
    const Eigenpair *modes; /* without their vectors */
    size_t mode_count;
} BranchPoint;

typedef struct {
    double second, parameter, frequency;
    size_t unstable; /* other eigenvalues that grow there */
} BoundaryPoint;

typedef struct {
    const CaseMaker *maker;
    const double *values; /* rising or falling; the steady state is that of the first */
    size_t count;
    const double *second; /* values of the second key, to follow a Hopf point over; or null */
    size_t second_count;
    double frequency;  /* as eigen_search takes it */
    bool branches_off; /* at divergence points of the first branch */
} BranchRequest;

typedef struct {
    BranchPoint *points; /* branch by branch, each in its own order */
    size_t count;
    BoundaryPoint *boundary;
    size_t boundary_count;
} Branches;

/* Moves steady->y. After a failure, the branches hold what was found until then. */
Status branches_follow(Steady *steady, const BranchRequest *request, Pool *pool, Branches *branches,
                       Notes *notes, Error *error);

#endif
