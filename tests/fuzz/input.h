/* What the targets for foreign files share. An input's first two bytes choose the options. */
#ifndef IBFSI_TESTS_FUZZ_INPUT_H
#define IBFSI_TESTS_FUZZ_INPUT_H

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "io/foreign/foreign.h"
#include "io/foreign/table.h"

enum { OPTION_BYTES = 2, VALUES_READ = 1 << 16 };

typedef struct {
    int descriptor;
    char path[32];
} MemoryFile;

static inline void require(bool holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "broken promise: %s\n", what);
        abort();
    }
}

static inline MemoryFile memory_file(const uint8_t *data, size_t size) {
    MemoryFile file = {memfd_create("input", 0), ""};
    require(file.descriptor >= 0 && write(file.descriptor, data, size) == (ssize_t)size, "a file");
    snprintf(file.path, sizeof file.path, "/proc/self/fd/%d", file.descriptor);
    return file;
}

static inline InputRequest request_from(const uint8_t *options) {
    static const char *const times[] = {NULL, "1", "none", TIME_FROM_FILE_NAMES};
    static const char *const weights[] = {NULL, WEIGHTS_FROM_COORDINATES, "w", "4"};
    static const char *const flags[] = {NULL, "w", "none", "5"}, *const variables[] = {"u", "3"};
    return (InputRequest){.time_axis = (TimeAxis)((options[0] & 3) % 3),
                          .gaps = (GapRule)((options[0] >> 2 & 3) % 3),
                          .dt = options[0] & 16 ? 0.25 : 0,
                          .variables = variables + (options[0] >> 5 & 1),
                          .variable_count = options[0] >> 6 & 1,
                          .time_column = times[options[1] & 3],
                          .weights = weights[options[1] >> 2 & 3],
                          .valid_column = flags[options[1] >> 4 & 3]};
}

static inline void require_rising(const double *time, size_t count) {
    for (size_t k = 1; time && k < count; k++)
        require(time[k] > time[k - 1], "times rise");
}

static inline void try_series(const Table *table, const char *signal, const InputRequest *request) {
    SCOPED_POOL(pool);
    Error error;
    Series series;
    if (table_series(table, signal, request, &pool, &series, NULL, &error) != STATUS_OK)
        return;
    require(series.count > 0, "a series has samples");
    require_rising(series.time, series.count);
    for (size_t k = 0; k < series.count; k++)
        require(isfinite(series.value[k]), "a series has no gaps");
}

/* A block read whole must agree with its last value read alone. */
static inline void try_source(const char *const *paths, size_t count, const InputRequest *request) {
    SCOPED_POOL(pool);
    Error error;
    Foreign *foreign;
    if (foreign_open(paths, count, request, &foreign, NULL, &error) != STATUS_OK)
        return;
    Source *source = &foreign->source;
    const Span rows = {0, source->layout.rows}, times = {0, source->times};
    const size_t total = rows.count * times.count;
    require(total > 0, "a source has values");
    require_rising(source->time, times.count);
    double *values = total <= VALUES_READ ? POOL_NEW(&pool, double, 2 * total) : NULL, last[2];
    if (values && source->read(source, rows, times, values, rows.count, &error) == STATUS_OK)
        require(source->read(source, (Span){rows.count - 1, 1}, (Span){times.count - 1, 1}, last, 1,
                             &error) == STATUS_OK &&
                    last[0] == values[(total - 1) * (source->is_complex ? 2 : 1)],
                "blocks agree");
    source_destroy(source);
}

#endif
