/* The fluid's operators, against identities and exact solutions. */
#include "tests/unit/check.h"

#include "core/random.h"
#include "solver/fluid/open.h"

static void randomise(const Mesh *mesh, double *array, Box box, Random *random) {
    for (size_t j = box.j0; j < box.j1; j++)
        for (size_t i = box.i0; i < box.i1; i++)
            array[j * mesh->stride + i] = random_normal(random);
}

static double laplacian(const double *at, size_t stride) {
    return at[1] + at[-1] + at[stride] + *(at - stride) - 4 * at[0];
}

static Fluid *make_fluid(Case *spec, double h, int levels, double viscosity, double dt) {
    Error error;
    FluidGrid grid;
    const char *key;
    Fluid *fluid = NULL;
    spec->grid = (GridSpec){h, {-1, 1}, {-1, 1}, levels, spec->grid.delta, 2, NULL};
    spec->flow.viscosity = viscosity;
    spec->time.step = dt;
    assert_ok(OPEN_FLUID.plan(spec, &grid, &key, &error));
    assert_ok(OPEN_FLUID.create(spec, &grid, &fluid, &error));
    return fluid;
}

static void the_sine_transform_is_its_defining_sum(void **state) {
    (void)state;
    Error error;
    Random random = {1};
    for (size_t n = 8; n <= 60; n += 4) {
        double a[64], b[64], to_a[64], to_b[64];
        for (size_t j = 0; j <= n; j++) {
            a[j] = random_normal(&random);
            b[j] = random_normal(&random);
        }
        Sine *sine;
        assert_ok(sine_create(n, 1, &sine, &error));
        sine_pair(sine, a, b, to_a, to_b);
        sine_destroy(sine);
        for (size_t k = 1; k < n; k++) {
            for (size_t j = 1; j < n; j++) {
                to_a[k] -= a[j] * sin(M_PI * (double)(j * k) / (double)n);
                to_b[k] -= b[j] * sin(M_PI * (double)(j * k) / (double)n);
            }
            assert_below(hypot(to_a[k], to_b[k]), 1e-12);
        }
    }
}

static void fast_sizes_are_never_far_off(void **state) {
    (void)state;
    for (size_t n = 100; n < 5000; n++)
        assert_between((double)sine_fast_size(n), (double)n, 1.08 * (double)n);
    assert_int_equal(sine_fast_size(200), 200);
}

static void elliptic_solves_leave_no_residual(void **state) {
    (void)state;
    Error error;
    Random random = {2};
    for (int trial = 0; trial < 12; trial++) {
        SCOPED_POOL(pool);
        const Mesh mesh =
            mesh_make(8 + 4 * random_below(&random, 20), 4 + random_below(&random, 50), 1);
        const double shift = trial % 2 ? 0 : 10 * random_uniform(&random);
        double *source = mesh_array(&mesh, &pool), *x = mesh_array(&mesh, &pool),
               *work = mesh_array(&mesh, &pool);
        Sine *sine;
        Elliptic solver;
        assert_ok(sine_create(mesh.nx, 1, &sine, &error));
        assert_ok(elliptic_init(&solver, &pool, &mesh, sine, shift, &error));
        randomise(&mesh, source, mesh_inside(&mesh), &random);
        randomise(&mesh, x, (Box){0, mesh.nx + 1, 0, mesh.ny + 1}, &random);
        elliptic_solve(&solver, source, 3, x, work);
        sine_destroy(sine);
        for (size_t j = 1; j < mesh.ny; j++)
            for (size_t at = j * mesh.stride + 1; at < j * mesh.stride + mesh.nx; at++)
                assert_near(shift * x[at] - laplacian(x + at, mesh.stride), 3 * source[at], 1e-10);
    }
}

static void viscous_solves_meet_their_tolerance(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    Random random = {3};
    const Mesh mesh = mesh_make(48, 40, 1);
    const Box patch = {3, 20, 15, 22};
    double *rhs = mesh_array(&mesh, &pool);
    double *const work[2] = {mesh_array(&mesh, &pool), mesh_array(&mesh, &pool)};
    Sine *sine;
    assert_ok(sine_create(mesh.nx, 1, &sine, &error));
    randomise(&mesh, rhs, patch, &random);
    for (int k = -10; k <= 4; k++) {
        const double a = pow(3, k);
        double *x = mesh_array(&mesh, &pool), residual = 0, size = 0;
        Viscous solver;
        randomise(&mesh, work[0], mesh_inside(&mesh), &random);
        randomise(&mesh, work[1], mesh_inside(&mesh), &random);
        assert_ok(viscous_init(&solver, &pool, &mesh, sine, a, &error));
        viscous_add(&solver, rhs, patch, x, work);
        for (size_t j = 1; j < mesh.ny; j++)
            for (size_t at = j * mesh.stride + 1; at < j * mesh.stride + mesh.nx; at++) {
                residual = hypot(residual, x[at] - a * laplacian(x + at, mesh.stride) - rhs[at]);
                size = hypot(size, rhs[at]);
            }
        assert_below(residual / size, VISCOUS_TOLERANCE);
    }
    sine_destroy(sine);
}

