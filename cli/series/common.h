/* What the commands on time series share. */
#ifndef IBFSI_CLI_SERIES_COMMON_H
#define IBFSI_CLI_SERIES_COMMON_H

#include "analysis/spectrum/spectrum.h"
#include "cli/report.h"
#include "io/export/series.h"

extern const Option SIGNAL_OPTIONS[]; /* --signal, --tolerance, --force */

TimeWindow series_window(const Call *call);
/* Checks --plot, reads the signal of the first operand, and finds what it does. */
Status series_read_motion(Call *call, Series *series, Motion *motion, Error *error);
/* Checks --plot if it was given. */
Status series_check_plot(const Call *call, Error *error);

/* For a CSV file at `path` that must not replace an operand. */
ExportRequest series_export_request(const Call *call, const char *path);

json_t *series_report_peaks(const Peak *peaks, size_t count);
/* Adds "signal", "per_sample", "from", "to" and "samples". */
void series_report_window(json_t *object, const Series *series, Sampled used);
void series_print_window(const Series *series, Sampled used);
/* "per sample" or "per unit time". */
const char *series_rate_unit(bool per_sample);

#endif
