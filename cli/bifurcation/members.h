/* Which files a diagram is made of, and the value of the parameter in each. */
#ifndef IBFSI_CLI_BIFURCATION_MEMBERS_H
#define IBFSI_CLI_BIFURCATION_MEMBERS_H

#include "analysis/bifurcation/bifurcation.h"
#include "cli/command.h"

extern const Option MEMBER_OPTIONS[]; /* --values, --parameter, --where */

typedef struct {
    const char *parameter_name;
    bool are_swept;   /* each operand is a sweep's folder, and a group */
    DiagramRun *runs; /* with their attractors yet to be found */
    size_t count;
} Members;

Status members_list(Call *call, Members *members, Error *error);

#endif
