#include "io/archive/stack.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/machine.h"
#include "io/archive/checksum.h"

/* A piece is checked and widened while it is still in the cache. It has room for at least one
 * snapshot of PIECE_BLOCKS blocks of complex values. */
enum { STAGE_BYTES = 1 << 20, PIECE_BLOCKS = 24, STAGE_SUMS = 1 << 12 };

typedef struct StackPart {
    const Part *part;
    const char *path;
    hid_t dataset, type; /* `type` is that in memory: as stored, so that HDF5 converts nothing */
    size_t item;         /* bytes of one value */
    size_t block, first_sum;
} StackPart;

VECTORISED static void widen(const float *restrict from, double *restrict to, size_t count) {
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        to[k] = from[k];
}

VECTORISED bool all_finite(const double *values, size_t count) {
    double zero = 0;
#pragma omp simd reduction(+ : zero)
    for (size_t k = 0; k < count; k++)
        zero += 0 * values[k];
    return zero == 0;
}

static Status damaged_at(const Stack *stack, const StackPart *held, size_t t, const char *fault,
                         Error *error) {
    if (stack->source.time)
        return BAD_INPUT(error,
                         "%s is damaged: in snapshot %zu (counted from 0; t = %.10g), %s %s. Use "
                         "another copy, or leave that time out with --from or --to",
                         stack->path, t, stack->source.time[t], held->path, fault);
    return BAD_INPUT(error, "%s is damaged: in %s %zu (counted from 0), %s %s. Make it again",
                     stack->path, stack->place->axis, t, held->path, fault);
}

/* Stages whole blocks `rows` of one part, and checks them. */
static Status stage(Stack *stack, const StackPart *held, Span rows, Span times, Error *error) {
    if (!hdf_read_block(held->dataset, held->type, rows, times, stack->stage, rows.count)) {
        if (times.count > 1)
            return DAMAGED(error, stack->path, held->path);
        return damaged_at(stack, held, times.first, "cannot be read", error);
    }
    if (stack->sums <= 0)
        return STATUS_OK;
    const Span blocks = {held->first_sum + rows.first / held->block,
                         (rows.count + held->block - 1) / held->block};
    if (!hdf_read_block(stack->sums, H5T_NATIVE_UINT64, blocks, times, stack->staged_sums,
                        blocks.count))
        return DAMAGED(error, stack->path, stack->place->sums);
    const char *values = stack->stage;
    const uint64_t *sum = stack->staged_sums;
    for (size_t t = 0; t < times.count; t++) {
        for (size_t row = 0; row < rows.count; row += held->block) {
            const size_t bytes = size_min(held->block, rows.count - row) * held->item;
            if (checksum_of(values, bytes) != *sum++)
                return damaged_at(stack, held, times.first + t, "fails its checksum", error);
            values += bytes;
        }
    }
    return STATUS_OK;
}

/* `rows` count from the part's first row, and lie within PIECE_BLOCKS blocks. */
static Status read_piece(Stack *stack, const StackPart *held, Span rows, Span times, double *values,
                         size_t stride, Error *error) {
    const size_t block = held->block, width = stack->source.is_complex ? 2 : 1;
    const size_t first = rows.first / block * block;
    const size_t blocks = (rows.first + rows.count - first + block - 1) / block;
    const Span whole = {first, size_min(blocks * block, held->part->rows - first)};
    const size_t batch = size_min(STAGE_BYTES / (whole.count * held->item), STAGE_SUMS / blocks);
    for (size_t done = 0; done < times.count; done += batch) {
        const Span now = {times.first + done, size_min(batch, times.count - done)};
        TRY(stage(stack, held, whole, now, error));
        for (size_t t = 0; t < now.count; t++) {
            const void *from =
                (char *)stack->stage + (t * whole.count + rows.first - first) * held->item;
            double *to = values + (done + t) * stride * width;
            if (held->item == sizeof(float))
                widen(from, to, rows.count);
            else
                memcpy(to, from, rows.count * held->item);
            /* The writer of checksums has refused such values already. */
            if (stack->sums <= 0 && stack->source.is_archive && !all_finite(to, rows.count))
                return damaged_at(stack, held, now.first + t, "is not finite", error);
        }
    }
    return STATUS_OK;
}

static Status stack_read(Source *source, Span rows, Span times, double *values, size_t stride,
                         Error *error) {
    Stack *stack = (Stack *)source;
    const size_t end = rows.first + rows.count, width = source->is_complex ? 2 : 1;
    if (end > source->layout.rows || times.first + times.count > source->times)
        return FAILURE(error, "%s has %zu snapshots of %zu values, and a read went past them",
                       stack->path, source->times, source->layout.rows);
    for (size_t k = 0; k < source->layout.part_count; k++) {
        const StackPart *held = &stack->parts[k];
        const Part *part = held->part;
        const size_t last = size_min(end, part->first + part->rows);
        for (size_t row = rows.first > part->first ? rows.first : part->first; row < last;) {
            const size_t local = row - part->first;
            const size_t count =
                size_min(last - row, PIECE_BLOCKS * held->block - local % held->block);
            TRY(read_piece(stack, held, (Span){local, count}, times,
                           values + (row - rows.first) * width, stride, error));
            row += count;
        }
    }
    return STATUS_OK;
}

