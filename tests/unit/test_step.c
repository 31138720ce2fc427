/* A step allocates nothing. This program counts the calls by standing in for the allocator. */
#include "tests/unit/check.h"

#include "io/case/case.h"

static size_t allocations;

#ifndef __SANITIZE_ADDRESS__ /* which stands in for it itself */
/* NOLINTBEGIN: these are the C library's own names */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

void *malloc(size_t size) {
    allocations++;
    return __libc_malloc(size);
}

void *calloc(size_t count, size_t size) {
    allocations++;
    return __libc_calloc(count, size);
}

void *memalign(size_t alignment, size_t size) {
    allocations++;
    return __libc_memalign(alignment, size);
}
/* NOLINTEND */
#endif

static const char CASE[] =
    "[flow]\nreynolds = 100\n[time]\nstep = 0.005\nend = 1\n"
    "[grid]\nspacing = 0.04\nx = -1 3\ny = -1.2 1.2\nlevels = 3\n[output]\nevery = 1\n"
    "[body post]\ntype = fixed\nshape = circle\ndiameter = 0.5\n"
    "[body foil]\ntype = moving\nshape = ellipse\ncenter = 1 0\naxes = 0.6 0.2\nturn = 9 * sin(t)\n"
    "[body flag]\ntype = beam\nparent = foil\nfrom = 1.3 0\nto = 2 0\nmass_ratio = 1\n"
    "bending_stiffness = 0.01\naxial_stiffness = 1000\n";

static void slow_a_step_allocates_nothing(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    Case spec;
    Simulation *simulation;
    assert_ok(case_from_text(CASE, &pool, &spec, &error));
    assert_ok(simulation_create(&spec, &simulation, &error));
    assert_ok(simulation_step(simulation, NULL, &error)); /* BLAS takes its buffer once */
    const size_t before = allocations;
    assert_true(before > 0);
    for (int k = 0; k < 60; k++)
        assert_ok(simulation_step(simulation, NULL, &error));
    assert_int_equal(allocations, before);
    simulation_destroy(simulation);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(slow_a_step_allocates_nothing)};
    return run_unit_tests(tests, argc, argv);
}
