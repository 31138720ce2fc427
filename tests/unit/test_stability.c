#include "tests/unit/check.h"

#include <string.h>

#include "analysis/stability/eigen.h"
#include "core/random.h"
#include "io/case/case.h"

#define GRID                                                                                       \
    "[flow]\nreynolds = 30\nvelocity = 1 0.2\ngravity = 0.3 -0.5\n[time]\nend = 1\n"               \
    "[grid]\nspacing = 0.1\nx = -1.6 2.4\ny = -1.4 1.4\nlevels = 3\n"

/* Every kind of body and of joint. The beams are soft, so that their stiffness hides nothing. */
static const char MENAGERIE[] = GRID
    "[body post]\ntype = fixed\nshape = circle\ncenter = -0.7 0.6\ndiameter = 0.4\n"
    "[body hull]\ntype = free\nshape = ellipse\ncenter = -0.4 -0.2\naxes = 0.8 0.4\n"
    "density_ratio = 2\nstiffness = 1 2 0.5\ndamping = 0.1 0.2 0.3\n"
    "[body rudder]\ntype = hinged\nparent = hull\nshape = plate\nfrom = 0.03 -0.2\n"
    "to = 0.5 -0.2\nhinge = 0 -0.2\ninertia = 0.2\nmass = 0.5\nstiffness = 0.3\ndamping = 0.1\n"
    "[body tail]\ntype = beam\nparent = rudder\nfrom = 0.54 -0.2\nto = 1.3 -0.1\n"
    "support = pinned\nmass_ratio = 1\nbending_stiffness = 1e-3\naxial_stiffness = 0.1\n"
    "[body twig]\ntype = beam\nparent = tail\nfrom = 0.95 -0.1\nto = 1.2 0.6\n"
    "mass_ratio = 1\nbending_stiffness = 1e-3\naxial_stiffness = 0.1\n";

static const char BENT_BEAM[] = GRID "[body reed]\ntype = beam\nfrom = 0 -0.5\nto = 0 0.5\n"
                                     "mass_ratio = 1\nbending_stiffness = 1\n";

static Case planned(const char *text, const char *setting, Pool *pool) {
    Error error;
    CaseFile file;
    Plan plan;
    const CaseSource source = {"test.ini", text, false, &setting, 1};
    assert_ok(case_parse(&source, pool, &file, NULL, &error));
    assert_ok(case_plan(&file, &plan, NULL, &error));
    return file.spec;
}

static double *vector_for(const System *system, Pool *pool) {
    return POOL_NEW(pool, double, system->size + 1);
}

/* The Jacobian's product with a change of the unknowns from `first` to `end`, and the central
 * difference of the residual along it. */
static void differentiate(System *system, const double *y, const Sparse *jacobian, size_t first,
                          size_t end, double *exact, double *difference) {
    SCOPED_POOL(pool);
    Error error;
    Random random = {first};
    const double step = first == system->q ? 1e-7 : 1e-3; /* in the others it is linear */
    double *change = vector_for(system, &pool), *moved = vector_for(system, &pool);
    double *residual = vector_for(system, &pool);
    for (size_t k = first; k < end; k++)
        change[k] = random_normal(&random);
    sparse_multiply(jacobian, 1, change, exact);
    for (int side = -1; side <= 1; side += 2) {
        for (size_t k = 0; k < system->size; k++)
            moved[k] = y[k] + side * step * change[k];
        assert_ok(system_evaluate(system, moved, residual, NULL, &error));
        for (size_t k = 0; k < system->size; k++)
            difference[k] += side * residual[k] / (2 * step);
    }
}

