/* The passes that are split over ranks, each of which reads its own rows. The leader names an
 * errand, shares what it needs, and gets the sum. All small algebra stays with it. */
#ifndef IBFSI_ANALYSIS_MODAL_TEAM_H
#define IBFSI_ANALYSIS_MODAL_TEAM_H

#include "core/linalg.h"
#include "core/ranks.h"

typedef enum {
    ERRAND_OPEN,
    ERRAND_GRAM,
    ERRAND_QR,
    ERRAND_SKETCH,
    ERRAND_MEASURE,
    ERRAND_DELIVER,
    ERRAND_SPECTRA
} Errand;

void team_order(Errand errand);
/* The other ranks get a copy of the leader's, in their pools. */
Status team_share_array(void **data, size_t bytes, Pool *pool, Error *error);
Status team_share_matrix(Matrix *matrix, Pool *pool, Error *error);
/* Adds the others' matrices to the leader's. They are whole ones, not views. */
void team_sum(Matrix matrix);
/* From another rank to the leader, into a matrix of the same shape. */
void team_send(Matrix matrix);
void team_receive(size_t rank, Matrix matrix);

#endif
