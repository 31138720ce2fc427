/* The options that say how to read other people's data. */
#ifndef IBFSI_CLI_INPUT_OPTIONS_H
#define IBFSI_CLI_INPUT_OPTIONS_H

#include "cli/command.h"
#include "io/input.h"

extern const Option SNAPSHOT_INPUT_OPTIONS[];
extern const Option SERIES_INPUT_OPTIONS[]; /* all but --signal, whose help differs by command */

InputRequest input_options_request(const Call *call);

#endif
