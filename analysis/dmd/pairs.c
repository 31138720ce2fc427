/* Pairs of states that are one step apart. With delays, a state is several snapshots stacked
 * (Le Clainche & Vega 2017). No pair reaches across a gap in time. */
#include "analysis/dmd/steps.h"

/* Stacking multiplies the rows, so it starts from about this many in all. */
enum { STACKED_ROWS = 600 };
static const double STACK_COPIES = 3;

Status pairs_compress(Matrix states, size_t count, size_t memory, Pool *pool, Matrix *compressed,
                      double *lost, Error *error) {
    SCOPED_POOL(scratch);
    *compressed = states;
    if (count >= size_min(states.rows, states.columns))
        return STATUS_OK;
    Singular singular;
    Matrix right;
    TRY(singular_values(states, count, memory, &scratch, &singular, error));
    TRY(singular_vectors(&singular, count, &scratch, &right, error));
    for (size_t k = 0; k < singular.count; k++) {
        if (k < count)
            matrix_scale(matrix_column(right, k), singular.value[k]);
        else
            *lost += singular.value[k] * singular.value[k];
    }
    return matrix_adjoint(right, pool, compressed, error);
}

static Status stack_delays(const DmdProblem *problem, Pool *pool, Matrix *stack, double *lost,
                           Error *error) {
    SCOPED_POOL(scratch);
    const size_t copies = problem->request->delays + 1;
    const size_t wanted = rank_wanted(&problem->request->rank, DMD_LARGEST_USUAL_RANK);
    Matrix states;
    TRY(pairs_compress(problem->coordinates.values, size_max(wanted, STACKED_ROWS / copies),
                       problem->data->matrix_memory, &scratch, &states, lost, error));
    const size_t rows = states.rows * copies, columns = states.columns - copies + 1;
    if (STACK_COPIES * (double)rows * (double)columns > snapshots_room(problem->data))
        return BAD_INPUT(error, "%zu delays need more memory. Raise --memory, or use fewer",
                         copies - 1);
    TRY(matrix_new(rows, columns, states.is_complex, pool, stack, error));
    for (size_t k = 0; k < copies; k++)
        matrix_copy(matrix_columns(states, k, columns),
                    matrix_rows(*stack, k * states.rows, states.rows));
    return STATUS_OK;
}

bool pairs_start_blank(const DmdProblem *problem) {
    const Coordinates *coordinates = &problem->coordinates;
    return matrix_energy(matrix_column(coordinates->values, 0)) * (double)problem->cadence.count <=
           coordinates->floor * coordinates->floor;
}

Status pairs_create(const DmdProblem *problem, Pool *pool, Pairs *pairs, Error *error) {
    const size_t delays = problem->request->delays, snapshots = problem->cadence.count;
    *pairs = (Pairs){.first = POOL_NEW(pool, size_t, snapshots)};
    TRY(pool_check(pool, error));
    /* No linear map leads from zero to anything else. */
    const bool skip_first = delays == 0 && snapshots > 2 && pairs_start_blank(problem);
    for (size_t k = skip_first; k < snapshots; k++)
        if (cadence_unbroken(&problem->cadence, k, delays + 1))
            pairs->first[pairs->count++] = k;
    if (pairs->count == 0)
        return BAD_INPUT(error,
                         "%zu delays need %zu snapshots in a row, and the window has no such run. "
                         "Use fewer delays",
                         delays, delays + 2);
    Matrix states = problem->coordinates.values;
    if (delays > 0)
        TRY(stack_delays(problem, pool, &states, &pairs->left_out, error));
    pairs->before = matrix_columns(states, 0, states.columns - 1);
    pairs->after = matrix_columns(states, 1, states.columns - 1);
    if (pairs->count == pairs->before.columns)
        return STATUS_OK;
    TRY(matrix_pick(pairs->before, pairs->first, pairs->count, pool, &pairs->before, error));
    return matrix_pick(pairs->after, pairs->first, pairs->count, pool, &pairs->after, error);
}
