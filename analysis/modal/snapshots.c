#include "analysis/modal/snapshots.h"

enum { STRIP_VALUES = 65536 };
/* What the program and its libraries take before any data are read. */
static const size_t PROGRAM_BYTES = 28000000;
static const size_t LEAST_MATRIX_BYTES = 8000000;
/* Larger blocks are no faster. */
static const size_t LARGEST_BLOCK_BYTES = 40000000;
/* A time that is typed, such as 0.3, may differ by rounding from the one that is meant. */
static const double EDGE_SLACK = 1e-4;

static double time_of(const Source *source, size_t index) {
    return source->time ? source->time[index] : (double)index;
}

static void share_memory(size_t memory, Snapshots *data) {
    const size_t spare = size_max(memory > PROGRAM_BYTES ? memory - PROGRAM_BYTES : 0, memory / 4);
    data->block_memory = size_min(spare / 6, LARGEST_BLOCK_BYTES);
    data->matrix_memory = size_max(spare - 2 * data->block_memory, LEAST_MATRIX_BYTES);
}

Status snapshots_choose(Source *source, const WindowRequest *request, size_t least, Pool *pool,
                        Snapshots *data, Error *error) {
    const size_t times = source->times;
    if (times < least)
        return BAD_INPUT(error, "the input has %zu snapshot%s, and at least %zu are needed", times,
                         times == 1 ? "" : "s", least);
    const double start = time_of(source, 0), end = time_of(source, times - 1);
    const double slack = EDGE_SLACK * (end - start) / (double)times;
    *data = (Snapshots){.source = source, .stride = request->stride, .per_sample = !source->time};
    while (data->first < times && time_of(source, data->first) < request->from - slack)
        data->first++;
    const size_t all = (times - data->first + data->stride - 1) / data->stride;
    data->time = POOL_NEW(pool, double, all);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < all; k++) {
        data->time[k] = time_of(source, data->first + k * data->stride);
        data->count += data->time[k] <= request->to + slack;
    }
    data->following = all - data->count;
    share_memory(request->memory, data);
    if (data->count < least)
        return BAD_INPUT(error,
                         "the window holds %zu of the %zu snapshots, which run from %g to %g, and "
                         "at least %zu are needed. Change --from, --to or --stride",
                         data->count, times, start, end, least);
    return STATUS_OK;
}

/* Where a row's times lie together, it is quicker to read them all and skip some. */
static Status read_and_skip(const Snapshots *data, Span rows, size_t first, Matrix block,
                            Error *error) {
    SCOPED_POOL(scratch);
    const Span times = {data->first + first * data->stride, (block.columns - 1) * data->stride + 1};
    Matrix strip;
    TRY(matrix_new(size_min(1 + STRIP_VALUES / times.count, rows.count), times.count,
                   block.is_complex, &scratch, &strip, error));
    for (size_t row = 0; row < rows.count; row += strip.rows) {
        const Span span = {rows.first + row, size_min(strip.rows, rows.count - row)};
        TRY(data->source->read(data->source, span, times, strip.values, strip.stride, error));
        const Matrix kept = {span.count, block.columns, strip.stride * data->stride,
                             strip.is_complex, strip.values};
        matrix_copy(kept, matrix_rows(block, row, span.count));
    }
    return STATUS_OK;
}

static Status read_columns(const Snapshots *data, Span rows, size_t first, Matrix block,
                           Error *error) {
    if (data->stride > 1 && data->source->stored_by_rows)
        return read_and_skip(data, rows, first, block, error);
    const size_t run = data->stride == 1 ? block.columns : 1;
    for (size_t k = 0; k < block.columns; k += run) {
        const Span times = {data->first + (first + k) * data->stride, run};
        TRY(data->source->read(data->source, rows, times, matrix_at(block, 0, k), block.stride,
                               error));
    }
    return STATUS_OK;
}

Status snapshots_read(const Snapshots *data, Span rows, size_t first, Matrix block, Error *error) {
    Status status;
#pragma omp critical(files)
    status = read_columns(data, rows, first, block, error);
    return status;
}

double snapshots_room(const Snapshots *data) {
    return (double)data->matrix_memory / (data->source->is_complex ? 16 : 8);
}
