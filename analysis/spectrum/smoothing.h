/* Tells a signal from its noise by their spectra, and filters out the band that is only noise. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_SMOOTHING_H
#define IBFSI_ANALYSIS_SPECTRUM_SMOOTHING_H

#include "analysis/spectrum/turns.h"

typedef struct {
    Sampled signal;   /* filtered, with no shift in time */
    double noise;     /* the standard deviation of the noise that is left in it */
    double frequency; /* the dominant one, in cycles per sample */
    double edge;      /* samples at each end that the filter could only guess at */
    bool is_noise;    /* white noise and nothing else */
    bool is_map;      /* it jumps from sample to sample, so nothing lies between them */
} Smoothed;

/* Filters all of the signal, as the samples from `first` on suggest. */
Status smoothing_apply(Sampled signal, size_t first, Pool *pool, Smoothed *smoothed, Error *error);
/* Its turns by more than `swing`, and by more than noise could make. */
Status smoothing_turns(const Smoothed *smoothed, double swing, Pool *pool, Turns *turns,
                       Error *error);

#endif
