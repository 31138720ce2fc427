/* The figures of a family of runs. */
#ifndef IBFSI_PLOTS_BIFURCATION_FIGURE_H
#define IBFSI_PLOTS_BIFURCATION_FIGURE_H

#include "analysis/bifurcation/bifurcation.h"
#include "plots/chart.h"

typedef enum { FIGURE_DIAGRAM, FIGURE_FREQUENCY, FIGURE_PORTRAITS, FIGURE_RETURNS } DiagramFigure;

typedef struct {
    const char *parameter_name, *signal_name;
    bool records_rate; /* the section holds the signal's rate of change */
    bool inverse;      /* draw against 1 / parameter */
    bool per_sample;
    DiagramRun *runs;
    size_t run_count;
    /* Runs of one group are coloured by regime, and those of several, such as sweeps up and down,
     * by group. */
    const char *const *groups;
    size_t group_count;
    /* Drawn under the diagram's points, such as branches of equilibria. x is the parameter. */
    const Curve *underlay;
    size_t underlay_count;
} Diagram;

Status bifurcation_figure_draw(const Sheet *sheet, const Diagram *diagram, DiagramFigure figure,
                               Error *error);

#endif
