#include "plots/modes.h"

#include <string.h>

#include "analysis/modal/norm.h"
#include "plots/values.h"

enum { COLUMNS = 2, USUAL_REAL = 4, USUAL_COMPLEX = 3, MODES_MAX = 24 };
/* The largest deflection that is drawn, as a share of the body's size. */
static const double DEFLECTION = 0.25;
/* Bodies with less than this share of a mode's energy are drawn at rest. */
static const double STILL = 2e-5;

typedef struct {
    const ModeSet *set;
    Source *modes;
    Snapshot base;
    Stage stage;
    Vec shift;
    Pool *pool;
} Drawing;

/* Empty where the set does not have this fact. */
static const char *fact(Pool *pool, const double *values, size_t mode, const char *name,
                        int digits) {
    if (!values || !isfinite(values[mode]))
        return "";
    const char *text = pool_format(pool, "; %s %.*g", name, digits, values[mode]);
    return text ? text : "";
}

/* A complex mode's title runs on over its two panels. */
static Status describe(Drawing *drawing, size_t mode, Panel *panels, Error *error) {
    const ModeSet *set = drawing->set;
    Pool *pool = drawing->pool;
    const char *frequency = fact(pool, set->frequency, mode, "f =", 3);
    const char *growth = fact(pool, set->growth_rate, mode, "growth", 2), *energy = "";
    if (set->energy_fraction)
        energy = pool_format(pool, "; %.3g %% of the energy", 100 * set->energy_fraction[mode]);
    TRY(pool_check(pool, error));
    if (set->modes->is_complex) {
        panels[0].title = pool_format(pool, "Mode %zu, real part%s", mode + 1, frequency);
        panels[1].title = pool_format(pool, "imaginary part%s%s", growth, energy);
    } else {
        panels->title = pool_format(pool, "Mode %zu%s%s%s", mode + 1, frequency, growth, energy);
    }
    return pool_check(pool, error);
}

/* Where the mean was kept, the first steady mode holds the bodies' places, not displacements. */
static bool carries_mean(const ModeSet *set, size_t mode) {
    size_t steady = 0;
    while (set->frequency && steady < set->modes->times && set->frequency[steady] != 0)
        steady++;
    return set->keeps_mean && mode == steady;
}

/* Rounding and grid noise would otherwise be drawn as large as a true motion. */
static bool moves_bodies(const ModeSet *set, size_t mode) {
    return !set->energy_split || 1 - set->energy_split[ENERGY_KINDS * mode + ENERGY_FLUID] > STILL;
}

static double body_size(const LayoutBody *body) {
    double size = 0;
    for (size_t k = 0; body->rest && k < body->points; k++)
        size = fmax(
            size, hypot(body->rest[2 * k] - body->rest[0], body->rest[2 * k + 1] - body->rest[1]));
    return size;
}

/* One factor for all bodies and both parts of a mode; 0 if the mode moves no body. */
static Status find_factor(Drawing *drawing, size_t mode, double *factor, Error *error) {
    const Layout *layout = &drawing->modes->layout;
    double largest = 0;
    for (size_t body = 0; body < layout->body_count; body++) {
        const Part *part = scene_moving_part(layout, body);
        const double size = body_size(&layout->bodies[body]);
        for (int half = 0; part && size > 0 && half <= drawing->modes->is_complex; half++) {
            double *moves;
            TRY(snapshot_read_part((Snapshot){drawing->modes, mode, half}, part, drawing->pool,
                                   &moves, error));
            for (size_t k = 0; k < part->rows; k += 2)
                largest = fmax(largest, hypot(moves[k], moves[k + 1]) / size);
        }
    }
    *factor = largest > 0 ? DEFLECTION / largest : 0;
    return STATUS_OK;
}

/* Fills two curves: the base shape, dashed, and the shape that the mode gives it. */
static Status trace_body(Drawing *drawing, Snapshot mode, size_t index, double factor,
                         Curve curves[2], Error *error) {
    const Layout *layout = &drawing->modes->layout;
    const LayoutBody *body = &layout->bodies[index];
    const double *base;
    TRY(snapshot_read_shape(drawing->base, layout, index, drawing->pool, &base, error));
    const Part *part = scene_moving_part(layout, index);
    curves[1] = scene_body_look(body);
    if (!part || !base || factor == 0)
        return scene_trace(body, base, drawing->pool, &curves[1], error);
    double *moved;
    TRY(snapshot_read_part(mode, part, drawing->pool, &moved, error));
    for (size_t k = 0; k < part->rows; k++)
        moved[k] = base[k] + factor * moved[k];
    curves[1].style = body->closed ? CURVE_FILLED : CURVE_EDGED;
    curves[0] = (Curve){.style = CURVE_DASHED, .colour = COLOUR_BLACK};
    TRY(scene_trace(body, base, drawing->pool, &curves[0], error));
    return scene_trace(body, moved, drawing->pool, &curves[1], error);
}

