/* The two reductions that need one pass and a square matrix of the snapshots' count. */
#include <math.h>

#include "analysis/modal/coordinates.h"
#include "analysis/modal/pass.h"
#include "analysis/modal/team.h"

/* The method of snapshots (Sirovich 1987). The mean is scaled to the size of a snapshot for the
 * factorization, so that neither drowns the other. */
static Status root_of_gram(Matrix gram, Coordinates *coordinates, Error *error) {
    const size_t count = gram.columns - 1;
    for (size_t j = 0; j < count; j++)
        coordinates->fluctuation += *matrix_at(gram, j, j);
    const double mean = *matrix_at(gram, count, count);
    TRY(reduce_check_energy(coordinates->fluctuation + mean, error));
    const bool both = mean > 0 && coordinates->fluctuation > 0;
    const double scale = both ? sqrt(coordinates->fluctuation / (double)count) / sqrt(mean) : 1;
    matrix_scale(matrix_column(gram, count), scale);
    *matrix_at(gram, count, count) *= scale;
    TRY(matrix_gram_root(gram, &coordinates->values, error));
    matrix_scale(matrix_column(coordinates->values, count), 1 / scale);
    coordinates->squared = true;
    return STATUS_OK;
}

static Status add_to_gram(void *grams, const Pass *pass, Error *error) {
    Matrix block;
    TRY(pass_read_centred(pass, &block, error));
    matrix_add_gram(ADJOINT, block, ((Matrix *)grams)[pass->share]);
    return STATUS_OK;
}

static Status own_gram(const Snapshots *data, Pool *pool, Matrix *gram, Error *error) {
    SCOPED_POOL(scratch);
    const bool is_complex = data->source->is_complex;
    const size_t columns = data->count + 1, bytes = columns * columns * (is_complex ? 16 : 8);
    const PassPlan plan = {ROWS_IN_NORM, columns, 0, pass_shares(data, bytes)};
    Matrix grams[MOST_SHARES];
    TRY(matrix_new(columns, columns, is_complex, pool, &grams[0], error));
    for (size_t share = 1; share < plan.shares; share++)
        TRY(matrix_new(columns, columns, is_complex, &scratch, &grams[share], error));
    TRY(pass_run(data, &plan, add_to_gram, grams, error));
    for (size_t share = 1; share < plan.shares; share++)
        matrix_add(1, grams[share], grams[0]);
    *gram = grams[0];
    return STATUS_OK;
}

static Status gather_gram(const Snapshots *data, Pool *pool, Matrix *gram, Error *error) {
    TRY(ranks_agree(own_gram(data, pool, gram, error), error));
    team_sum(*gram);
    return STATUS_OK;
}

Status reduce_by_gram(const Snapshots *data, Pool *pool, Coordinates *coordinates, Error *error) {
    Matrix gram = {0};
    team_order(ERRAND_GRAM);
    TRY(gather_gram(data, pool, &gram, error));
    return root_of_gram(gram, coordinates, error);
}

static Status own_triangle(const Snapshots *data, Pool *pool, Matrix *triangle, Error *error) {
    SCOPED_POOL(scratch);
    const size_t columns = data->count + 1;
    Matrix block;
    Pass pass;
    TRY(matrix_new(columns, columns, data->source->is_complex, pool, triangle, error));
    TRY(pass_create(data, ROWS_IN_NORM, columns, 0, &scratch, &pass, error));
    pass.is_split = true;
    for (pass_rewind(&pass); pass_next(&pass);) {
        TRY(pass_read_centred(&pass, &block, error));
        TRY(reduce_check_energy(matrix_energy(block), error));
        TRY(matrix_extend_qr(*triangle, block, error));
    }
    return STATUS_OK;
}

/* Another rank's triangle is one more block to the leader. */
static Status gather_triangle(const Snapshots *data, Pool *pool, Matrix *triangle, Error *error) {
    SCOPED_POOL(scratch);
    Matrix other = {0};
    Status status = own_triangle(data, pool, triangle, error);
    if (status == STATUS_OK && ranks_leads() && ranks_count() > 1)
        status = matrix_clone(*triangle, triangle->is_complex, &scratch, &other, error);
    TRY(ranks_agree(status, error));
    if (!ranks_leads())
        team_send(*triangle);
    for (size_t rank = 1; ranks_leads() && rank < ranks_count(); rank++) {
        team_receive(rank, other);
        if (status == STATUS_OK)
            status = matrix_extend_qr(*triangle, other, error);
    }
    return status;
}

Status reduce_serve(const Snapshots *data, bool by_qr, Error *error) {
    SCOPED_POOL(scratch);
    Matrix sum = {0};
    return (by_qr ? gather_triangle : gather_gram)(data, &scratch, &sum, error);
}

Status reduce_by_qr(const Snapshots *data, Pool *pool, Coordinates *coordinates, Error *error) {
    Matrix triangle = {0};
    team_order(ERRAND_QR);
    TRY(gather_triangle(data, pool, &triangle, error));
    coordinates->values = triangle;
    coordinates->fluctuation = matrix_energy(matrix_columns(triangle, 0, data->count));
    return STATUS_OK;
}
