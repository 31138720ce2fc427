#include "plots/timelapse.h"

#include "analysis/spectrum/sampled.h"

enum { USUAL_SHAPES = 40 };

static const Part *first_mover(const Layout *layout) {
    const Part *part = NULL;
    for (size_t body = 0; !part && body < layout->body_count; body++)
        part = scene_moving_part(layout, body);
    return part;
}

bool timelapse_is_possible(const Layout *layout) {
    return first_mover(layout) != NULL;
}

Status timelapse_last_swing(Source *source, Span *times, Error *error) {
    const Part *part = first_mover(&source->layout);
    SCOPED_POOL(scratch);
    const Span late = {source->times / 2, source->times - source->times / 2};
    double *x = POOL_NEW(&scratch, double, late.count), *y = POOL_NEW(&scratch, double, late.count);
    TRY(pool_check(&scratch, error));
    const size_t tip = part->first + part->rows - 2;
    TRY(source->read(source, (Span){tip, 1}, late, x, 1, error));
    TRY(source->read(source, (Span){tip + 1, 1}, late, y, 1, error));
    const Moments along = moments_of(x, late.count), across = moments_of(y, late.count);
    const bool sideways = across.deviation >= along.deviation;
    const double *swing = sideways ? y : x, mean = sideways ? across.mean : along.mean;
    *times = (Span){0, source->times};
    size_t end = 0;
    for (size_t k = late.count - 1; k > 0; k--) {
        if (!(swing[k - 1] < mean && swing[k] >= mean))
            continue;
        if (end > 0) {
            *times = (Span){late.first + k, end - k};
            break;
        }
        end = k;
    }
    return STATUS_OK;
}

static Status trace(Snapshot snapshot, size_t body, Pool *pool, Curve *curve, Error *error) {
    const Layout *layout = &snapshot.source->layout;
    const double *points;
    TRY(snapshot_read_shape(snapshot, layout, body, pool, &points, error));
    return scene_trace(&layout->bodies[body], points, pool, curve, error);
}

Status timelapse_panel(Source *source, Span times, size_t stride, Window window, Pool *pool,
                       Panel *panel, Error *error) {
    const Layout *layout = &source->layout;
    stride = stride > 0 ? stride : (times.count - 1) / USUAL_SHAPES + 1;
    const size_t shapes = (times.count - 1) / stride + 1;
    if (shapes < 2)
        return BAD_INPUT(error, "a time-lapse needs two snapshots or more. Widen the time window");
    Curve *curves = POOL_NEW(pool, Curve, shapes * layout->body_count), *next = curves;
    TRY(pool_check(pool, error));
    Snapshot snapshot = {source, times.first, false};
    const double start = snapshot_time(snapshot);
    for (size_t k = 0; k < shapes; k++) {
        snapshot.index = times.first + k * stride;
        for (size_t body = 0; body < layout->body_count; body++) {
            if (scene_moving_part(layout, body))
                *next = (Curve){.colour = COLOUR_SHADE, .shade = snapshot_time(snapshot)};
            else if (k + 1 == shapes)
                *next = scene_body_look(&layout->bodies[body]);
            else
                continue;
            TRY(trace(snapshot, body, pool, next++, error));
        }
    }
    *panel = (Panel){.x = {"x", false, window.x.low, window.x.high},
                     .y = {"y", false, window.y.low, window.y.high},
                     .equal_axes = true,
                     .curves = curves,
                     .curve_count = (size_t)(next - curves),
                     .colours = {COLOURS_RISING, "t", start, snapshot_time(snapshot), false}};
    return STATUS_OK;
}
