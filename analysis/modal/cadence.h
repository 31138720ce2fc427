/* Whether snapshots are evenly spaced in time, perhaps with some missing. */
#ifndef IBFSI_ANALYSIS_MODAL_CADENCE_H
#define IBFSI_ANALYSIS_MODAL_CADENCE_H

#include <stdbool.h>

#include "core/pool.h"

typedef struct {
    size_t count;
    bool even;       /* every time is a whole number of steps after the first */
    double step;     /* the usual one, even or not */
    size_t missing;  /* if even, the frames that were dropped */
    double odd_time; /* where the first gap ends, or the first uneven step */
    double *elapsed; /* [count]: since the first snapshot; if even, with rounding taken out */
} Cadence;

/* Needs two times or more. */
Status cadence_read(const double *time, size_t count, Pool *pool, Cadence *cadence, Error *error);
/* True if snapshots first to first + steps follow one another at the usual step, more or less. */
bool cadence_unbroken(const Cadence *cadence, size_t first, size_t steps);

#endif
