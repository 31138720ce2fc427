/* The covariance form, for more snapshots than values. A few weighted values are their
 * own coordinates. More are read in blocks of times, and are projected on as many eigenvectors of
 * their covariance as stand above rounding and fit in memory. */
#include "analysis/modal/coordinates.h"

#include "analysis/modal/pass.h"

/* Matrices as large as the coordinates, and as the covariance, that are held at one time. */
static const double COPIES = 5, SQUARES = 4;

enum { FEW_VALUES = 300 };

static size_t directions_that_fit(const Snapshots *data) {
    return (size_t)(snapshots_room(data) / (COPIES * (double)(data->count + 1)));
}

bool covariance_fits(const Snapshots *data, size_t wanted) {
    const size_t rows = data->norm.rows, directions = directions_that_fit(data);
    return rows <= directions ||
           (wanted <= directions && SQUARES * (double)rows * (double)rows <= snapshots_room(data));
}

static Status gather_all(const Snapshots *data, Pool *pool, Coordinates *coordinates,
                         Error *error) {
    SCOPED_POOL(scratch);
    Matrix all, block;
    Pass pass;
    TRY(matrix_new(data->norm.rows, data->count + 1, data->source->is_complex, pool, &all, error));
    TRY(pass_create(data, ROWS_IN_NORM, all.columns, 0, &scratch, &pass, error));
    pass_rewind(&pass);
    for (size_t row = 0; pass_next(&pass); row += pass.weighed) {
        TRY(pass_read_centred(&pass, &block, error));
        matrix_copy(block, matrix_rows(all, row, pass.weighed));
    }
    coordinates->values = all;
    coordinates->fluctuation = matrix_energy(matrix_columns(all, 0, data->count));
    return STATUS_OK;
}

typedef struct {
    Pass pass;
    Matrix room; /* all weighted rows, by as many times as fit */
    Matrix mean; /* weighted; zero until it is known */
} Sweep;

/* Weighted snapshots from `first` on, less the mean. */
static Status read_times(Sweep *sweep, size_t first, Matrix *times, Error *error) {
    Pass *pass = &sweep->pass;
    const Span span = {first, size_min(sweep->room.columns, pass->data->count - first)};
    *times = matrix_columns(sweep->room, 0, span.count);
    pass_rewind(pass);
    for (size_t row = 0; pass_next(pass); row += pass->weighed) {
        Matrix block;
        TRY(pass_read(pass, span, &block, error));
        matrix_copy(pass_weigh(pass, block), matrix_rows(*times, row, pass->weighed));
    }
    for (size_t j = 0; j < span.count; j++)
        matrix_add(-1, sweep->mean, matrix_column(*times, j));
    return STATUS_OK;
}

/* A running mean, so that each block adds only a small correction. */
static Status find_mean(Sweep *sweep, Error *error) {
    Matrix times;
    for (size_t first = 0; first < sweep->pass.data->count; first += times.columns) {
        TRY(read_times(sweep, first, &times, error));
        const Matrix sum = matrix_column(times, 0);
        for (size_t j = 1; j < times.columns; j++)
            matrix_add(1, matrix_column(times, j), sum);
        matrix_add(1 / (double)(first + times.columns), sum, sweep->mean);
    }
    return reduce_check_energy(matrix_energy(sweep->mean), error);
}

/* The leading eigenvectors of the covariance, and then the direction that the mean adds. */
static Status find_basis(Sweep *sweep, size_t directions, Pool *pool, Matrix *basis,
                         Coordinates *coordinates, Error *error) {
    SCOPED_POOL(scratch);
    const Snapshots *data = sweep->pass.data;
    Matrix covariance, times, root, leading;
    Singular singular;
    TRY(matrix_new(data->norm.rows, data->norm.rows, data->source->is_complex, &scratch,
                   &covariance, error));
    for (size_t first = 0; first < data->count; first += times.columns) {
        TRY(read_times(sweep, first, &times, error));
        matrix_add_gram(AS_IS, times, covariance);
        coordinates->fluctuation += matrix_energy(times);
    }
    TRY(reduce_check_energy(coordinates->fluctuation, error));
    TRY(matrix_gram_root(covariance, &root, error));
    TRY(singular_values(root, 0, 0, &scratch, &singular, error));
    coordinates->truncated = singular.count > directions;
    directions = size_min(size_min(directions, singular.count), data->norm.rows - 1);
    TRY(singular_vectors(&singular, directions, &scratch, &leading, error));
    TRY(matrix_new(leading.rows, directions + 1, leading.is_complex, pool, basis, error));
    matrix_copy(leading, *basis);
    matrix_copy(sweep->mean, matrix_column(*basis, directions));
    return matrix_orthonormalise(*basis, error);
}

Status reduce_by_covariance(const Snapshots *data, Pool *pool, Coordinates *coordinates,
                            Error *error) {
    const size_t rows = data->norm.rows, directions = directions_that_fit(data);
    if (rows <= directions && (rows <= FEW_VALUES || rows >= data->count))
        return gather_all(data, pool, coordinates, error);
    SCOPED_POOL(scratch);
    const bool is_complex = data->source->is_complex;
    const size_t columns = size_min(size_max(data->block_memory / (32 * rows), 1), data->count);
    Sweep sweep;
    Matrix basis, times, values;
    TRY(pass_create(data, ROWS_IN_NORM, columns, columns, &scratch, &sweep.pass, error));
    TRY(matrix_new(rows, columns, is_complex, &scratch, &sweep.room, error));
    TRY(matrix_new(rows, 1, is_complex, &scratch, &sweep.mean, error));
    TRY(find_mean(&sweep, error));
    TRY(find_basis(&sweep, directions, &scratch, &basis, coordinates, error));
    TRY(matrix_new(basis.columns, data->count + 1, is_complex, pool, &values, error));
    for (size_t first = 0; first < data->count; first += times.columns) {
        TRY(read_times(&sweep, first, &times, error));
        matrix_add_product(1, ADJOINT, basis, times, matrix_columns(values, first, times.columns));
    }
    matrix_add_product(1, ADJOINT, basis, sweep.mean, matrix_column(values, data->count));
    coordinates->values = values;
    coordinates->squared = true;
    return STATUS_OK;
}
