/* A signal with the part that was used, and its power spectrum with the peaks marked. */
#ifndef IBFSI_PLOTS_SPECTRUM_FIGURE_H
#define IBFSI_PLOTS_SPECTRUM_FIGURE_H

#include "analysis/spectrum/spectrum.h"
#include "plots/sheet.h"

Status spectrum_figure_draw(const Sheet *sheet, const Series *series, const Motion *motion,
                            const Spectrum *spectrum, Error *error);

#endif
