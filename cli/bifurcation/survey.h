/* Reads the members of a diagram, one at a time, and finds the attractor of each. */
#ifndef IBFSI_CLI_BIFURCATION_SURVEY_H
#define IBFSI_CLI_BIFURCATION_SURVEY_H

#include "cli/command.h"
#include "plots/bifurcation_figure.h"

extern const Option SECTION_OPTIONS[]; /* --section, --level, --period, --phase, --trigger */

/* A sweep's member that cannot be used is left out with a note, unless that is so for all. */
Status survey_runs(Call *call, Diagram *diagram, Error *error);

#endif
