#include "io/archive/reader.h"

#include <math.h>
#include <string.h>

#include "core/words.h"
#include "io/archive/checksum.h"

enum { SIGNAL_DEPTH_MOST = 8, STATE_ATTEMPTS = 5 };

const char *run_state_name(RunState state) {
    static const char *const names[] = {"running", "complete", "stopped", "failed"};
    return names[state];
}

bool archive_recognise(const char *path) {
    return format_is(path, ARCHIVE_FORMAT);
}

const char *column_path(size_t column, const char *const *signals, Pool *pool) {
    if (column == SNAPSHOT_TIME_SUM)
        return place_axis(&SNAPSHOT_PLACE, pool);
    return place_member(
        "history", column == STEP_TIME_SUM ? "time" : signals[column - FIRST_SIGNAL_SUM], pool);
}

Status archive_read_column(Archive *archive, size_t column, Pool *pool, double **values,
                           Error *error) {
    const ArchiveSummary *summary = &archive->summary;
    const char *path = column_path(column, summary->signals, pool);
    const size_t count = column == SNAPSHOT_TIME_SUM ? summary->snapshots : summary->steps;
    SCOPED_HDF(dataset) = H5Dopen2(archive->file, path, H5P_DEFAULT);
    HdfShape shape;
    if (count > 0 && (!hdf_shape(dataset, &shape) || shape.rank != 1 || shape.size[0] < count))
        return DAMAGED(error, archive->path, path);
    double *read = *values = POOL_NEW(pool, double, count);
    TRY(pool_check(pool, error));
    if (count > 0 &&
        !hdf_read_block(dataset, H5T_NATIVE_DOUBLE, (Span){0, 1}, (Span){0, count}, read, 1))
        return DAMAGED(error, archive->path, path);
    if (archive->commit && archive->commit->sums[column] != checksum_of(read, count * sizeof *read))
        return BAD_INPUT(error, "%s is damaged: %s fails its checksum. Use another copy",
                         archive->path, path);
    for (size_t k = 0; k < count; k++) {
        if (!isfinite(read[k]))
            return BAD_INPUT(error, "%s: row %zu of %s is not finite. Mend or remove that row",
                             archive->path, k, path);
        if (column < FIRST_SIGNAL_SUM && k > 0 && read[k] <= read[k - 1])
            return BAD_INPUT(error, "%s: %s does not rise at row %zu. Put the rows in order",
                             archive->path, path, k);
    }
    return STATUS_OK;
}

static bool append_texts(Pool *pool, HdfTexts *list, const char *prefix, const HdfTexts *more) {
    const char **text = POOL_NEW(pool, const char *, list->count + more->count);
    if (!text)
        return false;
    for (size_t k = 0; k < list->count; k++)
        text[k] = list->text[k];
    list->text = text;
    for (size_t k = 0; k < more->count; k++)
        if (strcmp(more->text[k], "time") != 0)
            text[list->count++] =
                *prefix ? place_member(prefix, more->text[k], pool) : more->text[k];
    return true;
}

/* Every dataset under /history, for a file that does not list its signals. */
static bool find_signals(hid_t file, Pool *pool, HdfTexts *signals) {
    HdfTexts groups = {1, (const char *[]){""}};
    for (size_t depth = 0; depth < SIGNAL_DEPTH_MOST; depth++) {
        HdfTexts below = {0};
        for (size_t k = 0; k < groups.count; k++) {
            const char *path = place_member("history", groups.text[k], pool);
            HdfTexts datasets, inner;
            if (!hdf_list(file, path, H5I_DATASET, pool, &datasets) ||
                !hdf_list(file, path, H5I_GROUP, pool, &inner) ||
                !append_texts(pool, signals, groups.text[k], &datasets) ||
                !append_texts(pool, &below, groups.text[k], &inner))
                return false;
        }
        groups = below;
    }
    return true;
}

static Status read_signal_names(Archive *archive, Error *error) {
    HdfTexts names = {0};
    if (hdf_exists(archive->file, "history")) {
        const bool is_listed = H5Aexists_by_name(archive->file, "history", "signals", H5P_DEFAULT);
        if (is_listed ? !hdf_get_texts(archive->file, "history", "signals", &archive->pool, &names)
                      : !find_signals(archive->file, &archive->pool, &names))
            return DAMAGED(error, archive->path, "history");
    }
    archive->summary.signals = names.text;
    archive->summary.signal_count = names.count;
    return STATUS_OK;
}

