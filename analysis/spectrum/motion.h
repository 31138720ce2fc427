/* What a signal does in the end, and from when. Every analysis of a series starts here. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_MOTION_H
#define IBFSI_ANALYSIS_SPECTRUM_MOTION_H

#include "analysis/spectrum/envelope.h"
#include "analysis/spectrum/smoothing.h"

typedef enum { REGIME_STEADY, REGIME_PERIODIC, REGIME_APERIODIC, REGIME_TRANSIENT } Regime;

#define MOTION_TOLERANCE 0.005

typedef struct {
    Regime regime;
    Trend trend;       /* why it is transient */
    Sampled signal;    /* all of the window */
    Smoothed smoothed; /* the same, with less noise */
    size_t settled;    /* the sample where the transient ends; if it does not, its fastest part */
    size_t first;      /* the first sample to use: `settled`, or 0 if the window has a `from` */

    /* Of a periodic signal */
    double frequency; /* the dominant one, in cycles per sample */
    size_t cycles;    /* of that frequency in one period */
    double period;    /* in samples */
    double low, high; /* its extremes, averaged over the periods */
} Motion;

/* Peaks that differ by `tolerance` times the amplitude are alike; 0 takes MOTION_TOLERANCE. */
Status motion_find(const Series *series, TimeWindow window, double tolerance, Pool *pool,
                   Motion *motion, Notes *notes, Error *error);
/* "steady", "periodic", "aperiodic" or "transient". */
const char *regime_name(Regime regime);
/* Completes "the signal has not settled: ". */
const char *trend_phrase(Trend trend);

#endif
