/* Where a figure goes. */
#ifndef IBFSI_PLOTS_SHEET_H
#define IBFSI_PLOTS_SHEET_H

#include <stdbool.h>
#include <stddef.h>

#include "core/pool.h"

typedef struct {
    Pool *pool;
    char *data; /* followed by a zero byte */
    size_t size;
} Bytes;

/* Only the path is needed. */
typedef struct {
    const char *path;              /* its extension picks the format */
    const char *title;             /* above all panels */
    const char *x_label, *y_label; /* in place of those that the panels have */
    double width;                  /* in inches; 0 for a page's text width */
    double frame_rate;             /* of a GIF, per second; 0 for the usual */
    const char *script_folder;     /* where to leave the script and its data */
    Bytes *memory;                 /* takes the figure, and then no file is written */
} Sheet;

#endif
