/* Proper orthogonal decomposition: the SVD of the weighted snapshots (Goza 2018, section 5.2). */
#ifndef IBFSI_ANALYSIS_POD_POD_H
#define IBFSI_ANALYSIS_POD_POD_H

#include "analysis/modal/modes.h"
#include "analysis/modal/rank.h"

enum { POD_USUAL_RANK = 20 };

typedef struct {
    RankRule rank;
    Algorithm algorithm;
    bool keep_mean;
} PodRequest;

typedef struct {
    Algorithm algorithm;
    size_t rank;
    size_t spectrum_count;
    double *singular_value;  /* [spectrum_count]: all that stand above rounding, modes or not */
    double *energy_fraction; /* [spectrum_count] */
    EnergySplit *split;      /* [rank] */
    Matrix coefficients;     /* snapshots by modes */
    double error;            /* what the modes leave out, as a share of the norm */
} Pod;

/* The modes go to the sink. Each has the sign or phase that makes its largest coefficient real and
 * positive. */
Status pod_compute(const Snapshots *data, const PodRequest *request, ModeSink *sink, Pool *pool,
                   Pod *pod, Notes *notes, Error *error);

#endif
