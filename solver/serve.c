/* The loop in which all ranks but the leader wait for orders. */
#include "core/machine.h"
#include "solver/order.h"
#include "solver/simulation.h"

/* A run has a second simulation only while it starts from another run. */
enum { SIMULATIONS_MAX = 2 };

static void obey(Dealt *dealt, OpenFluid *slab, const DealtOrder *order) {
    Error reported_by_leader;
    switch (order->task) {
    case DEALT_INIT:
        dealt_init(dealt, &slab->pool, &slab->fluid, &order->plan, NULL, &reported_by_leader);
        break;
    case DEALT_ASSEMBLE:
        dealt_assemble(dealt, order->span, NULL);
        break;
    case DEALT_MULTIPLY:
        dealt_multiply(dealt, NULL);
        break;
    case DEALT_TAKE_INVERSE:
        dealt_take_inverse(dealt, NULL);
        break;
    case DEALT_FIND_BORDER:
        dealt_find_border(dealt, order->span);
        break;
    case DEALT_PRECONDITION:
        dealt_forward(dealt, NULL);
        dealt_backward(dealt, NULL);
        break;
    case DEALT_SAVE:
    case DEALT_RESTORE:
        dealt_move_border(dealt, order->span, NULL, order->task == DEALT_RESTORE);
        break;
    }
}

void simulation_serve(void) {
    OpenFluid *slabs[SIMULATIONS_MAX] = {0};
    Dealt dealt[SIMULATIONS_MAX];
    Error reported_by_leader;
    machine_flush_subnormals();
    for (SolverOrder order; ranks_await(&order, sizeof order);) {
        const size_t vacant = slabs[0] != NULL;
        if (!order.is_for_fluid)
            obey(&dealt[order.number], slabs[order.number], &order.coupling);
        else if (order.fluid.task == SPLIT_CREATE)
            split_create(&order.fluid.plan, vacant, &slabs[vacant], &reported_by_leader);
        else
            split_follow(slabs[order.number], &order.fluid);
        if (order.is_for_fluid && order.fluid.task == SPLIT_DESTROY)
            slabs[order.number] = NULL;
    }
}
