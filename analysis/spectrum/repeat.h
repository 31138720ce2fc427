/* Whether a signal's last turns repeat, and since when. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_REPEAT_H
#define IBFSI_ANALYSIS_SPECTRUM_REPEAT_H

#include "analysis/spectrum/turns.h"

enum { REPEAT_TURNS_MAX = 64 };

/* How far a turn may lie from its like in other periods. */
typedef struct {
    double exact; /* in any signal */
    double noise; /* the standard deviation of a turn's value */
} Leeway;

typedef struct {
    size_t lag;       /* turns in one period; 0 if nothing repeats */
    size_t run;       /* the last turns that repeat */
    size_t close_run; /* the last ones of those, from which the transient is quite gone */
    size_t revisits;  /* earlier turns that lie as near to the pattern as those of the run */
    double period;    /* in samples */
    double low, high; /* the extremes of the mean pattern */
} Repeat;

Repeat repeat_find(Sampled signal, Turns turns, Leeway leeway);
/* True if the turns are closing in on a pattern, whether or not they have reached it. */
bool repeat_is_nearing(Turns turns);

#endif
