/* The usual figures of the modal commands. plots/modes.h draws the shapes of their modes. */
#ifndef IBFSI_PLOTS_MODAL_FIGURES_H
#define IBFSI_PLOTS_MODAL_FIGURES_H

#include "analysis/dmd/dmd.h"
#include "analysis/pod/pod.h"
#include "analysis/spod/spod.h"
#include "plots/sheet.h"

/* The energy of each mode, and the leading coefficients in time. */
Status pod_figure(const Sheet *sheet, const Snapshots *data, const Pod *pod, Error *error);
/* `count` singular values, of which the first `rank` were kept. */
Status pod_singular_figure(const Sheet *sheet, const double *values, size_t count, size_t rank,
                           Error *error);
/* The energy and the growth rate of each mode, against its frequency. */
Status dmd_figure(const Sheet *sheet, const Snapshots *data, const Dmd *dmd, Error *error);
/* The spectrum of each order. `bounds` is [2, rank, bins]. */
Status spod_figure(const Sheet *sheet, const Snapshots *data, const Spod *spod,
                   const double *bounds, Error *error);

static inline const char *modal_frequency_label(const Snapshots *data) {
    return data->per_sample ? "Frequency (cycles per sample)" : "Frequency (cycles per unit time)";
}

#endif
