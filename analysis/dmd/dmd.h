/* Dynamic mode decomposition: snapshots as a sum of modes that each grow and turn at one rate. */
#ifndef IBFSI_ANALYSIS_DMD_DMD_H
#define IBFSI_ANALYSIS_DMD_DMD_H

#include "analysis/modal/modes.h"
#include "analysis/modal/rank.h"

enum { DMD_LARGEST_USUAL_RANK = 50, DMD_LEADING = 12, DMD_USUAL_RESAMPLES = 100 };

typedef enum { DMD_EXACT, DMD_TLS, DMD_OPTIMIZED } DmdMethod;

typedef struct {
    RankRule rank;
    Algorithm algorithm;
    DmdMethod method;
    size_t delays; /* later snapshots stacked under each one */
    size_t resamples;
    bool keep_mean;
} DmdRequest;

typedef enum { RELATION_NONE, RELATION_HARMONIC, RELATION_SUM, RELATION_DIFFERENCE } RelationKind;

/* A frequency as `multiple` times that of mode a, or as that of a plus or minus that of b. */
typedef struct {
    RelationKind kind;
    size_t a, b, multiple;
    double mismatch;
} Relation;

typedef struct {
    double frequency, growth_rate;
    double amplitude;     /* of the unit-norm mode at the first time */
    double log_amplitude; /* which does not underflow for a mode that grows fast */
    double residual;      /* near 0 for a true mode, near 1 for noise */
    double share;         /* its energy over the window, with its conjugate, against the data's */
    double frequency_margin, growth_margin; /* half of the 95 % interval; NaN if there is none */
    bool paired;                            /* it stands for its conjugate too */
    Relation relation;
} DmdMode;

typedef struct {
    Algorithm algorithm;
    size_t rank;  /* conjugates included */
    size_t count; /* of the modes below, most important first */
    DmdMode *modes;
    EnergySplit *split;
    double step;              /* the usual time between snapshots */
    double error;             /* |data - fit| / |data| */
    double fluctuation_error; /* |data - fit| / |data - mean| */
} Dmd;

const char *dmd_method_name(DmdMethod method);
/* The modes go to the sink, with unit norm and the phase that makes their amplitude positive. */
Status dmd_compute(const Snapshots *data, const DmdRequest *request, ModeSink *sink, Pool *pool,
                   Dmd *dmd, Notes *notes, Error *error);
/* What multiplies the mode at a time after the first; twice as much for a pair, of which the real
 * part is taken. */
Complex dmd_coefficient(const DmdMode *mode, double elapsed);
/* Finds harmonics and triads among the leading modes of a window that lasts `duration`. */
void dmd_relate(DmdMode *modes, size_t count, double duration);

#endif
