/* Places panels on a page, with room for their numbers, labels, keys and colour bars. Lengths are
 * in points, from the top left corner. */
#ifndef IBFSI_PLOTS_ARRANGE_H
#define IBFSI_PLOTS_ARRANGE_H

#include "plots/scale.h"

enum { LINE_HEIGHT = 13, BAR_GAP = 7, BAR_WIDTH = 8, TICK_GAP = 6 };

typedef struct {
    double left, top, width, height; /* of the frame */
    Scale x, y, colours;
    bool clips_low, clips_high; /* the image has values beyond the colour bar */
    size_t key_rows;            /* the key stands above the frame, and the title above that */
    double text_width;          /* the room for either */
    double numbers_width;       /* left of the frame; the same down a column, so labels line up */
    double bar_width; /* likewise, from the frame to the end of the colour bar's numbers */
} Place;

typedef struct {
    double width, height;
    Place *places;
} Page;

double arrange_page_width(const Sheet *sheet);

static inline bool arrange_shows_bar(const Panel *panel) {
    return panel->colours.map && !panel->colours.hidden;
}

/* Fills in the page, whose places[count] the caller provides. */
void arrange_panels(const Sheet *sheet, const Panel *panels, size_t count, size_t columns,
                    Page *page);

#endif
