/* The terms of the equations. Each adds its value to the residual and, in the same place, its
 * derivative to the Jacobian. The bodies have been placed. */
#ifndef IBFSI_ANALYSIS_STABILITY_TERMS_H
#define IBFSI_ANALYSIS_STABILITY_TERMS_H

#include "analysis/stability/system.h"
#include "solver/fluid/open.h"

typedef struct {
    const System *system;
    const double *y;
    double *residual;
    Sparse *jacobian; /* or null */
} Terms;

static inline void terms_slope(const Terms *terms, size_t row, size_t column, double slope) {
    if (terms->jacobian)
        sparse_add(terms->jacobian, row, column, slope);
}

static inline void terms_linear(const Terms *terms, size_t row, size_t column, double factor) {
    terms->residual[row] += factor * terms->y[column];
    terms_slope(terms, row, column, factor);
}

static inline double vec_component(Vec a, size_t component) {
    return component == 0 ? a.x : a.y;
}

/* How marker m moves with one of its carrier's links. */
static inline Vec marker_motion(const System *system, size_t m, const Link *link) {
    return twist_at(link->now, system->structure->arm[m]);
}

/* A marker's weight on one face of the grid, and the weight's gradient with the marker's place. */
typedef struct {
    double value;
    Vec gradient;
} Weight;

/* marker_terms.c. The face is (i, j) of the velocity's component; the value is 0 outside the
 * stencil. */
Weight marker_weight(const System *system, size_t m, size_t component, int i, int j);
/* Equation `row` changes with marker m's position by this gradient. */
void terms_by_position(const Terms *terms, size_t row, size_t m, Vec gradient);
void marker_terms(const Terms *terms);

/* flow_terms.c */
void flow_terms(const Terms *terms);
/* True where vorticity obeys its own equation, and is not taken from another level. */
bool flow_is_active(const Nest *nest, size_t level, size_t i, size_t j);

/* filter_terms.c: the derivative of a beam's load -W f, by f and by q. */
Status filter_slopes(const Terms *terms, const Body *beam, Error *error);

/* body_terms.c */
Status body_terms(const Terms *terms, Error *error);
/* Adds factor times the structure's `tangent`, at this first row and column. */
void add_tangent(const Structure *structure, double factor, size_t row, size_t column,
                 Sparse *matrix);

#endif
