/* What stability analysis finds, as plain data. */
#ifndef IBFSI_ANALYSIS_STABILITY_FINDINGS_H
#define IBFSI_ANALYSIS_STABILITY_FINDINGS_H

#include <math.h>

#include "core/linalg.h"

typedef struct {
    Complex value;
    double residual; /* |J v - lambda B v| / ((|lambda| + speed / length) |B v|), rows weighted */
    Complex *vector;
} Eigenpair;

enum { EIGEN_MAX = 64 }; /* the most modes that are kept of one steady state */

/* In cycles per unit time. */
static inline double mode_frequency(const Eigenpair *mode) {
    return cimag(mode->value) / (2 * M_PI);
}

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
    BranchPoint *points; /* branch by branch, each in its own order */
    size_t count;
    BoundaryPoint *boundary;
    size_t boundary_count;
} Branches;

#endif
