/* The stress along one body, from the raw stresses of an archive (Goza 2018, chapter 2). */
#ifndef IBFSI_ANALYSIS_STRESS_STRESS_H
#define IBFSI_ANALYSIS_STRESS_STRESS_H

#include "analysis/source.h"
#include "core/notes.h"
#include "solver/body/node.h"
#include "solver/case.h"

typedef enum {
    STRESS_S,
    STRESS_X,
    STRESS_Y,
    STRESS_FX,
    STRESS_FY,
    STRESS_NORMAL,
    STRESS_TANGENTIAL,
    STRESS_CP, /* of a closed body's outer side */
    STRESS_CF,
    STRESS_MOMENT, /* of a beam */
    STRESS_ENERGY,
    STRESS_COLUMNS
} StressColumn;

extern const char *const STRESS_COLUMN_NAMES[STRESS_COLUMNS];

typedef struct {
    size_t points;
    double time;
    double *column[STRESS_COLUMNS]; /* each [points], or null where it does not apply */
    Twist total;                    /* the moment is about the same point as the history's cm */
    double strain_energy;
} StressProfile;

typedef struct StressReader StressReader;

/* `spec` is the archive's case. They and the notes must outlive the reader. */
Status stress_open(Source *archive, const Case *spec, const char *body, StressReader **reader,
                   Notes *notes, Error *error);
/* The speed that Cp and Cf are based on: that of the stream, or 1 if there is none. */
double stress_reference_speed(const Case *spec);
/* The profile's arrays come from `pool`. */
Status stress_read(StressReader *reader, size_t snapshot, bool filtered, Pool *pool,
                   StressProfile *profile, Error *error);
void stress_close(StressReader *reader);

/* The mean of some profiles, and the root mean square of their departure from it. */
Status stress_average(const StressProfile *profiles, size_t count, Pool *pool, StressProfile *mean,
                      StressProfile *rms, Error *error);

#endif
