#include "plots/timelapse.h"
#include "cli/plot/kinds.h"

static Status make_panel(Request *request, size_t run, Panel *panel, Error *error) {
    Call *call = request->call;
    Source *source = request->sources[run];
    if (!timelapse_is_possible(&source->layout))
        return BAD_INPUT(error, "a time-lapse needs a body that moves, and %s has none",
                         request->inputs[run]);
    Span times;
    if (call_has(call, "--from") || call_has(call, "--to"))
        TRY(request_window(request, request->inputs[run], source->time, source->times, &times,
                           error));
    else
        TRY(timelapse_last_swing(source, &times, error));
    const size_t stride = call_whole(call, "--every", 0);
    TRY(timelapse_panel(source, times, stride, request->view.window, &call->pool, panel, error));
    if (request->source_count > 1 || call_has(call, "--label"))
        panel->title = request_label(request, run, request->inputs[run]);
    return STATUS_OK;
}

Status plot_timelapse(Request *request, Error *error) {
    TRY(request_open_sources(request, error));
    Panel *panels = POOL_NEW(&request->call->pool, Panel, request->source_count);
    TRY(pool_check(&request->call->pool, error));
    for (size_t run = 0; run < request->source_count; run++)
        TRY(make_panel(request, run, &panels[run], error));
    return chart_draw_on(&request->sheet, panels, request->source_count, 2, error);
}
