/* A named piece of a run's state. The list of them is all that a restart needs. */
#ifndef IBFSI_CORE_STATE_H
#define IBFSI_CORE_STATE_H

#include "core/layout.h"

typedef struct {
    char name[2 * NAME_SIZE]; /* a relative path, such as "fluid/level0/vorticity" */
    double *values;           /* the owner's live memory: read to save, write to restore */
    size_t count;
} StateArray;

#endif
