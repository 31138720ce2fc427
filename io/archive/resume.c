/* Resuming and recovering. All is read and checked before the file is opened for writing, and the
 * record goes back before the tables do, so a kill in here loses nothing either. */
#include <string.h>

#include "io/archive/writer.h"

static bool same_parts(const Layout *a, const Layout *b) {
    bool same = a->part_count == b->part_count;
    for (size_t k = 0; same && k < a->part_count; k++)
        same = strcmp(a->parts[k].name, b->parts[k].name) == 0 &&
               a->parts[k].kind == b->parts[k].kind && a->parts[k].rank == b->parts[k].rank &&
               memcmp(a->parts[k].shape, b->parts[k].shape, a->parts[k].rank * sizeof(size_t)) == 0;
    return same;
}

static bool same_signals(const ArchiveSummary *summary, const ArchivePlan *plan) {
    bool same = summary->signal_count == plan->signal_count;
    for (size_t k = 0; same && k < plan->signal_count; k++)
        same = strcmp(summary->signals[k], plan->signals[k]) == 0;
    return same;
}

static Status check_fit(Archive *archive, const ArchivePlan *plan, Error *error) {
    if (!archive->commit)
        return BAD_INPUT(error,
                         "%s has no record of a run, so it cannot be resumed. Start a new run",
                         archive->path);
    SCOPED_POOL(scratch);
    StateArray *stored = NULL;
    size_t count;
    TRY(restart_list(archive->file, archive->path, &scratch, &stored, &count, error));
    bool same_state = count == plan->state_count;
    for (size_t k = 0; same_state && k < count; k++)
        same_state = stored[k].count == plan->state[k].count &&
                     strcmp(stored[k].name, plan->state[k].name) == 0;
    const char *change = !same_parts(&archive->stack.source.layout, plan->layout) ? "snapshots"
                         : !same_signals(&archive->summary, plan)                 ? "signals"
                         : !same_state                                            ? "restart arrays"
                                                                                  : NULL;
    if (change)
        return BAD_INPUT(error, "%s has other %s than this run would write. Start a new run",
                         archive->path, change);
    if (strlen(plan->case_text) > case_text_room(archive->file))
        return BAD_INPUT(error, "the case has grown too long for %s. Start a new run",
                         archive->path);
    return STATUS_OK;
}

/* Where a writer goes on from. */
typedef struct {
    size_t slot;
    Mark mark;
    Checksum *column_sums;
    double last_time[FIRST_SIGNAL_SUM];
} Footing;

static Status load_state(Archive *archive, const ArchivePlan *plan, Footing *footing, Notes *notes,
                         Error *error) {
    const Commit *commit = archive->commit;
    footing->slot = commit->slot;
    footing->mark = plan->state_count == 0 ? commit->mark : (Mark){0};
    if (commit->slot == NO_SLOT ||
        restart_read(archive->file, archive->path, commit->slot, plan->state, plan->state_count,
                     &footing->mark, error) == STATUS_OK)
        return STATUS_OK;
    footing->slot = 1 - commit->slot;
    TRY(restart_read(archive->file, archive->path, footing->slot, plan->state, plan->state_count,
                     &footing->mark, error));
    notes_add(notes, "the last restart state of %s is damaged, so the run goes on from t = %.10g",
              archive->path, footing->mark.time);
    return STATUS_OK;
}

static Status sum_columns(Archive *archive, Footing *footing, Error *error) {
    const ArchiveSummary *summary = &archive->summary;
    if (footing->mark.snapshots > summary->snapshots || footing->mark.steps > summary->steps)
        return DAMAGED(error, archive->path, "the restart state");
    const size_t columns = FIRST_SIGNAL_SUM + summary->signal_count;
    footing->column_sums = POOL_NEW(&archive->pool, Checksum, columns);
    TRY(pool_check(&archive->pool, error));
    for (size_t k = 0; k < columns; k++) {
        SCOPED_POOL(column);
        double *values;
        TRY(archive_read_column(archive, k, &column, &values, error));
        const size_t rows = k == SNAPSHOT_TIME_SUM ? footing->mark.snapshots : footing->mark.steps;
        checksum_add(&footing->column_sums[k], values, rows * sizeof *values);
        if (k < FIRST_SIGNAL_SUM && rows > 0)
            footing->last_time[k] = values[rows - 1];
    }
    return STATUS_OK;
}

