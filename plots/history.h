/* Signals against time, or against each other, in a stack of panels. */
#ifndef IBFSI_PLOTS_HISTORY_H
#define IBFSI_PLOTS_HISTORY_H

#include "analysis/series.h"
#include "core/notes.h"
#include "plots/raster.h"

typedef struct {
    Series series;     /* its `time` is whatever runs along the x axis */
    const char *panel; /* traces with the same text share a panel, which takes it as its y label */
    const char *label; /* in the key, or null */
    int colour;        /* as in Curve */
    bool is_reference; /* drawn as points */
} Trace;

typedef struct {
    const char *x_label; /* null if the x axis is time */
    Window window;       /* equal ends leave an axis open */
    bool logarithmic;    /* the y axis */
} HistoryView;

Status history_draw(const Sheet *sheet, const Trace *traces, size_t count, const HistoryView *view,
                    Notes *notes, Error *error);

/* Of an archive's signals, those that say most about a run: how the bodies move, then their drag
 * and lift. Fills chosen[HISTORY_USUAL_MAX] and returns how many there are. */
enum { HISTORY_USUAL_MAX = 20 };
size_t history_usual_signals(const char *const *signals, size_t count, const char **chosen);
/* If others of these signals are the same quantity of other bodies, puts the trace in a panel with
 * them, labels it, and returns true. */
bool history_group(const char *const *signals, size_t count, size_t index, Trace *trace);

#endif
