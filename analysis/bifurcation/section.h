/* Poincaré sections of a signal. */
#ifndef IBFSI_ANALYSIS_BIFURCATION_SECTION_H
#define IBFSI_ANALYSIS_BIFURCATION_SECTION_H

#include "analysis/spectrum/motion.h"

typedef enum {
    SECTION_ZERO_VELOCITY,
    SECTION_MAXIMA,
    SECTION_MINIMA,
    SECTION_RISING,
    SECTION_FALLING,
    SECTION_PERIOD
} SectionKind;

typedef struct {
    SectionKind kind;
    bool has_level; /* else crossings are of the mean */
    double level;
    double period, phase; /* cuts at the times phase + k period */
} SectionRule;

typedef struct {
    size_t count;
    double *time, *value;
    size_t
        stride; /* points from one to the next of its kind: 2 where maxima and minima alternate */
} Section;

/* True where the signal's own value would only be the level, so that its rate is recorded. */
bool section_records_rate(SectionRule rule, bool has_trigger);
/* Cuts the signal, from sample `first` on, when the trigger meets the rule. A null trigger is the
 * signal itself; another must have the same times. */
Status section_cut(const Smoothed *signal, const Smoothed *trigger, size_t first, SectionRule rule,
                   Pool *pool, Section *section, Error *error);

#endif
