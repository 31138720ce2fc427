#include "analysis/stability/factors.h"

#include <dmumps_c.h>
#include <math.h>
#include <stdlib.h>
#include <zmumps_c.h>

enum { JOB_START = -1, JOB_END = -2, JOB_ANALYSE = 1, JOB_FACTOR = 2, JOB_SOLVE = 3 };
/* Places in MUMPS's arrays of controls and of information; its manual counts them from 1. */
enum { LAST_STREAM = 3, MATCHING = 5, ORDERING = 6, SCALING = 7, SPARE_PERCENT = 13 };
enum { OUTCOME = 0, MEGABYTES = 16 };
enum { WHOLE_WORLD = -987654, GIVEN_ORDER = 1, BY_ROW_AND_COLUMN = 7, ATTEMPTS = 4 };
enum { FEW_INTEGERS = -8, FEW_REALS = -9, NO_PATTERN = -6, SINGULAR = -10 };

struct Factors {
    bool is_complex;
    DMUMPS_STRUC_C real;
    ZMUMPS_STRUC_C imaginary;
};

/* The two structs have the same members, at different places. */
#define MEMBER(factors, name)                                                                      \
    (*((factors)->is_complex ? &(factors)->imaginary.name : &(factors)->real.name))

static int perform(Factors *factors, int job) {
    MEMBER(factors, job) = job;
    if (factors->is_complex)
        zmumps_c(&factors->imaginary);
    else
        dmumps_c(&factors->real);
    return MEMBER(factors, infog)[OUTCOME];
}

static Status give_matrix(Factors *factors, const Pencil *pencil, Pool *pool, Error *error) {
    const size_t first = pencil->a->count, count = first + (pencil->b ? pencil->b->count : 0);
    int *rows = POOL_NEW(pool, int, count), *columns = POOL_NEW(pool, int, count);
    int *place = pool_copy(pool, pencil->place, pencil->a->size, sizeof *place);
    Matrix values;
    TRY(matrix_new(count, 1, factors->is_complex, pool, &values, error));
    for (size_t k = 0; k < count; k++) {
        const SparseEntry entry = k < first ? pencil->a->entries[k] : pencil->b->entries[k - first];
        rows[k] = entry.row + 1;
        columns[k] = entry.column + 1;
        matrix_set(values, k, 0, k < first ? entry.value : -pencil->shift * entry.value);
    }
    MEMBER(factors, n) = (int)pencil->a->size;
    MEMBER(factors, nnz) = (MUMPS_INT8)count;
    MEMBER(factors, irn) = rows;
    MEMBER(factors, jcn) = columns;
    MEMBER(factors, perm_in) = place;
    factors->real.a = values.values;
    factors->imaginary.a = (ZMUMPS_COMPLEX *)values.values;
    return STATUS_OK;
}

static Status explain(int outcome, Error *error) {
    if (outcome == SINGULAR || outcome == NO_PATTERN)
        return FAILURE(error, "the Jacobian is singular");
    if (outcome < 0)
        return BAD_INPUT(error,
                         "the sparse LU ran out of memory (MUMPS error %d). Raise grid.spacing, or "
                         "narrow grid.x and grid.y",
                         outcome);
    return STATUS_OK;
}

static Status factor(Factors *factors, const Pencil *pencil, Error *error) {
    SCOPED_POOL(scratch); /* a solve does not read the matrix again */
    int *control = MEMBER(factors, icntl);
    for (int k = 0; k <= LAST_STREAM; k++)
        control[k] = 0;
    control[MATCHING] = 0;
    control[ORDERING] = GIVEN_ORDER;
    control[SCALING] = BY_ROW_AND_COLUMN;
    MEMBER(factors, cntl)[0] = 1e-4; /* the least pivot; residuals are checked afterwards */
    TRY(give_matrix(factors, pencil, &scratch, error));
    TRY(explain(perform(factors, JOB_ANALYSE), error));
    const double bytes = 1e6 * MEMBER(factors, infog)[MEGABYTES];
    if (bytes > pencil->memory)
        return BAD_INPUT(error,
                         "the sparse LU of %zu unknowns needs %.3g GB of memory, and may use %.3g "
                         "GB. Raise grid.spacing, narrow grid.x and grid.y, or raise --memory",
                         pencil->a->size, bytes / 1e9, pencil->memory / 1e9);
    int outcome = perform(factors, JOB_FACTOR);
    for (int k = 1; k < ATTEMPTS && (outcome == FEW_INTEGERS || outcome == FEW_REALS); k++) {
        control[SPARE_PERCENT] *= 3;
        outcome = perform(factors, JOB_FACTOR);
    }
    return explain(outcome, error);
}

Status factors_create(const Pencil *pencil, Factors **factors, Error *error) {
    Factors *fresh = calloc(1, sizeof *fresh);
    if (!fresh)
        return FAILURE(error, "there is no memory for the sparse LU");
    fresh->is_complex = pencil->is_complex;
    MEMBER(fresh, par) = 1;
    MEMBER(fresh, comm_fortran) = WHOLE_WORLD;
    perform(fresh, JOB_START);
    const Status status = factor(fresh, pencil, error);
    if (status == STATUS_OK)
        *factors = fresh;
    else
        factors_destroy(fresh);
    return status;
}

void factors_destroy(Factors *factors) {
    if (factors)
        perform(factors, JOB_END);
    free(factors);
}

void factors_solve(Factors *factors, double *x) {
    factors->real.rhs = x;
    factors->imaginary.rhs = (ZMUMPS_COMPLEX *)x;
    if (perform(factors, JOB_SOLVE) < 0)
        x[0] = NAN;
}
