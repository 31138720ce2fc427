#include "analysis/pod/pod.h"

#include <math.h>
#include <stdint.h>

#include "analysis/modal/cadence.h"

/* Finds the spectrum and the right singular vectors. The large matrices end here. */
static Status decompose(const Snapshots *data, const PodRequest *request, Pool *pool, Pod *pod,
                        Coordinates *coordinates, Matrix *right, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    const CoordinatesRequest reduction = {
        request->algorithm, rank_wanted(&request->rank, POD_USUAL_RANK), request->keep_mean};
    Singular singular;
    TRY(coordinates_find(data, &reduction, &scratch, coordinates, notes, error));
    const bool blurred_already = coordinates->squared && !request->keep_mean;
    TRY(singular_values(coordinates->values, blurred_already ? 0 : SIZE_MAX, data->matrix_memory,
                        &scratch, &singular, error));
    const RankEvidence evidence = {singular.value, singular.count, data->norm.rows,
                                   data->count,    coordinates,    1};
    TRY(rank_choose(&request->rank, POD_USUAL_RANK, &evidence, &pod->rank, notes, error));
    pod->algorithm = coordinates->algorithm;
    pod->spectrum_count = coordinates->truncated ? pod->rank : rank_above_rounding(&evidence);
    pod->singular_value = pool_copy(pool, singular.value, singular.count, sizeof(double));
    pod->energy_fraction = POOL_NEW(pool, double, pod->spectrum_count);
    pod->split = POOL_NEW(pool, EnergySplit, pod->rank);
    double lost = coordinates->left_out;
    for (size_t k = pod->rank; k < singular.count; k++)
        lost += singular.value[k] * singular.value[k];
    pod->error = sqrt(lost / coordinates->total);
    coordinates->values = (Matrix){0};
    TRY(pool_check(pool, error));
    return singular_vectors(&singular, pod->rank, pool, right, error);
}

/* The raw modes F = Y V / sigma are orthonormal only as far as V is exact. With F = Q R as measured
 * on the modes themselves, and R diag(sigma) = U S T*, the modes F R^-1 U are orthonormal to
 * rounding, S is a better sigma and V T a better V. */
static Status polish(const RawModes *raw, Matrix right, Pool *pool, Pod *pod, Matrix *finish,
                     Error *error) {
    SCOPED_POOL(scratch);
    Matrix gram, root, scaled, turn, left;
    Singular singular;
    TRY(modes_gram(raw, &scratch, &gram, error));
    TRY(matrix_gram_root(gram, &root, error));
    if (root.rows < pod->rank)
        return FAILURE(error, "the last modes are lost in rounding. Lower --rank to %zu",
                       root.rows);
    TRY(matrix_clone(root, root.is_complex, &scratch, &scaled, error));
    for (size_t k = 0; k < pod->rank; k++)
        matrix_scale(matrix_column(scaled, k), pod->singular_value[k]);
    TRY(singular_values(scaled, SIZE_MAX, SIZE_MAX, &scratch, &singular, error));
    TRY(singular_vectors(&singular, pod->rank, &scratch, &turn, error));
    TRY(matrix_product(AS_IS, right, turn, pool, &pod->coefficients, error));
    TRY(matrix_product(AS_IS, scaled, turn, &scratch, &left, error));
    TRY(matrix_clone(left, left.is_complex, &scratch, &scaled, error));
    TRY(matrix_orthonormalise(left, error));
    for (size_t k = 0; k < pod->rank; k++) {
        /* Orthonormalising may have turned a vector round. */
        Matrix along;
        TRY(matrix_product(ADJOINT, matrix_column(left, k), matrix_column(scaled, k), &scratch,
                           &along, error));
        const Matrix series = matrix_column(pod->coefficients, k);
        const Complex phase = modes_phase_rule(series);
        pod->singular_value[k] = singular.value[k];
        for (size_t j = 0; j < series.rows; j++)
            matrix_set(series, j, 0, conj(phase * matrix_get(series, j, 0)) * singular.value[k]);
        matrix_scale(matrix_column(left, k), phase * conj(modes_phase_rule(along)));
    }
    return matrix_solve(root, left, pool, finish, error);
}

static Status note_uneven_times(const Snapshots *data, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    Cadence cadence;
    TRY(cadence_read(data->time, data->count, &scratch, &cadence, error));
    if (!cadence.even || cadence.missing > 0)
        notes_add(notes,
                  "the times are uneven, first at t = %g. Each snapshot counts once, so the modes "
                  "favour the stretches that are sampled densely",
                  cadence.odd_time);
    return STATUS_OK;
}

Status pod_compute(const Snapshots *data, const PodRequest *request, ModeSink *sink, Pool *pool,
                   Pod *pod, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    Coordinates coordinates;
    Matrix right, mix, finish;
    RawModes raw;
    *pod = (Pod){0};
    TRY(note_uneven_times(data, notes, error));
    TRY(decompose(data, request, pool, pod, &coordinates, &right, notes, error));
    TRY(sink->open(sink, pod->rank, right.is_complex, error));
    TRY(coordinates_mix(&coordinates, right, &scratch, &mix, error));
    for (size_t k = 0; k < pod->rank; k++)
        matrix_scale(matrix_column(mix, k), 1 / pod->singular_value[k]);
    TRY(modes_measure(data, mix, &scratch, &raw, error));
    TRY(polish(&raw, right, pool, pod, &finish, error));
    for (size_t k = 0; k < pod->spectrum_count; k++)
        pod->energy_fraction[k] = pow(pod->singular_value[k], 2) / coordinates.total;
    return modes_deliver(&raw, finish, 0, sink, pod->split, error);
}