/* The spare copy of the case is whole before the record names it, and then the copy in view. */
static Status take_over(ArchiveWriter *writer, Archive *archive, const ArchivePlan *plan,
                        const Footing *footing, Error *error) {
    archive_let_go(archive);
    TRY(writer_attach(writer, plan, error));
    writer->mark = footing->mark;
    memcpy(writer->column_sums, footing->column_sums,
           (FIRST_SIGNAL_SUM + plan->signal_count) * sizeof(Checksum));
    writer->last_time[SNAPSHOT_TIME_SUM] = footing->last_time[SNAPSHOT_TIME_SUM];
    writer->last_time[STEP_TIME_SUM] = footing->last_time[STEP_TIME_SUM];
    writer->commit->slot = footing->slot;
    writer->commit->case_sum = case_text_sum(plan->case_text);
    if (!case_text_write(writer->file, CASE_PATH, archive->summary.case_text) ||
        !case_text_write(writer->file, SPARE_CASE_PATH, plan->case_text))
        return UNWRITTEN(error, writer->claim.name, "the case");
    TRY(writer_record(writer, RUN_RUNNING, error));
    if (!case_text_write(writer->file, CASE_PATH, plan->case_text))
        return UNWRITTEN(error, writer->claim.name, "the case");
    TRY(writer_trim(writer, error));
    return writer_record(writer, RUN_RUNNING, error);
}

static Status resume(ArchiveWriter *writer, Archive *archive, const ArchivePlan *plan, Notes *notes,
                     Error *error) {
    Footing footing = {.last_time = {writer->last_time[0], writer->last_time[1]}};
    TRY(check_fit(archive, plan, error));
    TRY(load_state(archive, plan, &footing, notes, error));
    TRY(sum_columns(archive, &footing, error));
    return take_over(writer, archive, plan, &footing, error);
}

Status archive_resume(const char *path, const ArchivePlan *plan, ArchiveWriter **writer,
                      Notes *notes, Error *error) {
    TRY(writer_new(writer, error));
    Archive *archive = NULL;
    Status status = claim_existing(path, &(*writer)->pool, &(*writer)->claim, notes, error);
    if (status == STATUS_OK)
        status = archive_open(path, &archive, error);
    if (status == STATUS_OK)
        status = resume(*writer, archive, plan, notes, error);
    archive_close(archive);
    if (status != STATUS_OK) {
        status = writer_close(*writer, status, error);
        *writer = NULL;
    }
    return status;
}

static Status recover(ArchiveWriter *writer, const char *path, Notes *notes, Error *error) {
    TRY(claim_existing(path, &writer->pool, &writer->claim, notes, error));
    Archive *archive;
    TRY(archive_open(path, &archive, error));
    const ArchivePlan plan = {.case_text = archive->summary.case_text,
                              .layout = &archive->stack.source.layout,
                              .signals = archive->summary.signals,
                              .signal_count = archive->summary.signal_count};
    const Commit *commit = archive->commit;
    Footing footing = {.slot = commit->slot, .mark = commit->mark};
    Status status = sum_columns(archive, &footing, error);
    if (status == STATUS_OK)
        status = take_over(writer, archive, &plan, &footing, error);
    if (status == STATUS_OK)
        status = writer_record(
            writer, commit->state == RUN_RUNNING ? RUN_STOPPED : (RunState)commit->state, error);
    archive_close(archive);
    return status;
}

Status archive_recover(const char *path, bool *changed, Notes *notes, Error *error) {
    Archive *archive;
    TRY(archive_open(path, &archive, error));
    *changed = archive->summary.killed || archive->summary.state == RUN_RUNNING;
    archive_close(archive);
    if (!*changed)
        return STATUS_OK;
    ArchiveWriter *writer;
    TRY(writer_new(&writer, error));
    return writer_close(writer, recover(writer, path, notes, error), error);
}
