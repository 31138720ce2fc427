/* A diagram's runs, as JSON or as a table. */
#ifndef IBFSI_CLI_BIFURCATION_LISTING_H
#define IBFSI_CLI_BIFURCATION_LISTING_H

#include "cli/command.h"
#include "plots/bifurcation_figure.h"

/* `output` is where the points were written. */
Status listing_print(Call *call, const Diagram *diagram, const char *output, Error *error);

#endif
