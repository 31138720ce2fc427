#include "plots/field.h"

#include <stdio.h>

#include "plots/files.h"
#include "plots/gnuplot.h"

/* An animation's colours are chosen from a few small frames. */
enum { TRIAL_FRAMES = 8, TRIAL_PIXELS = 200 };

static Status add_bodies(Snapshot snapshot, Pool *pool, Panel *panel, Error *error) {
    const Layout *layout = &snapshot.source->layout;
    Curve *curves = POOL_NEW(pool, Curve, layout->body_count);
    TRY(pool_check(pool, error));
    for (size_t body = 0; body < layout->body_count; body++) {
        const double *points;
        TRY(snapshot_read_shape(snapshot, layout, body, pool, &points, error));
        curves[body] = scene_body_look(&layout->bodies[body]);
        TRY(scene_trace(&layout->bodies[body], points, pool, &curves[body], error));
    }
    panel->curves = curves;
    panel->curve_count = layout->body_count;
    return STATUS_OK;
}

static Status make_panel(const Stage *stage, Snapshot snapshot, const char *label, Pool *pool,
                         Panel *panel, Error *error) {
    Vec shift;
    TRY(snapshot_read_shift(snapshot, &shift, error));
    TRY(scene_start(stage, snapshot, shift, pool, panel, error));
    if (panel->image.values)
        TRY(add_bodies(snapshot, pool, panel, error));
    const Source *source = snapshot.source;
    panel->title = pool_format(pool, "%s%s%s%.7g%s", label ? label : "", label ? ", " : "",
                               source->time ? "t = " : "sample ", snapshot_time(snapshot),
                               source->is_complex ? ", real part" : "");
    return pool_check(pool, error);
}

Status field_draw(const Sheet *sheet, const Snapshot *snapshots, const char *const *labels,
                  size_t count, const View *view, Error *error) {
    SCOPED_POOL(pool);
    Panel *panels = POOL_NEW(&pool, Panel, count);
    TRY(pool_check(&pool, error));
    const size_t columns = chart_columns(sheet, count > 1 ? 2 : 1);
    Stage stage;
    TRY(scene_set_stage(snapshots[count - 1], view, chart_image_width(sheet, columns), &stage,
                        error));
    for (size_t k = 0; k < count; k++)
        TRY(make_panel(&stage, snapshots[k], labels ? labels[k] : NULL, &pool, &panels[k], error));
    TRY(scene_colour(&stage, panels, count, error));
    scene_share_labels(panels, count, columns, true);
    return chart_draw_on(sheet, panels, count, columns, error);
}

typedef struct {
    Source *source;
    size_t first, stride, frames;
    Stage stage;
    ColourBar colours;
} Film;

static Snapshot frame_snapshot(const Film *film, size_t frame) {
    return (Snapshot){film->source, film->first + frame * film->stride, false};
}

static Status make_frame(void *context, size_t frame, Pool *pool, Panel *panel, Error *error) {
    const Film *film = context;
    TRY(make_panel(&film->stage, frame_snapshot(film, frame), NULL, pool, panel, error));
    const char *label = panel->colours.label; /* the film's own is gone with its trial frames */
    panel->colours = film->colours;
    panel->colours.label = label;
    return STATUS_OK;
}

static Status choose_colours(Film *film, Error *error) {
    SCOPED_POOL(scratch);
    Film trial = *film;
    trial.stage.pixels = TRIAL_PIXELS;
    Panel panels[TRIAL_FRAMES];
    for (size_t k = 0; k < TRIAL_FRAMES; k++) {
        const size_t frame = (k + 1) * (film->frames - 1) / TRIAL_FRAMES;
        TRY(make_panel(&trial.stage, frame_snapshot(film, frame), NULL, &scratch, &panels[k],
                       error));
    }
    if (!panels->image.values)
        return BAD_INPUT(error, "%s is a row of numbers, and an animation needs a plane of them",
                         panels->y.label);
    TRY(scene_colour(&trial.stage, panels, TRIAL_FRAMES, error));
    film->colours = panels->colours;
    return STATUS_OK;
}

const char *field_frame_path(Pool *pool, const char *path, size_t frame, size_t frames) {
    const char *extension = files_extension(path);
    const int digits = snprintf(NULL, 0, "%zu", frames);
    return pool_format(pool, "%.*s-%0*zu%s", (int)(extension - path), path, digits > 4 ? digits : 4,
                       frame + 1, extension);
}

Status field_animate(const Sheet *sheet, Source *source, Span times, size_t stride,
                     const View *view, Error *error) {
    Film film = {source, times.first, stride, .frames = (times.count - 1) / stride + 1};
    TRY(scene_set_stage(frame_snapshot(&film, film.frames - 1), view, chart_image_width(sheet, 1),
                        &film.stage, error));
    TRY(choose_colours(&film, error));
    if (gnuplot_is_animated(sheet->path))
        return chart_animate(sheet, film.frames, make_frame, &film, error);
    for (size_t frame = 0; frame < film.frames; frame++) {
        SCOPED_POOL(scratch);
        Sheet one = *sheet;
        one.path = field_frame_path(&scratch, sheet->path, frame, film.frames);
        Panel panel;
        TRY(make_frame(&film, frame, &scratch, &panel, error));
        TRY(chart_draw_on(&one, &panel, 1, 1, error));
    }
    return STATUS_OK;
}
