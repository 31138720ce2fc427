/* A kill cannot tear a chunk index whose blocks each fit in a page. That holds for about 8,180
 * chunks, or 2,040 with a filter, so chunks are sized to stay below it. */
#include "io/archive/table.h"

#include <math.h>

enum {
    CHUNKS_PLAIN = 1000, /* as expected, so that a run can be made eight times as long */
    CHUNKS_FILTERED = 2040,
    CHUNK_BYTES_LEAST = 1 << 10,
    CHUNK_BYTES_GOOD = 1 << 15, /* a chunk is padded to whole pages */
    CHUNK_BYTES_MOST = 1 << 30,
    TILE_VALUES_LEAST = 1 << 12,
    EXPECTED_IF_UNKNOWN = 1000
};

static size_t ceiling(size_t a, size_t b) {
    return a / b + (a % b != 0);
}

static size_t clamped(size_t value, size_t least, size_t most) {
    value = value > most ? most : value;
    return value < least ? least : value;
}

/* Plain chunks hold whole rows, since any part of one can be read alone. A compressed chunk is
 * read whole, and is not safely rewritten, so it is a strip of one row. */
bool table_create(hid_t file, const char *path, hid_t type, const HdfShape *shape, size_t expected,
                  int deflate) {
    HdfShape chunk = *shape;
    chunk.size[0] = 1;
    const size_t values = hdf_count(&chunk), bytes = values * H5Tget_size(type);
    if (bytes == 0)
        return false;
    expected = expected ? expected : EXPECTED_IF_UNKNOWN;
    size_t tiles = ceiling(bytes, CHUNK_BYTES_MOST);
    if (values < TILE_VALUES_LEAST / 4)
        deflate = 0;
    if (deflate > 0) {
        tiles = clamped(CHUNKS_FILTERED / expected, tiles, values / TILE_VALUES_LEAST);
    } else {
        const size_t good = clamped(expected, CHUNK_BYTES_LEAST / bytes, CHUNK_BYTES_GOOD / bytes);
        chunk.size[0] =
            clamped(ceiling(expected, CHUNKS_PLAIN), good ? good : 1, CHUNK_BYTES_MOST / bytes);
    }
    if (chunk.rank > 1)
        chunk.size[1] = ceiling(chunk.size[1], tiles);
    SCOPED_HDF(dataset) = hdf_create_growing(file, path, type, shape, &chunk, deflate);
    return dataset >= 0;
}

bool table_open(Table *table, hid_t file, const char *path) {
    *table = (Table){.path = path, .dataset = H5Dopen2(file, path, H5P_DEFAULT), .tiles = 1};
    table->type = H5Dget_type(table->dataset);
    table->item = H5Tget_size(table->type);
    SCOPED_HDF(properties) = H5Dget_create_plist(table->dataset);
    HdfShape chunk = {0};
    if (!hdf_shape(table->dataset, &table->shape) ||
        H5Pget_chunk(properties, H5S_MAX_RANK, chunk.size) < 1)
        return false;
    chunk.rank = table->shape.rank;
    table->is_compressed = H5Pget_nfilters(properties) > 0;
    table->chunk_rows = chunk.size[0];
    table->chunk_bytes = hdf_count(&chunk) * table->item;
    table->row_values = 1;
    for (size_t k = 1; k < chunk.rank; k++) {
        table->row_values *= table->shape.size[k];
        table->tiles *= ceiling(table->shape.size[k], chunk.size[k]);
    }
    return true;
}

/* A block and the gap that keeping to pages may leave beside it. */
static size_t paged(size_t bytes) {
    return bytes + (bytes < FORMAT_PAGE ? bytes : FORMAT_PAGE);
}

size_t table_growth(const Table *table, size_t count) {
    const size_t rows = table->shape.size[0];
    const size_t after = table->tiles * ceiling(rows + count, table->chunk_rows);
    const size_t added = after - table->tiles * ceiling(rows, table->chunk_rows);
    if (added == 0)
        return 0;
    /* Deflate may add a thousandth, and a block of the index has up to 6 sqrt(chunks) entries. */
    const size_t index = 512 + 32 * added + (size_t)(128 * sqrt((double)after));
    return added * paged(table->chunk_bytes + table->chunk_bytes / 512 + 64) + paged(index);
}

bool table_resize(Table *table, size_t rows) {
    if (table->shape.size[0] == rows)
        return true;
    table->shape.size[0] = rows;
    return H5Dset_extent(table->dataset, table->shape.size) >= 0;
}

bool table_append(Table *table, size_t count, const void *values, size_t stride) {
    const Span rows = {table->shape.size[0], count};
    return table_resize(table, rows.first + count) &&
           hdf_write_block(table->dataset, table->type, (Span){0, table->row_values}, rows, values,
                           stride);
}

bool table_append_piece(Table *table, Span piece, const void *values) {
    return (piece.first > 0 || table_resize(table, table->shape.size[0] + 1)) &&
           hdf_write_block(table->dataset, table->type, piece, (Span){table->shape.size[0] - 1, 1},
                           values, 1);
}

void table_close(Table *table) {
    hdf_close(&table->type);
    hdf_close(&table->dataset);
}
