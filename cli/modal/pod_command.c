#include "analysis/pod/pod.h"
#include "cli/modal/commands.h"
#include "cli/modal/rebuild.h"
#include "plots/modal_figures.h"

static Status store(Job *job, const Pod *pod, bool keep_mean, Error *error) {
    TRY(job_put_numbers(job, "singular_values", pod->singular_value, pod->rank, error));
    TRY(job_put_numbers(job, "energy_fraction", pod->energy_fraction, pod->rank, error));
    TRY(job_put_numbers(job, "spectrum", pod->singular_value, pod->spectrum_count, error));
    TRY(job_put_matrix(job, "coefficients", pod->coefficients, error));
    TRY(job_put_splits(job, pod->split, pod->rank, error));
    TRY(result_put_text(job->writer, "mean", keep_mean ? "kept" : "removed", error));
    return job_close_result(job, error);
}

static void report(Job *job, const Pod *pod, bool keep_mean) {
    json_t *splits = json_array();
    for (size_t k = 0; k < pod->rank; k++)
        json_array_append_new(splits, job_report_split(job, &pod->split[k]));
    job_report(job, "rank", job_report_count(pod->rank));
    job_report(job, "algorithm", report_text(algorithm_name(pod->algorithm)));
    job_report(job, "mean", report_text(keep_mean ? "kept" : "removed"));
    job_report(job, "reconstruction_error", report_number(pod->error));
    job_report(job, "singular_values", report_numbers(pod->singular_value, pod->rank));
    job_report(job, "energy_fraction", report_numbers(pod->energy_fraction, pod->rank));
    job_report(job, "energy_split", splits);
}

static void print_table(const Job *job, const Pod *pod, bool keep_mean) {
    job_print_heading(job, "POD");
    printf("mode  singular value      energy  cumulative");
    job_print_split(job, NULL);
    putchar('\n');
    double sum = 0;
    for (size_t k = 0; k < size_min(pod->rank, TABLE_ROWS); k++) {
        sum += pod->energy_fraction[k];
        printf("%4zu  %14.6g  %8.4g %%  %8.4f %%", k + 1, pod->singular_value[k],
               100 * pod->energy_fraction[k], 100 * sum);
        job_print_split(job, &pod->split[k]);
        putchar('\n');
    }
    job_print_rest(pod->rank);
    printf("Rank %zu, with the mean %s, misses %.3g %% of the energy.\n", pod->rank,
           keep_mean ? "kept" : "removed", 100 * pod->error * pod->error);
}

static Status reconstruct(Job *job, const Pod *pod, bool keep_mean, Error *error) {
    Basis basis;
    Matrix coefficients;
    TRY(rebuild_open_basis(job, job->path, &basis, error));
    TRY(matrix_transpose(pod->coefficients, &job->call->pool, &coefficients, error));
    return rebuild_run(job, &basis, coefficients, !keep_mean, job->data.time, 0, error);
}

Status pod_command(Call *call, Error *error) {
    SCOPED_JOB(job);
    PodRequest request = {.algorithm = job_algorithm(call),
                          .keep_mean = job_keeps_mean(call, false)};
    Pod pod;
    TRY(job_rank_rule(call, &request.rank, error));
    TRY(job_start(&job, call, "pod", 2, error));
    TRY(job_set_norm(&job, error));
    TRY(job_share(&job, error));
    TRY(pod_compute(&job.data, &request, &job.sink, &call->pool, &pod, &call->notes, error));
    TRY(store(&job, &pod, request.keep_mean, error));
    report(&job, &pod, request.keep_mean);
    if (!call->json)
        print_table(&job, &pod, request.keep_mean);
    if (call_has(call, "--plot"))
        TRY(pod_figure(&(Sheet){.path = call_text(call, "--plot", NULL)}, &job.data, &pod, error));
    if (call_has(call, "--reconstruct"))
        TRY(reconstruct(&job, &pod, request.keep_mean, error));
    return job_conclude(&job, error);
}