static void compare_blocks(System *system, const double *y) {
    enum { BLOCKS = 5 };
    /* Which equations feel which of omega, psi, q, w and f. */
    static const char *const pattern[BLOCKS] = {"xxx.x", "xx...", "...x.", "..xxx", ".xxxx"};
    SCOPED_POOL(pool);
    Error error;
    Sparse jacobian = {0};
    const size_t start[BLOCKS + 1] = {0,         system->psi, system->q,
                                      system->w, system->f,   system->size};
    assert_ok(system_evaluate(system, y, vector_for(system, &pool), &jacobian, &error));
    for (size_t column = 0; column < BLOCKS; column++) {
        double *exact = vector_for(system, &pool), *difference = vector_for(system, &pool);
        differentiate(system, y, &jacobian, start[column], start[column + 1], exact, difference);
        for (size_t row = 0; row < BLOCKS; row++) {
            double size = 0, gap = 0;
            for (size_t k = start[row]; k < start[row + 1]; k++) {
                size = fmax(size, fabs(difference[k]));
                gap = fmax(gap, fabs(difference[k] - exact[k]));
            }
            assert_int_equal(size > 0, pattern[row][column] == 'x');
            assert_below(gap, 1e-6 * size);
        }
    }
    sparse_release(&jacobian);
}

static void jacobian_matches_differences_block_by_block(void **state) {
    (void)state;
    static const char *const kernels[] = {"grid.delta=roma", "grid.delta=roma-smooth",
                                          "grid.delta=cosine"};
    for (size_t kernel = 0; kernel < 3; kernel++) {
        SCOPED_POOL(pool);
        Error error;
        Random random = {7 + kernel};
        const Case spec = planned(MENAGERIE, kernels[kernel], &pool);
        System *system;
        assert_ok(system_create(&spec, &system, &error));
        system->knobs = (Knobs){spec.flow.viscosity, kernel == 1 ? 0.7 : 1, kernel == 1 ? 0.3 : 0};
        double *y = vector_for(system, &pool), give = 0;
        for (size_t k = 0; k < system->size; k++) /* at rest, and otherwise far from steady */
            y[k] = random_normal(&random) * (k < system->psi ? 1
                                             : k < system->w ? 0.02
                                                             : k >= system->f);
        compare_blocks(system, y);
        for (size_t m = 0; m < system->structure->markers; m++)
            give += system->surface->give[m];
        assert_true(give > 0);
        system_destroy(system);
    }
}

static void slopes_of_the_kernels_are_their_derivatives(void **state) {
    (void)state;
    for (int kind = 0; kind < DELTA_KINDS; kind++) {
        const Delta *delta = delta_get((DeltaKind)kind);
        assert_int_equal(!delta->slope, kind == DELTA_HAT);
        for (int k = -300; delta->slope && k <= 300; k++) {
            const double r = k / 100.0, step = 1e-7;
            assert_near(delta->slope(r),
                        (delta->value(r + step) - delta->value(r - step)) / (2 * step), 1e-6);
        }
    }
}

static double distance(const System *system, const double *a, const double *b) {
    double square = 0;
    for (size_t k = 0; k < system->size; k++)
        square += pow(system->weight[k] * (a[k] - b[k]), 2);
    return sqrt(square);
}

/* One correction from ten times nearer leaves a hundredth of the error. */
static void newton_converges_quadratically(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    Effort effort = {.memory = 1e9};
    const Case spec = planned(BENT_BEAM, "grid.levels=2", &pool);
    Steady *steady;
    assert_ok(steady_find(&spec, &(SteadyRequest){.effort = &effort}, &steady, NULL, &error));
    System *system = steady->system;
    assert_below(steady->newton.misfit[steady->newton.iterations], 1e-9);
    assert_true(system_reach(system, steady->y) > system->spacing / 2);
    double left[3], *y = vector_for(system, &pool);
    for (int k = 0; k < 3; k++) {
        memcpy(y, steady->y, system->size * sizeof *y);
        system_advance(system, y, pow(10, -3 - k), steady->y);
        newton_forget(&steady->newton);
        const NewtonAim once = {.tolerance = 1, .iterations = 1};
        assert_ok(newton_solve(&steady->newton, &(Family){.system = system}, y, &once, &error));
        left[k] = distance(system, y, steady->y);
    }
    assert_near(log10(left[0] / left[1]), 2, 0.15);
    assert_near(log10(left[1] / left[2]), 2, 0.15);
    steady_destroy(steady);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jacobian_matches_differences_block_by_block),
        cmocka_unit_test(slopes_of_the_kernels_are_their_derivatives),
        cmocka_unit_test(newton_converges_quadratically)};
    return run_unit_tests(tests, argc, argv);
}
