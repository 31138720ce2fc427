/* The stress filter, on the model problem of Goza (2018, section 2.2): a source on a circle of
 * radius 1/2 holds psi = 1 there, with psi = 1 - ln(2 r) / 2 outside. The source is 1 everywhere.
 */
#include "tests/unit/check.h"

#include <lapacke.h>

#include "core/random.h"
#include "solver/coupling/filter.h"
#include "solver/fluid/elliptic.h"

/* With `value` null, interpolates; else spreads it. The u faces serve as the nodes of psi. */
static double touch(const Mesh *mesh, const Stencil *stencil, double *field, const double *value) {
    const Taps *taps = stencil->taps[0];
    double sum = 0;
    for (int j = 0; j < stencil->width; j++)
        for (int i = 0; i < stencil->width; i++) {
            double *at = field + (size_t)(taps[1].first + j) * mesh->stride + taps[0].first + i;
            sum += taps[0].weight[i] * taps[1].weight[j] * *at;
            *at += value ? taps[0].weight[i] * taps[1].weight[j] * *value : 0;
        }
    return sum;
}

typedef struct {
    double total, raw, filtered; /* errors */
} Errors;

/* The markers' sources, from E L^-1 H f = 1 - E (the solution with no source). */
static void find_sources(const Mesh *mesh, const Stencil *stencils, size_t n, double *sources) {
    SCOPED_POOL(pool);
    Error error;
    Sine *sine;
    Elliptic poisson;
    double *matrix = POOL_NEW(&pool, double, n *n), *source = mesh_array(mesh, &pool),
           *psi = mesh_array(mesh, &pool);
    assert_ok(sine_create(mesh->nx, 1, &sine, &error));
    assert_ok(elliptic_init(&poisson, &pool, mesh, sine, 0, &error));
    for (size_t column = 0; column <= n; column++) {
        mesh_clear(mesh, source, mesh_inside(mesh));
        if (column < n)
            touch(mesh, &stencils[column], source, &(double){1});
        for (size_t k = 0, last = mesh->nx; column == n && k <= last; k++)
            psi[k] = psi[last * mesh->stride + k] = psi[k * mesh->stride] =
                psi[k * mesh->stride + last] =
                    1 - log(2 * hypot(1, 2 * (double)k / (double)last - 1)) / 2;
        elliptic_solve(&poisson, source, 1, psi, source);
        for (size_t m = 0; m < n; m++)
            if (column < n)
                matrix[column * n + m] = touch(mesh, &stencils[m], psi, NULL);
            else
                sources[m] = 1 - touch(mesh, &stencils[m], psi, NULL);
    }
    sine_destroy(sine);
    assert_int_equal(
        LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', (int)n, 1, matrix, (int)n, sources, (int)n), 0);
}

static Errors model_problem(DeltaKind kind, size_t cells) {
    SCOPED_POOL(pool);
    Error error;
    const Mesh mesh = mesh_make(cells, cells, 1);
    const double h = 2 / (double)cells;
    const size_t n = (size_t)lround(M_PI / h);
    Stencil *stencils = POOL_NEW(&pool, Stencil, n);
    double *length = POOL_NEW(&pool, double, n), *sources = POOL_NEW(&pool, double, n);
    Vec *force = POOL_NEW(&pool, Vec, n), *filtered = POOL_NEW(&pool, Vec, n);
    for (size_t m = 0; m < n; m++) {
        length[m] = M_PI / (double)n;
        const Vec arm = vec_turn((Vec){0.5 / h, 0}, 2 * length[m] * (double)m);
        stencil_place(&stencils[m], delta_get(kind), vec_add(arm, (Vec){1 / h, 1 / h + 0.5}));
    }
    find_sources(&mesh, stencils, n, sources);
    for (size_t m = 0; m < n; m++)
        force[m].x = sources[m];
    Filter filter;
    assert_ok(filter_init(&filter, &pool, n, true, length, h, stencils->width, &error));
    filter_place(&filter, stencils);
    filter_apply(&filter, force, filtered);
    Errors errors = {-M_PI, 0, 0};
    for (size_t m = 0; m < n; m++) {
        errors.total += sources[m];
        errors.raw = fmax(errors.raw, fabs(sources[m] / length[m] - 1));
        errors.filtered = fmax(errors.filtered, fabs(filtered[m].x / length[m] - 1));
    }
    return errors;
}

static void slow_totals_converge_but_only_the_filtered_gaussian_source_does(void **state) {
    (void)state;
    for (int kind = 0; kind < DELTA_KINDS; kind++) {
        const Errors coarse = model_problem((DeltaKind)kind, 80),
                     fine = model_problem((DeltaKind)kind, 160);
        assert_between(log2(coarse.total / fine.total), 0.8, 1.2);
        assert_below(fine.filtered, fine.raw);
        if (kind == DELTA_GAUSSIAN)
            assert_between(log2(coarse.filtered / fine.filtered), 0.8, 1.2);
        if (kind == DELTA_HAT || kind == DELTA_ROMA)
            assert_below(log2(coarse.raw / fine.raw), 0.5);
    }
}

static void the_filter_keeps_totals_and_uniform_stresses(void **state) {
    (void)state;
    enum { COUNT = 64 };
    Error error;
    Random random = {1};
    for (int trial = 0; trial < 20; trial++) {
        SCOPED_POOL(pool);
        Stencil stencils[COUNT];
        Vec at = {100, 100}, force[COUNT], uniform[COUNT], filtered[COUNT], change = {0, 0};
        double length[COUNT], heading = 0;
        for (int m = 0; m < COUNT; m++) {
            length[m] = 0.5 + 2 * random_uniform(&random);
            at =
                vec_add(at, vec_turn((Vec){length[m], 0}, heading += 0.3 * random_normal(&random)));
            stencil_place(&stencils[m], delta_get((DeltaKind)(trial % DELTA_KINDS)), at);
            force[m] = (Vec){random_normal(&random), random_normal(&random)};
            uniform[m] = vec_scale(length[m], (Vec){2, -3});
        }
        Filter filter;
        assert_ok(
            filter_init(&filter, &pool, COUNT, trial % 2, length, 1, stencils->width, &error));
        filter_place(&filter, stencils);
        filter_apply(&filter, force, filtered);
        for (int m = 0; m < COUNT; m++)
            change = vec_add(change, vec_sub(filtered[m], force[m]));
        assert_below(vec_length(change), 1e-12);
        filter_apply(&filter, uniform, filtered);
        for (int m = 0; m < COUNT; m++)
            assert_below(vec_distance(filtered[m], uniform[m]), 1e-10);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slow_totals_converge_but_only_the_filtered_gaussian_source_does),
        cmocka_unit_test(the_filter_keeps_totals_and_uniform_stresses),
    };
    return run_unit_tests(tests, argc, argv);
}
