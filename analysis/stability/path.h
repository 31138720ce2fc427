/* Pseudo-arclength continuation (Keller 1977). Lengths and angles count the streamfunction, the
 * bodies' DOFs and the parameter. */
#ifndef IBFSI_ANALYSIS_STABILITY_PATH_H
#define IBFSI_ANALYSIS_STABILITY_PATH_H

#include "analysis/stability/newton.h"

typedef struct {
    Newton *newton;
    Family *family;
    double *point, *tangent;
    double step, longest_step;
    bool landed;    /* the last step ended on a stop */
    bool turned;    /* the parameter turned back in it */
    bool ending;    /* it goes no further than the next stop, so needs no tangent there */
    bool branching; /* the next step leaves a bifurcation, where the tangent is only a guess */

    double *trial, *next_tangent, *normal;
    double *arrival; /* the normal with which the present tangent was found */
} Path;

/* Keeps `point`, which is a solution, and moves it. */
Status path_init(Path *path, Pool *pool, Newton *newton, Family *family, double *point,
                 Error *error);
/* Finds the tangent: that along which p changes with this sign, */
Status path_head(Path *path, double sign, Error *error);
/* or that with a positive product with path->normal. */
Status path_head_by_normal(Path *path, Error *error);
/* Leaves a bifurcation in the direction that is in path->tangent. */
void path_branch_off(Path *path);
/* One step, which ends on the first of these values of p that it meets. */
Status path_step(Path *path, const double *stops, size_t count, Error *error);
/* Steps until p is `stop`, and ends the path there. */
Status path_follow(Path *path, double stop, Error *error);

/* The vector whose plain product with any other is the path's product of `direction` with it. */
void path_normal(const System *system, const double *direction, double *normal);

#endif
