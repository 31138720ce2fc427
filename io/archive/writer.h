/* The inside of a writer, which creating and resuming set up. */
#ifndef IBFSI_IO_ARCHIVE_WRITER_H
#define IBFSI_IO_ARCHIVE_WRITER_H

#include "io/archive/checksum.h"
#include "io/archive/reader.h"
#include "io/archive/table.h"

struct ArchiveWriter {
    Pool pool;
    Claim claim;
    hid_t file;
    bool is_unmended; /* it was killed, and its recorded size is still too small */
    bool broken;      /* a write has failed, so nothing more may be committed */

    /* The columns in the order of the record's checksums, the checksums of blocks, the parts. */
    Table *tables, *block_table, *part_tables;
    size_t table_count, signal_count, part_count;
    const Part *parts;
    const StateArray *state;
    size_t state_count;

    Commit *commit;        /* as last written */
    Mark mark;             /* the whole rows in the file */
    Checksum *column_sums; /* of those rows */

    double *held; /* steps that wait to be written, by column */
    size_t held_steps;
    double last_time[FIRST_SIGNAL_SUM]; /* of snapshots and of steps */

    size_t next_part, next_row, next_block; /* within the snapshot that is being added */
    Checksum open_block;
    uint64_t *block_sums;
    float *narrow; /* only as much of it is touched as the largest piece needs */
};

Status writer_new(ArchiveWriter **writer, Error *error);
/* Opens the claimed file, closed or not, and its tables. The plan's layout and signals are those
 * of the file. */
Status writer_attach(ArchiveWriter *writer, const ArchivePlan *plan, Error *error);
/* Writes the record for the whole rows, after all that it counts has reached the file. */
Status writer_record(ArchiveWriter *writer, RunState state, Error *error);
/* Cuts every table to the whole rows. */
Status writer_trim(ArchiveWriter *writer, Error *error);
/* Closes the file and frees the writer. Returns `status` if that is a failure already. */
Status writer_close(ArchiveWriter *writer, Status status, Error *error);

#endif
