/* Adds rows and commits them. A commit is: data, flush, record. Room is reserved before every
 * write, with enough over to write the held steps, so a full disk stops a run between writes. */
#include "io/archive/writer.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/machine.h"

enum { HELD_STEPS_MOST = 512, PIECE_ROWS = 1 << 17 };

Status writer_new(ArchiveWriter **writer, Error *error) {
    Pool pool = {0};
    *writer = POOL_NEW(&pool, ArchiveWriter, 1);
    if (*writer)
        **writer = (ArchiveWriter){.pool = pool, .last_time = {-INFINITY, -INFINITY}};
    return *writer ? STATUS_OK : FAILURE(error, "out of memory");
}

static size_t column_count(const ArchiveWriter *writer) {
    return FIRST_SIGNAL_SUM + writer->signal_count;
}

static Status allocate(ArchiveWriter *writer, const ArchivePlan *plan, Error *error) {
    const Layout *layout = plan->layout;
    Pool *pool = &writer->pool;
    size_t largest = 0;
    for (size_t k = 0; k < layout->part_count; k++)
        largest = layout->parts[k].rows > largest ? layout->parts[k].rows : largest;
    writer->signal_count = plan->signal_count;
    writer->part_count = layout->part_count;
    writer->parts = pool_copy(pool, layout->parts, layout->part_count, sizeof(Part));
    writer->state = plan->state;
    writer->state_count = plan->state_count;
    const size_t columns = column_count(writer);
    writer->tables = POOL_NEW(pool, Table, columns + 1 + layout->part_count);
    writer->commit = commit_new(pool, plan->signal_count);
    writer->column_sums = POOL_NEW(pool, Checksum, columns);
    writer->held = POOL_NEW(pool, double, HELD_STEPS_MOST *columns);
    writer->block_sums = POOL_NEW(pool, uint64_t, checksum_blocks_in_layout(layout) + 1);
    writer->narrow = POOL_NEW(pool, float, largest);
    TRY(pool_check(pool, error));
    writer->table_count = columns + 1 + layout->part_count;
    writer->block_table = writer->tables + columns;
    writer->part_tables = writer->block_table + 1;
    return STATUS_OK;
}

/* A killed writer may have begun a chunk that ends past the size that the file records. New data
 * must start beyond it. The gap takes no room, so recovery works on a full disk. */
static Status step_over_unfinished(ArchiveWriter *writer, Error *error) {
    size_t margin = 0;
    for (size_t k = 0; k < writer->table_count; k++)
        if (writer->tables[k].chunk_bytes > margin)
            margin = writer->tables[k].chunk_bytes;
    hsize_t size = 0;
    H5Fget_filesize(writer->file, &size);
    margin += 2 * FORMAT_PAGE - (size + margin) % FORMAT_PAGE;
    TRY(claim_check_limit(&writer->claim, size + margin, error));
    if (H5Fincrement_filesize(writer->file, margin) < 0)
        return UNWRITTEN(error, writer->claim.name, "the header");
    writer->is_unmended = false;
    return STATUS_OK;
}

Status writer_attach(ArchiveWriter *writer, const ArchivePlan *plan, Error *error) {
    TRY(allocate(writer, plan, error));
    const bool was_killed = writer->is_unmended = hdf_is_unclosed(writer->claim.path);
    SCOPED_HDF(access) = hdf_plain_access();
    H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
    if (!was_killed || hdf_accept_unclosed(access))
        writer->file = H5Fopen(writer->claim.path, H5F_ACC_RDWR | H5F_ACC_SWMR_WRITE, access);
    if (writer->file <= 0)
        return UNWRITTEN(error, writer->claim.name, "the header");
    const size_t columns = column_count(writer);
    for (size_t k = 0; k < writer->table_count; k++) {
        const char *path = SNAPSHOT_PLACE.sums;
        if (k < columns)
            path = column_path(k, plan->signals, &writer->pool);
        if (k > columns)
            path = place_part(&SNAPSHOT_PLACE, plan->layout, &writer->parts[k - columns - 1],
                              &writer->pool);
        if (!table_open(&writer->tables[k], writer->file, path))
            return DAMAGED(error, writer->claim.name, path);
    }
    return was_killed ? step_over_unfinished(writer, error) : STATUS_OK;
}

static bool is_history(const ArchiveWriter *writer, size_t table) {
    return table >= STEP_TIME_SUM && table < column_count(writer);
}

static Status reserve(ArchiveWriter *writer, size_t snapshots, size_t steps, Error *error) {
    size_t bytes = 0;
    for (size_t k = 0; k < writer->table_count; k++)
        bytes += table_growth(&writer->tables[k], is_history(writer, k) ? steps : snapshots);
    return format_reserve(&writer->claim, writer->file, bytes, error);
}