static Status count_rows(Archive *archive, size_t column, size_t *count, Error *error) {
    const char *path = column_path(column, NULL, &archive->pool);
    if (!hdf_exists(archive->file, path) && column == STEP_TIME_SUM &&
        archive->summary.signal_count == 0)
        return STATUS_OK;
    if (column == SNAPSHOT_TIME_SUM && !hdf_exists(archive->file, SNAPSHOT_PLACE.fields) &&
        hdf_exists(archive->file, "history"))
        return STATUS_OK;
    SCOPED_HDF(dataset) = H5Dopen2(archive->file, path, H5P_DEFAULT);
    HdfShape shape;
    if (!hdf_shape(dataset, &shape) || shape.rank != 1)
        return DAMAGED(error, archive->path, path);
    *count = shape.size[0];
    SCOPED_POOL(scratch);
    double *times;
    TRY(archive_read_column(archive, column, &scratch, &times, error));
    if (*count > 0)
        archive->summary.time = fmax(archive->summary.time, times[*count - 1]);
    return STATUS_OK;
}

/* A file without a record is complete, and its datasets tell how long it is. */
static Status measure(Archive *archive, Error *error) {
    ArchiveSummary *summary = &archive->summary;
    summary->state = RUN_COMPLETE;
    summary->time = NAN;
    TRY(count_rows(archive, SNAPSHOT_TIME_SUM, &summary->snapshots, error));
    TRY(count_rows(archive, STEP_TIME_SUM, &summary->steps, error));
    summary->time = isnan(summary->time) ? 0 : summary->time;
    return STATUS_OK;
}

/* The record is read before any growing dataset is opened, so none can be shorter than it says. */
static Status read_commit(Archive *archive, Error *error) {
    ArchiveSummary *summary = &archive->summary;
    const WriterSign before = claim_writer(archive->path);
    Commit *commit = archive->commit = commit_new(&archive->pool, summary->signal_count);
    TRY(pool_check(&archive->pool, error));
    if (!commit_read(archive->file, commit, summary->signal_count))
        return DAMAGED(error, archive->path, "the record of its last commit");
    summary->state = (RunState)commit->state;
    summary->snapshots = commit->mark.snapshots;
    summary->steps = commit->mark.steps;
    summary->time = commit->mark.time;
    summary->has_state = commit->slot != NO_SLOT && hdf_exists(archive->file, "restart");
    summary->has_checksums = true;
    if (summary->state != RUN_RUNNING && !hdf_is_unclosed(archive->path))
        return STATUS_OK;
    /* Two looks, because a writer may have started or ended since the first. */
    summary->killed = before == WRITER_NONE && claim_writer(archive->path) == WRITER_NONE;
    summary->writer_unknown = before == WRITER_UNKNOWN;
    summary->state = summary->killed ? RUN_STOPPED : RUN_RUNNING;
    return STATUS_OK;
}

static Status read_case(Archive *archive, Error *error) {
    const Commit *commit = archive->commit;
    const char *text = "";
    if (commit || hdf_exists(archive->file, CASE_PATH))
        text = hdf_read_text(archive->file, CASE_PATH, &archive->pool);
    /* A resume that changes the case writes the spare copy first. */
    if (commit && commit->state == RUN_RUNNING &&
        (!text || case_text_sum(text) != commit->case_sum))
        text = hdf_read_text(archive->file, SPARE_CASE_PATH, &archive->pool);
    if (!text || (commit && case_text_sum(text) != commit->case_sum))
        return DAMAGED(error, archive->path, "the text of its case");
    archive->summary.case_text = text;
    return STATUS_OK;
}

static void destroy_source(Source *source) {
    archive_close((Archive *)source);
}

static Status load(Archive *archive, Error *error) {
    ArchiveSummary *summary = &archive->summary;
    Origin origin;
    TRY(format_open(archive->path, ARCHIVE_FORMAT, &archive->pool, &archive->file, &origin, error));
    summary->format_version = origin.version;
    summary->command = origin.command;
    summary->program_version = origin.program_version;
    TRY(read_signal_names(archive, error));
    TRY((hdf_exists(archive->file, COMMIT_PATH) ? read_commit : measure)(archive, error));
    TRY(read_case(archive, error));
    double *times;
    TRY(archive_read_column(archive, SNAPSHOT_TIME_SUM, &archive->pool, &times, error));
    TRY(stack_open(&archive->stack, archive->file, archive->path, &SNAPSHOT_PLACE,
                   summary->snapshots, &archive->pool, error));
    archive->stack.source.time = times;
    archive->stack.source.is_archive = true;
    archive->stack.source.destroy = destroy_source;
    TRY(archive_describe_bodies(archive, error));
    return pool_check(&archive->pool, error);
}

Status archive_open(const char *path, Archive **archive, Error *error) {
    *archive = NULL;
    SCOPED_POOL(pool);
    Archive *opened = POOL_NEW(&pool, Archive, 1);
    const char *name = pool_format(&pool, "%s", path);
    TRY(pool_check(&pool, error));
    *opened = (Archive){.pool = pool, .path = name};
    pool = (Pool){0};
    const Status status = load(opened, error);
    if (status == STATUS_OK)
        *archive = opened;
    else
        archive_close(opened);
    return status;
}

const ArchiveSummary *archive_summary(const Archive *archive) {
    return &archive->summary;
}

