/* ibfsi-pod --project: another run in the modes, the mean and the norm of a stored POD. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/modal/commands.h"
#include "cli/modal/rebuild.h"
#include "plots/modal_figures.h"

static const double ORTHONORMAL_WITHIN = 1e-6, SAME_NODE_WITHIN = 1e-6;

static Status check_options(const Call *call, Error *error) {
    static const char *const settled[] = {"--rank",   "--energy", "--above-noise", "--algorithm",
                                          "--mean",   "--norm",   "--state",       "--levels",
                                          "--fields", "--region"};
    for (size_t k = 0; k < sizeof settled / sizeof *settled; k++)
        if (call_has(call, settled[k]))
            return BAD_INPUT(error, "with --project the stored POD settles %s. Leave it out",
                             settled[k]);
    return STATUS_OK;
}

static bool same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

static bool same_nodes(const double *a, const double *b, size_t count) {
    for (size_t k = 0; k < count; k++)
        if (fabs(a[k] - b[k]) > SAME_NODE_WITHIN * fabs(a[count - 1] - a[0]))
            return false;
    return true;
}

/* Names may differ between foreign files, but not between archives. */
static Status check_layouts(const Source *data, const Source *modes, Error *error) {
    const Layout *ours = &data->layout, *theirs = &modes->layout;
    if (ours->part_count != theirs->part_count || ours->rows != theirs->rows ||
        data->is_complex != modes->is_complex)
        return BAD_INPUT(error,
                         "the snapshots have %zu %s values in %zu parts, but the modes have %zu %s "
                         "values in %zu. Project data of the same layout",
                         ours->rows, data->is_complex ? "complex" : "real", ours->part_count,
                         theirs->rows, modes->is_complex ? "complex" : "real", theirs->part_count);
    for (size_t k = 0; k < ours->part_count; k++) {
        const Part *a = &ours->parts[k], *b = &theirs->parts[k];
        bool same = a->kind == b->kind && a->rank == b->rank &&
                    !memcmp(a->shape, b->shape, a->rank * sizeof *a->shape) &&
                    (ours->part_count == 1 || !strcmp(a->quantity, b->quantity));
        if (same && a->kind == PART_FIELD) {
            const LayoutGrid *grid = &ours->grids[a->owner], *other = &theirs->grids[b->owner];
            same =
                same_nodes(grid->x, other->x, grid->nx) && same_nodes(grid->y, other->y, grid->ny);
        }
        if (!same)
            return BAD_INPUT(error,
                             "%s of the snapshots does not lie on the same points as %s of the "
                             "modes. Project data of the same layout",
                             a->name, b->name);
    }
    return STATUS_OK;
}

/* The norm is that of the modes, with their bodies' mass and stiffness. */
static Status take_stored_norm(Job *job, const Basis *basis, Error *error) {
    Result *stored = job->stored;
    const char *kind = result_text(stored, "norm");
    Source *mixed = pool_copy(&job->call->pool, job->source, 1, sizeof *mixed);
    TRY(pool_check(&job->call->pool, error));
    mixed->layout = basis->modes->layout;
    job->norm = (NormRequest){kind && strcmp(kind, "weighted") != 0 ? kind : NULL,
                              result_text(stored, "state"), result_text(stored, "levels"),
                              result_text(stored, "fields"), result_text(stored, "region")};
    return norm_create(mixed, &job->norm, &job->call->pool, &job->data.norm, error);
}

/* The projection, in the form of a POD whose spectrum is each stored mode's share. */
static Status summarise(const Projection *projection, Pool *pool, Pod *pod, Error *error) {
    const size_t rank = projection->coefficients.rows;
    *pod = (Pod){.rank = rank,
                 .spectrum_count = rank,
                 .energy_fraction = POOL_NEW(pool, double, rank),
                 .error = sqrt(projection->misfit / projection->energy)};
    TRY(matrix_transpose(projection->coefficients, pool, &pod->coefficients, error));
    for (size_t k = 0; k < rank; k++)
        pod->energy_fraction[k] =
            matrix_energy(matrix_column(pod->coefficients, k)) / projection->energy;
    return STATUS_OK;
}

static Status present(Job *job, const char *stored, const Pod *pod, Error *error) {
    TRY(job_open_result(job, error));
    TRY(job_put_numbers(job, "energy_fraction", pod->energy_fraction, pod->rank, error));
    TRY(job_put_matrix(job, "coefficients", pod->coefficients, error));
    TRY(result_put_text(job->writer, "projected_on", stored, error));
    TRY(job_close_result(job, error));
    job_report(job, "rank", job_report_count(pod->rank));
    job_report(job, "projected_on", report_text(stored));
    job_report(job, "reconstruction_error", report_number(pod->error));
    job_report(job, "energy_fraction", report_numbers(pod->energy_fraction, pod->rank));
    if (job->call->json)
        return STATUS_OK;
    job_print_heading(job, "Projection");
    printf("mode      energy\n");
    for (size_t k = 0; k < size_min(pod->rank, TABLE_ROWS); k++)
        printf("%4zu  %8.4g %%\n", k + 1, 100 * pod->energy_fraction[k]);
    job_print_rest(pod->rank);
    printf("The stored modes miss %.3g %% of the energy.\n", 100 * pod->error * pod->error);
    return STATUS_OK;
}

Status projection_command(Call *call, Error *error) {
    SCOPED_JOB(job);
    const char *stored = call_text(call, "--project", NULL);
    Basis basis;
    Projection projection;
    Pod pod;
    TRY(check_options(call, error));
    TRY(job_start(&job, call, "projection", 1, error));
    if (same_file(job.path, stored) && !call_has(call, "--force"))
        return BAD_INPUT(error, "%s holds the modes. Choose another name with -o", job.path);
    TRY(rebuild_open_basis(&job, stored, &basis, error));
    const char *mean = result_text(job.stored, "mean");
    if (strcmp(result_text(job.stored, "kind"), "pod") != 0 || !mean)
        return BAD_INPUT(error, "--project needs a result of ibfsi-pod, and %s is not one", stored);
    const bool centred = strcmp(mean, "removed") == 0;
    TRY(check_layouts(job.source, basis.modes, error));
    TRY(take_stored_norm(&job, &basis, error));
    TRY(model_project(&basis, &job.data, centred, &call->pool, &projection, error));
    if (!(projection.skew <= ORTHONORMAL_WITHIN))
        return BAD_INPUT(error,
                         "the modes of %s are not orthonormal on these data. Give the same "
                         "--weights as for the POD, and drop no other points (--gaps fill)",
                         stored);
    TRY(summarise(&projection, &call->pool, &pod, error));
    TRY(present(&job, stored, &pod, error));
    if (call_has(call, "--plot"))
        TRY(pod_figure(&(Sheet){.path = call_text(call, "--plot", NULL)}, &job.data, &pod, error));
    if (call_has(call, "--reconstruct"))
        TRY(rebuild_run(&job, &basis, projection.coefficients, centred, job.data.time, 0, error));
    return job_conclude(&job, error);
}
