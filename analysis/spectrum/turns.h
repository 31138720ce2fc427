/* The places where a signal turns back: its maxima and minima, in turn. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_TURNS_H
#define IBFSI_ANALYSIS_SPECTRUM_TURNS_H

#include "analysis/spectrum/sampled.h"

typedef struct {
    double place, value;
    bool is_maximum;
} Turn;

typedef struct {
    size_t count;
    Turn *at;
} Turns;

/* A turn counts only if the values come to it, and leave it, by more than `swing`. Returns how
 * many there are, and stores them, on samples, unless `turns` is null. */
size_t turns_scan(const double *values, size_t count, double swing, Turn *turns);
/* The same turns, moved between samples to where the rate of change is zero, unless the signal
 * is a map's, which has nothing between its samples. */
Status turns_find(Sampled signal, double swing, bool is_map, Pool *pool, Turns *turns,
                  Error *error);

#endif
