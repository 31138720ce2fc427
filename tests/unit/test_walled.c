/* The operators of the fluid between walls, against identities, for every kind of side. */
#include "tests/unit/check.h"

#include <string.h>

#include "core/machine.h"
#include "core/random.h"
#include "solver/fluid/walled/walled.h"

enum { ENDINGS = 5, MARKERS = 12 };

static const int PARITIES[ENDINGS][2] = {
    {EVEN, EVEN}, {ODD, ODD}, {EVEN, ODD}, {ODD, EVEN}, {WRAPPED, WRAPPED}};
static const SideKind SIDES[ENDINGS][2] = {{SIDE_NO_SLIP, SIDE_FREE_SLIP},
                                           {SIDE_OUTFLOW, SIDE_OUTFLOW},
                                           {SIDE_NO_SLIP, SIDE_OUTFLOW},
                                           {SIDE_OUTFLOW, SIDE_FREE_SLIP},
                                           {SIDE_PERIODIC, SIDE_PERIODIC}};

/* Each of the hundred ways to place unknowns and end their lines. */
static Sites sites_of_kind(int kind, Index nx, Index ny) {
    const int *x = PARITIES[kind % ENDINGS], *y = PARITIES[kind / ENDINGS % ENDINGS];
    const int faces = kind / (ENDINGS * ENDINGS);
    return sites_make(
        (Line[AXES]){line_make(nx, faces & 1, x[0], x[1]), line_make(ny, faces & 2, y[0], y[1])});
}

static void randomise(const Sites *sites, double *array, Region region, Random *random) {
    for (Index j = region.low[1]; j < region.high[1]; j++)
        for (Index i = region.low[0]; i < region.high[0]; i++)
            array[j * sites->step[1] + i] = random_normal(random);
}

/* out = (shift - factor L) x */
static void apply(const Sites *sites, double shift, double factor, double *x, double *out) {
    const Region all = sites_all(sites);
    const Index up = sites->step[1];
    sites_reflect(sites, x, all);
    for (Index j = all.low[1]; j < all.high[1]; j++)
        for (Index k = j * up + all.low[0]; k < j * up + all.high[0]; k++)
            out[k] =
                shift * x[k] + factor * (4 * x[k] - x[k - 1] - x[k + 1] - x[k - up] - x[k + up]);
}

static void assert_same(const Sites *sites, const double *a, const double *b, double tolerance) {
    const Region all = sites_all(sites);
    for (Index j = all.low[1]; j < all.high[1]; j++)
        for (Index k = j * sites->step[1] + all.low[0]; k < j * sites->step[1] + all.high[0]; k++)
            assert_near(a[k], b[k], tolerance);
}

static double *copy_of(const Sites *sites, const double *array, Pool *pool) {
    const size_t lead = sites_lead(sites);
    return (double *)pool_copy(pool, array - lead, sites_size(sites), sizeof *array) + lead;
}

static void transforms_invert_the_laplacian(void **state) {
    (void)state;
    Error error;
    Random random = {1};
    for (int k = 0; k < 4 * ENDINGS * ENDINGS * 12; k++) {
        SCOPED_POOL(pool);
        const Sites sites = sites_of_kind(k / 12, 4 + k % 12, 4 + k % 5);
        const double shift = k % 7 % 2 * 0.3;
        double *x = sites_array(&sites, &pool), *b = sites_array(&sites, &pool);
        Helmholtz solver;
        randomise(&sites, x, sites_all(&sites), &random);
        apply(&sites, shift, 1, x, b);
        double *solution = copy_of(&sites, b, &pool);
        assert_ok(helmholtz_init(&solver, &pool, &sites, shift, 1, &error));
        helmholtz_solve(&solver, 2, solution, 1);
        helmholtz_release(&solver);
        apply(&sites, shift / 2, 0.5, solution, x);
        assert_same(&sites, x, b, 1e-12);
    }
}

