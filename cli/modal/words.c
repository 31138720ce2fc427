#include "cli/modal/job.h"

void job_report(Job *job, const char *key, json_t *value) {
    json_object_set_new(job->report, key, value);
}

json_t *job_report_count(size_t count) {
    return json_integer((json_int_t)count);
}

static const char *energy_kind_name(int kind) {
    static const char *const names[ENERGY_KINDS] = {"fluid", "strain", "kinetic"};
    return names[kind];
}

json_t *job_report_split(const Job *job, const EnergySplit *split) {
    if (job->data.norm.kind != NORM_ENERGY)
        return json_null();
    json_t *object = json_object();
    for (int kind = 0; kind < ENERGY_KINDS; kind++)
        json_object_set_new(object, energy_kind_name(kind), report_number(split->of[kind]));
    return object;
}

void job_print_heading(const Job *job, const char *title) {
    const Snapshots *data = &job->data;
    call_show_notes(job->call);
    printf("%s of %zu snapshots, %s %g to %g; %s\n\n", title, data->count,
           data->per_sample ? "with no times, so per sample:" : "t =", data->time[0],
           data->time[data->count - 1], data->norm.description);
}

void job_print_split(const Job *job, const EnergySplit *split) {
    const bool shown = job->data.norm.kind == NORM_ENERGY && job->source->layout.body_count > 0;
    for (int kind = 0; shown && kind < ENERGY_KINDS; kind++) {
        if (split)
            printf(" %6.1f %%", 100 * split->of[kind]);
        else
            printf(" %8s", energy_kind_name(kind));
    }
}

void job_print_rest(size_t count) {
    if (count > TABLE_ROWS)
        printf("... and %zu more; --json lists all\n", count - TABLE_ROWS);
    putchar('\n');
}
