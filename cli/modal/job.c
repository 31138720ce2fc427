#include "cli/modal/job.h"

#include <math.h>
#include <string.h>

#include "cli/input_options.h"
#include "cli/modal/rebuild.h"
#include "plots/chart.h"
#include "plots/modes.h"

static const size_t USUAL_MEMORY = 2000000000;

static Status create_result(Job *job, size_t modes, bool is_complex, Error *error) {
    const Call *call = job->call;
    const ResultPlan plan = {.kind = job->kind,
                             .command = call->line,
                             .inputs = call->operands,
                             .input_count = call->operand_count,
                             .layout = modes > 0 ? &job->source->layout : NULL,
                             .modes = modes,
                             .is_complex = is_complex,
                             .has_base = modes > 0 && !job->source->is_complex};
    return result_create(job->path, &plan, call_has(call, "--force"), &job->writer, error);
}

Status job_open_result(Job *job, Error *error) {
    return create_result(job, 0, false, error);
}

static Status open_sink(ModeSink *sink, size_t modes, bool is_complex, Error *error) {
    Job *job = (Job *)sink;
    if (job->source->is_complex)
        job->complex_mean = POOL_NEW(&job->call->pool, double, 2 * job->source->layout.rows);
    TRY(pool_check(&job->call->pool, error));
    return create_result(job, modes, is_complex, error);
}

static Status put_in_sink(ModeSink *sink, Span rows, size_t first_mode, Matrix modes, Matrix mean,
                          Error *error) {
    const Job *job = (Job *)sink;
    if (first_mode == 0 && job->complex_mean)
        memcpy(job->complex_mean + 2 * rows.first, mean.values, rows.count * sizeof(Complex));
    else if (first_mode == 0)
        TRY(result_put_base(job->writer, rows, mean.values, error));
    return result_put_modes(job->writer, rows, (Span){first_mode, modes.columns}, modes.values,
                            modes.stride, error);
}

static Status check_outputs(Job *job, Error *error) {
    static const char *const figures[] = {"--plot", "--plot-modes"};
    Call *call = job->call;
    const char *suffix = pool_format(&call->pool, ".%s.h5", job->kind);
    TRY(pool_check(&call->pool, error));
    TRY(call_output_path(call, call->operands[0], suffix, &job->path, error));
    for (size_t k = 0; k < 2; k++)
        if (call_has(call, figures[k]))
            TRY(chart_check(call_text(call, figures[k], NULL), error));
    TRY(rebuild_check(job, error));
    TRY(job_open_result(job, error));
    result_discard(job->writer);
    job->writer = NULL;
    return STATUS_OK;
}

Status job_open_input(Job *job, Call *call, size_t least_snapshots, Error *error) {
    *job = (Job){.sink = {open_sink, put_in_sink},
                 .call = call,
                 .norm = {call_text(call, "--norm", NULL), call_text(call, "--state", NULL),
                          call_text(call, "--levels", NULL), call_text(call, "--fields", NULL),
                          call_text(call, "--region", NULL)},
                 .report = json_object()};
    const InputRequest input = input_options_request(call);
    const WindowRequest window = {
        call_number(call, "--from", -INFINITY), call_number(call, "--to", INFINITY),
        call_whole(call, "--stride", 1), call_whole(call, "--memory", USUAL_MEMORY)};
    TRY(input_open_source(call->operands, call->operand_count, &input, &job->source, &call->notes,
                          error));
    call_show_notes(call);
    return snapshots_choose(job->source, &window, least_snapshots, &call->pool, &job->data, error);
}

Status job_start(Job *job, Call *call, const char *kind, size_t least_snapshots, Error *error) {
    TRY(job_open_input(job, call, least_snapshots, error));
    job->kind = kind;
    return check_outputs(job, error);
}

Status job_set_norm(Job *job, Error *error) {
    TRY(norm_create(job->source, &job->norm, &job->call->pool, &job->data.norm, error));
    norm_add_notes(&job->data.norm, &job->norm, &job->call->notes);
    return STATUS_OK;
}

Status job_put_numbers(Job *job, const char *name, const double *values, size_t count,
                       Error *error) {
    return result_put_array(job->writer, name, 1, &count, false, values, error);
}

Status job_put_matrix(Job *job, const char *name, Matrix matrix, Error *error) {
    const size_t shape[] = {matrix.columns, matrix.rows};
    return result_put_array(job->writer, name, 2, shape, matrix.is_complex, matrix.values, error);
}

Status job_put_splits(Job *job, const EnergySplit *splits, size_t count, Error *error) {
    const size_t shape[] = {count, ENERGY_KINDS};
    if (job->data.norm.kind != NORM_ENERGY)
        return STATUS_OK;
    return result_put_array(job->writer, "energy_split", 2, shape, false, splits->of, error);
}

static Status put_norm(Job *job, Error *error) {
    const char *const texts[][2] = {{"norm", norm_name(job->data.norm.kind)},
                                    {"state", job->norm.state},
                                    {"levels", job->norm.levels},
                                    {"fields", job->norm.fields},
                                    {"region", job->norm.region},
                                    {"time_unit", job->data.per_sample ? "sample" : "time"}};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++)
        if (texts[k][1]) {
            TRY(result_put_text(job->writer, texts[k][0], texts[k][1], error));
            job_report(job, texts[k][0], report_text(texts[k][1]));
        }
    return STATUS_OK;
}

Status job_close_result(Job *job, Error *error) {
    const Snapshots *data = &job->data;
    job_report(job, "snapshots", job_report_count(data->count));
    job_report(job, "values", job_report_count(data->norm.rows));
    job_report(job, "from", report_number(data->time[0]));
    job_report(job, "to", report_number(data->time[data->count - 1]));
    job_report(job, "output", report_text(job->path));
    TRY(put_norm(job, error));
    TRY(job_put_numbers(job, "time", data->time, data->count, error));
    if (job->complex_mean)
        TRY(result_put_array(job->writer, "complex_mean", 1, &job->source->layout.rows, true,
                             job->complex_mean, error));
    ResultWriter *writer = job->writer;
    job->writer = NULL;
    TRY(result_finish(writer, error));
    const char *figure = call_text(job->call, "--plot-modes", NULL);
    return figure ? modes_draw(call_text(job->call, "--project", job->path), figure, error)
                  : STATUS_OK;
}

Status job_conclude(Job *job, Error *error) {
    if (job->call->json) {
        json_t *report = job->report;
        job->report = NULL;
        return report_print(job->call, report, error);
    }
    const char *path = shell_quoted(&job->call->pool, job->path);
    if (call_has(job->call, "--project") || call_has(job->call, "--plot-modes"))
        printf("Wrote %s\n", path);
    else
        printf("Wrote %s. To see the modes: ibfsi-plot modes %s -o modes.png\n", path, path);
    return STATUS_OK;
}

void job_release(Job *job) {
    result_discard(job->writer);
    result_close(job->stored);
    source_destroy(job->source);
    json_decref(job->report);
}