void archive_note_writer(const Archive *archive, Notes *notes) {
    const ArchiveSummary *summary = &archive->summary;
    if (summary->killed)
        notes_add(notes,
                  "the writer of %s was killed after its commit at t = %.10g. ibfsi-run --resume "
                  "goes on from there, and ibfsi-recover makes it open in other programs",
                  archive->path, summary->time);
    else if (summary->writer_unknown)
        notes_add(notes,
                  "%s is not closed, and its file system has no locks to tell whether its writer "
                  "is alive or was killed",
                  archive->path);
    else if (summary->state == RUN_RUNNING)
        notes_add(notes,
                  "%s is being written, and is read up to t = %.10g. Other programs open it when "
                  "the run ends",
                  archive->path, summary->time);
}

Source *archive_source(Archive *archive) {
    return &archive->stack.source;
}

static Status unknown_signal(const Archive *archive, const char *name, Error *error) {
    const ArchiveSummary *summary = &archive->summary;
    if (summary->signal_count == 0)
        return BAD_INPUT(error, "%s has no signals, only snapshots", archive->path);
    Nearest nearest = {.word = name ? name : ""};
    Error list = {{0}};
    for (size_t k = 0; k < summary->signal_count; k++) {
        nearest_offer(&nearest, summary->signals[k]);
        error_format(&list, "%s%s%s", list.message, k ? ", " : "", summary->signals[k]);
    }
    if (!name)
        return BAD_INPUT(error, "choose a signal of %s with --signal: %s", archive->path,
                         list.message);
    if (nearest.best)
        return BAD_INPUT(error, "%s has no signal '%s'. Did you mean %s? It has: %s", archive->path,
                         name, nearest.best, list.message);
    return BAD_INPUT(error, "%s has no signal '%s'. It has: %s", archive->path, name, list.message);
}

Status archive_read_signal(Archive *archive, const char *name, Pool *pool, Series *series,
                           Error *error) {
    const ArchiveSummary *summary = &archive->summary;
    if (!name && summary->signal_count == 1)
        name = summary->signals[0];
    static const char folder[] = "/history/";
    if (name && strncmp(name, folder, strlen(folder)) == 0)
        name += strlen(folder);
    for (size_t k = 0; name && k < summary->signal_count; k++) {
        if (strcmp(summary->signals[k], name) != 0)
            continue;
        *series = (Series){.name = pool_format(pool, "%s", name), .count = summary->steps};
        TRY(archive_read_column(archive, STEP_TIME_SUM, pool, &series->time, error));
        return archive_read_column(archive, FIRST_SIGNAL_SUM + k, pool, &series->value, error);
    }
    return unknown_signal(archive, name, error);
}

Status archive_read_state(Archive *archive, const StateArray *state, size_t count, Error *error) {
    if (!archive->summary.has_state)
        return BAD_INPUT(error, "%s holds no state that a run can start from", archive->path);
    SCOPED_POOL(scratch);
    Commit *now = commit_new(&scratch, archive->summary.signal_count);
    TRY(pool_check(&scratch, error));
    /* A live writer may come round to the slot while it is read. */
    Status status = STATUS_BAD_INPUT;
    for (size_t k = 0; k < STATE_ATTEMPTS && status != STATUS_OK; k++) {
        if (!commit_read(archive->file, now, archive->summary.signal_count))
            return DAMAGED(error, archive->path, "the record of its last commit");
        Mark mark;
        status = restart_read(archive->file, archive->path, now->slot, state, count, &mark, error);
    }
    return status;
}

static Status verify_state(Archive *archive, Error *error) {
    SCOPED_POOL(scratch);
    StateArray *state = NULL;
    size_t count;
    TRY(restart_list(archive->file, archive->path, &scratch, &state, &count, error));
    for (size_t k = 0; k < count; k++)
        state[k].values = POOL_NEW(&scratch, double, state[k].count);
    TRY(pool_check(&scratch, error));
    return archive_read_state(archive, state, count, error);
}

Status archive_verify(Archive *archive, Notes *notes, Error *error) {
    const ArchiveSummary *summary = &archive->summary;
    TRY(stack_verify(&archive->stack, error));
    for (size_t k = 0; k < FIRST_SIGNAL_SUM + summary->signal_count; k++) {
        SCOPED_POOL(column);
        double *values;
        TRY(archive_read_column(archive, k, &column, &values, error));
    }
    if (!archive->commit) {
        notes_add(notes, "%s has no checksums, so only shapes and finite values were checked",
                  archive->path);
        return STATUS_OK;
    }
    return summary->has_state ? verify_state(archive, error) : STATUS_OK;
}

void archive_let_go(Archive *archive) {
    stack_close(&archive->stack);
    hdf_close(&archive->file);
}

void archive_close(Archive *archive) {
    if (!archive)
        return;
    archive_let_go(archive);
    pool_release(&archive->pool);
}
