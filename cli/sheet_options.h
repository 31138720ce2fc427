/* The options that fit a figure to a paper. */
#ifndef IBFSI_CLI_SHEET_OPTIONS_H
#define IBFSI_CLI_SHEET_OPTIONS_H

#include "cli/command.h"
#include "plots/sheet.h"

extern const Option SHEET_OPTIONS[];

/* Sets the sheet's title, labels and width. */
Status sheet_options_read(const Call *call, Sheet *sheet, Error *error);

#endif
