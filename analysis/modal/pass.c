#include "analysis/modal/pass.h"

#include "core/machine.h"

enum { STRIP = 256, FEW_VALUES = 32768, CACHE_LINE = 8 };

Status pass_create(const Snapshots *data, PassRows which, size_t columns, size_t extra, Pool *pool,
                   Pass *pass, Error *error) {
    const Layout *layout = &data->source->layout;
    const bool is_complex = data->source->is_complex;
    const size_t row_bytes = (columns + extra + 2) * (is_complex ? 16 : 8);
    size_t step = size_max(data->block_memory / row_bytes, 1), largest = 1, whole = 0;
    /* An odd number of cache lines keeps the columns from fighting over the same cache sets. */
    if (step > 2 * CACHE_LINE)
        step = ((step / CACHE_LINE - 1) | 1) * CACHE_LINE;
    for (size_t k = 0; k < layout->part_count; k++) {
        largest = size_max(largest, layout->parts[k].rows);
        if (data->norm.weighing[k] == WEIGH_BENDING)
            whole = size_max(whole, layout->parts[k].rows);
    }
    step = size_max(size_min(step, largest), whole);
    *pass = (Pass){.data = data, .which = which, .step = step};
    pass->root = POOL_NEW(pool, double, step);
    return matrix_new(step, columns, is_complex, pool, &pass->buffer, error);
}

void pass_rewind(Pass *pass) {
    pass->part = 0;
    pass->rows = (Span){0, 0};
}

bool pass_next(Pass *pass) {
    const Norm *norm = &pass->data->norm;
    const Layout *layout = &pass->data->source->layout;
    while (pass->part < layout->part_count) {
        const Part *part = &layout->parts[pass->part];
        const size_t first = size_max(pass->rows.first + pass->rows.count, part->first);
        const size_t end = part->first + part->rows;
        if (first == end || (pass->which == ROWS_IN_NORM && !norm->weighing[pass->part])) {
            pass->part++;
            continue;
        }
        pass->rows = (Span){first, size_min(pass->step, end - first)};
        pass->weighed = norm_roots(norm, pass->part, pass->rows, pass->root);
        if (pass->weighed > 0 || pass->which == ALL_ROWS)
            return true;
    }
    return false;
}

Status pass_read(const Pass *pass, Span times, Matrix *block, Error *error) {
    *block = matrix_columns(matrix_rows(pass->buffer, 0, pass->rows.count), 0, times.count);
    return snapshots_read(pass->data, pass->rows, times.first, *block, error);
}

/* The mean is summed as differences from the first snapshot, so that a large one costs no digits
 * and a constant row becomes exactly zero. */
VECTORISED static void centre_strip(double *values, size_t length, size_t stride, size_t columns) {
    double mean[STRIP] = {0};
    for (size_t j = 1; j < columns; j++) {
        const double *column = values + j * stride;
#pragma omp simd
        for (size_t i = 0; i < length; i++)
            mean[i] += column[i] - values[i];
    }
    for (size_t i = 0; i < length; i++)
        values[columns * stride + i] = mean[i] = values[i] + mean[i] / (double)columns;
    for (size_t j = 0; j < columns; j++) {
        double *column = values + j * stride;
#pragma omp simd
        for (size_t i = 0; i < length; i++)
            column[i] -= mean[i];
    }
}

Status pass_read_centred(const Pass *pass, Matrix *block, Error *error) {
    const size_t count = pass->data->count;
    TRY(pass_read(pass, (Span){0, count}, block, error));
    block->columns++;
    const size_t length = block->rows * matrix_width(*block);
    const size_t stride = block->stride * matrix_width(*block);
#pragma omp parallel for if (length * count > FEW_VALUES)
    for (size_t i = 0; i < length; i += STRIP)
        centre_strip(block->values + i, size_min(STRIP, length - i), stride, count);
    return STATUS_OK;
}

Matrix pass_weigh(const Pass *pass, Matrix block) {
    const Norm *norm = &pass->data->norm;
    const bool all_kept = pass->weighed == block.rows;
    if (all_kept && norm->kind == NORM_PLAIN)
        return block;
#pragma omp parallel for if (block.rows * block.columns > FEW_VALUES)
    for (size_t j = 0; j < block.columns; j++)
        norm_apply(norm, pass->part, pass->root, all_kept, matrix_column(block, j));
    return matrix_rows(block, 0, pass->weighed);
}
