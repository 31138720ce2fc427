/* A sweep's members as JSON and as a table. */
#include "cli/report.h"
#include "cli/sweep/sweep.h"
#include "core/words.h"
#include "io/case/sweep_list.h"

static const char *const STATE_NAMES[] = {"waiting", "running", "complete", "stopped", "failed"};

static json_t *member_json(const Sweep *sweep, const Member *member) {
    json_t *values = json_array();
    for (size_t a = 0; a < sweep->axis_count; a++) {
        double number;
        json_array_append_new(values, words_number(member->values[a], &number)
                                          ? json_real(number)
                                          : report_text(member->values[a]));
    }
    return json_pack("{ss so}", "file", member->name, "values", values);
}

static json_t *sweep_json(const Sweep *sweep, json_t *runs) {
    static const char *const directions[] = {"up", "down", NULL};
    json_t *keys = json_array();
    for (size_t a = 0; a < sweep->axis_count; a++)
        json_array_append_new(keys, report_text(sweep->axes[a].key));
    return json_pack("{so so so}", "keys", keys, "continue",
                     report_text(directions[sweep->continuation]), "runs", runs);
}

Status sweep_write_list(Call *call, const Sweep *sweep, Error *error) {
    json_t *runs = json_array();
    for (size_t k = 0; k < sweep->count; k++)
        json_array_append_new(runs, member_json(sweep, &sweep->members[k]));
    json_t *list = sweep_json(sweep, runs);
    const Status status =
        sweep_list_write(sweep->folder, list, call_has(call, "--force"), &call->notes, error);
    json_decref(list);
    return status;
}

static Status print_json(const Call *call, const Sweep *sweep, Error *error) {
    json_t *runs = json_array();
    for (size_t k = sweep->first; k < sweep->end; k++) {
        const Member *member = &sweep->members[k];
        const RunProgress *progress = &member->progress;
        json_t *run = member_json(sweep, member);
        json_object_update_new(run, json_pack("{sI ss sf sI so}", "index", (json_int_t)k, "state",
                                              STATE_NAMES[member->state], "time", progress->time,
                                              "steps_taken",
                                              (json_int_t)(progress->steps - progress->first_step),
                                              "error", report_text(member->message)));
        json_array_append_new(runs, run);
    }
    json_t *report = sweep_json(sweep, runs);
    json_object_update_new(report,
                           json_pack("{so sI si}", "folder", report_text(sweep->folder), "jobs",
                                     (json_int_t)sweep->jobs, "job_threads", sweep->job_threads));
    return report_print(call, report, error);
}

static void print_table(Call *call, const Sweep *sweep) {
    const Member *complete = NULL;
    bool unfinished = false;
    printf("index  state     steps taken  archive\n");
    for (size_t k = sweep->first; k < sweep->end; k++) {
        const Member *member = &sweep->members[k];
        printf("%5zu  %-8s  %11zu  %s\n", k, STATE_NAMES[member->state],
               member->progress.steps - member->progress.first_step, member->path);
        unfinished |= member->state == MEMBER_WAITING || member->state == MEMBER_STOPPED;
        complete = member->state == MEMBER_COMPLETE ? member : complete;
    }
    const char *signal = complete ? run_telling_signal(&complete->file.spec, &call->pool) : NULL;
    if (unfinished && !call_has(call, "--check"))
        printf("next   the same command, without --force, does what is missing\n");
    else if (signal && !call_has(call, "--index"))
        printf("next   ibfsi-bifurcation %s --signal %s --plot diagram.png\n",
               shell_quoted(&call->pool, sweep->folder), shell_quoted(&call->pool, signal));
}

Status sweep_report(Call *call, const Sweep *sweep, Error *error) {
    call_show_notes(call);
    if (call->json)
        TRY(print_json(call, sweep, error));
    else
        print_table(call, sweep);
    const Member *first = NULL;
    size_t failed = 0;
    for (size_t k = sweep->end; k-- > sweep->first;) {
        failed += sweep->members[k].state == MEMBER_FAILED;
        first = sweep->members[k].state == MEMBER_FAILED ? &sweep->members[k] : first;
    }
    if (!first)
        return STATUS_OK;
    error_format(error, "%zu of %zu runs failed, the first of them %s: %s", failed,
                 sweep->end - sweep->first, first->name, first->message);
    return call_has(call, "--check") ? STATUS_BAD_INPUT : STATUS_FAILED;
}
