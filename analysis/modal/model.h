/* Stored modes put to use: snapshots are projected on them, and rebuilt from them. */
#ifndef IBFSI_ANALYSIS_MODAL_MODEL_H
#define IBFSI_ANALYSIS_MODAL_MODEL_H

#include "analysis/modal/snapshots.h"

/* Modes and their mean. Gaps in them count as zero. */
typedef struct {
    Source *modes; /* one mode for each of its times */
    Source *mean;  /* one snapshot, or null if the mean is in `complex_mean` */
    double *complex_mean;
} Basis;

/* Snapshot j is [modes, mean] times column j of the coefficients; for real data, its real part. */
typedef struct {
    Basis basis;
    Matrix coefficients;
    const double *time; /* one for each column */
} Model;

typedef struct {
    Matrix coefficients; /* modes by snapshots */
    double energy;       /* of the snapshots less what was taken off them */
    double misfit;       /* the part of it that the modes miss, to half of the digits */
    double skew;         /* how far the modes are from orthonormal in this norm */
} Projection;

/* Inner products of the modes with each snapshot, less the basis's mean if `centred`. */
Status model_project(const Basis *basis, const Snapshots *data, bool centred, Pool *pool,
                     Projection *projection, Error *error);
/* Adds `factor` times some rows of the model's snapshots, from `first` on, to `block`. */
Status model_add(const Model *model, double factor, Span rows, size_t first, Matrix block,
                 Error *error);
/* |data - model| / |data| over some snapshots, which may lie after the window. */
Status model_error(const Model *model, const Snapshots *data, Span times, double *relative,
                   Error *error);

#endif
