/* The split fluid as the leader sees it: each call becomes orders. */
#include "solver/order.h"

static void give(const Fluid *fluid, SplitOrder order, SplitData data) {
    OpenFluid *open = (OpenFluid *)fluid;
    ranks_order(&(SolverOrder){fluid->number, true, .fluid = order}, sizeof(SolverOrder));
    if (split_has_batch(order.task))
        ranks_share(open->post, order.batch.packed * sizeof(double));
    split_obey(open, &order, data);
}

/* Each marker or point has `item` bytes of the values. */
static void give_in_batches(const Fluid *fluid, SplitTask task, double factor, size_t count,
                            SplitData all, size_t item) {
    for (size_t first = 0; first < count; first += SPLIT_BATCH) {
        const size_t now = size_min(SPLIT_BATCH, count - first);
        const SplitData data = {all.stencils ? all.stencils + first : NULL,
                                all.vectors ? all.vectors + first : NULL,
                                all.values ? (char *)all.values + first * item : NULL};
        const size_t packed =
            split_pack(data.stencils, data.vectors, now, ((const OpenFluid *)fluid)->post);
        give(fluid, (SplitOrder){task, .batch = {now, packed, factor}}, data);
    }
}

static Status plan(const Case *spec, FluidGrid *grid, const char **culprit, Error *error) {
    return OPEN_FLUID.plan(spec, grid, culprit, error);
}

static Status create(const Case *spec, const FluidGrid *grid, Fluid **fluid, Error *error) {
    if (grid->ny < MESH_SLAB_LEAST * ranks_count())
        return BAD_INPUT(error, "a grid of %zu rows can be split over %zu ranks at most. Use fewer",
                         grid->ny, grid->ny / MESH_SLAB_LEAST);
    const SolverOrder order = {0, true, .fluid = {SPLIT_CREATE, .plan = open_plan(spec, grid)}};
    OpenFluid *open;
    ranks_order(&order, sizeof order);
    TRY(split_create(&order.fluid.plan, 0, &open, error));
    open->fluid.ops = &SPLIT_FLUID;
    *fluid = &open->fluid;
    return STATUS_OK;
}

static void destroy(Fluid *fluid) {
    give(fluid, (SplitOrder){.task = SPLIT_DESTROY}, (SplitData){0});
}

static void push(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count,
                 double factor) {
    give_in_batches(fluid, SPLIT_PUSH, factor, count, (SplitData){stencils, force, NULL}, 0);
}

static void predict(Fluid *fluid, Vec drift, bool first_step) {
    give(fluid, (SplitOrder){SPLIT_PREDICT, .predict = {drift, first_step, fluid->threads}},
         (SplitData){0});
}

static void update(Fluid *fluid, const Stencil *stencils, size_t count, bool whole) {
    const Box rows = open_rows_near(fluid, stencils, count);
    give(fluid, (SplitOrder){SPLIT_UPDATE, .update = {rows, whole}}, (SplitData){0});
}

static void velocity(const Fluid *fluid, const Stencil *stencils, size_t count, Vec *velocities) {
    give_in_batches(fluid, SPLIT_VELOCITY, 0, count, (SplitData){stencils, NULL, velocities},
                    sizeof *velocities);
}

static void mobility(const Fluid *fluid, const Stencil *source, const Stencil *markers,
                     size_t count, Vec *from_x, Vec *from_y) {
    OPEN_FLUID.mobility(fluid, source, markers, count, from_x, from_y);
}

static void sample(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples) {
    give_in_batches(fluid, SPLIT_SAMPLE, 0, count, (SplitData){NULL, points, samples},
                    sizeof *samples);
}

static Vec worst_point(const Fluid *fluid) {
    Vec worst;
    give(fluid, (SplitOrder){.task = SPLIT_WORST_POINT}, (SplitData){.values = &worst});
    return worst;
}

static Vec node(const Fluid *fluid, size_t level, size_t i, size_t j) {
    return OPEN_FLUID.node(fluid, level, i, j);
}

static void fill(const Fluid *fluid, size_t level, unsigned field, Span lines, double *values) {
    for (size_t done = 0; done < lines.count; done += SPLIT_LINES) {
        const Span now = {lines.first + done, size_min(SPLIT_LINES, lines.count - done)};
        give(fluid, (SplitOrder){SPLIT_FILL, .piece = {level, field, now}},
             (SplitData){.values = values + done * (fluid->grid.nx + 1)});
    }
}

static void find_pressure(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count) {
    give(fluid, (SplitOrder){.task = SPLIT_BEGIN_PRESSURE}, (SplitData){0});
    give_in_batches(fluid, SPLIT_PRESS, 0, count, (SplitData){stencils, force, NULL}, 0);
    give(fluid, (SplitOrder){.task = SPLIT_END_PRESSURE}, (SplitData){0});
}

static void move_state(const StateArray *array, Span piece, double *values, bool restore) {
    give(array->owner,
         (SplitOrder){restore ? SPLIT_RESTORE : SPLIT_SAVE, .piece = {array->number, 0, piece}},
         (SplitData){.values = values});
}

static void list_state(Fluid *fluid, StateList *list) {
    const size_t first = list->count;
    OPEN_FLUID.list_state(fluid, list);
    state_list_spread(list, first, move_state, fluid);
}

static void adopt(Fluid *fluid, const Fluid *other, Vec shift) {
    OpenFluid *open = (OpenFluid *)fluid;
    const Mesh *mesh = &open->nest.mesh;
    for (size_t l = 0; l < open->nest.levels; l++)
        for (size_t j = 1; j < mesh->ny; j++) {
            const StateArray vorticity = {.owner = fluid, .number = KEPT_FIELDS * l};
            open_mean_vorticity(open, other, shift, l, j, open->post);
            move_state(&vorticity, (Span){j * mesh->stride, mesh->nx}, open->post, true);
        }
    give(fluid, (SplitOrder){.task = SPLIT_FOLLOW_VORTICITY}, (SplitData){0});
}

const FluidOps SPLIT_FLUID = {.plan = plan,
                              .create = create,
                              .destroy = destroy,
                              .push = push,
                              .predict = predict,
                              .update = update,
                              .velocity = velocity,
                              .mobility = mobility,
                              .sample = sample,
                              .worst_point = worst_point,
                              .node = node,
                              .fill = fill,
                              .find_pressure = find_pressure,
                              .list_state = list_state,
                              .adopt = adopt};
