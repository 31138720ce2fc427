/* The work of the three modal commands. */
#ifndef IBFSI_CLI_MODAL_COMMANDS_H
#define IBFSI_CLI_MODAL_COMMANDS_H

#include "cli/input_options.h"
#include "cli/modal/job.h"

Status pod_command(Call *call, Error *error);
Status projection_command(Call *call, Error *error);
Status dmd_command(Call *call, Error *error);
Status spod_command(Call *call, Error *error);
void modal_serve(Call *call);

#endif
