/* Opens whatever the user names, an archive or anybody's file, as snapshots or as a signal. */
#ifndef IBFSI_IO_INPUT_H
#define IBFSI_IO_INPUT_H

#include "analysis/series.h"
#include "analysis/source.h"
#include "core/notes.h"

typedef enum { TIME_AXIS_UNSAID, TIME_AXIS_FIRST, TIME_AXIS_LAST } TimeAxis;
typedef enum { GAPS_REFUSE, GAPS_DROP, GAPS_FILL } GapRule;

/* What the user said about the input. All zeros says nothing. */
typedef struct {
    const char *time_column, *valid_column;
    const char *weights; /* a variable's name, or "coordinates" */
    double dt;
    const char *const *variables;
    size_t variable_count;
    TimeAxis time_axis;
    GapRule gaps;
} InputRequest;

/* Both add one note that says what was read. */
Status input_open_source(const char *const *paths, size_t path_count, const InputRequest *request,
                         Source **source, Notes *notes, Error *error);
/* A null signal is allowed where the file has only one. The series lives in `pool`. */
Status input_read_series(const char *path, const char *signal, const InputRequest *request,
                         Pool *pool, Series *series, Notes *notes, Error *error);

#endif
