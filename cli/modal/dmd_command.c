#include <math.h>
#include <stddef.h>

#include "analysis/dmd/dmd.h"
#include "cli/modal/commands.h"
#include "cli/modal/rebuild.h"
#include "plots/modal_figures.h"

enum { FEWEST_RESAMPLES = 20, MOST_RESAMPLES = 100000, LONGEST_FORECAST = 1000000 };

/* The numbers of a mode, under the same names in the result and in the JSON. */
static const struct {
    const char *name;
    size_t offset;
} NUMBERS[] = {{"frequency", offsetof(DmdMode, frequency)},
               {"growth_rate", offsetof(DmdMode, growth_rate)},
               {"amplitude", offsetof(DmdMode, amplitude)},
               {"residual", offsetof(DmdMode, residual)},
               {"energy_share", offsetof(DmdMode, share)},
               {"frequency_margin", offsetof(DmdMode, frequency_margin)},
               {"growth_rate_margin", offsetof(DmdMode, growth_margin)}};
enum { NUMBER_COUNT = sizeof NUMBERS / sizeof *NUMBERS };

static double number_of(const DmdMode *mode, size_t number) {
    return *(const double *)((const char *)mode + NUMBERS[number].offset);
}

/* Modes by times. */
static Status coefficients_at(const Dmd *dmd, const double *time, size_t count, Pool *pool,
                              Matrix *coefficients, Error *error) {
    TRY(matrix_new(dmd->count, count, true, pool, coefficients, error));
    for (size_t j = 0; j < count; j++)
        for (size_t k = 0; k < dmd->count; k++)
            matrix_set(*coefficients, k, j, dmd_coefficient(&dmd->modes[k], time[j] - time[0]));
    return STATUS_OK;
}

static Status store(Job *job, const DmdRequest *request, const Dmd *dmd, Error *error) {
    SCOPED_POOL(scratch);
    double *column = POOL_NEW(&scratch, double, dmd->count);
    Matrix coefficients;
    TRY(coefficients_at(dmd, job->data.time, job->data.count, &scratch, &coefficients, error));
    TRY(matrix_transpose(coefficients, &scratch, &coefficients, error));
    TRY(job_put_matrix(job, "coefficients", coefficients, error));
    for (size_t number = 0; number < NUMBER_COUNT; number++) {
        for (size_t k = 0; k < dmd->count; k++)
            column[k] = number_of(&dmd->modes[k], number);
        TRY(job_put_numbers(job, NUMBERS[number].name, column, dmd->count, error));
    }
    TRY(job_put_splits(job, dmd->split, dmd->count, error));
    TRY(result_put_text(job->writer, "method", dmd_method_name(request->method), error));
    TRY(result_put_text(job->writer, "mean", request->keep_mean ? "kept" : "removed", error));
    return job_close_result(job, error);
}

static json_t *report_interval(double value, double margin) {
    return isfinite(margin) ? report_numbers((double[]){value - margin, value + margin}, 2)
                            : json_null();
}

static json_t *report_relation(const Relation *relation) {
    const int a = (int)relation->a + 1, b = (int)relation->b + 1;
    if (relation->kind == RELATION_NONE)
        return json_null();
    if (relation->kind == RELATION_HARMONIC)
        return json_pack("{ss s[i] si sf}", "kind", "harmonic", "of", a, "multiple",
                         (int)relation->multiple, "mismatch", relation->mismatch);
    return json_pack("{ss s[ii] sf}", "kind", relation->kind == RELATION_SUM ? "sum" : "difference",
                     "of", a, b, "mismatch", relation->mismatch);
}

static json_t *report_mode(const Job *job, const DmdMode *mode, const EnergySplit *split) {
    json_t *object = json_object();
    for (size_t number = 0; number < NUMBER_COUNT; number++)
        json_object_set_new(object, NUMBERS[number].name, report_number(number_of(mode, number)));
    json_object_set_new(object, "frequency_interval",
                        report_interval(mode->frequency, mode->frequency_margin));
    json_object_set_new(object, "growth_rate_interval",
                        report_interval(mode->growth_rate, mode->growth_margin));
    json_object_set_new(object, "paired", json_boolean(mode->paired));
    json_object_set_new(object, "relation", report_relation(&mode->relation));
    json_object_set_new(object, "energy_split", job_report_split(job, split));
    return object;
}

static void report(Job *job, const DmdRequest *request, const Dmd *dmd) {
    json_t *modes = json_array();
    for (size_t k = 0; k < dmd->count; k++)
        json_array_append_new(modes, report_mode(job, &dmd->modes[k], &dmd->split[k]));
    job_report(job, "rank", job_report_count(dmd->rank));
    job_report(job, "method", report_text(dmd_method_name(request->method)));
    job_report(job, "algorithm", report_text(algorithm_name(dmd->algorithm)));
    job_report(job, "delays", job_report_count(request->delays));
    job_report(job, "mean", report_text(request->keep_mean ? "kept" : "removed"));
    job_report(job, "time_step", report_number(dmd->step));
    job_report(job, "reconstruction_error", report_number(dmd->error));
    job_report(job, "fluctuation_error", report_number(dmd->fluctuation_error));
    job_report(job, "modes", modes);
}

static void print_with_margin(double value, int digits, double margin) {
    printf(" %*.*g", digits + 7, digits, value);
    if (isfinite(margin))
        printf(" ±%-7.2g", margin);
    else
        printf(" %8s", "");
}

