/* The kinds of figure. Each has a file here and a row in the table of cli/ibfsi-plot.c. */
#ifndef IBFSI_CLI_PLOT_KINDS_H
#define IBFSI_CLI_PLOT_KINDS_H

#include "cli/plot/request.h"

Status plot_field(Request *request, Error *error);
Status plot_history(Request *request, Error *error);
Status plot_spectrum(Request *request, Error *error);
Status plot_modes(Request *request, Error *error);
Status plot_animation(Request *request, Error *error);
Status plot_timelapse(Request *request, Error *error);
Status plot_report(Request *request, Error *error);

#endif
