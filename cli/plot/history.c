#include "plots/history.h"

#include <string.h>

#include "cli/input_options.h"
#include "cli/plot/kinds.h"
#include "io/archive/archive.h"

typedef struct {
    const char *const *names; /* a null name asks for a file's only signal */
    size_t count;
    bool usual; /* chosen for the user, so like quantities share a panel */
} Signals;

static Status usual_signals(const char *path, Pool *pool, Signals *signals, Error *error) {
    const char **names = POOL_NEW(pool, const char *, HISTORY_USUAL_MAX);
    TRY(pool_check(pool, error));
    *signals = (Signals){names, 1, false};
    if (!archive_recognise(path))
        return STATUS_OK;
    Archive *archive;
    TRY(archive_open(path, &archive, error));
    const ArchiveSummary *summary = archive_summary(archive);
    signals->count = history_usual_signals(summary->signals, summary->signal_count, names);
    signals->usual = true;
    for (size_t k = 0; k < signals->count; k++)
        names[k] = pool_format(pool, "%s", names[k]);
    archive_close(archive);
    TRY(pool_check(pool, error));
    return signals->count > 0 ? STATUS_OK : BAD_INPUT(error, "%s holds no signals", path);
}

static Status read_series(const Request *request, const char *path, const char *signal,
                          Series *series, Error *error) {
    Call *call = request->call;
    const InputRequest how = input_options_request(call);
    Notes *notes = archive_recognise(path) ? NULL : &call->notes;
    TRY(input_read_series(path, signal, &how, &call->pool, series, notes, error));
    Span span;
    TRY(request_window(request, path, series->time, series->count, &span, error));
    series->time += span.first;
    series->value += span.first;
    series->count = span.count;
    return STATUS_OK;
}

/* Puts another signal on the x axis. */
static Status set_against(const Request *request, const char *path, Series *series,
                          HistoryView *view, Error *error) {
    Series other;
    TRY(read_series(request, path, call_text(request->call, "--against", NULL), &other, error));
    if (archive_recognise(path) && other.count > series->count)
        other.count = series->count; /* a live run has gone on since the first was read */
    if (other.count != series->count ||
        memcmp(other.time, series->time, other.count * sizeof *other.time) != 0)
        return BAD_INPUT(error,
                         "%s and %s of %s are not known at the same times. If they have "
                         "gaps, use --gaps fill",
                         series->name, other.name, path);
    series->time = other.value;
    view->x_label = other.name;
    return STATUS_OK;
}

/* Says which panel a trace is in and, where a panel has several, what tells it from the others. */
static void name_trace(const Request *request, const Signals *signals, size_t signal, size_t run,
                       const Trace *first_run, Trace *trace) {
    Call *call = request->call;
    const char *file = request_label(request, run, request->inputs[run]);
    const bool overlaid =
        request->input_count > 1 || call_has(call, "--label") || call_has(call, "--reference");
    if (signals->usual && history_group(signals->names, signals->count, signal, trace)) {
        if (overlaid)
            trace->label = pool_format(&call->pool, "%s: %s", file, trace->label);
    } else {
        trace->panel = first_run->series.name;
        trace->label = overlaid && signal == 0 ? file : NULL;
        trace->colour = (int)run + 1;
    }
}

/* Each column has lost its own gaps, so the two are matched by their rows, which are their times.
 */
static void keep_whole_rows(const Series *x, Range factor, Series *y) {
    size_t kept = 0;
    for (size_t k = 0, at = 0; k < y->count; k++) {
        while (at + 1 < x->count && x->time[at] < y->time[k])
            at++;
        if (x->time[at] == y->time[k]) {
            y->time[kept] = factor.low * x->value[at];
            y->value[kept++] = factor.high * y->value[k];
        }
    }
    y->count = kept;
}

