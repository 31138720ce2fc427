#include "analysis/modal/pass.h"

#include <string.h>

#include "core/machine.h"
#include "core/ranks.h"

/* A chunk of the tallest block stays in the cache. */
enum { CHUNK = 32, TALLEST = 8192, FEW_VALUES = 32768, CACHE_LINE = 8 };
/* What BLAS and the allocator keep for each thread. */
enum { THREAD_BYTES = 4000000 };

static Status create_share(const Snapshots *data, const PassPlan *plan, size_t share, Pool *pool,
                           Pass *pass, Error *error) {
    const Layout *layout = &data->source->layout;
    const bool is_complex = data->source->is_complex;
    const size_t row_bytes = (plan->columns + plan->extra + 3) * (is_complex ? 16 : 8);
    const size_t memory = 2 * data->block_memory / size_max(plan->shares, 2);
    size_t step = size_min(size_max(memory / row_bytes, 1), TALLEST), largest = 1, whole = 0;
    /* An odd number of cache lines keeps the columns from fighting over the same cache sets. */
    if (step > 2 * CACHE_LINE)
        step = ((step / CACHE_LINE - 1) | 1) * CACHE_LINE;
    for (size_t k = 0; k < layout->part_count; k++) {
        largest = size_max(largest, layout->parts[k].rows);
        if (data->norm.weighing[k] == WEIGH_BENDING)
            whole = size_max(whole, layout->parts[k].rows);
    }
    step = size_max(size_min(step, largest), whole);
    *pass = (Pass){.data = data, .which = plan->which, .share = share, .shares = plan->shares};
    pass->root = POOL_NEW(pool, double, step);
    TRY(matrix_new(step, 2, is_complex, pool, &pass->origin, error));
    return matrix_new(step, plan->columns, is_complex, pool, &pass->buffer, error);
}

Status pass_create(const Snapshots *data, PassRows which, size_t columns, size_t extra, Pool *pool,
                   Pass *pass, Error *error) {
    return create_share(data, &(PassPlan){which, columns, extra, 1}, 0, pool, pass, error);
}

void pass_rewind(Pass *pass) {
    pass->part = pass->dealt = 0;
    pass->rows = (Span){0, 0};
}

/* A part that is weighed by bending must come whole, so one rank has all of it. */
static Span rows_of_part(const Pass *pass) {
    const Part *part = &pass->data->source->layout.parts[pass->part];
    const Span whole = {part->first, part->rows};
    if (!pass->is_split)
        return whole;
    if (pass->data->norm.weighing[pass->part] != WEIGH_BENDING)
        return span_part(whole, ranks_own(), ranks_count());
    return pass->part % ranks_count() == ranks_own() ? whole : (Span){part->first, 0};
}

/* The rows are cut into equal blocks, and into as many for one share as for another. */
static size_t block_rows(const Pass *pass, size_t rows) {
    const size_t round = pass->buffer.rows * pass->shares;
    if (pass->data->norm.weighing[pass->part] == WEIGH_BENDING)
        return rows;
    const size_t blocks = (rows + round - 1) / round * pass->shares;
    return (rows + blocks - 1) / blocks;
}

bool pass_next(Pass *pass) {
    const Norm *norm = &pass->data->norm;
    const Layout *layout = &pass->data->source->layout;
    while (pass->part < layout->part_count) {
        const Span part = rows_of_part(pass);
        const size_t first = size_max(span_end(pass->rows), part.first), end = span_end(part);
        if (first == end || (pass->which == ROWS_IN_NORM && !norm->weighing[pass->part])) {
            pass->part++;
            continue;
        }
        pass->rows = (Span){first, size_min(block_rows(pass, part.count), end - first)};
        if (pass->dealt++ % pass->shares != pass->share)
            continue;
        pass->weighed = norm_roots(norm, pass->part, pass->rows, pass->root);
        if (pass->weighed > 0 || pass->which == ALL_ROWS)
            return true;
    }
    return false;
}

size_t pass_shares(const Snapshots *data, size_t bytes_each) {
    const size_t threads = (size_t)machine_threads();
    const bool fit = threads * (bytes_each + THREAD_BYTES) <= data->matrix_memory / 2;
    return fit && threads <= MOST_SHARES ? threads : 1;
}

