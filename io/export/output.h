/* What the exports share: a text file that appears whole or not at all, and the time window. */
#ifndef IBFSI_IO_EXPORT_OUTPUT_H
#define IBFSI_IO_EXPORT_OUTPUT_H

#include <stdio.h>

#include "analysis/source.h"
#include "io/export/export.h"

Status export_text(const ExportRequest *request, void (*print)(FILE *out, const void *content),
                   const void *content, Error *error);
/* With as many digits as give the same double back. */
void export_number(FILE *out, double value);
/* The times in the window; none is bad input. `subject` names them for the message. */
Status export_window(const ExportRequest *request, const double *time, size_t count,
                     const char *subject, Span *window, Error *error);

#endif
