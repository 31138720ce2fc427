/* What each rank does on an order. */
#include <string.h>

#include "core/machine.h"
#include "core/ranks.h"
#include "solver/fluid/split.h"

size_t split_pack(const Stencil *stencils, const Vec *vectors, size_t count, double *packed) {
    double *next = packed;
    for (size_t m = 0; m < count; m++) {
        if (vectors)
            next = mempcpy(next, &vectors[m], sizeof(Vec));
        if (!stencils)
            continue;
        *next++ = stencils[m].width;
        for (size_t k = 0; k < 4; k++) {
            const Taps *taps = &stencils[m].taps[k / 2][k % 2];
            *next++ = taps->first;
            next = mempcpy(next, taps->weight, (size_t)stencils[m].width * sizeof *next);
        }
    }
    return (size_t)(next - packed);
}

static void unpack(const double *next, size_t count, Stencil *stencils, Vec *vectors) {
    for (size_t m = 0; m < count; m++) {
        if (vectors) {
            vectors[m] = (Vec){next[0], next[1]};
            next += 2;
        }
        if (!stencils)
            continue;
        const int width = stencils[m].width = (int)*next++;
        for (size_t k = 0; k < 4; k++, next += width) {
            Taps *taps = &stencils[m].taps[k / 2][k % 2];
            taps->first = (int)*next++;
            memcpy(taps->weight, next, (size_t)width * sizeof *next);
        }
    }
}

static Status create_slab(const OpenPlan *plan, OpenFluid **open, Error *error) {
    TRY(open_create(plan, open, error));
    const size_t lines = SPLIT_LINES * (plan->grid.nx + 1);
    (*open)->post = POOL_NEW(&(*open)->pool, double, size_max(SPLIT_PACKED_MAX, lines));
    (*open)->most_threads = machine_threads();
    return pool_check(&(*open)->pool, error);
}

Status split_create(const OpenPlan *plan, size_t number, OpenFluid **open, Error *error) {
    *open = NULL;
    const Status status = ranks_agree(create_slab(plan, open, error), error);
    number = (size_t)ranks_max((double)number);
    if (status == STATUS_OK && *open) {
        (*open)->fluid.number = number;
        return STATUS_OK;
    }
    open_destroy(*open);
    *open = NULL;
    return status;
}

static void gather_lines(const OpenFluid *open, const SplitOrder *order, double *values) {
    const Mesh *mesh = &open->nest.mesh;
    const size_t line = mesh->nx + 1;
    for (size_t rank = 0; rank < mesh->ranks; rank++) {
        const Span lines = span_overlap(order->piece.span, mesh_own_by(mesh, rank));
        if (lines.count == 0 || !(ranks_leads() || rank == mesh->rank))
            continue;
        const size_t bytes = lines.count * line * sizeof *values;
        double *place =
            ranks_leads() ? values + (lines.first - order->piece.span.first) * line : open->post;
        if (rank == mesh->rank)
            open_fill(&open->fluid, order->piece.array, order->piece.field, lines, place);
        if (!ranks_leads())
            ranks_send(0, place, bytes);
        else if (rank > 0)
            ranks_receive(rank, place, bytes);
    }
}

static void pass_on(bool sends, size_t rank, double *values, size_t count) {
    if (sends)
        ranks_send(rank, values, count * sizeof *values);
    else
        ranks_receive(rank, values, count * sizeof *values);
}

/* A piece is saved from the ranks that own it, and restored to all that hold it. */
static void move_piece(const OpenFluid *open, const SplitOrder *order, double *values) {
    const Mesh *mesh = &open->nest.mesh;
    const bool restore = order->task == SPLIT_RESTORE;
    double *array = open_kept_array(open, order->piece.array);
    for (size_t rank = 0; rank < mesh->ranks; rank++) {
        const Span rows = restore ? mesh_held_by(mesh, rank) : mesh_own_by(mesh, rank);
        const Span part = span_overlap(
            order->piece.span, (Span){rows.first * mesh->stride, rows.count * mesh->stride});
        if (part.count > 0 && ranks_leads()) {
            double *place = values + (part.first - order->piece.span.first);
            if (rank > 0)
                pass_on(restore, rank, place, part.count);
            else if (restore)
                memcpy(array + part.first, place, part.count * sizeof *place);
            else
                memcpy(place, array + part.first, part.count * sizeof *place);
        } else if (part.count > 0 && rank == mesh->rank) {
            pass_on(!restore, 0, array + part.first, part.count);
        }
    }
}

void split_obey(OpenFluid *open, const SplitOrder *order, SplitData data) {
    Fluid *fluid = &open->fluid;
    switch (order->task) {
    case SPLIT_CREATE:
        break;
    case SPLIT_DESTROY:
        open_destroy(open);
        break;
    case SPLIT_PUSH:
        open_push(fluid, data.stencils, data.vectors, order->batch.count, order->batch.factor);
        break;
    case SPLIT_PREDICT:
        fluid->threads = order->predict.threads < open->most_threads ? order->predict.threads
                                                                     : open->most_threads;
        open_predict(fluid, order->predict.drift, order->predict.first_step);
        break;
    case SPLIT_UPDATE:
        open_update_rows(open, order->update.rows, order->update.whole);
        break;
    case SPLIT_VELOCITY:
        open_velocity(fluid, data.stencils, order->batch.count, data.values);
        break;
    case SPLIT_SAMPLE:
        open_sample(fluid, data.vectors, order->batch.count, data.values);
        break;
    case SPLIT_WORST_POINT:
        *(Vec *)data.values = open_worst_point(fluid);
        break;
    case SPLIT_FILL:
        gather_lines(open, order, data.values);
        break;
    case SPLIT_BEGIN_PRESSURE:
        open_begin_pressure(open);
        break;
    case SPLIT_PRESS:
        open_press(open, data.stencils, data.vectors, order->batch.count);
        break;
    case SPLIT_END_PRESSURE:
        open_end_pressure(open);
        break;
    case SPLIT_SAVE:
    case SPLIT_RESTORE:
        move_piece(open, order, data.values);
        break;
    case SPLIT_FOLLOW_VORTICITY:
        open_follow_vorticity(open);
        break;
    }
}

void split_follow(OpenFluid *open, const SplitOrder *order) {
    Stencil stencils[SPLIT_BATCH];
    Vec vectors[SPLIT_BATCH];
    FlowSample values[SPLIT_BATCH];
    if (split_has_batch(order->task)) {
        ranks_share(open->post, order->batch.packed * sizeof(double));
        unpack(open->post, order->batch.count, order->task == SPLIT_SAMPLE ? NULL : stencils,
               order->task == SPLIT_VELOCITY ? NULL : vectors);
    }
    split_obey(open, order, (SplitData){stencils, vectors, values});
}
