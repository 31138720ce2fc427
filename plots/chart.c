#include "plots/chart.h"

#include <math.h>

#include "core/span.h"
#include "plots/arrange.h"
#include "plots/lettering.h"
#include "plots/marks.h"

enum { PANELS_MAX = 100 };

/* A narrower figure has room for one column of panels only. */
static const double NARROW_INCHES = 4.5;

static const char STYLE[] = "set border lw 0.6 front\n"
                            "set tics out nomirror scale 0.5, 0.25\n"
                            "set xtics offset 0, 0.25\n"
                            "set ytics offset 0.4, 0\n"
                            "set cbtics offset -0.35, 0\n"
                            "set minussign\n"
                            "set clip two\n"
                            "set errorbars small\n"
                            "set pointintervalbox 0\n"
                            "set zero 0\n";

/* Labels stand at set places, for gnuplot's guesses at the width of numbers differ by terminal. */
typedef struct {
    const char *text;
    double x, y; /* in points from the top left */
    double room;
    const char *manner;
} Label;

static void write_label(Gnuplot *gnuplot, const Page *page, Label label) {
    if (!label.text)
        return;
    /* Type shrinks a little before text is cut. */
    const double size =
        fmin(fmax(floor(label.room / lettering_width(label.text)), FONT_POINTS - 2), FONT_POINTS);
    const char *text = lettering_shortened(&gnuplot->pool, label.text, label.room / size);
    fprintf(gnuplot->script, "set label %s at screen %.4f, %.4f %s font \",%g\" front\n",
            gnuplot_text(gnuplot, text), label.x / page->width, 1 - label.y / page->height,
            label.manner, size);
}

static void write_labels(Gnuplot *gnuplot, const Page *page, const Panel *panel,
                         const Place *place) {
    const double half = LINE_HEIGHT / 2.0, middle = place->top + place->height / 2;
    const double upright_room = place->height + 3 * LINE_HEIGHT;
    write_label(gnuplot, page,
                (Label){panel->title, place->left,
                        place->top - LINE_HEIGHT * (double)place->key_rows - half - 3,
                        place->text_width, "left"});
    write_label(gnuplot, page,
                (Label){panel->x.label, place->left + place->width / 2,
                        place->top + place->height + 2 * LINE_HEIGHT - 2,
                        place->width + 2 * LINE_HEIGHT, "center"});
    const char *upright = "center rotate by 90";
    write_label(gnuplot, page,
                (Label){panel->y.label, place->left - place->numbers_width - half - 1, middle,
                        upright_room, upright});
    const double bar = place->bar_width;
    if (arrange_shows_bar(panel))
        write_label(gnuplot, page,
                    (Label){panel->colours.label, place->left + place->width + bar + half, middle,
                            upright_room, upright});
}

/* An end of the bar that stands for all values beyond it says so. */
static void write_bar_end(FILE *script, const Scale *scale, const char *sign, double value) {
    const double ticks = value / scale->step;
    if (fabs(ticks - round(ticks)) < 1e-6)
        fprintf(script, "set cbtics add (\"%s%s\" %.15g)\n", sign, scale->format, value);
}

/* White stays at zero however the ends lie. An odd count of colours gives zero one of its own,
 * and this one leaves room among a GIF's 256. */
static void write_palette(FILE *script, const ColourBar *bar) {
    static const char *const diverging[] = {"12407f", "3a82bd", "a3cbe3", "ffffff",
                                            "f6b799", "d5594a", "8a0f25"};
    static const char *const rising[] = {"3f1a5e", "414287", "2f6a8e", "24908c",
                                         "3db474", "8fcd48", "e8d531"};
    const bool about_zero = bar->map == COLOURS_DIVERGING;
    fputs("set palette defined (", script);
    for (int k = -3; k <= 3; k++)
        fprintf(script, "%.4g \"#%s\"%s",
                about_zero && k < 0 ? k * -bar->low / bar->high : (double)k,
                (about_zero ? diverging : rising)[k + 3], k < 3 ? ", " : ") maxcolors 127\n");
}

static void write_colour_bar(FILE *script, const Page *page, const Panel *panel,
                             const Place *place) {
    fputs("unset colorbox\n", script);
    if (!panel->colours.map)
        return;
    write_palette(script, &panel->colours);
    fputs("set cbtics autofreq\n", script);
    scale_write(&place->colours, "cb", script);
    if (!arrange_shows_bar(panel))
        return;
    if (place->clips_low)
        write_bar_end(script, &place->colours, "≤", panel->colours.low);
    if (place->clips_high)
        write_bar_end(script, &place->colours, "≥", panel->colours.high);
    fprintf(script, "set colorbox vertical user origin screen %.4f, %.4f size screen %.4f, %.4f\n",
            (place->left + place->width + BAR_GAP) / page->width,
            1 - (place->top + place->height) / page->height, BAR_WIDTH / page->width,
            place->height / page->height);
}

