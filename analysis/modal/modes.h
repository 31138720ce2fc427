/* Modes as combinations of snapshots. They are formed on every row, in the norm or not, so that a
 * mode of the velocity comes with its vorticity and its body. */
#ifndef IBFSI_ANALYSIS_MODAL_MODES_H
#define IBFSI_ANALYSIS_MODAL_MODES_H

#include "analysis/modal/snapshots.h"

/* Where finished modes go. Rows that were dropped are NaN. */
typedef struct ModeSink ModeSink;
struct ModeSink {
    /* Called once, when the number of modes is known. */
    Status (*open)(ModeSink *sink, size_t modes, bool is_complex, Error *error);
    /* `mean` is one column; it comes with the modes that start at 0. */
    Status (*put)(ModeSink *sink, Span rows, size_t first_mode, Matrix modes, Matrix mean,
                  Error *error);
};

/* Modes as first formed, before they are scaled or turned. */
typedef struct {
    const Snapshots *data;
    Matrix weights; /* of the shifted snapshots and of the pass's origin, in the data's kind */
    Matrix gram[ENERGY_KINDS]; /* their inner products, by kind of energy */
    Matrix kept, kept_mean;    /* the rank's rows, if there is memory to save a pass */
} RawModes;

/* The shares of a mode's energy, which sum to 1. */
typedef struct {
    double of[ENERGY_KINDS];
} EnergySplit;

/* The modes are [snapshots less their mean, mean] mix. Other ranks get `mix` from the leader. */
Status modes_measure(const Snapshots *data, Matrix mix, Pool *pool, RawModes *raw, Error *error);
/* The inner products in the whole norm. */
Status modes_gram(const RawModes *raw, Pool *pool, Matrix *gram, Error *error);
/* A diagonal `finish` that gives each mode unit norm; a mode of no size stays zero. */
Status modes_unit_scales(const RawModes *raw, Pool *pool, Matrix *finish, Error *error);
/* Sends raw times `finish` to the sink, as modes first_mode and on, and fills in their splits. */
Status modes_deliver(const RawModes *raw, Matrix finish, size_t first_mode, ModeSink *sink,
                     EnergySplit *splits, Error *error);
/* The other ranks' part in that. */
Status modes_serve_delivery(const RawModes *raw, Error *error);
/* The unit factor that makes the largest entry of a column real and positive. Of entries that tie,
 * the first counts. */
Complex modes_phase_rule(Matrix column);

#endif
