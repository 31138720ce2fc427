/* The files of cases/, which scripts/embed-cases.sh builds into the program. */
#ifndef IBFSI_CLI_RUN_SHIPPED_H
#define IBFSI_CLI_RUN_SHIPPED_H

#include "cli/command.h"

typedef struct {
    const char *name;
    const unsigned char *text;
} ShippedCase;

extern const ShippedCase SHIPPED_CASES[]; /* ends with {0} */

/* Each name, with the first sentence of its file's opening comment. */
Status shipped_list(Call *call, Error *error);
Status shipped_print(Call *call, const char *name, Error *error);

#endif
