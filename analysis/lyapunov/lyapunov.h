/* The largest Lyapunov exponent of a signal, its uncertainty, and what it means.
 * Rates are natural logs per unit time. */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_LYAPUNOV_H
#define IBFSI_ANALYSIS_LYAPUNOV_LYAPUNOV_H

#include "analysis/lyapunov/settings.h"

typedef enum { VERDICT_CHAOTIC, VERDICT_REGULAR, VERDICT_NOISE, VERDICT_UNDECIDED } Verdict;

typedef struct {
    size_t count;
    double *time, *value;
} Trace;

typedef struct {
    double exponent;
    double low, high;                      /* a 95 % interval */
    double sampling_error, settings_error; /* the two parts of its half-width */
    double rosenstein;
    Verdict verdict;
    const char *reason;

    LyapunovSettings settings;
    Sampled used;
    double orbit, noise;     /* the mean period; the noise left after filtering */
    double replaced_share;   /* of Wolf's checks */
    double prediction_ratio; /* see prediction_against_noise */
    Trace running;           /* Wolf's estimate so far */
    Trace divergence, fit;   /* Rosenstein's mean log distance, and the line through it */
} Lyapunov;

Status lyapunov_find(const Motion *motion, const LyapunovSettings *request, Pool *pool,
                     Lyapunov *result, Notes *notes, Error *error);
const char *verdict_name(Verdict verdict);

#endif
