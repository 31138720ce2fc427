#include "core/envelope.h"

#include <math.h>
#include <string.h>

Status envelope_init(Envelope *matrix, Pool *pool, size_t size, const size_t *first, Error *error) {
    *matrix = (Envelope){.size = size, .first = first, .diagonal = POOL_NEW(pool, size_t, size)};
    TRY(pool_check(pool, error));
    for (size_t i = 0; i < size; i++) {
        matrix->entries += i - first[i] + 1;
        matrix->diagonal[i] = matrix->entries - 1;
    }
    matrix->values = POOL_NEW(pool, double, matrix->entries);
    return pool_check(pool, error);
}

void envelope_clear(Envelope *matrix) {
    memset(matrix->values, 0, matrix->entries * sizeof *matrix->values);
}

/* Row i, indexed by column. Each earlier row has an entry, so this stays inside the array. */
static double *row_of(const Envelope *matrix, size_t i) {
    return matrix->values + (matrix->diagonal[i] - i);
}

/* The diagonal ends up holding 1 / D. */
void envelope_factor(Envelope *matrix, const double *least) {
    for (size_t i = 0; i < matrix->size; i++) {
        double *row = row_of(matrix, i);
        const size_t first = matrix->first[i];
        for (size_t j = first + 1; j < i; j++) {
            const double *above = row_of(matrix, j);
            for (size_t k = first > matrix->first[j] ? first : matrix->first[j]; k < j; k++)
                row[j] -= row[k] * above[k];
        }
        double pivot = row[i];
        for (size_t j = first; j < i; j++) {
            const double multiplier = row[j] * matrix->values[matrix->diagonal[j]];
            pivot -= multiplier * row[j];
            row[j] = multiplier;
        }
        row[i] = 1 / (fabs(pivot) < least[i] ? least[i] : pivot);
    }
}

void envelope_solve(const Envelope *matrix, double *x) {
    for (size_t i = 0; i < matrix->size; i++) {
        const double *row = row_of(matrix, i);
        double value = x[i];
        for (size_t j = matrix->first[i]; j < i; j++)
            value -= row[j] * x[j];
        x[i] = value;
    }
    for (size_t i = 0; i < matrix->size; i++)
        x[i] *= matrix->values[matrix->diagonal[i]];
    for (size_t i = matrix->size; i-- > 0;) {
        const double *row = row_of(matrix, i), value = x[i];
        for (size_t j = matrix->first[i]; j < i; j++)
            x[j] -= row[j] * value;
    }
}
