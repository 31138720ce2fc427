/* The checksum of docs/archive.md: 1 plus a sum of 32-bit words, each times a weight that depends
 * on its place. It runs at the speed of memory, grows with its data, and is one line of NumPy. */
#ifndef IBFSI_IO_ARCHIVE_CHECKSUM_H
#define IBFSI_IO_ARCHIVE_CHECKSUM_H

#include <stdint.h>

#include "core/layout.h"

/* A checksum in the making. All zeros is that of no data. */
typedef struct {
    uint64_t sum, words;
} Checksum;

/* A last word that is not whole is filled with zeros. */
void checksum_add(Checksum *checksum, const void *data, size_t bytes);
uint64_t checksum_value(Checksum checksum);
uint64_t checksum_of(const void *data, size_t bytes);

/* Each snapshot of a part has a checksum for each block of this many rows. */
size_t checksum_block_rows(const Part *part);
size_t checksum_block_count(const Part *part);
size_t checksum_blocks_in_layout(const Layout *layout);
/* One checksum for each block; the last block may be short. */
void checksum_blocks(const void *data, size_t bytes, size_t block_bytes, uint64_t *sums);
/* Of the coordinates and the bodies' arrays. */
uint64_t checksum_geometry(const Layout *layout);

#endif
