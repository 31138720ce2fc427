/* How the other ranks get the leader's snapshots, and then run its errands. */
#include "analysis/modal/coordinates.h"
#include "analysis/modal/team.h"
#include "analysis/spod/welch.h"
#include "cli/modal/commands.h"
#include "io/archive/checksum.h"

enum { SAMPLE_ROWS = 4096 };

/* Of the times, and of the first, middle and last values of the first and the last snapshot. */
static Status fingerprint(const Snapshots *data, uint64_t *sum, Error *error) {
    SCOPED_POOL(scratch);
    const size_t rows = data->source->layout.rows, sizes[] = {data->first, data->norm.rows, rows};
    Checksum checksum = {0};
    Matrix sample;
    checksum_add(&checksum, sizes, sizeof sizes);
    checksum_add(&checksum, data->time, data->count * sizeof *data->time);
    TRY(matrix_new(size_min(rows, SAMPLE_ROWS), 1, data->source->is_complex, &scratch, &sample,
                   error));
    for (size_t k = 0; k < 6; k++) {
        const Span where = {k / 2 * (rows - sample.rows) / 2, sample.rows};
        TRY(snapshots_read(data, where, k % 2 * (data->count - 1), sample, error));
        checksum_add(&checksum, sample.values, sample.rows * matrix_width(sample) * sizeof(double));
    }
    *sum = checksum_value(checksum);
    return STATUS_OK;
}

/* An archive that is being written may have grown since the leader opened it. */
static Status match_leader(Job *job, Status status, Error *error) {
    TRY(ranks_agree(status, error));
    if (ranks_count() == 1)
        return STATUS_OK;
    size_t count = job->data.count;
    uint64_t sum = 0;
    ranks_share(&count, sizeof count);
    job->data.count = size_min(job->data.count, count);
    TRY(ranks_agree(fingerprint(&job->data, &sum, error), error));
    if (!ranks_have_same(sum))
        status = BAD_INPUT(error, "the input is not the one that rank 0 sees. Put it on a file "
                                  "system that all ranks share");
    return ranks_agree(status, error);
}

Status job_share(Job *job, Error *error) {
    team_order(ERRAND_OPEN);
    return match_leader(job, STATUS_OK, error);
}

static Status open_alike(Job *job, Call *call, Error *error) {
    TRY(job_open_input(job, call, 1, error));
    return job_set_norm(job, error);
}

/* Every failure has reached the leader by the time that an errand returns. */
void modal_serve(Call *call) {
    SCOPED_JOB(job);
    SCOPED_POOL(modes);
    RawModes raw;
    Error error;
    call->quiet = true;
    for (Errand errand; ranks_await(&errand, sizeof errand);) {
        if (errand == ERRAND_OPEN) {
            match_leader(&job, open_alike(&job, call, &error), &error);
        } else if (errand == ERRAND_MEASURE) {
            pool_release(&modes);
            modes_measure(&job.data, (Matrix){0}, &modes, &raw, &error);
        } else if (errand == ERRAND_DELIVER) {
            modes_serve_delivery(&raw, &error);
        } else if (errand == ERRAND_SPECTRA) {
            spectra_serve(&job.data, &error);
        } else if (errand == ERRAND_SKETCH) {
            sketch_serve(&job.data, &error);
        } else {
            reduce_serve(&job.data, errand == ERRAND_QR, &error);
        }
    }
}
