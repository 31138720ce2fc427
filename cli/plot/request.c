#include "cli/plot/request.h"

#include <stdio.h>
#include <string.h>

#include "cli/input_options.h"
#include "cli/sheet_options.h"
#include "core/words.h"
#include "io/archive/archive.h"
#include "io/result.h"

Status request_pair(const Request *request, const char *option, Range *pair, Error *error) {
    const char *text = call_text(request->call, option, NULL);
    if (!text)
        return STATUS_OK;
    const size_t length = strcspn(text, ",: ");
    char first[64];
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    const char *second = text + length + strspn(text + length, ",: ");
    if (!words_number(first, &pair->low) || !words_number(second, &pair->high))
        return BAD_INPUT(error, "%s needs two numbers, such as -1,2.5, not '%s'", option, text);
    return STATUS_OK;
}

static Status read_range(const Request *request, const char *option, Range *range, Error *error) {
    TRY(request_pair(request, option, range, error));
    const double span = range->high - range->low;
    if (call_has(request->call, option) && !(span > 1e-12 * fabs(range->low) && span < 1e300))
        return BAD_INPUT(error, "%s needs the lower end first, and then a higher one", option);
    return STATUS_OK;
}

Status request_read(Request *request, Error *error) {
    const Call *call = request->call;
    Sheet *sheet = &request->sheet;
    TRY(sheet_options_read(call, sheet, error));
    sheet->frame_rate = call_number(call, "--frame-rate", 0);
    sheet->script_folder = call_text(call, "--script", NULL);
    View *view = &request->view;
    view->field = call_text(call, "--field", NULL);
    view->slice = call_whole(call, "--slice", 1) - 1;
    TRY(read_range(request, "--x-range", &view->window.x, error));
    TRY(read_range(request, "--y-range", &view->window.y, error));
    double end;
    if (!words_number(call_text(call, "--range", ""), &end) || end <= 0)
        return read_range(request, "--range", &view->colours, error);
    view->colours = (Range){-end, end};
    return STATUS_OK;
}

void request_release(Request *request) {
    while (request->source_count > 0)
        source_destroy(request->sources[--request->source_count]);
}

/* Without its folder, unless that is what tells it from another input. */
static const char *short_name(const Request *request, const char *path) {
    const char *name = basename(path);
    for (size_t k = 0; k < request->input_count; k++)
        if (request->inputs[k] != path && strcmp(basename(request->inputs[k]), name) == 0)
            return path;
    return name;
}

const char *request_label(const Request *request, size_t index, const char *path) {
    size_t count;
    const char *const *labels = call_texts(request->call, "--label", &count);
    return index < count ? labels[index] : short_name(request, path);
}

Status request_check_labels(const Request *request, size_t files, Error *error) {
    size_t count;
    call_texts(request->call, "--label", &count);
    if (count > files)
        return BAD_INPUT(error, "there are %zu labels for %zu inputs. Give at most one for each",
                         count, files);
    return STATUS_OK;
}

Status request_open_sources(Request *request, Error *error) {
    Call *call = request->call;
    if (result_recognise(request->inputs[0]))
        return BAD_INPUT(error,
                         "%s is a result, not snapshots. Draw it with ibfsi-plot modes or "
                         "ibfsi-plot spectrum",
                         request->inputs[0]);
    const size_t together = archive_recognise(request->inputs[0]) ? 1 : request->input_count;
    request->sources = POOL_NEW(&call->pool, Source *, request->input_count);
    TRY(pool_check(&call->pool, error));
    const InputRequest how = input_options_request(call);
    for (size_t k = 0; k < request->input_count; k += together) {
        Source **source = &request->sources[request->source_count];
        TRY(input_open_source(request->inputs + k, together, &how, source, &call->notes, error));
        request->source_count++;
        if ((*source)->times == 0)
            return BAD_INPUT(error,
                             "%s holds no snapshots yet; ibfsi-plot history can draw its "
                             "signals",
                             request->inputs[k]);
    }
    return request_check_labels(request, request->source_count, error);
}

Status request_window(const Request *request, const char *path, const double *time, size_t count,
                      Span *span, Error *error) {
    const double from = call_number(request->call, "--from", -INFINITY);
    const double to = call_number(request->call, "--to", INFINITY);
    *span = (Span){0, 0};
    for (size_t k = 0; k < count; k++) {
        const double t = time ? time[k] : (double)k, rounding = 1e-12 * fabs(t);
        span->first += t + rounding < from;
        span->count += t + rounding >= from && t - rounding <= to;
    }
    if (count == 0)
        return BAD_INPUT(error, "%s holds no samples yet", path);
    if (span->count == 0)
        return BAD_INPUT(error,
                         "%s has nothing between --from and --to: its times run from %g to "
                         "%g",
                         path, time ? time[0] : 0, time ? time[count - 1] : (double)count - 1);
    return STATUS_OK;
}
