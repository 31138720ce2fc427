/* One use of ibfsi-stability. */
#ifndef IBFSI_CLI_STABILITY_STUDY_H
#define IBFSI_CLI_STABILITY_STUDY_H

#include "analysis/stability/eigen.h"
#include "cli/report.h"
#include "cli/run/meter.h"
#include "io/case/case.h"
#include "io/result.h"

typedef struct {
    Call *call;
    const char *output;
    double frequency; /* or NaN */
    size_t listed;    /* the most modes to report */
    Meter meter;
    Effort effort;
    CaseFile file;
    Steady *steady;
    ResultWriter *writer;
} Study;

/* Checks the options and the outputs, before any long work. study_end follows, even on failure. */
Status study_begin(Study *study, Call *call, Error *error);
void study_end(Study *study);
/* Reads and plans the case, with --set and then these settings. */
Status study_read_case(Study *study, const char *const *settings, size_t count, Error *error);
Status study_find_steady(Study *study, Error *error);

/* Starts the result, with the plan's own fields filled in, and the case as a text. */
Status study_open_result(Study *study, ResultPlan plan, Error *error);
Status study_close_result(Study *study, Error *error);

json_t *study_report_modes(const Study *study, const Eigenpair *modes, size_t count);
/* Those of the bodies and probes, by name. */
json_t *study_report_signals(const Study *study, const double *values);
/* Adds the keys that every report has, prints it and frees it. */
Status study_report(const Study *study, json_t *report, Error *error);
/* Whether the eigenvalues depend on where the markers lie in their cells. */
bool study_has_ripple(const Study *study);
/* Whether a signal says something of a steady state. */
bool study_shows_signal(const char *name);

/* single.c: one steady state and its modes. varied.c: --vary. */
Status study_single(Study *study, Error *error);
Status study_varied(Study *study, Error *error);

#endif
