/* Spectral POD by Welch's method (Towne, Schmidt & Colonius 2018), in the norm of the snapshots. */
#ifndef IBFSI_ANALYSIS_SPOD_SPOD_H
#define IBFSI_ANALYSIS_SPOD_SPOD_H

#include "analysis/modal/modes.h"
#include "core/notes.h"

enum { SPOD_USUAL_RANK = 3, SPOD_USUAL_PEAKS = 6, SPOD_SHORTEST_BLOCK = 4 };

typedef struct {
    size_t length; /* snapshots in a block; 0 to have it chosen */
    double overlap;
    size_t rank; /* modes at each frequency; 0 for the usual number */
    /* Shapes are formed at these frequencies, or at all, or else at the highest peaks. */
    const double *frequencies;
    size_t frequency_count;
    bool all_frequencies;
} SpodRequest;

/* A mode whose shape was formed. */
typedef struct {
    size_t bin, order; /* its frequency's index, and its place there from 0 */
} SpodMode;

typedef struct {
    size_t length, blocks, rank, bins;
    double effective_blocks; /* overlapping blocks are not independent */
    double *frequency;       /* [bins], rising; negative ones too for complex data */
    double *energy;          /* [rank, bins]: per unit frequency; one-sided for real data */
    double *total;           /* [bins]: of all modes */
    double *low, *high;      /* [bins]: times an energy, its 95 % confidence bounds */
    size_t count;
    SpodMode *modes; /* [count]: leading modes by falling energy, then second modes, and so on */
    EnergySplit *split;
} Spod;

/* The modes go to the sink, with unit norm and the phase that makes their largest coefficient real
 * and positive. */
Status spod_compute(const Snapshots *data, const SpodRequest *request, ModeSink *sink, Pool *pool,
                    Spod *spod, Notes *notes, Error *error);

#endif
