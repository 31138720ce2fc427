/* Branches of steady states over a parameter, and the points where their stability changes. */
#ifndef IBFSI_ANALYSIS_STABILITY_BRANCH_H
#define IBFSI_ANALYSIS_STABILITY_BRANCH_H

#include "analysis/stability/eigen.h"
#include "analysis/stability/parameters.h"

typedef struct {
    const CaseMaker *maker;
    const double *values; /* rising or falling; the steady state is that of the first */
    size_t count;
    const double *second; /* values of the second key, to follow a Hopf point over; or null */
    size_t second_count;
    double frequency;  /* as eigen_search takes it */
    bool branches_off; /* at divergence points of the first branch */
} BranchRequest;

/* Moves steady->y. After a failure, the branches hold what was found until then. */
Status branches_follow(Steady *steady, const BranchRequest *request, Pool *pool, Branches *branches,
                       Notes *notes, Error *error);

#endif
