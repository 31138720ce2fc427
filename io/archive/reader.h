/* The inside of an open archive, which resuming and verifying share with reading. */
#ifndef IBFSI_IO_ARCHIVE_READER_H
#define IBFSI_IO_ARCHIVE_READER_H

#include "io/archive/archive.h"
#include "io/archive/commit.h"
#include "io/archive/stack.h"

struct Archive {
    Stack stack;
    Pool pool;
    const char *path;
    hid_t file;
    Commit *commit; /* null in an archive from another program */
    ArchiveSummary summary;
};

/* Where a one-dimensional dataset lies, by its place among the record's checksums. */
const char *column_path(size_t column, const char *const *signals, Pool *pool);
/* Its committed rows, checked. */
Status archive_read_column(Archive *archive, size_t column, Pool *pool, double **values,
                           Error *error);
/* Fills in, from the case, the bodies that have no properties of their own. */
Status archive_describe_bodies(Archive *archive, Error *error);
/* Closes the file, and keeps the summary, the layout and the record. */
void archive_let_go(Archive *archive);

#endif
