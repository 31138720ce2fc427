/* What a run wrote, and what to run next. */
#include <sys/stat.h>

#include "cli/report.h"
#include "cli/run/meter.h"
#include "cli/run/run.h"
#include "core/ranks.h"

enum { HINTS_MAX = 4 };

const char *run_telling_signal(const Case *spec, Pool *pool) {
    const char *signal = NULL;
    for (const BodySpec *body = spec->bodies; body < spec->bodies + spec->body_count; body++) {
        if (body->type == BODY_BEAM && body->tip_support == SUPPORT_FREE)
            return pool_format(pool, "%s/tip_y", body->name);
        if (body->type == BODY_HINGED || !signal)
            signal =
                pool_format(pool, "%s/%s", body->name, body->type == BODY_HINGED ? "angle" : "cl");
    }
    return signal;
}

static size_t find_hints(const RunRequest *request, const RunProgress *progress, Pool *pool,
                         const char *hints[HINTS_MAX]) {
    const char *path = request->output;
    const char *archive = shell_quoted(pool, path);
    const char *dash = *path == '-' ? "./" : "";
    size_t count = 0;
    if (progress->state == RUN_STOPPED) {
        hints[count++] = pool_format(pool, "ibfsi-run %s%s --resume", dash, archive);
        return count;
    }
    const char *signal = run_telling_signal(&request->file->spec, pool);
    const unsigned fields = request->file->spec.output.fields;
    if (progress->snapshots > 0 && fields & FIELD_VORTICITY)
        hints[count++] = pool_format(pool, "ibfsi-plot field %s%s -o field.png", dash, archive);
    if (signal)
        hints[count++] = pool_format(pool, "ibfsi-spectrum %s%s --signal %s --plot spectrum.png",
                                     dash, archive, shell_quoted(pool, signal));
    if (progress->snapshots > 2 && fields & FIELD_U && fields & FIELD_V)
        hints[count++] = pool_format(pool, "ibfsi-pod %s%s --plot pod.png", dash, archive);
    hints[count++] = pool_format(pool, "ibfsi-info %s%s", dash, archive);
    return count;
}

Status run_report_end(Call *call, const RunRequest *request, const RunProgress *progress,
                      double seconds, Error *error) {
    const char *hints[HINTS_MAX];
    const size_t hint_count = find_hints(request, progress, &call->pool, hints);
    TRY(pool_check(&call->pool, error));
    struct stat about;
    const double bytes = stat(request->output, &about) == 0 ? (double)about.st_size : 0;
    const bool complete = progress->state == RUN_COMPLETE;
    const size_t taken = progress->steps - progress->first_step;
    const TimeSpec *time = &request->file->spec.time;
    if (call->json) {
        json_t *next = json_array();
        for (size_t k = 0; k < hint_count; k++)
            json_array_append_new(next, report_text(hints[k]));
        json_t *report = json_pack(
            "{so ss sf sf sI sI sI sI sf sI so}", "archive", report_text(request->output), "state",
            complete ? "complete" : "stopped", "time", progress->time, "time_step", time->step,
            "steps", (json_int_t)progress->steps, "steps_taken", (json_int_t)taken, "snapshots",
            (json_int_t)progress->snapshots, "archive_bytes", (json_int_t)bytes, "seconds", seconds,
            "ranks", (json_int_t)ranks_count(), "next", next);
        return report_print(call, report, error);
    }
    printf("archive    %s, %s\n", request->output, phrase_bytes(bytes).text);
    if (complete)
        printf("state      %scomplete at t = %.10g\n", taken ? "" : "already ", progress->time);
    else
        printf("state      stopped at t = %.10g of %.10g\n", progress->time, time->end);
    printf("holds      %zu steps of %.10g, %zu snapshots\n", progress->steps, time->step,
           progress->snapshots);
    if (taken > 0)
        printf("took       %s, %.3g ms a step\n", phrase_duration(seconds).text,
               1e3 * seconds / (double)taken);
    for (size_t k = 0; k < hint_count; k++)
        printf("%-10s %s\n", k ? "" : "next", hints[k]);
    return STATUS_OK;
}
