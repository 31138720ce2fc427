#include "analysis/modal/coordinates.h"

#include <math.h>

/* The least singular value that means anything, against the norm of the whole matrix: through a
 * Gram matrix, in any arithmetic, and for each unit of rounding in the stored values. */
static const double GRAM_FLOOR = 2e-7, ARITHMETIC_FLOOR = 5e-14, STORAGE_FLOOR = 0.3;
/* Square matrices of the snapshots' count that are held at one time. */
static const double SQUARES = 2.2;

const char *algorithm_name(Algorithm algorithm) {
    static const char *const names[] = {"auto", "snapshots", "covariance", "qr", "randomized"};
    return names[algorithm];
}

Status reduce_check_energy(double energy, Error *error) {
    if (isfinite(energy))
        return STATUS_OK;
    return BAD_INPUT(error, "the data hold values that are not finite, or too large to square. "
                            "Rescale them, or handle gaps with --gaps");
}

static Status choose_algorithm(const Snapshots *data, const CoordinatesRequest *request,
                               Algorithm *algorithm, Notes *notes, Error *error) {
    const double square = SQUARES * (double)(data->count + 1) * (double)(data->count + 1);
    const bool square_fits = square <= snapshots_room(data);
    const bool covariance = covariance_fits(data, request->wanted);
    *algorithm = request->algorithm;
    if (*algorithm == ALGORITHM_AUTO) {
        *algorithm = covariance && data->norm.rows < data->count ? ALGORITHM_COVARIANCE
                     : square_fits                               ? ALGORITHM_SNAPSHOTS
                                                                 : ALGORITHM_RANDOMIZED;
        if (*algorithm == ALGORITHM_RANDOMIZED)
            notes_add(notes,
                      "%zu snapshots are too many for an exact algorithm in this much memory, so "
                      "the randomized one is used. Raise --memory or --stride to avoid it",
                      data->count);
    }
    if (*algorithm == ALGORITHM_RANDOMIZED ||
        (*algorithm == ALGORITHM_COVARIANCE ? covariance : square_fits))
        return STATUS_OK;
    return BAD_INPUT(error,
                     "--algorithm %s needs more memory for %zu snapshots of %zu values. Raise "
                     "--memory, or leave --algorithm out",
                     algorithm_name(*algorithm), data->count, data->norm.rows);
}

double coordinates_rounding(const Snapshots *data, double energy) {
    return fmax(ARITHMETIC_FLOOR, STORAGE_FLOOR * data->source->rounding) *
           sqrt(energy + (double)data->count * data->norm.roughness);
}

/* Splits the mean's column off, and works out the sizes that the tools judge by. */
static Status conclude(const Snapshots *data, bool keep_mean, Coordinates *c, Error *error) {
    const double count = (double)data->count;
    const Matrix mean = matrix_column(c->values, data->count);
    const double whole = c->fluctuation + count * matrix_energy(mean);
    TRY(reduce_check_energy(whole, error));
    c->values.columns = data->count;
    c->has_mean = keep_mean;
    c->total = keep_mean ? whole : c->fluctuation;
    c->left_out = c->truncated ? fmax(c->fluctuation - matrix_energy(c->values), 0) : 0;
    c->floor =
        fmax(c->squared ? GRAM_FLOOR * sqrt(c->fluctuation) : 0, coordinates_rounding(data, whole));
    for (size_t j = 0; keep_mean && j < data->count; j++)
        matrix_add(1, mean, matrix_column(c->values, j));
    return STATUS_OK;
}

Status coordinates_find(const Snapshots *data, const CoordinatesRequest *request, Pool *pool,
                        Coordinates *coordinates, Notes *notes, Error *error) {
    *coordinates = (Coordinates){0};
    TRY(choose_algorithm(data, request, &coordinates->algorithm, notes, error));
    if (coordinates->algorithm == ALGORITHM_COVARIANCE)
        TRY(reduce_by_covariance(data, pool, coordinates, error));
    else if (coordinates->algorithm == ALGORITHM_RANDOMIZED)
        TRY(reduce_by_sketch(data, request->wanted, pool, coordinates, notes, error));
    else if (coordinates->algorithm == ALGORITHM_QR)
        TRY(reduce_by_qr(data, pool, coordinates, error));
    else
        TRY(reduce_by_gram(data, pool, coordinates, error));
    return conclude(data, request->keep_mean, coordinates, error);
}

Status coordinates_mix(const Coordinates *coordinates, Matrix weights, Pool *pool, Matrix *mix,
                       Error *error) {
    TRY(matrix_new(weights.rows + 1, weights.columns, weights.is_complex, pool, mix, error));
    matrix_copy(weights, *mix);
    for (size_t k = 0; coordinates->has_mean && k < weights.columns; k++) {
        Complex sum = 0;
        for (size_t j = 0; j < weights.rows; j++)
            sum += matrix_get(weights, j, k);
        matrix_set(*mix, weights.rows, k, sum);
    }
    return STATUS_OK;
}
