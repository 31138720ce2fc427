/* How the other ranks get the leader's snapshots, and then run its errands. */
#include "analysis/modal/coordinates.h"
#include "analysis/modal/team.h"
#include "analysis/spod/welch.h"
#include "cli/modal/commands.h"

/* An archive that is being written may have grown since the leader opened it. */
static Status match_leader(Job *job, Status status, Error *error) {
    TRY(ranks_agree(status, error));
    Snapshots *data = &job->data;
    size_t leader[] = {data->first, data->count, data->norm.rows, data->source->layout.rows};
    ranks_share(leader, sizeof leader);
    if (leader[0] != data->first || leader[1] > data->count || leader[2] != data->norm.rows ||
        leader[3] != data->source->layout.rows)
        status = BAD_INPUT(error, "the input is not the one that rank 0 sees. Put it on a file "
                                  "system that all ranks share");
    data->count = leader[1];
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
