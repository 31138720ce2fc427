#include "plots/field.h"
#include "cli/plot/kinds.h"
#include "core/words.h"

enum { SNAPSHOTS_MAX = 24 };

/* Moves `snapshot`, which is the last, to the one nearest a time. */
static Status find_snapshot(Request *request, const char *path, const char *text,
                            Snapshot *snapshot, Error *error) {
    double time = 0;
    words_number(text, &time);
    Snapshot other = {snapshot->source, 0, false};
    const double first = snapshot_time(other), last = snapshot_time(*snapshot);
    const double reach = snapshot->index > 0 ? (last - first) / (double)snapshot->index / 2 : 0;
    const double rounding = 1e-6 * fabs(time);
    if (time < first - reach - rounding || time > last + reach + rounding)
        return BAD_INPUT(error, "%s has no snapshot near t = %g: they run from %g to %g", path,
                         time, first, last);
    for (; other.index < other.source->times; other.index++)
        if (fabs(snapshot_time(other) - time) < fabs(snapshot_time(*snapshot) - time))
            *snapshot = other;
    if (fabs(snapshot_time(*snapshot) - time) > rounding)
        notes_add(&request->call->notes, "the snapshot nearest to t = %g is at %g", time,
                  snapshot_time(*snapshot));
    return STATUS_OK;
}

Status plot_field(Request *request, Error *error) {
    TRY(request_open_sources(request, error));
    size_t asked;
    const char *const *times = call_texts(request->call, "--time", &asked);
    const size_t runs = request->source_count, count = runs * (asked > 0 ? asked : 1);
    if (count > SNAPSHOTS_MAX)
        return BAD_INPUT(error, "one figure holds at most %d snapshots. Make an animation",
                         SNAPSHOTS_MAX);
    if (asked > 0 && (call_has(request->call, "--from") || call_has(request->call, "--to")))
        return BAD_INPUT(error, "--time chooses the snapshot, so leave out --from and --to");
    const bool labelled = runs > 1 || call_has(request->call, "--label");
    Snapshot snapshots[SNAPSHOTS_MAX];
    const char *labels[SNAPSHOTS_MAX];
    for (size_t k = 0; k < count; k++) {
        const size_t run = k % runs;
        Source *source = request->sources[run];
        Span span;
        TRY(request_window(request, request->inputs[run], source->time, source->times, &span,
                           error));
        snapshots[k] = (Snapshot){source, span.first + span.count - 1, false};
        labels[k] = labelled ? request_label(request, run, request->inputs[run]) : NULL;
        if (asked > 0)
            TRY(find_snapshot(request, request->inputs[run], times[k / runs], &snapshots[k],
                              error));
    }
    return field_draw(&request->sheet, snapshots, labels, count, &request->view, error);
}
