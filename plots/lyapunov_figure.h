/* Wolf's running estimate with its interval, and Rosenstein's curve with its fit. */
#ifndef IBFSI_PLOTS_LYAPUNOV_FIGURE_H
#define IBFSI_PLOTS_LYAPUNOV_FIGURE_H

#include "analysis/lyapunov/lyapunov.h"
#include "plots/sheet.h"

Status lyapunov_figure_draw(const Sheet *sheet, const Lyapunov *result, bool per_sample,
                            Error *error);

#endif
