/* The branches of --branches, as curves under a diagram's points. */
#ifndef IBFSI_CLI_BIFURCATION_EQUILIBRIA_H
#define IBFSI_CLI_BIFURCATION_EQUILIBRIA_H

#include "cli/command.h"
#include "plots/bifurcation_figure.h"

Status equilibria_underlay(Call *call, Diagram *diagram, Error *error);

#endif
