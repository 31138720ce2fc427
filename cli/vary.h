/* The values of --vary KEY=a,b,c, where an item a:b:n stands for n values from a to b. */
#ifndef IBFSI_CLI_VARY_H
#define IBFSI_CLI_VARY_H

#include "core/pool.h"

enum { VARY_VALUES_MAX = 10000 };

typedef struct {
    const char *key;
    const char **values; /* as --set takes them; no two are the same */
    size_t count;
} Varied;

Status vary_parse(const char *text, Pool *pool, Varied *axis, Error *error);

#endif
