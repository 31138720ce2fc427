/* The dealt matrices of the coupling, against plain dense ones. */
#include "tests/unit/check.h"

#include <cblas.h>
#include <string.h>

#include "cli/run/run.h"
#include "core/random.h"
#include "io/case/case.h"
#include "solver/parts.h"

#define GRID                                                                                       \
    "[flow]\nreynolds = 100\n[time]\nstep = 0.001\nend = 1\n[output]\nevery = 1\n"                 \
    "[grid]\nspacing = 0.01\nx = -1 3\ny = -1 1\nlevels = 1\n"
#define POST "[body post]\ntype = fixed\nshape = circle\ndiameter = 1.41\n"
#define FOIL "[body foil]\ntype = moving\nshape = circle\ncenter = 2 0\ndiameter = 1\nturn = t\n"

/* Together the two bodies fill several panels, lanes and batches, and the last of each in part. */
static const char *const CASES[] = {GRID POST FOIL, GRID POST, GRID FOIL,
                                    GRID "[solver]\ncoupling = subdomain\n" POST FOIL};

typedef struct {
    Pool pool;
    Case spec;
    Simulation *simulation;
    Schur *schur;
    size_t size;
    double *dense; /* B */
    double *in, *out;
} Rig;

/* Stands for the compliance: any matrix on the moving markers, and not a symmetric one. */
static void compliance(void *context, const double *in, double *out) {
    const Schur *schur = context;
    memset(out, 0, schur->still * sizeof *out);
    for (size_t k = schur->still; k < schur->still + schur->moving; k++)
        out[k] = schur->surface->self_mobility * (in[k] + (k % 2 ? in[k - 1] / 2 : 0));
}

static void set_up(Rig *rig, const char *text) {
    Error error;
    Random random = {7};
    *rig = (Rig){0};
    assert_ok(case_from_text(text, &rig->pool, &rig->spec, &error));
    assert_ok(simulation_create(&rig->spec, &rig->simulation, &error));
    Schur *schur = rig->schur = &rig->simulation->coupler.schur;
    const size_t size = rig->size = schur->still + schur->moving;
    double *dense = rig->dense = POOL_NEW(&rig->pool, double, size *size);
    rig->in = POOL_NEW(&rig->pool, double, size);
    rig->out = POOL_NEW(&rig->pool, double, size);
    for (size_t j = 0; j < size; j += 2)
        surface_mobility(schur->surface, j / 2, (Vec *)(dense + j * size),
                         (Vec *)(dense + (j + 1) * size));
    for (size_t k = 0; k < size; k++)
        rig->in[k] = random_uniform(&random) - 0.5;
    schur_assemble(schur);
    if (schur->moving > 0)
        schur_refresh(schur, compliance, schur, 1);
}

static void tear_down(Rig *rig) {
    simulation_destroy(rig->simulation);
    pool_release(&rig->pool);
}

/* Adds factor B x to the sum, and returns the largest entry of that. */
static double add_product(const Rig *rig, double factor, const double *x, double *sum) {
    const int size = (int)rig->size;
    cblas_dsymv(CblasColMajor, CblasUpper, size, factor, rig->dense, size, x, 1, 1, sum, 1);
    return fabs(sum[cblas_idamax(size, sum, 1)]);
}

static void the_product_is_that_of_the_dense_matrix(void **state) {
    (void)state;
    for (size_t k = 0; k < sizeof CASES / sizeof *CASES; k++) {
        Rig rig;
        set_up(&rig, CASES[k]);
        schur_multiply(rig.schur, rig.in, rig.out);
        assert_below(add_product(&rig, -1, rig.in, rig.out),
                     1e-13 * rig.schur->surface->self_mobility);
        assert_true(k > 0 || (rig.schur->dealt.lanes > 1 && rig.schur->moving > 4 * DEALT_BATCH));
        tear_down(&rig);
    }
}

/* The factors have a ten-millionth more on the diagonal. */
static void fresh_factors_solve_the_system(void **state) {
    (void)state;
    for (size_t k = 0; k < 3; k++) {
        Rig rig;
        set_up(&rig, CASES[k]);
        double *residual = POOL_NEW(&rig.pool, double, rig.size);
        schur_precondition(rig.schur, rig.in, rig.out);
        compliance(rig.schur, rig.out, residual);
        for (size_t i = 0; i < rig.size; i++)
            residual[i] += 1e-7 * rig.schur->surface->self_mobility * rig.out[i] - rig.in[i];
        assert_below(add_product(&rig, 1, rig.out, residual), 1e-11);
        tear_down(&rig);
    }
}

static void threads_change_no_bit_of_the_products(void **state) {
    (void)state;
    Rig rig;
    set_up(&rig, CASES[0]);
    double *again = POOL_NEW(&rig.pool, double, rig.size);
    for (int threads = 1; threads <= 3; threads++) {
        rig.simulation->fluid->threads = threads;
        schur_assemble(rig.schur);
        schur_precondition(rig.schur, rig.in, again);
        schur_multiply(rig.schur, again, threads == 1 ? rig.out : again);
        assert_true(threads == 1 || memcmp(again, rig.out, rig.size * sizeof *again) == 0);
    }
    tear_down(&rig);
}

/* Archives hold it so: L^-1 C in column-major order, with L the still block's Cholesky factor. */
static void the_border_of_a_restart_keeps_its_layout(void **state) {
    (void)state;
    Rig rig;
    set_up(&rig, CASES[0]);
    const size_t still = rig.schur->still, size = rig.size;
    StateArray arrays[3];
    schur_list_state(rig.schur, &(StateList){arrays, 0});
    const size_t count = arrays[0].count, cut = count / 3 + 1;
    double *border = POOL_NEW(&rig.pool, double, count), *truth = rig.dense + still * size;
    arrays[0].move(arrays, (Span){0, cut}, border, false);
    arrays[0].move(arrays, (Span){cut, count - cut}, border + cut, false);
    for (size_t k = 0; k < still; k++)
        rig.dense[k * (size + 1)] += 1e-7 * rig.schur->surface->self_mobility;
    assert_int_equal(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', (int)still, rig.dense, (int)size), 0);
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, (int)still,
                (int)rig.schur->moving, 1, rig.dense, (int)size, truth, (int)size);
    assert_int_equal(count, still * rig.schur->moving);
    for (size_t j = 0; j < rig.schur->moving; j++)
        for (size_t i = 0; i < still; i++)
            assert_near(border[j * still + i], truth[j * size + i], 1e-12);
    tear_down(&rig);
}

/* As on one machine of a very large cluster. */
static void the_memory_check_leaves_the_factors_with_the_leader(void **state) {
    (void)state;
    Error error;
    const size_t markers = 10000000, ranks = 100000000;
    Plan plan = {.memory = (double)schur_bytes(markers, 0)};
    assert_ok(run_check_memory(&plan, ranks, &error));
    plan.unshared_memory = (double)schur_unshared_bytes(markers, 0);
    assert_int_not_equal(run_check_memory(&plan, ranks, &error), STATUS_OK);
    assert_non_null(strstr(error.message, "3.2e+06 GB"));
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_product_is_that_of_the_dense_matrix),
        cmocka_unit_test(fresh_factors_solve_the_system),
        cmocka_unit_test(threads_change_no_bit_of_the_products),
        cmocka_unit_test(the_border_of_a_restart_keeps_its_layout),
        cmocka_unit_test(the_memory_check_leaves_the_factors_with_the_leader)};
    return run_unit_tests(tests, argc, argv);
}