static void kernels_sum_to_one_and_centre_on_the_marker(void **state) {
    (void)state;
    Random random = {4};
    for (int kind = 0; kind < DELTA_KINDS; kind++)
        for (int trial = 0; trial < 50; trial++) {
            Stencil stencil;
            const Vec at = {30 + random_uniform(&random), 30 + trial / 50.0};
            stencil_place(&stencil, delta_get((DeltaKind)kind), at);
            const Taps *taps = &stencil.taps[0][1];
            double sum = 0, mean = 0;
            for (int k = 0; k < stencil.width; k++) {
                sum += taps->weight[k];
                mean += taps->weight[k] * (taps->first + k + 0.5);
            }
            assert_near(sum, 1, 1e-13);
            assert_near(mean, at.y, kind == DELTA_COSINE ? 0.03 : 1e-11);
        }
}

static void the_smooth_kernel_is_the_box_average_of_romas(void **state) {
    (void)state;
    for (int k = -22; k <= 22; k++) {
        double mean = 0;
        for (int i = 0; i < 2000; i++)
            mean += delta_get(DELTA_ROMA)->value(k / 10.0 - 0.5 + (i + 0.5) / 2000) / 2000;
        assert_near(delta_get(DELTA_ROMA_SMOOTH)->value(k / 10.0), mean, 1e-7);
    }
}

/* The largest difference between the table's B and true solves, over B's diagonal. */
static double table_error(DeltaKind delta, double viscosity, int levels) {
    enum { COUNT = 24 };
    Case spec = {.grid.delta = delta};
    Random random = {5};
    Fluid *fluid = make_fluid(&spec, 0.02, levels, viscosity, 0.004);
    Stencil stencils[COUNT];
    for (int m = 0; m < COUNT; m++) {
        const Vec away = vec_turn((Vec){m * m / 15.0, 0}, 2 * M_PI * random_uniform(&random));
        stencil_place(&stencils[m], delta_get(delta), vec_add((Vec){50.3, 49.6}, away));
    }
    Vec table[2][COUNT], solved[COUNT];
    fluid->ops->mobility(fluid, stencils, stencils, COUNT, table[0], table[1]);
    double worst = 0;
    for (int c = 0; c < 2; c++) {
        const Vec force = {c == 0, c == 1};
        fluid->ops->push(fluid, stencils, &force, 1, 1);
        fluid->ops->update(fluid, stencils, COUNT, c == 0); /* both forms of the update */
        fluid->ops->velocity(fluid, stencils, COUNT, solved);
        fluid->ops->push(fluid, stencils, &force, 1, -1);
        for (int m = 0; m < COUNT; m++)
            worst = fmax(worst, vec_distance(table[c][m], solved[m]) / table[0][0].x);
    }
    fluid->ops->destroy(fluid);
    return worst;
}

static void the_lattice_table_matches_true_solves(void **state) {
    (void)state;
    assert_below(table_error(DELTA_ROMA, 0.005, 6), 2e-5);
    assert_below(table_error(DELTA_ROMA_SMOOTH, 0.005, 6), 2e-5);
    assert_below(table_error(DELTA_HAT, 0.005, 6), 2e-5);
    assert_below(table_error(DELTA_COSINE, 0.005, 6), 5e-5);
    assert_below(table_error(DELTA_GAUSSIAN, 0.005, 6), 5e-5);
    assert_below(table_error(DELTA_ROMA, 0.3, 6), 1e-4);
    assert_between(table_error(DELTA_ROMA, 0.005, 1), 1e-4, 1e-2); /* the box then shows */
}

/* A vortex with no net circulation that diffuses, exactly, as the stream carries it. */
static const Vec STREAM = {0.8, 0.3};
static const double NU = 0.01, CORE = 0.03, STRENGTH = 0.004;

typedef struct {
    double vorticity, pressure;
    Vec velocity;
} Exact;

static Exact shielded_vortex(Vec at, double t) {
    const Vec r = vec_step(vec_sub(at, (Vec){0.5, 0.1}), -t, STREAM);
    const double s = CORE + 4 * NU * t, q = vec_dot(r, r) / s, psi = STRENGTH / s * exp(-q);
    return (Exact){4 / s * psi * (1 - q), -psi * psi / s,
                   vec_step(STREAM, 2 / s * psi, vec_left(r))};
}

