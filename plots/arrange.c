#include "plots/arrange.h"

#include <math.h>

#include "plots/gnuplot.h"
#include "plots/lettering.h"

enum { EDGE = 5, KEY_SAMPLE = 36, TALLEST = 290 };

typedef struct {
    double left, right;
} Margins;

double arrange_page_width(const Sheet *sheet) {
    return 72 * (sheet->width > 0 ? sheet->width : 6.5);
}

static void fit_colours(const Panel *panel, Place *place) {
    place->colours = (Scale){.low = panel->colours.low, .high = panel->colours.high};
    const double slack = 1e-6 * (panel->colours.high - panel->colours.low);
    for (size_t k = 0; k < panel->image.nx * panel->image.ny; k++) {
        place->clips_low |= panel->image.values[k] < panel->colours.low - slack;
        place->clips_high |= panel->image.values[k] > panel->colours.high + slack;
    }
}

/* `shape` is the height over the width of a panel whose axes need not be equal. */
static void size_frame(const Panel *panel, double width, double shape, Place *place) {
    place->width = fmax(width, 30);
    place->height = fmax(shape * place->width, 70);
    if (panel->equal_axes) {
        const double aspect = fabs((place->y.high - place->y.low) / (place->x.high - place->x.low));
        place->height = fmin(aspect * place->width, fmax(TALLEST, 0.6 * place->width));
        place->width = place->height / aspect;
    }
    scale_choose_ticks(&place->x, place->width / FONT_POINTS, true);
    scale_choose_ticks(&place->y, place->height / FONT_POINTS, false);
    if (panel->colours.map && panel->colours.low == -panel->colours.high)
        scale_tick_ends(&place->colours, place->height / FONT_POINTS);
    else if (panel->colours.map)
        scale_choose_ticks(&place->colours, place->height / FONT_POINTS, false);
}

static void widen_margins(const Panel *panel, const Place *place, Margins *margins) {
    const double numbers = FONT_POINTS * place->y.width + TICK_GAP;
    margins->left = fmax(margins->left, EDGE + LINE_HEIGHT + numbers);
    double right = FONT_POINTS * place->x.width / 2;
    if (panel->colours.map)
        right = BAR_GAP + BAR_WIDTH + TICK_GAP + FONT_POINTS * (place->colours.width + 1) +
                (panel->colours.label ? LINE_HEIGHT : 0);
    margins->right = fmax(margins->right, EDGE + right);
}

static size_t count_key_rows(const Panel *panel, double width) {
    double entries = 0, widest = 0;
    for (size_t k = 0; k < panel->curve_count; k++) {
        entries += panel->curves[k].label != NULL;
        widest = fmax(widest, lettering_width(panel->curves[k].label));
    }
    return (size_t)ceil(entries / fmax(1, floor(width / (FONT_POINTS * widest + KEY_SAMPLE))));
}

/* Sizes the frames of one column that starts at `left`, and returns the width that it takes. The
 * ticks depend on the frames, and the frames on the ticks' numbers; so it goes round twice. */
static double arrange_column(const Panel *panels, Place *places, size_t count, size_t columns,
                             double left, double width) {
    const double shape = columns > 1 ? 0.8 : count == 1 ? 0.55 : count == 2 ? 0.33 : 0.25;
    Margins margins = {0, 0};
    for (int pass = 0; pass < 2; pass++) {
        const double room = pass ? width - margins.left - margins.right : 0.75 * width;
        for (size_t k = 0; k < count; k += columns) {
            size_frame(&panels[k], room, shape, &places[k]);
            widen_margins(&panels[k], &places[k], &margins);
        }
    }
    double used = 0;
    for (size_t k = 0; k < count; k += columns) {
        Place *place = &places[k];
        place->left = left + margins.left;
        place->numbers_width = margins.left - EDGE - LINE_HEIGHT;
        place->text_width = width - margins.left - EDGE;
        place->key_rows = count_key_rows(&panels[k], place->width);
        const double title = FONT_POINTS * lettering_width(panels[k].title);
        used =
            fmax(used, fmax(place->width + margins.right, fmin(title, place->text_width) + EDGE));
        if (place->key_rows > 0)
            used = fmax(used, place->text_width + EDGE);
    }
    return margins.left + used;
}

/* Returns the height that the row takes. */
static double arrange_row(const Panel *panels, Place *places, size_t count, double top) {
    double above = 0, below = 0;
    for (size_t k = 0; k < count; k++) {
        const size_t lines = places[k].key_rows + (panels[k].title != NULL);
        above = fmax(above, EDGE + 3 + LINE_HEIGHT * (double)lines);
        below = fmax(below, places[k].height + EDGE + LINE_HEIGHT * (panels[k].x.label ? 2 : 1));
    }
    for (size_t k = 0; k < count; k++)
        places[k].top = top + above;
    return above + below;
}

void arrange_panels(const Sheet *sheet, const Panel *panels, size_t count, size_t columns,
                    Page *page) {
    Place *places = page->places;
    for (size_t k = 0; k < count; k++) {
        places[k] = (Place){0};
        scale_fit(&panels[k], &places[k].x, &places[k].y);
        fit_colours(&panels[k], &places[k]);
    }
    const double full_width = arrange_page_width(sheet);
    page->width = 0;
    for (size_t c = 0; c < columns; c++)
        page->width += arrange_column(panels + c, places + c, count - c, columns, page->width,
                                      full_width / (double)columns);
    const double title_width = FONT_POINTS * lettering_width(sheet->title) + 2 * EDGE;
    page->width = fmax(page->width, fmin(title_width, full_width));
    page->height = sheet->title ? LINE_HEIGHT + 3 : 0;
    for (size_t k = 0; k < count; k += columns)
        page->height += arrange_row(panels + k, places + k,
                                    count - k < columns ? count - k : columns, page->height);
    page->height += 2;
}
