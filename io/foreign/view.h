/* A variable seen as snapshots: its axes in any order and direction, with one of them as time. */
#ifndef IBFSI_IO_FOREIGN_VIEW_H
#define IBFSI_IO_FOREIGN_VIEW_H

#include "analysis/source.h"
#include "io/foreign/store.h"

typedef struct {
    size_t size;
    ptrdiff_t stride; /* in stored values; 0 repeats them */
    const char *name; /* or null */
} Axis;

/* Rows run over the axes in C order. */
typedef struct {
    Variable *variable;
    size_t rank;
    Axis axes[PART_RANK_MAX], time;
    ptrdiff_t origin;
} View;

/* Takes axis `time_axis` as time, or none if there is no such axis, and leaves out the other axes
 * of length 1. */
View view_of(Variable *variable, size_t time_axis);
size_t view_rows(const View *view);
void view_flip(View *view, size_t axis);
/* Axis k becomes what was axis order[k]. */
void view_reorder(View *view, const size_t *order);
/* As Source.read, with `width` doubles to a value. Real values may be read as complex. */
Status view_read(const View *view, Span rows, Span times, double *values, size_t stride,
                 size_t width, Error *error);
/* Where neighbouring rows lie far apart in the file, moves the view to a copy in which they do
 * not. */
Status view_straighten(View *view, Store *store, Error *error);

#endif
