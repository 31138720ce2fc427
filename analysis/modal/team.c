#include "analysis/modal/team.h"

void team_order(Errand errand) {
    ranks_order(&errand, sizeof errand);
}

Status team_share_array(void **data, size_t bytes, Pool *pool, Error *error) {
    if (!ranks_leads())
        *data = pool_allocate(pool, bytes, 1);
    TRY(ranks_agree(pool_check(pool, error), error));
    ranks_share(*data, bytes);
    return STATUS_OK;
}

Status team_share_matrix(Matrix *matrix, Pool *pool, Error *error) {
    Matrix shape = *matrix;
    ranks_share(&shape, sizeof shape);
    const Status made = ranks_leads() ? STATUS_OK
                                      : matrix_new(shape.rows, shape.columns, shape.is_complex,
                                                   pool, matrix, error);
    TRY(ranks_agree(made, error));
    for (size_t j = 0; j < shape.columns; j++)
        ranks_share(matrix_at(*matrix, 0, j), shape.rows * matrix_width(shape) * sizeof(double));
    return STATUS_OK;
}

void team_sum(Matrix matrix) {
    ranks_sum_for_leader(matrix.values, matrix.stride * matrix.columns * matrix_width(matrix));
}

static Parcel parcel_of(Matrix matrix, size_t rank) {
    const size_t item = matrix_width(matrix) * sizeof(double);
    return (Parcel){rank, matrix.values, matrix.rows * item, matrix.columns, matrix.stride * item};
}

void team_send(Matrix matrix) {
    const Parcel parcel = parcel_of(matrix, 0);
    ranks_swap(&parcel, 1, NULL, 0);
}

void team_receive(size_t rank, Matrix matrix) {
    const Parcel parcel = parcel_of(matrix, rank);
    ranks_swap(NULL, 0, &parcel, 1);
}
