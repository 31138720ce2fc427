#include "analysis/stability/arnoldi.h"

#include <arpack.h>
#include <string.h>

#include "core/random.h"

/* Wakes have dense clusters of damped eigenvalues, which would take ARPACK very long to converge.
 * So it accepts every Ritz pair of one pass, and their true residuals decide. */
static const double ACCEPT_ALL = 1e100;

typedef struct {
    Newton *newton;
    const System *system;
    Factors *factors;
    Complex *scratch;
    a_int size, wanted, steps, parameters[11], pointers[14];
    Complex *residual, *basis, *vectors, *work, *values, *more_work;
    double *real_work;
    a_int *chosen;
} Arnoldi;

/* out = (J - shift B)^-1 B in, for weighted vectors. They may be the same. */
static void apply(const Arnoldi *arnoldi, const Complex *in, Complex *out) {
    const size_t n = arnoldi->system->size;
    const double *weight = arnoldi->system->weight;
    for (size_t k = 0; k < n; k++)
        arnoldi->scratch[k] = in[k] / weight[k];
    memset(out, 0, n * sizeof *out);
    sparse_multiply_complex(&arnoldi->newton->inertia, 1, arnoldi->scratch, out);
    factors_solve(arnoldi->factors, (double *)out);
    arnoldi->newton->effort->solves++;
    for (size_t k = 0; k < n; k++)
        out[k] *= weight[k];
}

/* Random near the bodies. Two products take out what belongs to the infinite eigenvalues of the
 * constraints. */
static void choose_start(const Arnoldi *arnoldi) {
    const System *system = arnoldi->system;
    Random random = {1};
    for (size_t k = 0; k < system->size; k++) {
        const double size = k < system->nodes ? 1 : k >= system->w ? 0.01 : 0;
        arnoldi->residual[k] = size > 0 ? size * (1 + random_normal(&random)) : 0;
    }
    for (int pass = 0; pass < 2; pass++)
        apply(arnoldi, arnoldi->residual, arnoldi->residual);
}

static Status iterate(Arnoldi *a, Error *error) {
    const a_int room = (3 * a->steps + 5) * a->steps;
    a_int request = 0, info = 1;
    a->parameters[0] = a->parameters[2] = a->parameters[6] = 1; /* exact shifts, one pass, mode 1 */
    for (;;) {
        znaupd_c(&request, "I", a->size, "LM", a->wanted, ACCEPT_ALL, a->residual, a->steps,
                 a->basis, a->size, a->parameters, a->pointers, a->vectors, a->work, room,
                 a->real_work, &info);
        if (request != 1 && request != -1)
            break;
        Complex *out = a->vectors + a->pointers[1] - 1;
        apply(a, a->vectors + a->pointers[0] - 1, out);
        if (!isfinite(creal(*out))) /* LAPACK would end the program */
            return FAILURE(error, "a solve with the shifted Jacobian is not finite");
    }
    if (info >= 0)
        zneupd_c(1, "A", a->chosen, a->values, a->basis, a->size, 0, a->more_work, "I", a->size,
                 "LM", a->wanted, ACCEPT_ALL, a->residual, a->steps, a->basis, a->size,
                 a->parameters, a->pointers, a->vectors, a->work, room, a->real_work, &info);
    if (info != 0)
        return FAILURE(error, "ARPACK failed with code %d. Try another --frequency", (int)info);
    return STATUS_OK;
}

static double weighted_length(const System *system, const Complex *rows) {
    double sum = 0;
    for (size_t k = 0; k < system->size; k++)
        sum += squared_modulus(system->row_weight[k] * rows[k]);
    return sqrt(sum);
}

static double residual_of(const Arnoldi *arnoldi, Complex value, const Complex *vector) {
    const System *system = arnoldi->system;
    Complex *rows = arnoldi->scratch;
    memset(rows, 0, system->size * sizeof *rows);
    sparse_multiply_complex(&arnoldi->newton->inertia, 1, vector, rows);
    const double scale =
        (cabs(value) + system->speed / system->length) * weighted_length(system, rows);
    for (size_t k = 0; k < system->size; k++)
        rows[k] *= -value;
    sparse_multiply_complex(&arnoldi->newton->jacobian, 1, vector, rows);
    return weighted_length(system, rows) / scale;
}

Status arnoldi_shoot(Newton *newton, const System *system, const Shot *shot, Pool *pool,
                     Eigenpair **pairs, size_t *count, Error *error) {
    SCOPED_POOL(scratch);
    const size_t n = system->size, steps = size_min(shot->steps, system->nodes / 3);
    Arnoldi arnoldi = {.newton = newton,
                       .system = system,
                       .scratch = POOL_NEW(&scratch, Complex, n),
                       .size = (a_int)n,
                       .wanted = (a_int)steps - 2,
                       .steps = (a_int)steps,
                       .residual = POOL_NEW(&scratch, Complex, n),
                       .basis = POOL_NEW(pool, Complex, (n * steps)),
                       .vectors = POOL_NEW(&scratch, Complex, 3 * n),
                       .work = POOL_NEW(&scratch, Complex, (3 * steps + 5) * steps),
                       .values = POOL_NEW(&scratch, Complex, steps),
                       .more_work = POOL_NEW(&scratch, Complex, 2 * steps),
                       .real_work = POOL_NEW(&scratch, double, steps),
                       .chosen = POOL_NEW(&scratch, a_int, steps)};
    *pairs = POOL_NEW(pool, Eigenpair, steps);
    TRY(pool_check(&scratch, error));
    TRY(pool_check(pool, error));
    const Pencil pencil = {&newton->jacobian, &newton->inertia,      shot->shift, true,
                           newton->place,     newton->effort->memory};
    TRY(factors_create(&pencil, &arnoldi.factors, error));
    newton->effort->factorisations++;
    choose_start(&arnoldi);
    const Status status = iterate(&arnoldi, error);
    factors_destroy(arnoldi.factors);
    TRY(status);
    *count = size_min((size_t)arnoldi.parameters[4], steps);
    for (size_t m = 0; m < *count; m++) {
        Complex *vector = arnoldi.basis + m * n;
        const Complex value = shot->shift + 1 / arnoldi.values[m];
        for (size_t k = 0; k < n; k++)
            vector[k] /= system->weight[k];
        (*pairs)[m] = (Eigenpair){value, residual_of(&arnoldi, value, vector), vector};
    }
    return STATUS_OK;
}