static Status write_failed(ArchiveWriter *writer, const char *what, Error *error) {
    writer->broken = true;
    return UNWRITTEN(error, writer->claim.name, what);
}

static Status append(ArchiveWriter *writer, Table *table, size_t count, const void *values,
                     Error *error) {
    return table_append(table, count, values, 1) ? STATUS_OK
                                                 : write_failed(writer, table->path, error);
}

static Status append_to_column(ArchiveWriter *writer, size_t column, size_t count,
                               const double *values, Error *error) {
    checksum_add(&writer->column_sums[column], values, count * sizeof *values);
    return append(writer, &writer->tables[column], count, values, error);
}

static void advance_time(ArchiveWriter *writer, double time) {
    Mark *mark = &writer->mark;
    mark->time = mark->snapshots + mark->steps == 0 ? time : fmax(mark->time, time);
}

static Status write_held_steps(ArchiveWriter *writer, Error *error) {
    if (writer->held_steps == 0)
        return STATUS_OK;
    TRY(reserve(writer, 0, writer->held_steps, error));
    for (size_t k = STEP_TIME_SUM; k < column_count(writer); k++)
        TRY(append_to_column(writer, k, writer->held_steps, writer->held + k * HELD_STEPS_MOST,
                             error));
    advance_time(writer, writer->last_time[STEP_TIME_SUM]);
    writer->mark.steps += writer->held_steps;
    writer->held_steps = 0;
    return STATUS_OK;
}

static Status check_time(ArchiveWriter *writer, size_t column, double time, Error *error) {
    if (isfinite(time) && time > writer->last_time[column])
        return STATUS_OK;
    return FAILURE(error, "%s: the time %.17g does not follow %.17g in %s", writer->claim.name,
                   time, writer->last_time[column], writer->tables[column].path);
}

Status archive_add_step(ArchiveWriter *writer, double time, const double *signals, Error *error) {
    TRY(check_time(writer, STEP_TIME_SUM, time, error));
    if (writer->held_steps == HELD_STEPS_MOST)
        TRY(write_held_steps(writer, error));
    double *row = writer->held + writer->held_steps;
    row[STEP_TIME_SUM * HELD_STEPS_MOST] = time;
    for (size_t k = 0; k < writer->signal_count; k++) {
        if (!isfinite(signals[k]))
            return FAILURE(error, "%s is not finite at t = %.10g, so it was not stored",
                           writer->tables[FIRST_SIGNAL_SUM + k].path, time);
        row[(FIRST_SIGNAL_SUM + k) * HELD_STEPS_MOST] = signals[k];
    }
    writer->held_steps++;
    writer->last_time[STEP_TIME_SUM] = time;
    return STATUS_OK;
}

/* False if a value is not finite in single precision. */
VECTORISED static bool narrow(const double *restrict from, float *restrict to, size_t count) {
    int unfit = 0;
#pragma omp simd reduction(| : unfit)
    for (size_t k = 0; k < count; k++) {
        to[k] = (float)from[k];
        unfit |= !(fabsf(to[k]) <= FLT_MAX);
    }
    return !unfit;
}

/* A compressed chunk is written once, so there a piece is one chunk. */
size_t archive_piece_rows(const ArchiveWriter *writer, size_t part) {
    const Table *table = &writer->part_tables[part];
    const Part *what = &writer->parts[part];
    if (what->kind != PART_FIELD)
        return what->rows;
    if (table->is_compressed)
        return table->chunk_bytes / table->item;
    return size_min(what->rows, size_max(PIECE_ROWS / what->shape[1], 1) * what->shape[1]);
}

/* A block of the checksums may begin in one piece and end in the next. */
static void sum_piece(ArchiveWriter *writer, const Part *part, Span rows, const char *stored,
                      size_t item) {
    const size_t block = checksum_block_rows(part);
    for (size_t row = rows.first; row < span_end(rows);) {
        const size_t count = size_min(block - row % block, span_end(rows) - row);
        if (row % block == 0)
            writer->open_block = (Checksum){0};
        checksum_add(&writer->open_block, stored + (row - rows.first) * item, count * item);
        writer->block_sums[writer->next_block + row / block] = checksum_value(writer->open_block);
        row += count;
    }
}

