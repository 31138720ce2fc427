#include "cli/plot/kinds.h"
#include "plots/field.h"
#include "plots/gnuplot.h"

/* Each frame of a GIF waits in the temporary folder, at about a megabyte. */
enum { USUAL_GIF_FRAMES = 200, GIF_FRAMES_MAX = 2000 };

Status plot_animation(Request *request, Error *error) {
    Call *call = request->call;
    TRY(request_open_sources(request, error));
    if (request->source_count > 1)
        return BAD_INPUT(error, "an animation shows one archive. Make one for each");
    Source *source = request->sources[0];
    Span times;
    TRY(request_window(request, request->inputs[0], source->time, source->times, &times, error));
    const size_t stride = call_whole(call, "--every", 1), frames = (times.count - 1) / stride + 1;
    if (!gnuplot_is_animated(request->sheet.path)) {
        request->frames = frames;
    } else if (frames > USUAL_GIF_FRAMES && !call_has(call, "--from")) {
        const size_t skipped = (frames - USUAL_GIF_FRAMES) * stride;
        times = (Span){times.first + skipped, times.count - skipped};
        notes_add(&call->notes, "drew the last %d frames, from t = %g; --from takes more",
                  USUAL_GIF_FRAMES, snapshot_time((Snapshot){source, times.first, false}));
    } else if (frames > GIF_FRAMES_MAX) {
        return BAD_INPUT(error,
                         "a GIF holds at most %d frames, and this would have %zu. Use "
                         "--every, or numbered frames: -o NAME.png",
                         GIF_FRAMES_MAX, frames);
    }
    return field_animate(&request->sheet, source, times, stride, &request->view, error);
}