/* Reference data need not be in order, so each column is read as a signal with no time. */
static Status read_reference(const Request *request, const char *path, Series *series,
                             Error *error) {
    Call *call = request->call;
    const char *columns = call_text(call, "--reference-columns", "1,2");
    const char *comma = strchr(columns, ',');
    if (!comma)
        return BAD_INPUT(error, "--reference-columns needs two names or numbers, such as 1,3");
    const char *first = pool_format(&call->pool, "%.*s", (int)(comma - columns), columns);
    TRY(pool_check(&call->pool, error));
    Range factor = {1, 1};
    TRY(request_pair(request, "--reference-scale", &factor, error));
    const InputRequest how = {.time_column = "none", .gaps = GAPS_DROP};
    Series x;
    TRY(input_read_series(path, first, &how, &call->pool, &x, NULL, error));
    TRY(input_read_series(path, comma + 1, &how, &call->pool, series, NULL, error));
    keep_whole_rows(&x, factor, series);
    notes_add(&call->notes, "drew %zu points of %s: %s against %s", series->count, path,
              series->name, x.name);
    return STATUS_OK;
}

/* Once for each archive, since its signals are read without notes. */
static Status note_writers(const Request *request, Error *error) {
    for (size_t k = 0; k < request->input_count; k++) {
        if (!archive_recognise(request->inputs[k]))
            continue;
        Archive *archive;
        TRY(archive_open(request->inputs[k], &archive, error));
        archive_note_writer(archive, &request->call->notes);
        archive_close(archive);
    }
    return STATUS_OK;
}

static Status read_runs(const Request *request, const Signals *signals, HistoryView *view,
                        Trace *traces, Error *error) {
    for (size_t run = 0; run < request->input_count; run++)
        for (size_t k = 0; k < signals->count; k++) {
            const char *path = request->inputs[run];
            Trace *trace = &traces[run * signals->count + k];
            TRY(read_series(request, path, signals->names[k], &trace->series, error));
            if (trace->series.per_sample != traces->series.per_sample)
                return BAD_INPUT(error,
                                 "only one of %s and %s has times. Give --time-column or "
                                 "--dt",
                                 request->inputs[0], path);
            if (call_has(request->call, "--against"))
                TRY(set_against(request, path, &trace->series, view, error));
            name_trace(request, signals, k, run, &traces[k], trace);
        }
    return STATUS_OK;
}

/* Such as the angle of a body that cannot turn. One trace always stays. */
static size_t drop_constants(Trace *traces, size_t count) {
    size_t kept = 0;
    for (size_t k = 0; k < count; k++) {
        const Series *series = &traces[k].series;
        size_t same = 0;
        while (same < series->count && series->value[same] == series->value[0])
            same++;
        if (same < series->count)
            traces[kept++] = traces[k];
    }
    return size_max(kept, 1);
}

Status plot_history(Request *request, Error *error) {
    Call *call = request->call;
    HistoryView view = {.window = request->view.window, .logarithmic = call_has(call, "--log")};
    if (view.logarithmic && call_has(call, "--y-range") && view.window.y.low <= 0)
        return BAD_INPUT(error, "with --log, --y-range must start above 0");
    Signals signals = {0};
    signals.names = call_texts(call, "--signal", &signals.count);
    if (signals.count == 0)
        TRY(usual_signals(request->inputs[0], &call->pool, &signals, error));
    size_t reference_count;
    const char *const *references = call_texts(call, "--reference", &reference_count);
    if (reference_count > 0 && signals.count > 1)
        return BAD_INPUT(error, "--reference is drawn over one signal. Name it with --signal");
    TRY(request_check_labels(request, request->input_count + reference_count, error));
    size_t own = request->input_count * signals.count;
    Trace *traces = POOL_NEW(&call->pool, Trace, own + reference_count);
    TRY(pool_check(&call->pool, error));
    TRY(note_writers(request, error));
    TRY(read_runs(request, &signals, &view, traces, error));
    if (signals.usual && request->input_count == 1)
        own = drop_constants(traces, own);
    for (size_t k = 0; k < reference_count; k++) {
        traces[own + k] = (Trace){.panel = traces->panel,
                                  .label = request_label(request, own + k, references[k]),
                                  .colour = (int)(own + k) + 1,
                                  .is_reference = true};
        TRY(read_reference(request, references[k], &traces[own + k].series, error));
    }
    return history_draw(&request->sheet, traces, own + reference_count, &view, &call->notes, error);
}
