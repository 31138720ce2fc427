/* How many modes to keep. */
#ifndef IBFSI_ANALYSIS_MODAL_RANK_H
#define IBFSI_ANALYSIS_MODAL_RANK_H

#include "analysis/modal/coordinates.h"

/* At most one of these is set; with none, the tool has a rule of its own. */
typedef struct {
    size_t count;
    double share; /* of the fluctuation's energy */
    bool above_noise;
} RankRule;

/* Singular values, and what is needed to judge them. */
typedef struct {
    const double *value;
    size_t count;
    size_t rows, columns; /* of the matrix that they stand for */
    const Coordinates *coordinates;
    double copies; /* of each snapshot in that matrix */
} RankEvidence;

bool rank_is_given(const RankRule *rule);
/* The directions that an algorithm must find before the rule can be applied. */
size_t rank_wanted(const RankRule *rule, size_t usual);
/* The values that stand above rounding. */
size_t rank_above_rounding(const RankEvidence *evidence);
/* The values that stand above white noise of unknown size (Gavish & Donoho 2014). */
size_t rank_above_noise(const RankEvidence *evidence);
/* Applies a rule that is given, or else takes `usual`; never goes below rounding. */
Status rank_choose(const RankRule *rule, size_t usual, const RankEvidence *evidence, size_t *rank,
                   Notes *notes, Error *error);

#endif
