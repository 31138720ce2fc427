/* Parsing and help, behind cli/command.h. */
#ifndef IBFSI_CLI_OPTIONS_H
#define IBFSI_CLI_OPTIONS_H

#include "cli/command.h"

/* An option that was given. */
struct Given {
    const Option *option;
    const char **texts;
    size_t count;
    double number;
};

/* The command's options and then the common ones; null past the last. */
const Option *options_at(const Command *command, size_t index);
Status options_parse(Call *call, int argc, char **argv, Error *error);

void help_print(const Command *command);
/* Prints a page if the word is --help=markdown, --help=man or --help=bash. */
bool pages_print(const Command *command, const char *word);

#endif
