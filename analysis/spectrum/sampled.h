/* A signal at even times, and the small sums that every analysis of one needs. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_SAMPLED_H
#define IBFSI_ANALYSIS_SPECTRUM_SAMPLED_H

#include "analysis/series.h"
#include "core/notes.h"
#include "core/pool.h"

enum { SAMPLES_LEAST = 8 };

typedef struct {
    size_t count;
    double start, step;
    const double *value;
} Sampled;

/* The part of a series to use. All zeros is all of it, less its transient. */
typedef struct {
    bool has_from, has_to; /* with `from`, no transient is dropped */
    double from, to;
} TimeWindow;

typedef struct {
    double low, high, mean, deviation;
} Moments;

/* Even data are shared with the series; uneven ones are resampled, with a note. */
Status sampled_from_series(const Series *series, TimeWindow window, Pool *pool, Sampled *sampled,
                           Notes *notes, Error *error);
/* A view of the samples from `first` on. */
Sampled sampled_from(Sampled signal, size_t first);
/* A place is a sample's index, or lies between two. */
double sampled_time(Sampled signal, double place);
/* By a polynomial through the six nearest samples. */
double sampled_at(Sampled signal, double place);
/* Its slope, per unit time. */
double sampled_rate(Sampled signal, double place);

Moments moments_of(const double *values, size_t count);
void sort_rising(double *values, size_t count);
/* Sorts the values. */
double quantile_of(double *values, size_t count, double share);

#endif