static void write_frame(FILE *script, const Page *page, const Panel *panel, const Place *place) {
    fprintf(script,
            "set lmargin at screen %.5f; set rmargin at screen %.5f\n"
            "set tmargin at screen %.5f; set bmargin at screen %.5f\n",
            place->left / page->width, (place->left + place->width) / page->width,
            1 - place->top / page->height, 1 - (place->top + place->height) / page->height);
    scale_write(&place->x, "x", script);
    scale_write(&place->y, "y", script);
    if (place->key_rows > 0)
        fprintf(script,
                "set key at screen %.4f, %.4f left bottom Left reverse samplen 2 width 1 vertical "
                "maxrows %zu\n",
                place->left / page->width, 1 - (place->top - 3) / page->height, place->key_rows);
    else
        fputs("unset key\n", script);
    if (panel->image.values) /* shows through the gaps */
        fputs("set object 1 rectangle from graph 0, 0 to graph 1, 1 behind fc rgb \"#c8c8c8\" "
              "fs solid 1 noborder\n",
              script);
}

static Status write_page(Gnuplot *gnuplot, const Page *page, const Panel *panels, size_t count,
                         Error *error) {
    FILE *script = gnuplot->script;
    if (count > 1)
        fputs("set multiplot\n", script);
    write_label(
        gnuplot, page,
        (Label){gnuplot->sheet.title, page->width / 2, LINE_HEIGHT - 3, page->width - 4, "center"});
    for (size_t k = 0; k < count; k++) {
        const Place *place = &page->places[k];
        fprintf(script, "\n# Panel %zu\n", k + 1);
        write_frame(script, page, &panels[k], place);
        write_colour_bar(script, page, &panels[k], place);
        write_labels(gnuplot, page, &panels[k], place);
        TRY(marks_write(gnuplot, &panels[k], &place->x, &place->y,
                        place->text_width / FONT_POINTS - 4, error));
        fputs("unset label; unset object\n", script);
    }
    if (count > 1)
        fputs("unset multiplot\n", script);
    return STATUS_OK;
}

static void start_page(Gnuplot *gnuplot, const Page *page) {
    gnuplot_set_size(gnuplot, page->width, page->height);
    fputs(STYLE, gnuplot->script);
}

Status chart_check(const char *path, Error *error) {
    return gnuplot_check(path, error);
}

static Panel relabelled(const Sheet *sheet, Panel panel) {
    if (sheet->x_label && panel.x.label)
        panel.x.label = sheet->x_label;
    if (sheet->y_label && panel.y.label)
        panel.y.label = sheet->y_label;
    return panel;
}

size_t chart_columns(const Sheet *sheet, size_t wanted) {
    return wanted < 1 || arrange_page_width(sheet) < 72 * NARROW_INCHES ? 1 : wanted;
}

Status chart_draw_on(const Sheet *sheet, const Panel *panels, size_t count, size_t columns,
                     Error *error) {
    if (count == 0 || count > PANELS_MAX)
        return BAD_INPUT(error, "a figure holds 1 to %d panels, and %s would have %zu", PANELS_MAX,
                         sheet->path, count);
    SCOPED_GNUPLOT(gnuplot);
    TRY(gnuplot_begin(&gnuplot, sheet, error));
    Panel shown[PANELS_MAX];
    for (size_t k = 0; k < count; k++)
        shown[k] = relabelled(sheet, panels[k]);
    Place places[PANELS_MAX];
    Page page = {.places = places};
    arrange_panels(sheet, shown, count, chart_columns(sheet, size_min(columns, count)), &page);
    start_page(&gnuplot, &page);
    TRY(write_page(&gnuplot, &page, shown, count, error));
    return gnuplot_finish(&gnuplot, error);
}

Status chart_draw(const char *path, const Panel *panels, size_t count, size_t columns,
                  Error *error) {
    return chart_draw_on(&(Sheet){.path = path}, panels, count, columns, error);
}

Status chart_animate(const Sheet *sheet, size_t frames, FrameMaker make, void *context,
                     Error *error) {
    SCOPED_GNUPLOT(gnuplot);
    TRY(gnuplot_begin(&gnuplot, sheet, error));
    Place place;
    Page page = {.places = &place};
    for (size_t k = 0; k < frames; k++) {
        SCOPED_POOL(scratch);
        Panel panel;
        TRY(make(context, k, &scratch, &panel, error));
        panel = relabelled(sheet, panel);
        if (k == 0) {
            arrange_panels(sheet, &panel, 1, 1, &page);
            start_page(&gnuplot, &page);
        }
        /* The frame holds still while its axes may follow a body. */
        place.x.low = panel.x.low;
        place.x.high = panel.x.high;
        place.y.low = panel.y.low;
        place.y.high = panel.y.high;
        place.clips_low = place.clips_high = true; /* as some frame's values may */
        TRY(write_page(&gnuplot, &page, &panel, 1, error));
    }
    return gnuplot_finish(&gnuplot, error);
}

size_t chart_image_width(const Sheet *sheet, size_t columns) {
    const double frame =
        fmax(arrange_page_width(sheet) / (double)columns - 90 / (double)columns, 60);
    return (size_t)(frame * gnuplot_resolution(sheet->path));
}
