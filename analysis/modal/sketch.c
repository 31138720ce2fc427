/* The randomized algorithm (Halko, Martinsson & Tropp 2011), for more snapshots than a Gram matrix
 * has memory for. With A = W [Y, mean], each pass forms Z = A* A V for a thin orthonormal V, which
 * is a sum over blocks of rows. The basis is that of A V, so C = (V* Z)^(-1/2) Z*. */
#include "analysis/modal/coordinates.h"

#include <math.h>

#include "analysis/modal/pass.h"
#include "analysis/modal/team.h"
#include "core/random.h"

enum { OVERSAMPLING = 20, PASSES_MAX = 8, SEED = 2011 };
/* Passes end when no wanted singular value changes by more than this share of itself. */
static const double SETTLED = 1e-9, ROUGH = 1e-3;
static const double NEGLIGIBLE = 1e-7;

typedef struct {
    const Snapshots *data;
    Matrix v, z;
    double mean_scale; /* brings the mean to the size of the snapshots; 0 until that is known */
    double fluctuation, mean_energy;
} Sketch;

static Status multiply_own_rows(Sketch *sketch, Pool *pool, Error *error) {
    const Matrix v = sketch->v;
    const size_t count = sketch->data->count;
    Pass pass;
    if (!ranks_leads())
        TRY(matrix_new(v.rows, v.columns, v.is_complex, pool, &sketch->z, error));
    TRY(pass_create(sketch->data, ROWS_IN_NORM, v.rows, v.columns, pool, &pass, error));
    pass.is_split = true;
    matrix_scale(sketch->z, 0);
    sketch->fluctuation = sketch->mean_energy = 0;
    for (pass_rewind(&pass); pass_next(&pass);) {
        SCOPED_POOL(scratch);
        Matrix block, thin;
        TRY(pass_read_centred(&pass, &block, error));
        sketch->fluctuation += matrix_energy(matrix_columns(block, 0, count));
        sketch->mean_energy += matrix_energy(matrix_column(block, count));
        matrix_scale(matrix_column(block, count), sketch->mean_scale);
        TRY(matrix_product(AS_IS, block, sketch->v, &scratch, &thin, error));
        matrix_add_product(1, ADJOINT, block, thin, sketch->z);
    }
    return STATUS_OK;
}

static Status multiply(Sketch *sketch, Error *error) {
    SCOPED_POOL(scratch);
    if (ranks_leads())
        team_order(ERRAND_SKETCH);
    ranks_share(&sketch->mean_scale, sizeof sketch->mean_scale);
    TRY(team_share_matrix(&sketch->v, &scratch, error));
    TRY(ranks_agree(multiply_own_rows(sketch, &scratch, error), error));
    team_sum(sketch->z);
    ranks_sum_for_leader(&sketch->fluctuation, 1);
    ranks_sum_for_leader(&sketch->mean_energy, 1);
    return reduce_check_energy(sketch->fluctuation + sketch->mean_energy, error);
}

Status sketch_serve(const Snapshots *data, Error *error) {
    return multiply(&(Sketch){.data = data}, error);
}

/* The first column always picks the mean, so that the basis holds it exactly. */
static Status next_directions(const Sketch *sketch, Error *error) {
    const Matrix v = sketch->v;
    matrix_copy(sketch->z, v);
    matrix_scale(matrix_column(v, 0), 0);
    matrix_set(v, v.rows - 1, 0, 1);
    return matrix_orthonormalise(v, error);
}

/* C*, and how much the leading `wanted` singular values of Y have changed since `before`. */
static Status find_coordinates(const Sketch *sketch, size_t wanted, double *before, Matrix *adjoint,
                               double *change, Error *error) {
    SCOPED_POOL(scratch);
    Matrix gram, root, vectors;
    Singular singular;
    TRY(matrix_product(ADJOINT, sketch->v, sketch->z, &scratch, &gram, error));
    TRY(matrix_gram_root(gram, &root, error));
    TRY(singular_values(root, 0, 0, &scratch, &singular, error));
    size_t kept = 0;
    while (kept < singular.count && singular.value[kept] > NEGLIGIBLE * singular.value[0])
        kept++;
    TRY(singular_vectors(&singular, kept, &scratch, &vectors, error));
    for (size_t k = 0; k < kept; k++)
        matrix_scale(matrix_column(vectors, k), 1 / singular.value[k]);
    *adjoint = matrix_columns(sketch->v, 0, kept);
    matrix_scale(*adjoint, 0);
    matrix_add_product(1, AS_IS, sketch->z, vectors, *adjoint);
    TRY(singular_values(matrix_rows(*adjoint, 0, adjoint->rows - 1), 0, 0, &scratch, &singular,
                        error));
    *change = 0;
    for (size_t k = 0; k < size_min(wanted, kept); k++) {
        const double value = singular.value[k];
        if (value > sqrt(NEGLIGIBLE) * singular.value[0])
            *change = fmax(*change, fabs(value - before[k]) / value);
        before[k] = value;
    }
    return STATUS_OK;
}

Status reduce_by_sketch(const Snapshots *data, size_t wanted, Pool *pool, Coordinates *coordinates,
                        Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    const size_t rows = data->count + 1;
    wanted = size_min(wanted, rows);
    const size_t width = size_min(wanted + size_max(wanted, OVERSAMPLING), rows);
    double *before = POOL_NEW(&scratch, double, wanted), change = 1;
    Sketch sketch = {.data = data};
    Matrix adjoint = {0};
    TRY(matrix_new(rows, width, data->source->is_complex, &scratch, &sketch.v, error));
    TRY(matrix_new(rows, width, data->source->is_complex, &scratch, &sketch.z, error));
    Random random = {SEED};
    for (size_t k = 0; k < rows * width * matrix_width(sketch.v); k++)
        sketch.v.values[k] = random_normal(&random);
    TRY(multiply(&sketch, error));
    const bool both = sketch.fluctuation > 0 && sketch.mean_energy > 0;
    sketch.mean_scale = both ? sqrt(sketch.fluctuation) / sqrt(sketch.mean_energy) : 1;
    for (int pass = 1; pass < PASSES_MAX && change > SETTLED; pass++) {
        TRY(next_directions(&sketch, error));
        TRY(multiply(&sketch, error));
        TRY(find_coordinates(&sketch, wanted, before, &adjoint, &change, error));
    }
    if (change > ROUGH)
        notes_add(notes,
                  "the randomized algorithm's weakest modes still changed by %.2g %% in its last "
                  "pass: they lie in a flat part of the spectrum, as noise does",
                  100 * change);
    TRY(matrix_adjoint(adjoint, pool, &coordinates->values, error));
    matrix_scale(matrix_column(coordinates->values, data->count), 1 / sketch.mean_scale);
    coordinates->fluctuation = sketch.fluctuation;
    coordinates->squared = true;
    coordinates->truncated = adjoint.columns + 1 >= width && width < rows;
    return STATUS_OK;
}
