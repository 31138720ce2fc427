/* Text in any encoding: as a series, as snapshots by row, and, cut at form feeds, as one file for
 * each snapshot. The first line of each file also serves as a file name, to be sorted. */
#include <string.h>

#include "io/foreign/files.h"
#include "tests/fuzz/input.h"

enum { FILES_MAX = 3 };

static void try_table(const char *path, const uint8_t *options) {
    static const char *const signals[] = {NULL, "2", "cl", "1"};
    const InputRequest request = request_from(options);
    SCOPED_POOL(pool);
    Error error;
    Table table;
    InputListing listing;
    if (options[0] & 128)
        (void)input_list(path, &pool, &listing, &error);
    else if (table_read(path, &pool, &table, &error) == STATUS_OK)
        try_series(&table, signals[options[1] >> 6], &request);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < OPTION_BYTES)
        return 0;
    SCOPED_POOL(pool);
    Error error;
    MemoryFile files[FILES_MAX];
    const char *paths[FILES_MAX], *names[FILES_MAX];
    size_t count = 0;
    bool is_text = true;
    for (size_t start = OPTION_BYTES; start <= size && count < FILES_MAX; count++) {
        const uint8_t *at = data + start, *end = data + size;
        const uint8_t *feed = memchr(at, '\f', (size_t)(end - at));
        const size_t length = (size_t)((feed ? feed : end) - at);
        files[count] = memory_file(at, length);
        paths[count] = files[count].path;
        names[count] = pool_format(&pool, "name%s",
                                   name_copy(&pool, (const char *)at, length < 24 ? length : 24));
        const ArrayFormat *format;
        is_text &= format_find(paths[count], &format, &error) == STATUS_OK && !format;
        start += length + 1;
    }
    Files sorted;
    if (count > 1 && files_gather(names, count, &pool, &sorted, &error) == STATUS_OK)
        require_rising(files_numbers(sorted.paths, count, &pool), count);
    const InputRequest request = request_from(data);
    if (is_text && count == 1)
        try_table(paths[0], data);
    if (is_text)
        try_source(paths, count, &request);
    while (count > 0)
        close(files[--count].descriptor);
    return 0;
}
