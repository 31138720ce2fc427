/* The shapes of the bodies at many times, laid over each other and coloured by time. */
#ifndef IBFSI_PLOTS_TIMELAPSE_H
#define IBFSI_PLOTS_TIMELAPSE_H

#include "plots/scene.h"

/* Whether a body moves, as the functions below need. */
bool timelapse_is_possible(const Layout *layout);
/* The last whole swing of the first body that moves; all snapshots if it makes none. */
Status timelapse_last_swing(Source *source, Span *times, Error *error);
/* A panel with every `stride`-th snapshot of a span; 0 takes as many as can be told apart.
 * Bodies that never move are black. */
Status timelapse_panel(Source *source, Span times, size_t stride, Window window, Pool *pool,
                       Panel *panel, Error *error);

#endif
