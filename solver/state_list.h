/* Gathers the arrays that a restart needs from the parts of a simulation. */
#ifndef IBFSI_SOLVER_STATE_LIST_H
#define IBFSI_SOLVER_STATE_LIST_H

#include "core/state.h"

/* With null `arrays` it only counts. */
typedef struct {
    StateArray *arrays;
    size_t count;
} StateList;

/* `data` is `bytes` of doubles, or of structs of doubles. Empty arrays are left out. */
void state_list_add(StateList *list, void *data, size_t bytes, const char *name_format, ...)
    PRINTF_LIKE(4);
/* Has the arrays from `first` on go through `move`, and numbers them from 0. */
void state_list_spread(StateList *list, size_t first, StateMove *move, void *owner);

#endif
