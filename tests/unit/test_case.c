#include "tests/unit/check.h"

#include <string.h>

#include "core/random.h"
#include "io/case/case.h"

#define HEAD "[grid]\nspacing = 0.1\nx = -1 2\ny = -3 4\n[time]\nend = 5\n[flow]\n"

static CaseFile parsed(const char *text, Pool *pool) {
    Error error;
    CaseFile file;
    assert_ok(
        case_parse(&(CaseSource){.path = "test.ini", .text = text}, pool, &file, NULL, &error));
    return file;
}

/* The case after a trip through its text as run. */
static Case stored(const char *text, Pool *pool) {
    Error error;
    const CaseFile file = parsed(text, pool);
    Case spec;
    assert_ok(case_write(&file, pool, &text, &error));
    assert_ok(case_from_text(text, pool, &spec, &error));
    return spec;
}

static void each_key_reaches_its_field(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    const Case spec = stored(
        HEAD "reynolds = 8\ngravity = 0 -9\n[grid]\ndelta = roma-smooth\nfollow = BALL\n"
             "[solver]\ncoupling = subdomain\ndrop_tolerance = 2\n[output]\nfields = pressure, v\n"
             "[body ball]\ntype = free\nshape = ellipse\naxes = 2 1\nangle = 30\n"
             "density_ratio = 3\nlock = turn x\nstiffness = 1 2 3\ndamping = 4 5 6\n"
             "[body flap]\ntype = hinged\nshape = naca\ndigits = 0012\nparent = ball\nhinge = 1 2\n"
             "inertia = 3\nstiffness = 4\ndamping = 5\nmass = 6\ncenter_of_mass = 0 0\n"
             "[body oar]\ntype = moving\nshape = circle\ndiameter = 1\nturn_rate = 2*t\n"
             "motion = t x\n0 1\n2 3\nmove_y = t\n"
             "[body rod]\ntype = beam\nfrom = 1 2\nto = 3 4\nsupport = pinned\n"
             "tip_support = clamped\nmass_ratio = 5\nbending_stiffness = 6\ncamber = s\n",
        &pool);
    const BodySpec *ball = spec.bodies, *flap = ball + 1, *oar = ball + 2, *rod = ball + 3;
    assert_true(spec.flow.viscosity == 0.125 && spec.flow.gravity.y == -9 && spec.time.step == 0);
    assert_true(spec.grid.delta == DELTA_ROMA_SMOOTH && spec.grid.y.high == 4);
    assert_string_equal(spec.grid.follow, "ball");
    assert_true(spec.solver.coupling == COUPLING_SUBDOMAIN && spec.solver.drop_tolerance == 2);
    assert_int_equal(spec.output.fields, FIELD_V | FIELD_PRESSURE);
    assert_true(ball->type == BODY_FREE && ball->shape.kind == SHAPE_ELLIPSE);
    assert_true(ball->locked[0] && !ball->locked[1] && ball->locked[2]);
    assert_true(ball->spring[2] == 3 && ball->damper[0] == 4 && ball->stiffness == 0);
    assert_true(flap->type == BODY_HINGED && flap->shape.kind == SHAPE_NACA);
    assert_string_equal(flap->shape.digits, "0012");
    assert_true(flap->stiffness == 4 && flap->damping == 5 && flap->has_center_of_mass);
    assert_true(oar->type == BODY_MOVING && !oar->has_pivot && oar->motion[1].count == 0);
    assert_true(oar->motion[0].times[1] == 2 && oar->motion[0].positions[1] == 3);
    assert_string_equal(oar->motion[1].position, "t");
    assert_string_equal(oar->motion[2].velocity, "2*t");
    assert_true(rod->type == BODY_BEAM && rod->shape.kind == SHAPE_PLATE && !rod->parent);
    assert_true(rod->support == SUPPORT_PINNED && rod->tip_support == SUPPORT_CLAMPED);
}

static void any_number_comes_back_exactly(void **state) {
    (void)state;
    Random random = {3};
    for (int k = 0; k < 2000; k++) {
        SCOPED_POOL(pool);
        const double reynolds = k % 2 ? k : exp(40 * random_normal(&random));
        const double speed = random_normal(&random) * exp(40 * random_normal(&random));
        const Case spec = stored(
            pool_format(&pool, HEAD "reynolds = %.17g\nvelocity = %.17g 0\n", reynolds, speed),
            &pool);
        assert_true(spec.flow.viscosity == 1 / reynolds && spec.flow.velocity.x == speed);
    }
}

static void a_stored_case_gives_its_values_and_opens_no_file(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    const char *value;
    assert_ok(case_text_value(HEAD "reynolds = 49", "flow.reynolds", &pool, &value, &error));
    assert_string_equal(value, "49");
    assert_ok(case_text_value(HEAD "viscosity = 0.005", "Flow.Reynolds", &pool, &value, &error));
    assert_string_equal(value, "200");
    assert_int_equal(case_text_value(HEAD "reynolds = 1", "time.step", &pool, &value, &error), 2);
    Case spec;
    assert_int_equal(case_from_text("; imported from a.csv\n", &pool, &spec, &error), 2);
    assert_non_null(strstr(error.message, "not made by ibfsi-run"));
    const char *names_a_file = HEAD "reynolds = 1\n[body b]\ntype = fixed\nshape = file\npath = a";
    assert_int_equal(case_from_text(names_a_file, &pool, &spec, &error), 2);
    assert_non_null(strstr(error.message, "cannot name a file"));
}

static void rounding_adds_no_step_and_loses_no_snapshot(void **state) {
    (void)state;
    for (size_t k = 1; k < 3000; k++) {
        const Case spec = {.time = {0.001, (double)k / 10},
                           .output = {.every = 0.1, .from = (double)(k - 1) / 10}};
        const Schedule schedule = case_schedule(&spec);
        assert_true(schedule.steps == 100 * k && schedule.stride == 100 && schedule.snapshots == 2);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_key_reaches_its_field),
        cmocka_unit_test(any_number_comes_back_exactly),
        cmocka_unit_test(a_stored_case_gives_its_values_and_opens_no_file),
        cmocka_unit_test(rounding_adds_no_step_and_loses_no_snapshot),
    };
    return run_unit_tests(tests, argc, argv);
}
