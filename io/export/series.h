/* The results of the analyses of time series, as CSV. */
#ifndef IBFSI_IO_EXPORT_SERIES_H
#define IBFSI_IO_EXPORT_SERIES_H

#include "analysis/bifurcation/bifurcation.h"
#include "analysis/lyapunov/lyapunov.h"
#include "io/export/export.h"

Status export_spectrum(const ExportRequest *request, const Spectrum *spectrum, Error *error);
Status export_running_estimate(const ExportRequest *request, const Lyapunov *result, Error *error);
/* One row for each point of each run's section. */
Status export_sections(const ExportRequest *request, const DiagramRun *runs, size_t count,
                       Error *error);

#endif
