/* The best linear map between pairs of states, at a reduced rank: by least squares (exact DMD, Tu
 * et al. 2014) or by total least squares (Hemati et al. 2017). */
#include "analysis/dmd/steps.h"

#include <math.h>
#include <stdint.h>

/* The median of fewer singular values says little about noise. */
enum { FEWEST_FOR_A_MEDIAN = 12, CUTS_TRIED = 4 };
static const double EXACT_WITHIN_FLOORS = 10;

/* Whether a linear map of this rank gives every next state, to rounding. */
static Status fits_exactly(const Pairs *pairs, const Singular *singular, size_t rank, double floor,
                           bool *exact, Error *error) {
    SCOPED_POOL(scratch);
    Matrix right, image, back, rest;
    TRY(singular_vectors(singular, rank, &scratch, &right, error));
    TRY(matrix_product(AS_IS, pairs->after, right, &scratch, &image, error));
    TRY(matrix_adjoint(right, &scratch, &back, error));
    TRY(matrix_clone(pairs->after, right.is_complex, &scratch, &rest, error));
    matrix_add_product(-1, AS_IS, image, back, rest);
    *exact = rank < pairs->count && sqrt(matrix_energy(rest)) <= EXACT_WITHIN_FLOORS * floor;
    return STATUS_OK;
}

/* Waves give singular values in pairs, so a cut at a wide gap is least likely to split one. */
static size_t cut_at_a_gap(const double *value, size_t highest) {
    size_t best = highest;
    for (size_t cut = highest; cut + CUTS_TRIED > highest; cut--)
        if (value[cut - 1] * value[best] > value[best - 1] * value[cut])
            best = cut;
    return best;
}

/* Everything above rounding if the data are clean, else everything above the noise. */
static Status usual_rank(const Pairs *pairs, const Singular *singular, const RankEvidence *evidence,
                         size_t *rank, Error *error) {
    const size_t shorter = size_min(evidence->rows, evidence->columns);
    const size_t above_noise = rank_above_noise(evidence);
    *rank = rank_above_rounding(evidence);
    bool clean = shorter < FEWEST_FOR_A_MEDIAN || above_noise == *rank;
    if (!clean && *rank <= DMD_LARGEST_USUAL_RANK)
        TRY(fits_exactly(pairs, singular, *rank,
                         evidence->coordinates->floor * sqrt(evidence->copies), &clean, error));
    if (!clean && above_noise > 0)
        *rank = above_noise;
    if (*rank > DMD_LARGEST_USUAL_RANK)
        *rank = cut_at_a_gap(singular->value, DMD_LARGEST_USUAL_RANK);
    return STATUS_OK;
}

static Status lift_from(const Singular *singular, size_t rank, Pool *pool, Matrix *lift,
                        Error *error) {
    TRY(singular_vectors(singular, rank, pool, lift, error));
    for (size_t k = 0; k < rank; k++)
        if (singular->value[k] > 0)
            matrix_scale(matrix_column(*lift, k), 1 / singular->value[k]);
    return STATUS_OK;
}

/* Chooses the rank, and makes the lift of exact DMD, V / sigma. */
static Status choose_basis(const DmdProblem *problem, const Pairs *pairs, Pool *pool, Operator *map,
                           Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    const RankRule *rule = &problem->request->rank;
    const size_t copies = problem->request->delays + 1;
    Singular singular;
    TRY(singular_values(pairs->before, rank_wanted(rule, DMD_LARGEST_USUAL_RANK),
                        problem->data->matrix_memory, &scratch, &singular, error));
    const size_t rows =
        pairs->left_out > 0 ? pairs->before.rows : problem->data->norm.rows * copies;
    const RankEvidence evidence = {singular.value, singular.count,        rows,
                                   pairs->count,   &problem->coordinates, (double)copies};
    size_t usual = 0;
    if (!rank_is_given(rule))
        TRY(usual_rank(pairs, &singular, &evidence, &usual, error));
    TRY(rank_choose(rule, usual, &evidence, &map->rank, notes, error));
    map->left_out = problem->coordinates.left_out + pairs->left_out;
    for (size_t k = map->rank; k < singular.count; k++)
        map->left_out += singular.value[k] * singular.value[k] / (double)copies;
    return lift_from(&singular, map->rank, pool, &map->lift, error);
}

/* Total least squares keeps only the leading time series of before and after together. */
static Status lift_for_tls(Matrix before, Matrix after, size_t rank, size_t memory, Pool *pool,
                           Matrix *lift, Error *error) {
    SCOPED_POOL(scratch);
    Matrix both, series, projected, inner;
    Singular singular;
    TRY(matrix_new(2 * before.rows, before.columns, before.is_complex, &scratch, &both, error));
    matrix_copy(before, matrix_rows(both, 0, before.rows));
    matrix_copy(after, matrix_rows(both, before.rows, before.rows));
    TRY(singular_values(both, rank, memory, &scratch, &singular, error));
    TRY(singular_vectors(&singular, rank, &scratch, &series, error));
    TRY(matrix_product(AS_IS, before, series, &scratch, &projected, error));
    TRY(singular_values(projected, SIZE_MAX, memory, &scratch, &singular, error));
    TRY(lift_from(&singular, rank, &scratch, &inner, error));
    return matrix_product(AS_IS, series, inner, pool, lift, error);
}

/* The basis is orthonormal only as far as the SVD is exact, so its dual is solved for. */
static Status express_in_basis(Matrix before, Matrix after, Pool *pool, Operator *map,
                               Error *error) {
    SCOPED_POOL(scratch);
    Matrix basis, gram, adjoint, dual, small;
    TRY(matrix_product(AS_IS, before, map->lift, &scratch, &basis, error));
    TRY(matrix_product(ADJOINT, basis, basis, &scratch, &gram, error));
    TRY(matrix_adjoint(basis, &scratch, &adjoint, error));
    TRY(matrix_solve(gram, adjoint, &scratch, &dual, error));
    TRY(matrix_product(AS_IS, dual, before, pool, &map->before, error));
    TRY(matrix_product(AS_IS, dual, after, pool, &map->after, error));
    TRY(matrix_product(AS_IS, map->after, map->lift, &scratch, &small, error));
    return matrix_eigen(small, pool, &map->eigenvalue, &map->eigenvector, error);
}

Status operator_fit(const DmdProblem *problem, const Pairs *pairs, Pool *pool, Operator *map,
                    Notes *notes, Error *error) {
    TRY(choose_basis(problem, pairs, pool, map, notes, error));
    if (problem->request->method == DMD_TLS)
        TRY(lift_for_tls(pairs->before, pairs->after, map->rank, problem->data->matrix_memory, pool,
                         &map->lift, error));
    return express_in_basis(pairs->before, pairs->after, pool, map, error);
}

Status operator_eigenvalues(Matrix before, Matrix after, DmdMethod method, Pool *pool,
                            Complex **eigenvalue, Error *error) {
    Matrix lift, from, to, small;
    if (method == DMD_TLS) {
        TRY(lift_for_tls(before, after, before.rows, 0, pool, &lift, error));
    } else {
        TRY(matrix_adjoint(before, pool, &lift, error));
        TRY(matrix_orthonormalise(lift, error));
    }
    TRY(matrix_product(AS_IS, before, lift, pool, &from, error));
    TRY(matrix_product(AS_IS, after, lift, pool, &to, error));
    TRY(matrix_solve(from, to, pool, &small, error));
    return matrix_eigen(small, pool, eigenvalue, NULL, error);
}
