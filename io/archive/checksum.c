#include "io/archive/checksum.h"

#include <string.h>

#include "core/machine.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checksums are of little-endian words");

enum { BLOCK_ROWS_LEAST = 512, LINE_ROWS_MOST = 2048, WORD = sizeof(uint32_t) };

typedef uint32_t __attribute__((may_alias, aligned(1))) AnyWord;

/* Every weight is odd, so any change within one word changes the sum. */
VECTORISED static uint64_t weighted_sum(const AnyWord *words, size_t count, uint64_t first) {
    const uint32_t golden = 2654435761U, step = 2 * golden;
    const uint32_t start = (uint32_t)(2 * first + 1) * golden;
    uint64_t sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < count; k++)
        sum += (uint64_t)words[k] * (uint32_t)(start + (uint32_t)k * step);
    return sum;
}

void checksum_add(Checksum *checksum, const void *data, size_t bytes) {
    checksum->sum += weighted_sum(data, bytes / WORD, checksum->words);
    checksum->words += bytes / WORD;
    if (bytes % WORD) {
        uint32_t last = 0;
        memcpy(&last, (const char *)data + bytes - bytes % WORD, bytes % WORD);
        checksum->sum += weighted_sum(&last, 1, checksum->words++);
    }
}

uint64_t checksum_value(Checksum checksum) {
    return checksum.sum + 1;
}

uint64_t checksum_of(const void *data, size_t bytes) {
    Checksum checksum = {0};
    checksum_add(&checksum, data, bytes);
    return checksum_value(checksum);
}

/* Blocks are whole lines where lines are short, so that a run of blocks is one box to HDF5. */
size_t checksum_block_rows(const Part *part) {
    size_t line = 1;
    for (size_t k = part->rank; k > 0 && line * part->shape[k - 1] <= LINE_ROWS_MOST; k--)
        line *= part->shape[k - 1];
    return line == 0 ? BLOCK_ROWS_LEAST : line * ((BLOCK_ROWS_LEAST + line - 1) / line);
}

size_t checksum_block_count(const Part *part) {
    const size_t block = checksum_block_rows(part);
    return (part->rows + block - 1) / block;
}

size_t checksum_blocks_in_layout(const Layout *layout) {
    size_t count = 0;
    for (size_t k = 0; k < layout->part_count; k++)
        count += checksum_block_count(&layout->parts[k]);
    return count;
}

void checksum_blocks(const void *data, size_t bytes, size_t block_bytes, uint64_t *sums) {
    for (size_t done = 0; done < bytes; done += block_bytes)
        *sums++ = checksum_of((const char *)data + done,
                              bytes - done < block_bytes ? bytes - done : block_bytes);
}

static void add_doubles(Checksum *checksum, const double *values, size_t count) {
    if (values)
        checksum_add(checksum, values, count * sizeof *values);
}

uint64_t checksum_geometry(const Layout *layout) {
    Checksum checksum = {0};
    for (size_t k = 0; k < layout->grid_count; k++) {
        add_doubles(&checksum, layout->grids[k].x, layout->grids[k].nx);
        add_doubles(&checksum, layout->grids[k].y, layout->grids[k].ny);
    }
    for (size_t k = 0; k < layout->body_count; k++) {
        const LayoutBody *body = &layout->bodies[k];
        add_doubles(&checksum, body->rest, 2 * body->points);
        add_doubles(&checksum, body->length, body->points);
        add_doubles(&checksum, body->line_mass, body->points);
        add_doubles(&checksum, body->line_rigid, body->points);
    }
    return checksum_value(checksum);
}
