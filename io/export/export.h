/* Archives and results for other programs. An export is written under a temporary name, and
 * replaces any file but its input or an archive; `force` lifts that. */
#ifndef IBFSI_IO_EXPORT_EXPORT_H
#define IBFSI_IO_EXPORT_EXPORT_H

#include <stdbool.h>

#include "core/notes.h"
#include "core/pool.h"

typedef struct {
    const char *input, *output, *command;
    bool force;
    double from, to;            /* the window of an archive's times */
    const char *const *signals; /* CSV: signals of an archive or arrays of a result; none for all */
    size_t signal_count;
} ExportRequest;

typedef struct {
    size_t count;        /* rows of a CSV file; times or modes of an XDMF file */
    const char *subject; /* "rows", "snapshots" or "modes" */
    const char *data;    /* the file that an XDMF file points into, in `pool`; else null */
} Exported;

Status export_csv(const ExportRequest *request, Pool *pool, Exported *done, Notes *notes,
                  Error *error);
Status export_xdmf(const ExportRequest *request, Pool *pool, Exported *done, Notes *notes,
                   Error *error);

#endif
