/* Snapshots of a flow with the bodies on them: still, or as an animation. */
#ifndef IBFSI_PLOTS_FIELD_H
#define IBFSI_PLOTS_FIELD_H

#include "plots/scene.h"

/* One panel for each snapshot, on one colour scale. `labels` and its entries may be null. */
Status field_draw(const Sheet *sheet, const Snapshot *snapshots, const char *const *labels,
                  size_t count, const View *view, Error *error);

/* Every `stride`-th snapshot of a span, on one colour scale. A .gif is one file; any other
 * format gives a file for each frame, as field_frame_path names it. */
Status field_animate(const Sheet *sheet, Source *source, Span times, size_t stride,
                     const View *view, Error *error);
/* flag.png gives flag-0001.png for frame 0. */
const char *field_frame_path(Pool *pool, const char *path, size_t frame, size_t frames);

#endif