static void print_relation(const Relation *relation) {
    if (relation->kind == RELATION_HARMONIC)
        printf("  = %zu f%zu", relation->multiple, relation->a + 1);
    else if (relation->kind != RELATION_NONE)
        printf("  = f%zu %c f%zu", relation->a + 1, relation->kind == RELATION_SUM ? '+' : '-',
               relation->b + 1);
}

static void print_table(const Job *job, const DmdRequest *request, const Dmd *dmd) {
    static const char *const titles[] = {"Exact DMD", "Total-least-squares DMD", "Optimized DMD"};
    job_print_heading(job, titles[request->method]);
    printf("mode %13s %8s %10s %8s %10s %8s", "frequency", "", "growth", "", "amplitude",
           "residual");
    job_print_split(job, NULL);
    putchar('\n');
    for (size_t k = 0; k < size_min(dmd->count, TABLE_ROWS); k++) {
        const DmdMode *mode = &dmd->modes[k];
        printf("%4zu", k + 1);
        print_with_margin(mode->frequency, 6, mode->frequency_margin);
        print_with_margin(mode->growth_rate, 3, mode->growth_margin);
        printf(" %10.4g %8.2g", mode->amplitude, mode->residual);
        job_print_split(job, &dmd->split[k]);
        print_relation(&mode->relation);
        putchar('\n');
    }
    job_print_rest(dmd->count);
    printf("Rank %zu misses the data by %.3g %% of their %s", dmd->rank, 100 * dmd->error,
           request->keep_mean ? "norm" : "fluctuation");
    if (request->keep_mean && isfinite(dmd->fluctuation_error))
        printf(", or %.3g %% of their fluctuation", 100 * dmd->fluctuation_error);
    printf(".\n");
}

/* The window's times, then those of the data that follow, then more at the usual step. */
static Status list_times(const Job *job, double step, double **time, size_t *count, size_t *checked,
                         Error *error) {
    const Snapshots *data = &job->data;
    const double last = data->time[data->count - 1];
    const double end = call_number(job->call, "--forecast", last) + 1e-6 * step;
    size_t known = data->count;
    while (known < data->count + data->following && data->time[known] <= end)
        known++;
    const bool past_the_data = known == data->count + data->following;
    const double more = past_the_data ? floor((end - data->time[known - 1]) / step) : 0;
    if (more > LONGEST_FORECAST)
        return BAD_INPUT(error, "--forecast would add %.3g snapshots. Keep it to %d steps of %g",
                         more, LONGEST_FORECAST, step);
    *checked = known - data->count;
    *count = known + (size_t)more;
    *time = POOL_NEW(&job->call->pool, double, *count);
    TRY(pool_check(&job->call->pool, error));
    for (size_t j = 0; j < *count; j++)
        (*time)[j] =
            j < known ? data->time[j] : data->time[known - 1] + (double)(j + 1 - known) * step;
    return STATUS_OK;
}

static Status reconstruct(Job *job, const DmdRequest *request, const Dmd *dmd, Error *error) {
    Basis basis;
    Matrix coefficients;
    double *time;
    size_t count, checked;
    TRY(list_times(job, dmd->step, &time, &count, &checked, error));
    TRY(coefficients_at(dmd, time, count, &job->call->pool, &coefficients, error));
    TRY(rebuild_open_basis(job, job->path, &basis, error));
    return rebuild_run(job, &basis, coefficients, !request->keep_mean, time, checked, error);
}

static Status read_request(const Call *call, DmdRequest *request, Error *error) {
    *request = (DmdRequest){.algorithm = job_algorithm(call),
                            .method = (DmdMethod)call_whole(call, "--method", DMD_EXACT),
                            .delays = call_whole(call, "--delays", 0),
                            .resamples = call_whole(call, "--bootstrap", DMD_USUAL_RESAMPLES),
                            .keep_mean = job_keeps_mean(call, true)};
    if (request->resamples > MOST_RESAMPLES ||
        (request->resamples > 0 && request->resamples < FEWEST_RESAMPLES))
        return BAD_INPUT(error, "--bootstrap needs %d to %d resamples, or 0 for no intervals",
                         FEWEST_RESAMPLES, MOST_RESAMPLES);
    return job_rank_rule(call, &request->rank, error);
}

Status dmd_command(Call *call, Error *error) {
    SCOPED_JOB(job);
    DmdRequest request;
    Dmd dmd;
    TRY(read_request(call, &request, error));
    TRY(job_start(&job, call, "dmd", 2, error));
    const double last = job.data.time[job.data.count - 1];
    if (call_number(call, "--forecast", INFINITY) <= last)
        return BAD_INPUT(error, "--forecast needs a time after the window, which ends at %g", last);
    TRY(job_set_norm(&job, error));
    TRY(job_share(&job, error));
    TRY(dmd_compute(&job.data, &request, &job.sink, &call->pool, &dmd, &call->notes, error));
    TRY(store(&job, &request, &dmd, error));
    report(&job, &request, &dmd);
    if (!call->json)
        print_table(&job, &request, &dmd);
    if (call_has(call, "--plot"))
        TRY(dmd_figure(&(Sheet){.path = call_text(call, "--plot", NULL)}, &job.data, &dmd, error));
    if (call_has(call, "--reconstruct"))
        TRY(reconstruct(&job, &request, &dmd, error));
    return job_conclude(&job, error);
}
