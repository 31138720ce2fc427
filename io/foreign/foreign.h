/* The snapshot source behind every foreign format. A reader fills it with views, a layout and
 * times; gaps and reading are the same for all. */
#ifndef IBFSI_IO_FOREIGN_FOREIGN_H
#define IBFSI_IO_FOREIGN_FOREIGN_H

#include "io/foreign/view.h"
#include "io/input.h"

/* Rows of the snapshot that come from one variable. */
typedef struct {
    View values;
    View flags; /* has no variable if all are valid */
} Piece;

typedef struct {
    Source source;
    Pool pool;
    Store store;
    const char *name; /* of the input, for messages */
    Phrase about;     /* what was read */
    Piece *pieces;
    size_t piece_count;
    bool flags_mark_invalid; /* else a positive flag marks a valid point */
    const char *flag_name;   /* of the flags that were applied, or null */
    bool *dropped;
    Span window; /* the times in which gaps count */
    bool has_coordinates;
    const char **row_names; /* of a table's columns, or null */
} Foreign;

/* Opens anything but an archive. */
Status foreign_open(const char *const *paths, size_t path_count, const InputRequest *request,
                    Foreign **foreign, Notes *notes, Error *error);

/* ---- For the readers ---- */

Status foreign_from_arrays(Foreign *foreign, const InputRequest *request, Notes *notes,
                           Error *error);
Status foreign_from_text(Foreign *foreign, const char *const *paths, size_t path_count,
                         const InputRequest *request, Notes *notes, Error *error);

/* Adds a field on the grid, if the layout has one, or else a plain part of this shape. The name is
 * made safe and unique. */
Status foreign_add_part(Foreign *foreign, const char *name, size_t rank, const size_t *shape,
                        Error *error);
/* Makes a new scratch variable of source.times by layout.rows the only piece. */
Status foreign_use_scratch(Foreign *foreign, Variable **scratch, Error *error);
/* As Source.read, but gaps are NaN. */
Status foreign_read_gappy(const Foreign *foreign, Span rows, Span times, double *values,
                          size_t stride, Error *error);
/* Marks a row as one that has no data. */
Status foreign_drop(Foreign *foreign, size_t row, Error *error);

/* The flags that the user named, if any, and their sense. */
static inline const char *request_flags(const InputRequest *request) {
    return request->invalid_column ? request->invalid_column : request->valid_column;
}

static inline bool flag_is_valid(double flag, bool marks_invalid) {
    return marks_invalid ? flag == 0 : flag > 0;
}

#endif
