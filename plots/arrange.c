#include "plots/arrange.h"

#include <math.h>

#include "plots/gnuplot.h"
#include "plots/lettering.h"

enum { EDGE = 5, KEY_SAMPLE = 42, TALLEST = 290, NARROWEST = 30, PASSES = 4 };

typedef struct {
    const Panel *panels;
    Place *places;
    size_t count, columns;
} Table;

typedef struct {
    double label, numbers, right; /* the first two are left of the frame */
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
    place->width = fmax(width, NARROWEST);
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

static Margins find_margins(const Table *table, size_t column) {
    Margins margins = {EDGE, 0, 0};
    for (size_t k = column; k < table->count; k += table->columns) {
        const Panel *panel = &table->panels[k];
        const Place *place = &table->places[k];
        margins.label = fmax(margins.label, panel->y.label ? EDGE + LINE_HEIGHT : 0);
        margins.numbers = fmax(margins.numbers, FONT_POINTS * place->y.width + TICK_GAP);
        double right = FONT_POINTS * place->x.width / 2;
        if (arrange_shows_bar(panel))
            right = BAR_GAP + BAR_WIDTH + TICK_GAP + FONT_POINTS * (place->colours.width + 1) +
                    (panel->colours.label ? LINE_HEIGHT : 0);
        margins.right = fmax(margins.right, EDGE + right);
    }
    return margins;
}

static size_t count_key_rows(const Panel *panel, double width) {
    double entries = 0, widest = 0;
    for (size_t k = 0; k < panel->curve_count; k++) {
        entries += panel->curves[k].label != NULL;
        widest = fmax(widest, lettering_width(panel->curves[k].label));
    }
    return (size_t)ceil(entries / fmax(1, floor(width / (FONT_POINTS * widest + KEY_SAMPLE))));
}

/* Gives all frames the same room, and returns it. The ticks depend on the frames, and the frames on
 * the ticks' numbers; so it goes round until they agree. */
static double size_frames(const Table *table, double width) {
    const size_t count = table->count, columns = table->columns;
    const double shape = columns > 1 ? 0.8 : count == 1 ? 0.55 : count == 2 ? 0.33 : 0.25;
    double room = 0.75 * width / (double)columns;
    for (int pass = 0;; pass++) {
        for (size_t k = 0; k < count; k++)
            size_frame(&table->panels[k], room, shape, &table->places[k]);
        double left = width;
        for (size_t column = 0; column < columns; column++) {
            const Margins margins = find_margins(table, column);
            left -= margins.label + margins.numbers + margins.right;
        }
        if (pass == PASSES || (pass > 0 && left / (double)columns >= room))
            return fmax(room, NARROWEST);
        room = left / (double)columns;
    }
}

/* Returns where a column that starts at `left` ends. */
static double arrange_column(const Table *table, size_t column, double left, double room) {
    const Margins margins = find_margins(table, column);
    left += margins.label + margins.numbers;
    double used = 0;
    for (size_t k = column; k < table->count; k += table->columns) {
        Place *place = &table->places[k];
        place->left = left;
        place->numbers_width = margins.numbers;
        place->bar_width = margins.right - EDGE - LINE_HEIGHT;
        place->text_width = room + margins.right - EDGE;
        place->key_rows = count_key_rows(&table->panels[k], place->text_width);
        const double title = FONT_POINTS * lettering_width(table->panels[k].title);
        const double text = place->key_rows ? place->text_width : fmin(title, place->text_width);
        used = fmax(used, fmax(place->width + margins.right, text + EDGE));
    }
    return left + used;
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
        if (k > 0 && panels[k - 1].colours.hidden) {
            places[k].clips_low |= places[k - 1].clips_low;
            places[k].clips_high |= places[k - 1].clips_high;
        }
    }
    const double full_width = arrange_page_width(sheet);
    const Table table = {panels, places, count, columns};
    const double room = size_frames(&table, full_width);
    page->width = 0;
    for (size_t column = 0; column < columns; column++)
        page->width = arrange_column(&table, column, page->width, room);
    const double title_width = FONT_POINTS * lettering_width(sheet->title) + 2 * EDGE;
    page->width = fmax(page->width, fmin(title_width, full_width));
    page->height = sheet->title ? LINE_HEIGHT + 3 : 0;
    for (size_t k = 0; k < count; k += columns)
        page->height += arrange_row(panels + k, places + k,
                                    count - k < columns ? count - k : columns, page->height);
    page->height += 2;
}
