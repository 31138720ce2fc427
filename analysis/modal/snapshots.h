/* The snapshots that an analysis works on: a source, a window of its times, and a norm. */
#ifndef IBFSI_ANALYSIS_MODAL_SNAPSHOTS_H
#define IBFSI_ANALYSIS_MODAL_SNAPSHOTS_H

#include "analysis/modal/norm.h"

typedef struct {
    double from, to; /* may be infinite */
    size_t stride;
    size_t memory; /* bytes for the whole process */
} WindowRequest;

typedef struct {
    Source *source;
    Norm norm;
    size_t first, stride, count; /* snapshot k is the source's first + k stride */
    size_t following;            /* how many more the source has after the window, at this stride */
    double *time;                /* [count + following]; the source's own count if per_sample */
    bool per_sample;
    size_t block_memory, matrix_memory; /* bytes for one block of rows, and for all else */
} Snapshots;

/* Refuses a window of fewer than `least` snapshots. The norm is left for the caller to set. */
Status snapshots_choose(Source *source, const WindowRequest *request, size_t least, Pool *pool,
                        Snapshots *data, Error *error);
/* Fills the columns of `block` with those rows of the snapshots from `first` on. Threads take
 * turns. */
Status snapshots_read(const Snapshots *data, Span rows, size_t first, Matrix block, Error *error);
/* How many values of the data's kind fit in the memory for matrices. */
double snapshots_room(const Snapshots *data);

#endif
