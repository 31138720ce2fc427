/* Opens whatever the user names, an archive or anybody's file, as snapshots or as a signal. */
#ifndef IBFSI_IO_INPUT_H
#define IBFSI_IO_INPUT_H

#include "analysis/series.h"
#include "analysis/source.h"
#include "core/notes.h"

typedef enum { TIME_AXIS_UNSAID, TIME_AXIS_FIRST, TIME_AXIS_LAST } TimeAxis;
typedef enum { GAPS_REFUSE, GAPS_DROP, GAPS_FILL } GapRule;

/* Words that options take in place of a name. "none" turns off the search for times or flags. */
#define WEIGHTS_FROM_COORDINATES "coordinates"
#define TIME_FROM_FILE_NAMES "filename"

/* What the user said about the input. All zeros says nothing. */
typedef struct {
    const char *time_column, *valid_column, *invalid_column;
    const char *weights; /* a variable's name, or "coordinates" */
    double dt;
    const char *const *variables;
    size_t variable_count;
    TimeAxis time_axis;
    GapRule gaps;
    bool has_window; /* then only gaps from `from` to `to` count; every time is still read */
    double from, to;
} InputRequest;

/* Both add one note that says what was read. A source is for one thread at a time. Gaps that the
 * request does not settle are bad input to the read that meets them. */
Status input_open_source(const char *const *paths, size_t path_count, const InputRequest *request,
                         Source **source, Notes *notes, Error *error);
/* A null signal is allowed where the file has only one. The series lives in `pool`. */
Status input_read_series(const char *path, const char *signal, const InputRequest *request,
                         Pool *pool, Series *series, Notes *notes, Error *error);

/* ---- What a foreign file holds ---- */

typedef struct {
    const char *name; /* null for a column that has none */
    const char *type; /* "float32", "complex float64", "number", "clock time", "text" ... */
    const char *role; /* "time", "coordinate", "flags" ..., or null */
    size_t rank, shape[PART_RANK_MAX];
    size_t missing;     /* of a column: the cells with no number */
    double least, most; /* of a column; else NaN */
} InputEntry;

typedef struct {
    const char *format;  /* "MATLAB v5", "DaVis text" ... */
    const char *summary; /* one line */
    bool is_table;       /* the entries are columns; else they are variables */
    size_t rows, nx, ny; /* of a table, and of the grid that its points make, or 0 */
    size_t count;
    InputEntry *entries;
} InputListing;

/* The listing lives in `pool`. */
Status input_list(const char *path, Pool *pool, InputListing *listing, Error *error);

#endif
