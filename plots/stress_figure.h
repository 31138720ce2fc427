/* Raw against filtered stress along a body, and what follows from it. */
#ifndef IBFSI_PLOTS_STRESS_FIGURE_H
#define IBFSI_PLOTS_STRESS_FIGURE_H

#include "analysis/stress/stress.h"
#include "plots/sheet.h"

Status stress_figure_draw(const Sheet *sheet, const char *title, const StressProfile *raw,
                          const StressProfile *filtered, Error *error);

#endif