static Status open_part(Stack *stack, hid_t file, size_t k, Pool *pool, Error *error) {
    Source *source = &stack->source;
    StackPart *held = &stack->parts[k];
    held->part = &source->layout.parts[k];
    held->path = place_part(stack->place, &source->layout, held->part, pool);
    held->block = checksum_block_rows(held->part);
    held->first_sum = k == 0 ? 0 : held[-1].first_sum + checksum_block_count(held[-1].part);
    held->dataset = H5Dopen2(file, held->path, H5P_DEFAULT);
    HdfShape shape;
    if (!hdf_shape(held->dataset, &shape))
        return DAMAGED(error, stack->path, held->path);
    if (shape.size[0] < source->times)
        return BAD_INPUT(error, "%s is damaged: %s has %zu of its %zu rows. Use another copy",
                         stack->path, held->path, (size_t)shape.size[0], source->times);
    SCOPED_HDF(stored) = H5Dget_type(held->dataset);
    const H5T_class_t kind = H5Tget_class(stored);
    if (k == 0)
        source->is_complex = kind == H5T_COMPOUND && stack->place != &SNAPSHOT_PLACE;
    if (source->is_complex ? kind != H5T_COMPOUND : kind != H5T_FLOAT && kind != H5T_INTEGER)
        return BAD_INPUT(error, "%s: %s does not hold real numbers", stack->path, held->path);
    const bool is_single = kind == H5T_FLOAT && H5Tget_size(stored) <= sizeof(float);
    held->type = source->is_complex ? stack->complex_type
                 : is_single        ? H5T_NATIVE_FLOAT
                                    : H5T_NATIVE_DOUBLE;
    held->item = H5Tget_size(held->type);
    source->rounding = fmax(source->rounding, is_single ? FLT_EPSILON : DBL_EPSILON);
    return STATUS_OK;
}

bool stack_seal_geometry(hid_t file, const Place *place, const Layout *layout) {
    const uint64_t sum = checksum_geometry(layout);
    return hdf_put_values(file, place->sums, "geometry", H5T_NATIVE_UINT64, 1, &sum);
}

static Status open_sums(Stack *stack, hid_t file, Error *error) {
    const Layout *layout = &stack->source.layout;
    if (!hdf_exists(file, stack->place->sums))
        return STATUS_OK;
    stack->sums = H5Dopen2(file, stack->place->sums, H5P_DEFAULT);
    HdfShape shape;
    uint64_t sum;
    if (!hdf_shape(stack->sums, &shape) || shape.rank != 2 || shape.size[0] < stack->source.times ||
        shape.size[1] < checksum_blocks_in_layout(layout) ||
        !hdf_get_values(stack->sums, ".", "geometry", H5T_NATIVE_UINT64, 1, &sum))
        return DAMAGED(error, stack->path, stack->place->sums);
    if (sum != checksum_geometry(layout))
        return DAMAGED(error, stack->path, "the geometry of a grid or a body");
    return STATUS_OK;
}

Status stack_open(Stack *stack, hid_t file, const char *path, const Place *place, size_t times,
                  Pool *pool, Error *error) {
    *stack = (Stack){.source = {.times = times, .rounding = DBL_EPSILON, .read = stack_read},
                     .path = path,
                     .place = place,
                     .complex_type = hdf_complex_type()};
    Layout *layout = &stack->source.layout;
    TRY(format_read_layout(file, path, place, pool, layout, error));
    stack->parts = POOL_NEW(pool, StackPart, layout->part_count);
    stack->stage = POOL_NEW(pool, char, STAGE_BYTES);
    stack->staged_sums = POOL_NEW(pool, uint64_t, STAGE_SUMS);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < layout->part_count; k++)
        TRY(open_part(stack, file, k, pool, error));
    return open_sums(stack, file, error);
}

Status stack_verify(Stack *stack, Error *error) {
    enum { ROWS = 1 << 17 };
    SCOPED_POOL(scratch);
    double *values = POOL_NEW(&scratch, double, 2 * ROWS);
    TRY(pool_check(&scratch, error));
    const size_t rows = stack->source.layout.rows;
    for (size_t t = 0; t < stack->source.times; t++)
        for (size_t row = 0; row < rows; row += ROWS)
            TRY(stack_read(&stack->source, (Span){row, size_min(ROWS, rows - row)}, (Span){t, 1},
                           values, ROWS, error));
    return STATUS_OK;
}

void stack_close(Stack *stack) {
    for (size_t k = 0; stack->parts && k < stack->source.layout.part_count; k++)
        hdf_close(&stack->parts[k].dataset);
    hdf_close(&stack->sums);
    hdf_close(&stack->complex_type);
}