static Status run_share(const Snapshots *data, const PassPlan *plan, size_t share, BlockWork work,
                        void *context, Error *error) {
    SCOPED_POOL(scratch);
    Pass pass;
    TRY(create_share(data, plan, share, &scratch, &pass, error));
    pass.is_split = true;
    for (pass_rewind(&pass); pass_next(&pass);)
        TRY(work(context, &pass, error));
    return STATUS_OK;
}

Status pass_run(const Snapshots *data, const PassPlan *plan, BlockWork work, void *context,
                Error *error) {
    if (plan->shares == 1)
        return run_share(data, plan, 0, work, context, error);
    Status statuses[MOST_SHARES];
    Error errors[MOST_SHARES];
#pragma omp parallel for schedule(static, 1)
    for (size_t share = 0; share < plan->shares; share++)
        statuses[share] = run_share(data, plan, share, work, context, &errors[share]);
    for (size_t share = 0; share < plan->shares; share++)
        if (statuses[share] != STATUS_OK) {
            *error = errors[share];
            return statuses[share];
        }
    return STATUS_OK;
}

Status pass_read(const Pass *pass, Span times, Matrix *block, Error *error) {
    *block = matrix_columns(matrix_rows(pass->buffer, 0, pass->rows.count), 0, times.count);
    return snapshots_read(pass->data, pass->rows, times.first, *block, error);
}

size_t pass_chunk(const Snapshots *data) {
    return data->source->stored_by_rows ? data->count : size_min(data->count, CHUNK);
}

VECTORISED static void subtract(const double *restrict amount, size_t count,
                                double *restrict values) {
#pragma omp simd
    for (size_t k = 0; k < count; k++)
        values[k] -= amount[k];
}

VECTORISED static void subtract_and_sum(const double *restrict amount, size_t count,
                                        double *restrict values, double *restrict sum) {
#pragma omp simd
    for (size_t k = 0; k < count; k++) {
        values[k] -= amount[k];
        sum[k] += values[k];
    }
}

Status pass_read_shifted(const Pass *pass, size_t first, Matrix chunk, Error *error) {
    const size_t length = chunk.rows * matrix_width(chunk);
    double *origin = matrix_at(pass->origin, 0, 0), *sum = matrix_at(pass->origin, 0, 1);
    TRY(snapshots_read(pass->data, pass->rows, first, chunk, error));
    if (first == 0) {
        memcpy(origin, chunk.values, length * sizeof *origin);
        memset(sum, 0, length * sizeof *sum);
    }
    for (size_t j = 0; j < chunk.columns; j++)
        subtract_and_sum(origin, length, matrix_at(chunk, 0, j), sum);
    if (first + chunk.columns < pass->data->count)
        return STATUS_OK;
    for (size_t k = 0; k < length; k++) {
        sum[k] /= (double)pass->data->count;
        origin[k] += sum[k];
    }
    return STATUS_OK;
}

static void weigh_column(const Pass *pass, Matrix column) {
    const Norm *norm = &pass->data->norm;
    const bool all_kept = pass->weighed == column.rows;
    if (!all_kept || norm->kind != NORM_PLAIN)
        norm_apply(norm, pass->part, pass->root, all_kept, column);
}

Status pass_read_centred(const Pass *pass, Matrix *block, Error *error) {
    const size_t count = pass->data->count, chunk = pass_chunk(pass->data);
    const Matrix all = matrix_rows(pass->buffer, 0, pass->rows.count);
    for (size_t first = 0; first < count; first += chunk)
        TRY(pass_read_shifted(pass, first,
                              matrix_columns(all, first, size_min(chunk, count - first)), error));
    matrix_copy(matrix_rows(matrix_column(pass->origin, 0), 0, all.rows),
                matrix_column(all, count));
#pragma omp parallel for if (all.rows * count > FEW_VALUES)
    for (size_t j = 0; j <= count; j++) {
        if (j < count)
            subtract(matrix_at(pass->origin, 0, 1), all.rows * matrix_width(all),
                     matrix_at(all, 0, j));
        weigh_column(pass, matrix_column(all, j));
    }
    *block = matrix_rows(all, 0, pass->weighed);
    return STATUS_OK;
}

Matrix pass_weigh(const Pass *pass, Matrix block) {
#pragma omp parallel for if (block.rows * block.columns > FEW_VALUES)
    for (size_t j = 0; j < block.columns; j++)
        weigh_column(pass, matrix_column(block, j));
    return matrix_rows(block, 0, pass->weighed);
}
