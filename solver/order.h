/* What the leader of a simulation asks of the other ranks. serve.c is their side of it. */
#ifndef IBFSI_SOLVER_ORDER_H
#define IBFSI_SOLVER_ORDER_H

#include "core/ranks.h"
#include "solver/coupling/dealt.h"
#include "solver/fluid/split.h"

/* One for each call of dealt.h. */
typedef enum {
    DEALT_INIT,
    DEALT_ASSEMBLE,
    DEALT_MULTIPLY,
    DEALT_TAKE_INVERSE,
    DEALT_FIND_BORDER,
    DEALT_PRECONDITION, /* forward, then backward */
    DEALT_SAVE,
    DEALT_RESTORE
} DealtTask;

typedef struct {
    DealtTask task;
    union {
        DealtPlan plan;
        Span span;
    };
} DealtOrder;

typedef struct {
    size_t number; /* of the fluid, and of the coupling that goes with it */
    bool is_for_fluid;
    union {
        SplitOrder fluid;
        DealtOrder coupling;
    };
} SolverOrder;

_Static_assert(sizeof(SolverOrder) <= ORDER_BYTES_MAX, "an order must fit in one letter");

#endif
