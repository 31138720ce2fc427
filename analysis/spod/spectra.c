/* The pass of SPOD. Each block of rows is transformed in time, Welch block by Welch block, and adds
 * to one small matrix at each frequency: the Gram matrix of the blocks or, where blocks outnumber
 * the rows, the transforms themselves. */
#include "analysis/spod/welch.h"

#include <fftw3.h>

#include "analysis/modal/coordinates.h"
#include "analysis/modal/pass.h"
#include "analysis/modal/team.h"

enum { ROWS_AT_ONCE = 8 };

typedef struct {
    const Welch *welch;
    Span bins;
    Matrix series;     /* length by ROWS_AT_ONCE, transformed in place */
    Matrix transforms; /* rows by (bins x blocks), with each bin's blocks together */
    fftw_plan plan;
} Transformer;

static void transformer_release(Transformer *transformer) {
    if (transformer->plan)
        fftw_destroy_plan(transformer->plan);
}

static bool keeps_transforms(const Snapshots *data, const Welch *welch) {
    return data->norm.rows <= welch->blocks;
}

Status spectra_bins_at_once(const Snapshots *data, const Welch *welch, size_t *bins, Error *error) {
    const size_t each = size_min(data->norm.rows, welch->blocks) * (welch->blocks + 1) * 16;
    const size_t room = data->matrix_memory / 2 / each;
    *bins = size_min(room, welch->bins);
    if (room >= 2)
        return STATUS_OK;
    return BAD_INPUT(error, "%zu blocks need more memory. Raise --memory or --block",
                     welch->blocks);
}

static void transform_rows(const Transformer *t, Matrix rows, size_t first_row) {
    const Welch *welch = t->welch;
    const size_t length = welch->length, shift = welch->two_sided ? length - length / 2 : 0;
    Complex *series = (Complex *)t->series.values;
    for (size_t b = 0; b < welch->blocks; b++) {
        for (size_t j = 0; j < length; j++)
            for (size_t i = 0; i < rows.rows; i++)
                series[i * length + j] =
                    welch->window[j] * matrix_get(rows, i, welch->start[b] + j);
        fftw_execute(t->plan);
        for (size_t k = 0; k < t->bins.count; k++) {
            const size_t turned = t->bins.first + k + shift;
            const size_t at = turned < length ? turned : turned - length;
            Complex *to = (Complex *)matrix_at(t->transforms, first_row, k * welch->blocks + b);
            for (size_t i = 0; i < rows.rows; i++)
                to[i] = series[i * length + at];
        }
    }
}

static Status transformer_create(const Pass *pass, Pool *pool, Transformer *t, Error *error) {
    const int length = (int)t->welch->length;
    TRY(matrix_new(t->welch->length, ROWS_AT_ONCE, true, pool, &t->series, error));
    TRY(matrix_new(pass->buffer.rows, t->bins.count * t->welch->blocks, true, pool, &t->transforms,
                   error));
    fftw_complex *series = (fftw_complex *)t->series.values;
    t->plan = fftw_plan_many_dft(1, &length, ROWS_AT_ONCE, series, NULL, 1, length, series, NULL, 1,
                                 length, FFTW_FORWARD, FFTW_ESTIMATE);
    return t->plan ? STATUS_OK : FAILURE(error, "FFTW cannot plan a block of %d", length);
}

static void add_block(const Transformer *t, Matrix block, bool keep, size_t row, Matrix *roots) {
    const size_t blocks = t->welch->blocks;
    for (size_t i = 0; i < block.rows; i += ROWS_AT_ONCE)
        transform_rows(t, matrix_rows(block, i, size_min(ROWS_AT_ONCE, block.rows - i)), i);
#pragma omp parallel for
    for (size_t k = 0; k < t->bins.count; k++) {
        const Matrix at_bin =
            matrix_columns(matrix_rows(t->transforms, 0, block.rows), k * blocks, blocks);
        if (keep)
            matrix_copy(at_bin, matrix_rows(roots[k], row, block.rows));
        else
            matrix_add_gram(ADJOINT, at_bin, roots[k]);
    }
}

static Status gather_own_rows(const Snapshots *data, const Welch *welch, Span bins, Pool *pool,
                              Matrix *roots, double *size, Error *error) {
    SCOPED_POOL(scratch);
    __attribute__((cleanup(transformer_release)))
    Transformer transformer = {.welch = welch, .bins = bins};
    const bool keep = keeps_transforms(data, welch);
    Pass pass;
    for (size_t k = 0; k < bins.count; k++)
        TRY(matrix_new(keep ? data->norm.rows : welch->blocks, welch->blocks, true, pool, &roots[k],
                       error));
    TRY(pass_create(data, ROWS_IN_NORM, data->count + 1, 2 * bins.count * welch->blocks, &scratch,
                    &pass, error));
    TRY(transformer_create(&pass, &scratch, &transformer, error));
    *size = 0;
    pass.is_split = !keep;
    pass_rewind(&pass);
    for (size_t row = 0; pass_next(&pass); row += pass.weighed) {
        Matrix block;
        TRY(pass_read_centred(&pass, &block, error));
        *size += matrix_energy(matrix_columns(block, 0, data->count)) +
                 (double)data->count * matrix_energy(matrix_column(block, data->count));
        TRY(reduce_check_energy(*size, error));
        add_block(&transformer, block, keep, row, roots);
    }
    return STATUS_OK;
}

/* The other ranks come with nothing, and get the blocks and the bins from the leader. */
static Status gather_grams(const Snapshots *data, Welch welch, Span bins, Pool *pool, Matrix *grams,
                           double *size, Error *error) {
    ranks_share(&welch, sizeof welch);
    ranks_share(&bins, sizeof bins);
    if (!ranks_leads())
        grams = POOL_NEW(pool, Matrix, bins.count);
    TRY(team_share_array((void **)&welch.start, welch.blocks * sizeof *welch.start, pool, error));
    TRY(team_share_array((void **)&welch.window, welch.length * sizeof *welch.window, pool, error));
    TRY(ranks_agree(gather_own_rows(data, &welch, bins, pool, grams, size, error), error));
    for (size_t k = 0; k < bins.count; k++)
        team_sum(grams[k]);
    ranks_sum_for_leader(size, 1);
    return STATUS_OK;
}

Status spectra_serve(const Snapshots *data, Error *error) {
    SCOPED_POOL(scratch);
    double size;
    return gather_grams(data, (Welch){0}, (Span){0, 0}, &scratch, NULL, &size, error);
}

Status spectra_gather(const Snapshots *data, const Welch *welch, Span bins, Pool *pool,
                      Matrix *roots, double *size, Error *error) {
    if (keeps_transforms(data, welch)) /* so few rows are not worth sharing */
        return gather_own_rows(data, welch, bins, pool, roots, size, error);
    team_order(ERRAND_SPECTRA);
    TRY(gather_grams(data, *welch, bins, pool, roots, size, error));
    for (size_t k = 0; k < bins.count; k++)
        TRY(matrix_gram_root(roots[k], &roots[k], error));
    return STATUS_OK;
}
