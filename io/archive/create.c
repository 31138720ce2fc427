/* A new archive. HDF5 lets readers in only once every object exists, so all are made at the start,
 * in a draft that takes the archive's name when it is whole. */
#include <string.h>

#include "io/archive/writer.h"

static size_t first_bytes(const ArchivePlan *plan) {
    return 8 * FORMAT_PAGE + 2 * strlen(plan->case_text) + format_layout_bytes(plan->layout) +
           plan->signal_count * FORMAT_PAGE / 2 + restart_bytes(plan->state, plan->state_count);
}

static bool is_signal_name(const char *name) {
    const char *word = name;
    do {
        const size_t length = strcspn(word, "/");
        if (length == 0 || (length == 1 && *word == '.') ||
            (length == strlen("time") && strncmp(word, "time", length) == 0))
            return false;
        word += length;
    } while (*word++);
    return true;
}

static Status name_taken(const char *path, Error *error) {
    return BAD_INPUT(
        error, "an archive cannot hold %s: that name is taken, or it is empty. Rename it", path);
}

static Status create_columns(hid_t file, const ArchivePlan *plan, Error *error) {
    SCOPED_POOL(scratch);
    const char *time = column_path(STEP_TIME_SUM, NULL, &scratch);
    for (size_t k = 0; k < FIRST_SIGNAL_SUM + plan->signal_count; k++) {
        const char *path = column_path(k, plan->signals, &scratch);
        const bool is_signal = k >= FIRST_SIGNAL_SUM;
        const size_t rows =
            k == SNAPSHOT_TIME_SUM ? plan->expected_snapshots : plan->expected_steps;
        if ((is_signal && !is_signal_name(plan->signals[k - FIRST_SIGNAL_SUM])) ||
            !table_create(file, path, H5T_NATIVE_DOUBLE, &(HdfShape){1, {0}}, rows, 0) ||
            (is_signal && !format_name_axis(file, path, time)))
            return name_taken(path, error);
    }
    return STATUS_OK;
}

static Status create_parts(hid_t file, const ArchivePlan *plan, Error *error) {
    SCOPED_POOL(scratch);
    const hid_t type = plan->double_precision ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT;
    for (size_t k = 0; k < plan->layout->part_count; k++) {
        const Part *part = &plan->layout->parts[k];
        const char *path = place_part(&SNAPSHOT_PLACE, plan->layout, part, &scratch);
        const HdfShape shape = place_shape(part, 0);
        if (!table_create(file, path, type, &shape, plan->expected_snapshots, plan->compression))
            return name_taken(path, error);
    }
    return STATUS_OK;
}

static Status create_objects(ArchiveWriter *writer, const ArchivePlan *plan, Error *error) {
    const hid_t file = writer->file;
    TRY(create_columns(file, plan, error));
    TRY(create_parts(file, plan, error));
    const size_t blocks = checksum_blocks_in_layout(plan->layout);
    const bool created =
        format_write_layout(file, &SNAPSHOT_PLACE, plan->layout) &&
        hdf_put_texts(file, "history", "signals", plan->signals, plan->signal_count) &&
        table_create(file, SNAPSHOT_PLACE.sums, H5T_NATIVE_UINT64,
                     &(HdfShape){2, {0, blocks ? blocks : 1}}, plan->expected_snapshots, 0) &&
        stack_seal_geometry(file, &SNAPSHOT_PLACE, plan->layout) &&
        case_text_create(file, plan->case_text) && commit_create(file, plan->signal_count) &&
        restart_create(file, plan->state, plan->state_count);
    return created ? STATUS_OK : UNWRITTEN(error, writer->claim.name, "the layout");
}

static Status start(ArchiveWriter *writer, const char *path, ArchivePlan plan, bool force,
                    Notes *notes, Error *error) {
    plan.case_text = plan.case_text ? plan.case_text : "";
    TRY(claim_new(path, force, &writer->pool, &writer->claim, notes, error));
    TRY(format_create(&writer->claim, ARCHIVE_FORMAT, plan.command, first_bytes(&plan),
                      &writer->file, error));
    TRY(create_objects(writer, &plan, error));
    TRY(format_close(&writer->file, path, error));
    writer->claim.reserved = 0; /* closing cut the file to its size */
    TRY(writer_attach(writer, &plan, error));
    writer->commit->slot = NO_SLOT;
    writer->commit->case_sum = case_text_sum(plan.case_text);
    TRY(writer_record(writer, RUN_RUNNING, error));
    return claim_publish(&writer->claim, error);
}

Status archive_create(const char *path, const ArchivePlan *plan, bool force, ArchiveWriter **writer,
                      Notes *notes, Error *error) {
    TRY(writer_new(writer, error));
    Status status = start(*writer, path, *plan, force, notes, error);
    if (status != STATUS_OK) {
        status = writer_close(*writer, status, error);
        *writer = NULL;
    }
    return status;
}