static void diffusion_is_solved_locally_and_everywhere(void **state) {
    (void)state;
    Error error;
    Random random = {2};
    for (int k = 0; k < 4 * ENDINGS * ENDINGS * 6; k++) {
        SCOPED_POOL(pool);
        const Sites sites = sites_of_kind(k / 6, 50, 41);
        const double a = (const double[]){1e-4, 0.25, 30}[k % 3];
        const Index corner = 1 + k % 7 * 6;
        const Region region = k % 2 ? sites_all(&sites) : (Region){{corner, 37}, {corner + 3, 40}};
        double *b = sites_array(&sites, &pool), *x = sites_array(&sites, &pool);
        double *again = sites_array(&sites, &pool);
        Diffusion solver;
        randomise(&sites, b, region, &random);
        assert_ok(diffusion_init(&solver, &pool, &sites, a, 1, &error));
        diffusion_add(&solver, copy_of(&sites, b, &pool), region, x, 1);
        diffusion_release(&solver);
        apply(&sites, 1, a, x, again);
        assert_same(&sites, again, b, 6e-6);
    }
}

/* Cells of 1/16, and a flow at rest. */
static Case box_of_kind(int kind, int nx, int ny, double a) {
    Case spec = {.flow.viscosity = a * 2 / (0.01 * 256),
                 .grid = {1.0 / 16, {1, 1 + nx / 16.0}, {-2, -2 + ny / 16.0}, 1},
                 .time = {0.01, 1}};
    for (int end = 0; end < 2; end++) {
        spec.walls.side[0][end].kind = SIDES[kind % ENDINGS][end];
        spec.walls.side[1][end].kind = SIDES[kind / ENDINGS][end];
    }
    return spec;
}

static Fluid *make_fluid(const Case *spec) {
    Error error;
    FluidGrid grid;
    const char *key;
    Fluid *fluid = NULL;
    assert_ok(WALLED_FLUID.plan(spec, &grid, &key, &error));
    assert_ok(WALLED_FLUID.create(spec, &grid, &fluid, &error));
    return fluid;
}

/* Many are on or beside a side, and some are whole periods away. */
static void scatter(const Fluid *fluid, DeltaKind delta, Random *random, Stencil *stencils) {
    const FluidGrid *grid = &fluid->grid;
    for (int m = 0; m < MARKERS; m++) {
        Vec point;
        for (int d = 0; d < AXES; d++) {
            const Range room = d == 0 ? grid->x : grid->y;
            const double share = (1 + sin(3 * random_normal(random))) / 2;
            *vec_part(&point, d) =
                room.low + (room.high - room.low) * (share + grid->periodic[d] * (m % 5 - 2));
        }
        stencil_place(&stencils[m], delta_get(delta), fluid_cells(grid, point));
    }
}

static void the_tables_give_what_a_true_solve_does(void **state) {
    (void)state;
    Random random = {3};
    for (int k = 0; k < ENDINGS * ENDINGS * 6; k++) {
        Case spec = box_of_kind(k / 6, k % 2 ? 61 : 9, k % 2 ? 44 : 70, k % 3 ? 0.03 : 3);
        spec.grid.delta =
            (const DeltaKind[]){DELTA_ROMA, DELTA_ROMA_SMOOTH, DELTA_HAT, DELTA_COSINE}[k % 4];
        spec.solver.coupling = k % 6 == 5 ? COUPLING_MOVING_FORCE : COUPLING_LATTICE;
        Fluid *fluid = make_fluid(&spec);
        Stencil stencils[MARKERS];
        Vec table[2][MARKERS], solved[MARKERS];
        scatter(fluid, spec.grid.delta, &random, stencils);
        for (size_t m = 0; m < MARKERS; m += 3) {
            fluid->ops->mobility(fluid, &stencils[m], stencils, MARKERS, table[0], table[1]);
            for (int c = 0; c < AXES; c++) {
                const Vec force = {c == 0, c == 1};
                fluid->ops->push(fluid, &stencils[m], &force, 1, 1);
                fluid->ops->update(fluid, stencils, MARKERS, m == 6 && k % 6 != 5);
                fluid->ops->velocity(fluid, stencils, MARKERS, solved);
                fluid->ops->push(fluid, &stencils[m], &force, 1, -1);
                fluid->ops->update(fluid, stencils, MARKERS, false);
                for (size_t n = 0; n < MARKERS; n++) /* in units of dt / h^2 */
                    assert_below(vec_distance(solved[n], table[c][n]) / 2.56, 5e-6);
            }
        }
        fluid->ops->destroy(fluid);
    }
}

