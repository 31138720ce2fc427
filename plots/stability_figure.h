/* The figures of steady states and their stability. */
#ifndef IBFSI_PLOTS_STABILITY_FIGURE_H
#define IBFSI_PLOTS_STABILITY_FIGURE_H

#include "io/branches.h"
#include "plots/chart.h"

Status stability_draw_spectrum(const char *path, const Eigenpair *modes, size_t count,
                               Error *error);

enum { BRANCH_CURVES = 5 };

/* Adds up to BRANCH_CURVES curves: solid where stable, dashed where not, and the critical points.
 */
Status stability_branch_curves(const BranchLines *lines, Pool *pool, Curve *curves, size_t *count,
                               Error *error);

typedef struct {
    const Branches *branches;
    BranchLines lines;
    const char *second_key;
    size_t listed; /* the most growth rates to show at one point */
} BranchFigure;

/* The branches and their growth rates, and the boundary with its frequencies if there is one. */
Status stability_draw_branches(const char *path, const BranchFigure *figure, Error *error);

#endif
