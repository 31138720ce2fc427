/* A sink through which the modes of every rank reach the leader's sink. */
#ifndef IBFSI_ANALYSIS_MODAL_RELAY_H
#define IBFSI_ANALYSIS_MODAL_RELAY_H

#include "analysis/modal/modes.h"

typedef struct {
    ModeSink sink;
    /* The leader's: */
    ModeSink *target;
    size_t first_mode, senders;
    Matrix modes, mean; /* room for one piece */
    Status status;      /* of the first piece that the target refused */
    Error error;
} Relay;

/* No other rank takes part. `finish` has a column for each mode, of the modes' kind. */
Status relay_begin(Relay *relay, const Snapshots *data, Matrix finish, size_t first_mode,
                   ModeSink *target, Pool *pool, Error *error);
/* Every rank calls it with the outcome of its own pass, and gets the outcome of them all. */
Status relay_end(Relay *relay, Status status, Error *error);

#endif
