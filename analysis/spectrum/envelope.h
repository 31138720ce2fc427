/* The transient of a signal that does not repeat, found from the top and bottom of each cycle. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_ENVELOPE_H
#define IBFSI_ANALYSIS_SPECTRUM_ENVELOPE_H

#include "analysis/spectrum/sampled.h"

typedef enum {
    TREND_NONE,
    TREND_GROWING,
    TREND_DECAYING,
    TREND_DRIFTING,
    TREND_NEARING, /* a periodic motion */
    TREND_TOO_SHORT
} Trend;

typedef struct {
    size_t first; /* the sample where the transient ends, in the first half */
    Trend trend;  /* from there on */
} Settling;

/* `cycle` is in samples. Changes up to `negligible` are no trend. */
Settling envelope_judge(Sampled signal, double cycle, double negligible);

#endif