static double largest_divergence(const WalledFluid *walled) {
    const double *u = walled->component[0].velocity, *v = walled->component[1].velocity;
    const Index up = walled->poisson.sites.step[1];
    double largest = 0;
    for (Index j = 0; j < (Index)walled->fluid.grid.ny; j++)
        for (Index k = j * up; k < j * up + (Index)walled->fluid.grid.nx; k++) {
            const double size = fabs(u[k + 1] - u[k] + v[k + up] - v[k]);
            largest = size <= largest ? largest : size;
        }
    return largest;
}

/* Steps in the coupler's order, with forces that give velocities of about 1. */
static void stir(Fluid *fluid, int steps, Random *random) {
    for (int step = 0; step < steps; step++) {
        Stencil stencils[MARKERS];
        Vec force[MARKERS];
        scatter(fluid, DELTA_ROMA, random, stencils);
        for (size_t m = 0; m < MARKERS; m++)
            force[m] = (Vec){random_normal(random), random_normal(random)};
        fluid->ops->push(fluid, stencils, force, MARKERS, 1);
        fluid->ops->predict(fluid, (Vec){0, 0}, step == 0);
        fluid->ops->update(fluid, stencils, MARKERS, false);
        for (size_t m = 0; m < 2; m++) {
            fluid->ops->push(fluid, &stencils[m], force, 1, 1);
            fluid->ops->update(fluid, stencils, MARKERS, true);
            assert_below(largest_divergence((WalledFluid *)fluid), 2e-14);
        }
    }
}

static void divergence_stays_at_rounding_level(void **state) {
    (void)state;
    Random random = {4};
    for (int k = 0; k < ENDINGS * ENDINGS * 4; k++) {
        Case spec = box_of_kind(k / 4, 40 + k % 3, 33, k % 2 ? 0.03 : 1);
        spec.solver.coupling = k % 4 > 1 ? COUPLING_MOVING_FORCE : COUPLING_LATTICE;
        spec.walls.initial[0] = "sin(3*x + y)";
        SideSpec *left = &spec.walls.side[0][0];
        if (left->kind == SIDE_NO_SLIP && spec.walls.side[0][1].kind == SIDE_OUTFLOW)
            *left = (SideSpec){SIDE_INFLOW, {"1 + sin(9*t + y)", "t*y"}};
        Fluid *fluid = make_fluid(&spec);
        assert_below(largest_divergence((WalledFluid *)fluid), 1e-13);
        stir(fluid, 10, &random);
        fluid->ops->destroy(fluid);
    }
}

static void threads_change_no_bit(void **state) {
    (void)state;
    machine_set_threads(3);
    for (int k = 0; k < 4; k++) {
        const Case spec = box_of_kind(k < 2 ? 22 : 0, 170, 151, k % 2 ? 0.03 : 1);
        WalledFluid *both[2];
        for (int n = 0; n < 2; n++) {
            both[n] = (WalledFluid *)make_fluid(&spec);
            both[n]->fluid.threads = n ? 3 : 1;
            stir(&both[n]->fluid, 2, &(Random){5});
        }
        for (int c = 0; c < AXES; c++)
            assert_same(&both[0]->sides.sites[c], both[0]->component[c].velocity,
                        both[1]->component[c].velocity, 0);
        for (int n = 0; n < 2; n++)
            WALLED_FLUID.destroy(&both[n]->fluid);
    }
    machine_set_threads(1);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(transforms_invert_the_laplacian),
                                       cmocka_unit_test(diffusion_is_solved_locally_and_everywhere),
                                       cmocka_unit_test(the_tables_give_what_a_true_solve_does),
                                       cmocka_unit_test(divergence_stays_at_rounding_level),
                                       cmocka_unit_test(threads_change_no_bit)};
    return run_unit_tests(tests, argc, argv);
}