static Status make_panel(Drawing *drawing, Snapshot mode, double factor, Panel *panel,
                         Error *error) {
    TRY(scene_start(&drawing->stage, mode, drawing->shift, drawing->pool, panel, error));
    if (!panel->image.values)
        return STATUS_OK;
    const size_t bodies = drawing->modes->layout.body_count;
    Curve *curves = POOL_NEW(drawing->pool, Curve, 2 * bodies);
    TRY(pool_check(drawing->pool, error));
    for (size_t body = 0; body < bodies; body++)
        TRY(trace_body(drawing, mode, body, factor, &curves[2 * body], error));
    panel->curves = curves;
    panel->curve_count = 2 * bodies;
    return STATUS_OK;
}

/* One panel for a real mode; two, with one colour bar, for a complex one. */
static Status make_panels(Drawing *drawing, size_t mode, Panel *panels, Error *error) {
    const size_t halves = drawing->modes->is_complex ? 2 : 1;
    double factor = 0;
    if (!carries_mean(drawing->set, mode) && moves_bodies(drawing->set, mode))
        TRY(find_factor(drawing, mode, &factor, error));
    for (size_t half = 0; half < halves; half++)
        TRY(make_panel(drawing, (Snapshot){drawing->modes, mode, half}, factor, &panels[half],
                       error));
    TRY(scene_colour(&drawing->stage, panels, halves, error));
    return describe(drawing, mode, panels, error);
}

static Status check_choice(const Source *modes, const size_t *chosen, size_t count, Error *error) {
    if (!modes || modes->times == 0)
        return BAD_INPUT(error, "the result holds no modes");
    if (count > MODES_MAX)
        return BAD_INPUT(error, "one figure holds at most %d modes. Make several", MODES_MAX);
    for (size_t k = 0; k < count; k++)
        if (chosen[k] >= modes->times)
            return BAD_INPUT(error, "there is no mode %zu: the result holds %zu", chosen[k] + 1,
                             modes->times);
    return STATUS_OK;
}

/* The mean has no imaginary part to show, so it gives way to modes that have. */
static size_t choose_leading(const ModeSet *set, size_t *chosen) {
    const Source *modes = set->modes;
    const size_t usual = modes->is_complex ? USUAL_COMPLEX : USUAL_REAL;
    size_t count = 0;
    for (size_t mode = 0; mode < modes->times && count < usual; mode++)
        if (!modes->is_complex || modes->times == 1 || !carries_mean(set, mode))
            chosen[count++] = mode;
    return count;
}

Status modes_draw_set(const Sheet *sheet, const ModeSet *set, const View *view,
                      const size_t *chosen, size_t count, Error *error) {
    SCOPED_POOL(pool);
    Source *modes = set->modes;
    TRY(check_choice(modes, chosen, count, error));
    size_t leading[USUAL_REAL] = {0};
    if (count == 0) {
        count = choose_leading(set, leading);
        chosen = leading;
    }
    const size_t halves = modes->is_complex ? 2 : 1,
                 columns = chart_columns(sheet, count * halves > 1 ? COLUMNS : 1);
    Drawing drawing = {set, modes, {.source = set->base}, .pool = &pool};
    TRY(scene_set_stage((Snapshot){modes, chosen[0], false}, view,
                        chart_image_width(sheet, columns), &drawing.stage, error));
    TRY(snapshot_read_shift(drawing.base, &drawing.shift, error));
    Panel panels[2 * MODES_MAX];
    for (size_t k = 0; k < count; k++)
        TRY(make_panels(&drawing, chosen[k], &panels[k * halves], error));
    scene_share_labels(panels, count * halves, columns, modes->is_complex);
    return chart_draw_on(sheet, panels, count * halves, columns, error);
}

Status modes_draw_on(const Sheet *sheet, Result *result, const View *view, const size_t *chosen,
                     size_t count, Error *error) {
    SCOPED_POOL(pool);
    const char *mean = result_text(result, "mean");
    ModeSet set = {result_modes(result), result_base(result),
                   .keeps_mean = mean && strcmp(mean, "kept") == 0};
    const size_t modes = set.modes ? set.modes->times : 0;
    TRY(values_read_list(result, "frequency", modes, &pool, &set.frequency, error));
    TRY(values_read_list(result, "growth_rate", modes, &pool, &set.growth_rate, error));
    TRY(values_read_list(result, "energy_fraction", modes, &pool, &set.energy_fraction, error));
    if (!result_text(result, "state") && !result_text(result, "fields"))
        TRY(values_read_list(result, "energy_split", ENERGY_KINDS * modes, &pool, &set.energy_split,
                             error));
    return modes_draw_set(sheet, &set, view, chosen, count, error);
}

Status modes_draw(const char *result_path, const char *figure_path, Error *error) {
    Result *result;
    TRY(result_open(result_path, &result, error));
    const Status status =
        modes_draw_on(&(Sheet){.path = figure_path}, result, &(View){0}, NULL, 0, error);
    result_close(result);
    return status;
}
