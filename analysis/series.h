/* One signal against time. */
#ifndef IBFSI_ANALYSIS_SERIES_H
#define IBFSI_ANALYSIS_SERIES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    const char *name;
    size_t count;
    double *time; /* rising, maybe uneven; 0, 1, 2 ... when per_sample */
    double *value;
    bool per_sample; /* the data have no time, so rates are per sample */
} Series;

#endif