Status archive_add_piece(ArchiveWriter *writer, const Part *part, Span rows, const double *values,
                         Error *error) {
    if (writer->next_part == writer->part_count ||
        part->first != writer->parts[writer->next_part].first || rows.first != writer->next_row)
        return FAILURE(error, "%s: the part %s came out of turn", writer->claim.name, part->name);
    if (writer->next_part == 0 && rows.first == 0)
        TRY(reserve(writer, 1, HELD_STEPS_MOST, error));
    Table *table = &writer->part_tables[writer->next_part];
    const bool is_single = table->item == sizeof(float);
    if (is_single ? !narrow(values, writer->narrow, rows.count) : !all_finite(values, rows.count))
        return FAILURE(error, "%s is not finite in snapshot %zu, so it was not stored", table->path,
                       (size_t)writer->mark.snapshots);
    const void *stored = is_single ? (const void *)writer->narrow : values;
    sum_piece(writer, part, rows, stored, table->item);
    writer->next_row = span_end(rows) % part->rows;
    if (writer->next_row == 0) {
        writer->next_part++;
        writer->next_block += checksum_block_count(part);
    }
    return table_append_piece(table, rows, stored) ? STATUS_OK
                                                   : write_failed(writer, table->path, error);
}

Status archive_add_part(ArchiveWriter *writer, const Part *part, const double *values,
                        Error *error) {
    return archive_add_piece(writer, part, (Span){0, part->rows}, values, error);
}

Status archive_end_snapshot(ArchiveWriter *writer, double time, Error *error) {
    if (writer->next_part != writer->part_count)
        return FAILURE(error, "%s: a snapshot ended without its part %s", writer->claim.name,
                       writer->parts[writer->next_part].name);
    TRY(check_time(writer, SNAPSHOT_TIME_SUM, time, error));
    if (writer->part_count == 0)
        TRY(reserve(writer, 1, HELD_STEPS_MOST, error));
    TRY(append(writer, writer->block_table, 1, writer->block_sums, error));
    TRY(append_to_column(writer, SNAPSHOT_TIME_SUM, 1, &time, error));
    advance_time(writer, time);
    writer->last_time[SNAPSHOT_TIME_SUM] = time;
    writer->mark.snapshots++;
    writer->next_part = writer->next_block = 0;
    return STATUS_OK;
}

Status writer_record(ArchiveWriter *writer, RunState state, Error *error) {
    Commit *commit = writer->commit;
    commit->state = state;
    commit->mark = writer->mark;
    for (size_t k = 0; k < column_count(writer); k++)
        commit->sums[k] = checksum_value(writer->column_sums[k]);
    if (writer->broken || H5Fflush(writer->file, H5F_SCOPE_LOCAL) < 0 ||
        !commit_write(writer->file, commit, writer->signal_count))
        return write_failed(writer, "the record of the commit", error);
    return STATUS_OK;
}

Status archive_commit(ArchiveWriter *writer, Error *error) {
    TRY(write_held_steps(writer, error));
    if (writer->state_count > 0) {
        const size_t slot = writer->commit->slot == 0;
        if (writer->broken ||
            !restart_write(writer->file, slot, writer->state, writer->state_count, writer->mark))
            return write_failed(writer, "the restart state", error);
        writer->commit->slot = slot;
    }
    return writer_record(writer, RUN_RUNNING, error);
}

Status writer_trim(ArchiveWriter *writer, Error *error) {
    for (size_t k = 0; k < writer->table_count; k++)
        if (!table_resize(&writer->tables[k],
                          is_history(writer, k) ? writer->mark.steps : writer->mark.snapshots))
            return write_failed(writer, writer->tables[k].path, error);
    return STATUS_OK;
}

Status writer_close(ArchiveWriter *writer, Status status, Error *error) {
    for (size_t k = 0; k < writer->table_count; k++)
        table_close(&writer->tables[k]);
    if (writer->is_unmended)
        writer->file = H5I_INVALID_HID; /* closing would mark it sound; it stays as it was found */
    Error later;
    const Status closed =
        format_close(&writer->file, writer->claim.name, status == STATUS_OK ? error : &later);
    claim_release(&writer->claim);
    pool_release(&writer->pool);
    return status == STATUS_OK ? closed : status;
}

Status archive_finish(ArchiveWriter *writer, RunState state, Error *error) {
    if (!writer)
        return STATUS_OK;
    Error later;
    const Status status =
        state == RUN_FAILED ? write_held_steps(writer, error) : archive_commit(writer, error);
    Error *report = status == STATUS_OK ? error : &later;
    Status ended = writer_record(writer, status == STATUS_OK ? state : RUN_FAILED, report);
    if (ended == STATUS_OK)
        ended = writer_trim(writer, report);
    return writer_close(writer, status == STATUS_OK ? ended : status, error);
}
