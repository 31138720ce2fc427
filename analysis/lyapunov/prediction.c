#include "analysis/lyapunov/prediction.h"

#include <math.h>

#include "analysis/lyapunov/surrogate.h"
#include "analysis/lyapunov/tree.h"
#include "analysis/spectrum/sampled.h"

/* Longer series are judged by their last part, at a cost that does not grow. */
enum { SAMPLES_MAX = 20000, TRIALS = 800, NEIGHBOURS = 3, SURROGATES = 3 };

static Embedding last_part(Embedding embedding, size_t horizon) {
    const size_t most =
        SAMPLES_MAX + 4 * (embedding_window(&embedding) + horizon + embedding.exclusion);
    if (embedding.samples > most) {
        embedding.value += embedding.samples - most;
        embedding.samples = most;
    }
    return embedding;
}

/* The golden ratio spreads trials evenly and locks on to no period. */
static size_t trial_point(const Tree *tree, size_t trial) {
    return (size_t)(fmod((double)trial * 0.6180339887498949, 1) * (double)tree->count);
}

Status prediction_error(const Embedding *embedding, size_t horizon, double *mean, Error *error) {
    const Embedding part = last_part(*embedding, horizon);
    const double *future = part.value + embedding_window(&part) + horizon;
    SCOPED_POOL(scratch);
    Tree tree;
    TRY(tree_build(&part, horizon, &scratch, &tree, error));
    double sum = 0, count = 0;
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const size_t own = trial_point(&tree, trial);
        double point[DIMENSION_MAX];
        Found found;
        embedding_point(&part, own, point);
        tree_nearest(&tree, point, own, NEIGHBOURS, &found);
        for (size_t k = 0; k < found.count; k++)
            sum += fabs(future[found.index[k]] - future[own]);
        count += (double)found.count;
    }
    *mean = sum / count;
    return STATUS_OK;
}

Status prediction_against_noise(const Embedding *embedding, size_t horizon, double *ratio,
                                Error *error) {
    Embedding part = last_part(*embedding, horizon);
    surrogate_match_ends(&part.value, &part.samples);
    SCOPED_POOL(scratch);
    double *values = POOL_NEW(&scratch, double, part.samples);
    TRY(pool_check(&scratch, error));
    Embedding surrogate = part;
    surrogate.value = values;
    Random random = {1};
    double own, least = INFINITY;
    TRY(prediction_error(&part, horizon, &own, error));
    for (int k = 0; k < SURROGATES; k++) {
        double other;
        TRY(surrogate_make(part.value, part.samples, &random, values, error));
        TRY(prediction_error(&surrogate, horizon, &other, error));
        least = fmin(least, other);
    }
    *ratio = least > 0 ? own / least : 1;
    return STATUS_OK;
}

/* Gram-Schmidt on the columns 1, coordinates, successor: what is left of the last is the error. */
static double fit_residual(const Embedding *embedding, const Found *found) {
    double column[DIMENSION_MAX + 2][NEAREST_MAX];
    const size_t last = embedding->dimension + 1, rows = found->count;
    double squares = 0;
    for (size_t c = 0; c <= last; c++) {
        for (size_t r = 0; r < rows; r++)
            column[c][r] =
                c == 0 ? 1 : embedding->value[found->index[r] + (c - 1) * embedding->delay];
        for (size_t b = 0; b < c; b++) {
            double dot = 0;
            for (size_t r = 0; r < rows; r++)
                dot += column[b][r] * column[c][r];
            for (size_t r = 0; r < rows; r++)
                column[c][r] -= dot * column[b][r];
        }
        squares = 0;
        for (size_t r = 0; r < rows; r++)
            squares += column[c][r] * column[c][r];
        for (size_t r = 0; r < rows && squares > 0; r++)
            column[c][r] /= sqrt(squares);
    }
    return rows > last ? sqrt(squares / (double)(rows - last)) : 0;
}

Status prediction_noise(const Embedding *embedding, double *noise, Error *error) {
    const Embedding part = last_part(*embedding, embedding->delay);
    SCOPED_POOL(scratch);
    Tree tree;
    TRY(tree_build(&part, part.delay, &scratch, &tree, error));
    double residuals[TRIALS];
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const size_t own = trial_point(&tree, trial);
        double point[DIMENSION_MAX];
        Found found;
        embedding_point(&part, own, point);
        tree_nearest(&tree, point, own, part.dimension + 10, &found);
        residuals[trial] = fit_residual(&part, &found);
    }
    /* Where the map stretches, the noise of the coordinates adds to that of the successor. */
    *noise = quantile_of(residuals, TRIALS, 0.25);
    return STATUS_OK;
}
