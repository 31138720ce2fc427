#include "cli/modal/rebuild.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "analysis/modal/lists.h"
#include "io/model_archive.h"
#include "plots/files.h"

Status rebuild_check(const Job *job, Error *error) {
    static const char *const dependent[] = {"--modes", "--forecast"};
    const Call *call = job->call;
    const char *path = call_text(call, "--reconstruct", NULL);
    for (size_t k = 0; !path && k < 2; k++)
        if (call_has(call, dependent[k]))
            return BAD_INPUT(error, "%s needs an archive to write. Add --reconstruct ARCHIVE",
                             dependent[k]);
    if (!path)
        return STATUS_OK;
    if (strcmp(path, job->path) == 0)
        return BAD_INPUT(error, "--reconstruct and the result are both %s. Rename one", path);
    if (access(path, F_OK) == 0 && !call_has(call, "--force"))
        return BAD_INPUT(error, "%s exists. Choose another name for --reconstruct, or add --force",
                         path);
    return files_check_target(path, error);
}

Status rebuild_open_basis(Job *job, const char *path, Basis *basis, Error *error) {
    TRY(result_open(path, &job->stored, error));
    *basis = (Basis){result_modes(job->stored), result_base(job->stored), job->complex_mean};
    if (!basis->modes)
        return BAD_INPUT(error, "%s holds no modes. Give a result of ibfsi-pod", path);
    if (basis->mean || basis->complex_mean)
        return STATUS_OK;
    ResultArray mean;
    TRY(result_read_array(job->stored, "complex_mean", &job->call->pool, &mean, error));
    if (!mean.is_complex || mean.count != basis->modes->layout.rows)
        return BAD_INPUT(error, "%s is damaged: its mean does not fit its modes", path);
    basis->complex_mean = mean.values;
    return STATUS_OK;
}

static Status choose_modes(Call *call, Matrix all, bool add_mean, Matrix *chosen, Error *error) {
    bool *wanted = POOL_NEW(&call->pool, bool, all.rows);
    TRY(matrix_new(all.rows + 1, all.columns, all.is_complex, &call->pool, chosen, error));
    TRY(list_choose(call_text(call, "--modes", NULL), "--modes", 1, all.rows, wanted, error));
    for (size_t k = 0; k < all.rows; k++)
        if (wanted[k])
            matrix_copy(matrix_rows(all, k, 1), matrix_rows(*chosen, k, 1));
    for (size_t j = 0; j < all.columns; j++)
        matrix_set(*chosen, all.rows, j, add_mean);
    return STATUS_OK;
}

Status rebuild_run(Job *job, const Basis *basis, Matrix coefficients, bool add_mean,
                   const double *time, size_t checked, Error *error) {
    Call *call = job->call;
    const Snapshots *data = &job->data;
    const char *path = call_text(call, "--reconstruct", NULL);
    Model model = {.basis = *basis, .time = time};
    double inside, beyond = NAN;
    TRY(choose_modes(call, coefficients, add_mean, &model.coefficients, error));
    TRY(model_error(&model, data, (Span){0, data->count}, &inside, error));
    if (checked > 0)
        TRY(model_error(&model, data, (Span){data->count, checked}, &beyond, error));
    TRY(model_archive_write(path, &model, data, call->line, call_has(call, "--force"), &call->notes,
                            error));
    job_report(job, "reconstruction",
               json_pack("{sosososo}", "output", report_text(path), "snapshots",
                         job_report_count(coefficients.columns), "error", report_number(inside),
                         "forecast_error", report_number(beyond)));
    if (call->json)
        return STATUS_OK;
    printf("Wrote %s: %zu snapshots, which miss the data by %.3g %% of their norm",
           shell_quoted(&call->pool, path), coefficients.columns, 100 * inside);
    if (checked > 0)
        printf(", and the %zu snapshots after the window by %.3g %%", checked, 100 * beyond);
    putchar('\n');
    return STATUS_OK;
}
