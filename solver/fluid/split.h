/* The orders by which the leader has all ranks work on their slabs of an open fluid. It obeys its
 * own orders with the same code as the others. The bodies stay with it. */
#ifndef IBFSI_SOLVER_FLUID_SPLIT_H
#define IBFSI_SOLVER_FLUID_SPLIT_H

#include "solver/fluid/open.h"

/* Markers or points in one order, and lines in one of FILL. */
enum { SPLIT_BATCH = 512, SPLIT_LINES = 32 };

typedef enum {
    SPLIT_CREATE,
    SPLIT_DESTROY,
    SPLIT_PUSH,
    SPLIT_PREDICT,
    SPLIT_UPDATE,
    SPLIT_VELOCITY,
    SPLIT_SAMPLE,
    SPLIT_WORST_POINT,
    SPLIT_FILL,
    SPLIT_BEGIN_PRESSURE,
    SPLIT_PRESS,
    SPLIT_END_PRESSURE,
    SPLIT_SAVE,
    SPLIT_RESTORE,
    SPLIT_FOLLOW_VORTICITY
} SplitTask;

typedef struct {
    SplitTask task;
    union {
        OpenPlan plan;
        struct {
            size_t count, packed; /* of markers or points, and of the numbers that follow */
            double factor;
        } batch;
        struct {
            Vec drift;
            bool first_step;
            int threads;
        } predict;
        struct {
            Box rows;
            bool whole;
        } update;
        struct {
            size_t array; /* a level, or an array of the restart */
            unsigned field;
            Span span; /* of lines, or of the array's values */
        } piece;
    };
} SplitOrder;

/* What an order works on. The leader has its caller's arrays here, and the others their own. */
typedef struct {
    const Stencil *stencils;
    const Vec *vectors; /* forces or points */
    void *values;       /* that the order gives, or that a restore takes */
} SplitData;

/* How many numbers a batch of markers can take. */
enum { SPLIT_PACKED_MAX = SPLIT_BATCH * (7 + 4 * (DELTA_WIDTH_MAX + 1)) };

static inline bool split_has_batch(SplitTask task) {
    return task == SPLIT_PUSH || task == SPLIT_PRESS || task == SPLIT_VELOCITY ||
           task == SPLIT_SAMPLE;
}

/* Leaves out what is not needed. Either array may be null. Returns the count of numbers. */
size_t split_pack(const Stencil *stencils, const Vec *vectors, size_t count, double *packed);
/* Makes this rank's slab of a new fluid; it is null if any rank has failed. The other ranks choose
 * the fluid's number, and the leader, which gives 0, learns it here. */
Status split_create(const OpenPlan *plan, size_t number, OpenFluid **open, Error *error);
/* All tasks but the first. */
void split_obey(OpenFluid *open, const SplitOrder *order, SplitData data);
/* The same on any other rank, which first receives the data. */
void split_follow(OpenFluid *open, const SplitOrder *order);

#endif
