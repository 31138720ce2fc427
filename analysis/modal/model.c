#include "analysis/modal/model.h"

#include <math.h>

#include "analysis/modal/pass.h"

/* Some rows of [modes, mean]. */
static Status read_basis(const Basis *basis, Span rows, Pool *pool, Matrix *block, Error *error) {
    Source *modes = basis->modes;
    Matrix mean;
    TRY(matrix_new(rows.count, modes->times + 1, modes->is_complex, pool, block, error));
    TRY(modes->read(modes, rows, (Span){0, modes->times}, block->values, block->stride, error));
    if (basis->mean) {
        TRY(matrix_new(rows.count, 1, false, pool, &mean, error));
        TRY(basis->mean->read(basis->mean, rows, (Span){0, 1}, mean.values, mean.stride, error));
    } else {
        mean = (Matrix){rows.count, 1, rows.count, true, basis->complex_mean + 2 * rows.first};
    }
    matrix_copy(mean, matrix_column(*block, modes->times));
    for (size_t k = 0; k < block->rows * block->columns * matrix_width(*block); k++)
        if (isnan(block->values[k]))
            block->values[k] = 0;
    return STATUS_OK;
}

static double distance_from_identity(Matrix upper) {
    double distance = 0;
    for (size_t j = 0; j < upper.columns; j++)
        for (size_t i = 0; i <= j; i++)
            distance = fmax(distance, cabs(matrix_get(upper, i, j) - (i == j)));
    return distance;
}

Status model_project(const Basis *basis, const Snapshots *data, bool centred, Pool *pool,
                     Projection *projection, Error *error) {
    SCOPED_POOL(scratch);
    const size_t count = basis->modes->times;
    const bool is_complex = data->source->is_complex;
    Matrix gram;
    Pass pass;
    *projection = (Projection){0};
    TRY(matrix_new(count, data->count, is_complex, pool, &projection->coefficients, error));
    TRY(matrix_new(count, count, is_complex, &scratch, &gram, error));
    TRY(pass_create(data, ROWS_IN_NORM, data->count, count + 2, &scratch, &pass, error));
    for (pass_rewind(&pass); pass_next(&pass);) {
        SCOPED_POOL(block_pool);
        Matrix block, stored;
        TRY(pass_read(&pass, (Span){0, data->count}, &block, error));
        TRY(read_basis(basis, pass.rows, &block_pool, &stored, error));
        for (size_t j = 0; centred && j < block.columns; j++)
            matrix_add(-1, matrix_column(stored, count), matrix_column(block, j));
        block = pass_weigh(&pass, block);
        const Matrix modes = pass_weigh(&pass, matrix_columns(stored, 0, count));
        matrix_add_product(1, ADJOINT, modes, block, projection->coefficients);
        matrix_add_gram(ADJOINT, modes, gram);
        projection->energy += matrix_energy(block);
    }
    projection->misfit = fmax(projection->energy - matrix_energy(projection->coefficients), 0);
    projection->skew = distance_from_identity(gram);
    return STATUS_OK;
}

Status model_add(const Model *model, double factor, Span rows, size_t first, Matrix block,
                 Error *error) {
    SCOPED_POOL(scratch);
    Matrix stored, sum;
    TRY(read_basis(&model->basis, rows, &scratch, &stored, error));
    TRY(matrix_product(AS_IS, stored, matrix_columns(model->coefficients, first, block.columns),
                       &scratch, &sum, error));
    matrix_add(factor, sum, block);
    return STATUS_OK;
}

Status model_error(const Model *model, const Snapshots *data, Span times, double *relative,
                   Error *error) {
    SCOPED_POOL(scratch);
    double misfit = 0, size = 0;
    Pass pass;
    TRY(pass_create(data, ROWS_IN_NORM, times.count, 3 * (times.count + model->coefficients.rows),
                    &scratch, &pass, error));
    for (pass_rewind(&pass); pass_next(&pass);) {
        SCOPED_POOL(block_pool);
        Matrix block, difference;
        TRY(pass_read(&pass, times, &block, error));
        TRY(matrix_clone(block, block.is_complex, &block_pool, &difference, error));
        TRY(model_add(model, -1, pass.rows, times.first, difference, error));
        size += matrix_energy(pass_weigh(&pass, block));
        misfit += matrix_energy(pass_weigh(&pass, difference));
    }
    *relative = sqrt(misfit / size);
    return STATUS_OK;
}
