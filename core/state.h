/* A named piece of a run's state. The list of them is all that a restart needs. */
#ifndef IBFSI_CORE_STATE_H
#define IBFSI_CORE_STATE_H

#include "core/layout.h"

struct StateArray;
typedef void StateMove(const struct StateArray *array, Span piece, double *values, bool restore);

typedef struct StateArray {
    char name[2 * NAME_SIZE]; /* a relative path, such as "fluid/level0/vorticity" */
    double *values;           /* the owner's live memory: read to save, write to restore */
    size_t count;
    /* Not null for an array that is spread over ranks. Its values then go piece by piece through
     * this, out of the owner's array `number` or, to restore it, in. */
    StateMove *move;
    void *owner;
    size_t number;
} StateArray;

#endif