static Fluid *carry_vortex(Case *spec, double h, double dt, double end, Vec drift) {
    *spec = (Case){.flow.velocity = STREAM, .output.fields = FIELD_PRESSURE};
    Fluid *fluid = make_fluid(spec, h, 3, NU, dt);
    OpenFluid *open = (OpenFluid *)fluid;
    const Mesh *mesh = &open->nest.mesh;
    for (size_t l = 0; l < 3; l++)
        for (size_t j = 0; j <= mesh->ny; j++)
            for (size_t i = 0; i <= mesh->nx; i++)
                open->omega.level[l][j * mesh->stride + i] =
                    shielded_vortex(nest_node(&open->nest, l, i, j), 0).vorticity;
    open->predicted = true;
    fluid->ops->update(fluid, NULL, 0, true);
    for (long step = 0; step < lround(end / dt); step++) {
        fluid->ops->predict(fluid, drift, step == 0);
        fluid->ops->update(fluid, NULL, 0, true);
    }
    return fluid;
}

/* The errors of vorticity, u and pressure on the second level, once the vortex has half left the
 * finest, each over its largest value. */
static void vortex_errors(double h, Vec drift, double errors[3]) {
    SCOPED_POOL(pool);
    Case spec;
    const double end = 0.6;
    Fluid *fluid = carry_vortex(&spec, h, h / 4, end, drift);
    const size_t n = fluid->grid.nx + 1;
    double *values = POOL_NEW(&pool, double, n *n);
    const unsigned fields[3] = {FIELD_VORTICITY, FIELD_U, FIELD_PRESSURE};
    fluid->ops->find_pressure(fluid, NULL, NULL, 0);
    for (int f = 0; f < 3; f++) {
        double worst = 0, largest = 0;
        fluid->ops->fill(fluid, 1, fields[f], (Span){0, n}, values);
        for (size_t k = 0; k < n * n; k++) {
            const Exact exact = shielded_vortex(
                vec_step(fluid->ops->node(fluid, 1, k % n, k / n), end, drift), end);
            const double truth[3] = {exact.vorticity, exact.velocity.x, exact.pressure};
            worst = fmax(worst, fabs(values[k] - truth[f]));
            largest = fmax(largest, fabs(truth[f] - (f == 1 ? STREAM.x : 0)));
        }
        errors[f] = worst / largest;
    }
    fluid->ops->destroy(fluid);
}

static void a_vortex_crosses_levels_at_second_order(void **state) {
    (void)state;
    double coarse[3], fine[3];
    vortex_errors(0.025, (Vec){0, 0}, coarse);
    vortex_errors(0.0125, (Vec){0, 0}, fine);
    for (int f = 0; f < 3; f++)
        assert_between(log2(coarse[f] / fine[f]), 1.7, 2.3);
    /* Central differences lag by (k h)^2 / 6 of the path: with k = 10, 5 % of the peak. */
    assert_below(fmax(fine[0], fine[1]), 0.05);
}

static void a_drifting_grid_sees_the_same_flow(void **state) {
    (void)state;
    double errors[3];
    vortex_errors(0.025, STREAM, errors);
    assert_below(errors[0], 0.02);
}

static void time_steps_converge_at_second_order(void **state) {
    (void)state;
    FlowSample samples[3];
    for (int k = 0; k < 3; k++) {
        Case spec;
        Fluid *fluid = carry_vortex(&spec, 0.05, 0.01 / (1 << k), 0.2, (Vec){0, 0});
        fluid->ops->sample(fluid, &(Vec){0.55, 0.2}, 1, &samples[k]);
        fluid->ops->destroy(fluid);
    }
    const double ratio = (samples[0].vorticity - samples[1].vorticity) /
                         (samples[1].vorticity - samples[2].vorticity);
    assert_between(log2(ratio), 1.8, 2.2);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sine_transform_is_its_defining_sum),
        cmocka_unit_test(fast_sizes_are_never_far_off),
        cmocka_unit_test(elliptic_solves_leave_no_residual),
        cmocka_unit_test(viscous_solves_meet_their_tolerance),
        cmocka_unit_test(kernels_sum_to_one_and_centre_on_the_marker),
        cmocka_unit_test(the_smooth_kernel_is_the_box_average_of_romas),
        cmocka_unit_test(the_lattice_table_matches_true_solves),
        cmocka_unit_test(a_vortex_crosses_levels_at_second_order),
        cmocka_unit_test(a_drifting_grid_sees_the_same_flow),
        cmocka_unit_test(time_steps_converge_at_second_order),
    };
    return run_unit_tests(tests, argc, argv);
}
