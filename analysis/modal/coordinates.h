/* The snapshots in an orthonormal basis of their own span. With Y the snapshots less their mean,
 * W [Y, mean] = Q C for some orthonormal Q that is never formed. C is small, and it keeps every
 * inner product, so POD and DMD of C are POD and DMD of the data. */
#ifndef IBFSI_ANALYSIS_MODAL_COORDINATES_H
#define IBFSI_ANALYSIS_MODAL_COORDINATES_H

#include "analysis/modal/snapshots.h"
#include "core/notes.h"

typedef enum {
    ALGORITHM_AUTO,
    ALGORITHM_SNAPSHOTS,
    ALGORITHM_COVARIANCE,
    ALGORITHM_QR,
    ALGORITHM_RANDOMIZED
} Algorithm;

typedef struct {
    Algorithm algorithm;
    size_t wanted; /* leading directions that must be there, if not all can be */
    bool keep_mean;
} CoordinatesRequest;

typedef struct {
    Algorithm algorithm;
    Matrix values; /* one column for each snapshot; with the mean if it is kept */
    bool has_mean;
    double fluctuation; /* the squared norm of all snapshots less their mean */
    double total;       /* the same with the mean, if it is kept */
    double left_out;    /* the squared norm of what lies outside the basis */
    bool truncated;     /* the basis holds the leading directions only */
    bool squared;       /* they came through a Gram matrix, which hides small singular values */
    double floor;       /* singular values below this are rounding */
} Coordinates;

const char *algorithm_name(Algorithm algorithm);
Status coordinates_find(const Snapshots *data, const CoordinatesRequest *request, Pool *pool,
                        Coordinates *coordinates, Notes *notes, Error *error);
/* A bound on the norm of the rounding errors in snapshots whose squared norm is `energy`. */
double coordinates_rounding(const Snapshots *data, double energy);
/* Takes combinations of the columns of `values` to the same combinations of [Y, mean]. */
Status coordinates_mix(const Coordinates *coordinates, Matrix weights, Pool *pool, Matrix *mix,
                       Error *error);

/* ---- The algorithms. Each sets values to C, with the mean's column, and sets fluctuation ---- */

Status reduce_by_gram(const Snapshots *data, Pool *pool, Coordinates *coordinates, Error *error);
Status reduce_by_qr(const Snapshots *data, Pool *pool, Coordinates *coordinates, Error *error);
Status reduce_by_covariance(const Snapshots *data, Pool *pool, Coordinates *coordinates,
                            Error *error);
Status reduce_by_sketch(const Snapshots *data, size_t wanted, Pool *pool, Coordinates *coordinates,
                        Notes *notes, Error *error);
/* The other ranks' part in them. The covariance form has few rows, and is the leader's alone. */
Status reduce_serve(const Snapshots *data, bool by_qr, Error *error);
Status sketch_serve(const Snapshots *data, Error *error);
/* Refuses an energy that is not finite. */
Status reduce_check_energy(double energy, Error *error);
/* Whether the covariance form has the memory that it needs. */
bool covariance_fits(const Snapshots *data, size_t wanted);

#endif
