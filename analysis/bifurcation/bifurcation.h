/* One run of a bifurcation diagram: its regime, its section and its phase portrait. */
#ifndef IBFSI_ANALYSIS_BIFURCATION_BIFURCATION_H
#define IBFSI_ANALYSIS_BIFURCATION_BIFURCATION_H

#include "analysis/bifurcation/section.h"
#include "analysis/spectrum/spectrum.h"

typedef struct {
    SectionRule rule;
    TimeWindow window;
    double tolerance; /* as for motion_find */
} BifurcationRequest;

typedef struct {
    size_t count;
    double *value, *rate;
} Portrait;

typedef struct {
    Regime regime;
    size_t period; /* the n of period-n; 0 unless periodic */
    double from;   /* the time at which the section starts */
    double mean, amplitude, frequency;
    size_t peak_count;
    Peak peaks[PEAKS_MAX];
    Section section; /* of a steady run, one point: its final value */
    Portrait portrait;
} Attractor;

typedef struct {
    double parameter;
    const char *file;
    size_t group; /* which of several sweeps it is from */
    Attractor attractor;
} DiagramRun;

/* `trigger` may be null. Only what the attractor holds is left in `pool`. */
Status bifurcation_attractor(const Series *signal, const Series *trigger,
                             const BifurcationRequest *request, Pool *pool, Attractor *attractor,
                             Notes *notes, Error *error);

#endif
