/* The keys and values of --vary and --follow-hopf. They are numbers, in one direction. */
#ifndef IBFSI_CLI_STABILITY_RANGE_H
#define IBFSI_CLI_STABILITY_RANGE_H

#include "cli/command.h"

typedef struct {
    const char *key;            /* null if the option was not given */
    const char *before, *after; /* the rest of a vector, of which one number varies */
    double *values;
    size_t count;
} KeyRange;

Status key_range_read(Call *call, const char *option, KeyRange *range, Error *error);
/* KEY=VALUE, in the pool. */
const char *key_range_setting(const KeyRange *range, double value, Pool *pool);

#endif
