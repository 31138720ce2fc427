/* A dataset that grows along its first axis, and knows what room that takes. */
#ifndef IBFSI_IO_ARCHIVE_TABLE_H
#define IBFSI_IO_ARCHIVE_TABLE_H

#include "io/archive/format.h"

/* All zeros is a closed table. */
typedef struct {
    const char *path;
    hid_t dataset, type;
    HdfShape shape;
    size_t row_values, item;
    size_t chunk_rows, chunk_bytes, tiles; /* `tiles` chunks lie side by side */
    bool is_compressed;
} Table;

/* Chooses chunks for `expected` rows shaped like the later axes of `shape`. */
bool table_create(hid_t file, const char *path, hid_t type, const HdfShape *shape, size_t expected,
                  int deflate);
/* Keeps `path`. */
bool table_open(Table *table, hid_t file, const char *path);
/* At least what the file grows by when the table gains `count` rows. */
size_t table_growth(const Table *table, size_t count);
bool table_resize(Table *table, size_t rows);
/* Row r is at values[r * stride], in the table's own type. */
bool table_append(Table *table, size_t count, const void *values, size_t stride);
/* Some values of one row. The piece that starts at 0 adds the row. */
bool table_append_piece(Table *table, Span piece, const void *values);
void table_close(Table *table);

#endif
