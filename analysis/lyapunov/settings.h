/* Chooses an embedding and Wolf's rules from the data. */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_SETTINGS_H
#define IBFSI_ANALYSIS_LYAPUNOV_SETTINGS_H

#include "analysis/lyapunov/divergence.h"
#include "analysis/spectrum/motion.h"

/* In the units of the series. In a request, 0 leaves the choice to the data. */
typedef struct {
    double delay, exclusion, evolve; /* times */
    size_t dimension;
    double min_distance, max_distance;
    double angle; /* degrees */
} LyapunovSettings;

typedef struct {
    Sampled signal;    /* settled, filtered, and thinned if it was sampled finer than need be */
    double orbit_time; /* the mean period */
    double orbit;      /* the same in samples, but at most a tenth of them */
    double deviation, noise;
    size_t horizon; /* of forecasts */
    Embedding embedding;
    WolfRules rules;
    Divergence divergence; /* its start tells how near neighbours are to be had */
} Setup;

/* Refuses a signal that is too short for an estimate, and says how much is needed. */
Status settings_choose(const Motion *motion, const LyapunovSettings *request, Pool *pool,
                       Setup *setup, Error *error);
/* Whether the signal is long enough for this embedding and these rules. */
bool settings_fit(const Embedding *embedding, WolfRules rules);
LyapunovSettings settings_of(const Setup *setup);

#endif
