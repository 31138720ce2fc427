/* Mean, amplitude, frequency and power spectrum of the settled part of a signal. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_SPECTRUM_H
#define IBFSI_ANALYSIS_SPECTRUM_SPECTRUM_H

#include "analysis/spectrum/motion.h"

enum { PEAKS_MAX = 8 };

typedef struct {
    double frequency;
    double share;     /* of the variance, between the valleys on its two sides */
    double amplitude; /* of the sine that has as much variance */
    double density;   /* at its top */
} Peak;

typedef struct {
    Sampled used; /* of a transient, with no `from`, only the last cycles */
    double mean;
    double amplitude; /* half of peak to peak, with the noise taken out */
    double frequency; /* 0 if the signal is steady or does not oscillate */
    Moments raw;      /* of the samples used */

    size_t bins, segments;
    double segment; /* the duration of each of Welch's segments */
    double *bin_frequency, *density;
    size_t peak_count;
    Peak peaks[PEAKS_MAX]; /* tallest first */
} Spectrum;

/* A `segment` of 0 is chosen from the data. Notes say when the signal has not settled. */
Status spectrum_find(const Motion *motion, TimeWindow window, double segment, Pool *pool,
                     Spectrum *spectrum, Notes *notes, Error *error);

#endif
