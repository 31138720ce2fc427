/* Bodies with no fluid, against exact mechanics. */
#include "tests/unit/check.h"

#include "core/random.h"
#include "solver/body/element.h"
#include "solver/body/structure.h"

static BodySpec beam(double mass, double bending) {
    return (BodySpec){.name = "beam",
                      .type = BODY_BEAM,
                      .shape = {.kind = SHAPE_PLATE, .from = {0, 0}, .to = {1, 0}},
                      .support = SUPPORT_CLAMPED,
                      .mass_ratio = mass,
                      .bending_stiffness = bending,
                      .axial_stiffness = 1e7 * bending};
}

static BodySpec rod(const char *parent, Vec hinge, Vec tip) {
    return (BodySpec){.name = "rod",
                      .type = BODY_HINGED,
                      .parent = parent,
                      .shape = {.kind = SHAPE_PLATE, .from = hinge, .to = tip},
                      .hinge = hinge,
                      .mass = 1,
                      .inertia = 1.0 / 3};
}

static Case case_of(BodySpec *bodies, size_t count, int elements, double dt) {
    return (Case){.grid = {.spacing = 0.5 / elements, .marker_spacing = 2},
                  .time = {dt, 100},
                  .bodies = bodies,
                  .body_count = count};
}

static Structure *start(const Case *spec) {
    Error error;
    char culprit[2 * NAME_SIZE];
    Structure *structure = NULL;
    assert_ok(structure_create(spec, &structure, culprit, &error));
    structure_start(structure);
    return structure;
}

/* One step, with a dead force on the last marker. */
static void step(Structure *structure, Vec tip_force) {
    SCOPED_POOL(pool);
    const size_t n = structure->markers;
    Vec *load = POOL_NEW(&pool, Vec, n), *change = POOL_NEW(&pool, Vec, n);
    load[n - 1] = tip_force;
    structure_predict(structure, structure->state.time + structure->spec->time.step, false);
    int iterations = 0;
    do {
        assert_below(++iterations, 40);
        structure_linearise(structure, load, change);
        structure_correct(structure);
    } while (vec_length(change[n - 1]) + vec_length(change[n / 2]) > 1e-10 || iterations < 2);
    structure_accept(structure);
}

static Vec tip_of(const Structure *structure) {
    return structure->position[structure->markers - 1];
}

/* Raises a load slowly on a beam of no inertia, and lets it settle. */
static Vec settle(BodySpec body, int elements, Vec force, double moment) {
    const Case spec = case_of(&body, 1, elements, 1);
    Structure *structure = start(&spec);
    for (int k = 1; k <= 230; k++) {
        const double share = fmin(1, k / 200.0);
        structure->bodies->nodes[elements].past->load.angular = share * moment;
        step(structure, vec_scale(share, force));
    }
    const Vec tip = tip_of(structure);
    structure_destroy(structure);
    return tip;
}

static void the_tangent_is_the_derivative_of_the_force(void **state) {
    (void)state;
    Random random = {1};
    const Element element = {50, 0.3, 2, 0.01};
    for (int trial = 0; trial < 40; trial++) {
        const double turn = 20 * random_normal(&random); /* many times round */
        Node node[2] = {{.rest = {0.2, 0.1}}, {.rest = {0.5, 0.5}}};
        for (int n = 0; n < 2; n++) {
            node[n].at = vec_step(vec_turn(node[n].rest, turn), 0.03,
                                  (Vec){random_normal(&random), random_normal(&random)});
            node[n].angle = turn + 0.3 * random_normal(&random);
        }
        double tangent[6][6];
        element_respond(&element, (Node[]){node[0], node[1]}, tangent);
        for (int j = 0; j < 6; j++) {
            Node moved[2][2] = {{node[0], node[1]}, {node[0], node[1]}};
            for (int side = 0; side < 2; side++) {
                Node *own = &moved[side][j / 3];
                *(j % 3 == 0   ? &own->at.x
                  : j % 3 == 1 ? &own->at.y
                               : &own->angle) += side ? 1e-6 : -1e-6;
                element_respond(&element, moved[side], NULL);
            }
            for (int n = 0; n < 2; n++) {
                const Twist rise = twist_step(moved[1][n].elastic, -1, moved[0][n].elastic);
                assert_near(rise.linear.x / 2e-6, tangent[3 * n][j], 1e-6);
                assert_near(rise.linear.y / 2e-6, tangent[3 * n + 1][j], 1e-6);
                assert_near(rise.angular / 2e-6, tangent[3 * n + 2][j], 1e-6);
            }
        }
    }
}

/* The tip of a unit cantilever with EI angle'' = -P cos(angle), by shooting. */
static Vec elastica(double load) {
    Vec tip = {0, 0};
    double low = 0, high = load;
    for (int halving = 0; halving < 50; halving++) {
        const double ds = 1.0 / 20000;
        double curvature = (low + high) / 2, angle = 0;
        tip = (Vec){0, 0};
        for (int k = 0; k < 20000; k++) {
            const double middle = angle + curvature * ds / 2;
            tip = vec_add(tip, vec_turn((Vec){ds, 0}, middle));
            curvature -= load * cos(middle) * ds;
            angle = middle + curvature * ds / 2;
        }
        *(curvature > 0 ? &high : &low) = (low + high) / 2;
    }
    return tip;
}

static void a_cantilever_follows_the_elastica_at_second_order(void **state) {
    (void)state;
    const Vec exact = elastica(5);
    const double coarse = vec_distance(settle(beam(1e-9, 1), 10, (Vec){0, 5}, 0), exact);
    const double fine = vec_distance(settle(beam(1e-9, 1), 20, (Vec){0, 5}, 0), exact);
    assert_below(fine, 3e-4);
    assert_between(log2(coarse / fine), 1.9, 2.1);
}

static void a_moment_rolls_a_beam_up_twice(void **state) {
    (void)state;
    assert_below(vec_length(settle(beam(1e-9, 1), 40, (Vec){0, 0}, 4 * M_PI)), 1e-6);
}

static void a_tapered_beam_bends_by_the_integral_of_its_compliance(void **state) {
    (void)state;
    BodySpec body = beam(1e-9, 1);
    body.stiffness_profile = "2 - s"; /* the integral of (1 - s)^2 / (2 - s) is ln 2 - 1/2 */
    assert_near(settle(body, 40, (Vec){0, 1e-4}, 0).y / 1e-4, log(2) - 0.5, 1e-4);
}

static void a_moment_straightens_a_cambered_beam(void **state) {
    (void)state;
    BodySpec body = beam(1e-9, 1);
    body.camber = "sqrt(1 - (s - 0.5)^2) - sqrt(0.75)"; /* a sixth of a unit circle */
    Case spec = case_of(&body, 1, 40, 1);
    Structure *structure = start(&spec);
    for (int k = 1; k <= 60; k++) {
        structure->bodies->nodes[structure->markers - 1].past->load.angular = fmin(1, k / 30.0);
        step(structure, (Vec){0, 0});
    }
    assert_below(vec_distance(tip_of(structure), vec_turn((Vec){M_PI / 3, 0}, M_PI / 6)), 2e-4);
    structure_destroy(structure);
}

/* The angular frequency of a beam that starts moving in the given shape. */
static double vacuum_frequency(BodySpec body, double root, bool cantilever) {
    const double period = 2 * M_PI / (root * root);
    const Case spec = case_of(&body, 1, 50, period / 400);
    Structure *structure = start(&spec);
    const double ratio = (cosh(root) + cos(root)) / (sinh(root) + sin(root));
    for (Node *node = structure->bodies->nodes; node <= structure->bodies->nodes + 50; node++) {
        const double x = root * node->rest.x;
        node->past->velocity.linear.y =
            1e-5 * (cantilever ? cosh(x) - cos(x) - ratio * (sinh(x) - sin(x)) : sin(x));
    }
    const size_t watched = cantilever ? 50 : 25;
    double crossings[4], before = 0;
    for (int found = 0; found < 4;) {
        step(structure, (Vec){0, 0});
        const double now = structure->position[watched].y;
        if (now * before < 0)
            crossings[found++] = structure->state.time - spec.time.step * now / (now - before);
        before = now;
        assert_below(structure->state.time, 3 * period);
    }
    structure_destroy(structure);
    return 3 * M_PI / (crossings[3] - crossings[0]);
}

static void a_beam_has_its_vacuum_frequencies(void **state) {
    (void)state;
    const double roots[] = {1.8751040687, 4.6940911330, 7.8547574382};
    for (int k = 0; k < 3; k++)
        assert_near(vacuum_frequency(beam(1, 1), roots[k], true) / (roots[k] * roots[k]), 1, 2e-3);
    BodySpec bridge = beam(1, 1);
    bridge.support = bridge.tip_support = SUPPORT_PINNED;
    bridge.axial_stiffness = 1e4;
    assert_near(vacuum_frequency(bridge, M_PI, false) / (M_PI * M_PI), 1, 1e-3);
}

/* Lagrange's equations of two unit rods of unit mass, let go level, by the midpoint rule. */
static void double_pendulum_rates(const double y[4], double rates[4]) {
    const double c = cos(y[0] - y[1]) / 2, s = sin(y[0] - y[1]) / 2, det = 4.0 / 9 - c * c;
    const double upper = -s * y[3] * y[3] - 1.5 * cos(y[0]),
                 lower = s * y[2] * y[2] - 0.5 * cos(y[1]);
    rates[0] = y[2];
    rates[1] = y[3];
    rates[2] = (upper / 3 - c * lower) / det;
    rates[3] = (4 * lower / 3 - c * upper) / det;
}

static Vec double_pendulum_tip(double end) {
    double y[4] = {0}, middle[4], rates[4];
    const double dt = end / 200000;
    for (int n = 0; n < 200000; n++) {
        double_pendulum_rates(y, rates);
        for (int k = 0; k < 4; k++)
            middle[k] = y[k] + dt / 2 * rates[k];
        double_pendulum_rates(middle, rates);
        for (int k = 0; k < 4; k++)
            y[k] += dt * rates[k];
    }
    return vec_add(vec_turn((Vec){1, 0}, y[0]), vec_turn((Vec){1, 0}, y[1]));
}

static double chain_error(BodySpec lower, int steps) {
    BodySpec bodies[] = {lower, rod(NULL, (Vec){0, 0}, (Vec){1, 0})};
    bodies[0].name[0] = 'R';
    Case spec = case_of(bodies, 2, 40, 2.0 / steps);
    spec.flow.gravity = (Vec){0, -1};
    Structure *structure = start(&spec);
    for (int k = 0; k < steps; k++)
        step(structure, (Vec){0, 0});
    const double miss = vec_distance(tip_of(structure), double_pendulum_tip(2));
    structure_destroy(structure);
    return miss;
}

static void a_chain_of_hinges_is_a_double_pendulum_at_second_order(void **state) {
    (void)state;
    const BodySpec lower = rod("rod", (Vec){1, 0}, (Vec){2, 0});
    const double coarse = chain_error(lower, 100), fine = chain_error(lower, 200);
    assert_below(fine, 2e-4);
    assert_between(log2(coarse / fine), 1.8, 2.2);
}

static void a_stiff_pinned_beam_pulls_on_its_parent_as_a_rod_does(void **state) {
    (void)state;
    BodySpec lower = beam(1, 1e3);
    lower.shape.from = (Vec){1, 0};
    lower.shape.to = (Vec){2, 0};
    lower.parent = "rod";
    lower.support = SUPPORT_PINNED;
    lower.axial_stiffness = 1e6;
    assert_below(chain_error(lower, 200), 1e-3);
}

static void a_flap_stops_short_of_its_parent(void **state) {
    (void)state;
    BodySpec bodies[] = {
        {.name = "floor", .shape = {.kind = SHAPE_PLATE, .from = {-2, 0}, .to = {2, 0}}},
        rod("floor", (Vec){0, 0}, vec_turn((Vec){1, 0}, 1))};
    Case spec = case_of(bodies, 2, 20, 0.004);
    spec.flow.gravity = (Vec){0, -1};
    Structure *structure = start(&spec);
    double lowest = 1;
    for (int k = 0; k < 1500; k++) {
        step(structure, (Vec){0, 0});
        lowest = fmin(lowest, tip_of(structure).y);
    }
    assert_between(lowest, 0, spec.grid.spacing);
    structure_destroy(structure);
}

static void the_three_forms_of_a_motion_agree(void **state) {
    (void)state;
    double times[201], positions[201];
    for (int k = 0; k <= 200; k++) {
        times[k] = k / 100.0 + 0.003 * sin(M_PI * k / 4);
        positions[k] = 40 * sin(3 * times[k]);
    }
    const MotionSpec forms[] = {{.position = "40 * sin(3 * t)"},
                                {.velocity = "120 * cos(3 * t)"},
                                {.times = times, .positions = positions, .count = 201}};
    for (int f = 0; f < 3; f++) {
        BodySpec body = {
            .type = BODY_MOVING, .shape = {.kind = SHAPE_PLATE, .to = {1, 0}}, .has_pivot = true};
        body.motion[2] = forms[f];
        Case spec = case_of(&body, 1, 10, 0.007);
        spec.time.end = 2;
        Structure *structure = start(&spec);
        for (int k = 0; k < 100; k++)
            step(structure, (Vec){0, 0});
        const Vec tip = vec_turn((Vec){1, 0}, 40 * DEGREE * sin(2.1));
        assert_below(vec_distance(tip_of(structure), tip), 1e-8);
        assert_below(vec_distance(structure->velocity[10],
                                  vec_scale(120 * DEGREE * cos(2.1), vec_left(tip))),
                     1e-5);
        structure_destroy(structure);
    }
}

static void shapes_have_their_area_and_run_counter_clockwise(void **state) {
    (void)state;
    SCOPED_POOL(pool);
    Error error;
    Outline ellipse, wing;
    assert_ok(outline_from_shape(&ellipse, &pool,
                                 &(ShapeSpec){SHAPE_ELLIPSE, {1, 2}, .axes = {2, 1}, .angle = 30},
                                 0.05, &error));
    assert_near(ellipse.area, M_PI / 2, 1e-6);
    assert_near(ellipse.polar_moment, M_PI / 2 * 1.25 / 4, 1e-6);
    assert_below(vec_distance(ellipse.centroid, (Vec){1, 2}), 1e-12);
    assert_true(vec_cross(vec_sub(ellipse.points[0], ellipse.centroid),
                          vec_sub(ellipse.points[1], ellipse.centroid)) > 0);
    assert_ok(outline_from_shape(
        &wing, &pool, &(ShapeSpec){SHAPE_NACA, .digits = "0012", .chord = 2, .angle_of_attack = 30},
        0.02, &error));
    assert_near(wing.area,
                4 * 1.2 * (0.2969 / 1.5 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5), 1e-6);
    assert_below(vec_distance(wing.points[0], (Vec){sqrt(3), -1}), 1e-12);
    assert_below(vec_length(wing.points[wing.count / 2]), 1e-9);
}

static void resampling_keeps_corners_either_way_round(void **state) {
    (void)state;
    Error error;
    Random random = {2};
    for (int trial = 0; trial < 50; trial++) {
        SCOPED_POOL(pool);
        const double width = 0.3 + random_uniform(&random), way = trial % 2 ? 1 : -1;
        const Vec box[] = {{0.1, 0}, {width, 0}, {width, way}, {0, way}, {0, 0}};
        Outline outline;
        assert_ok(outline_from_points(&outline, &pool, box, 5, true, 0.07, &error));
        double corners = 0, length = 0, area = 0;
        for (size_t k = 0; k < outline.count; k++) {
            for (int c = 1; c < 5; c++)
                corners += vec_distance(outline.points[k], box[c]) < 1e-12;
            const Vec next = outline.points[(k + 1) % outline.count];
            assert_between(vec_distance(outline.points[k], next), 0.06, 0.08);
            length += outline.length[k];
            area += vec_cross(outline.points[k], next) / 2;
        }
        assert_near(corners, 4, 0);
        assert_near(length, 2 + 2 * width, 1e-12);
        assert_near(area, width, 1e-12);
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tangent_is_the_derivative_of_the_force),
        cmocka_unit_test(a_cantilever_follows_the_elastica_at_second_order),
        cmocka_unit_test(a_moment_rolls_a_beam_up_twice),
        cmocka_unit_test(a_tapered_beam_bends_by_the_integral_of_its_compliance),
        cmocka_unit_test(a_moment_straightens_a_cambered_beam),
        cmocka_unit_test(a_beam_has_its_vacuum_frequencies),
        cmocka_unit_test(a_chain_of_hinges_is_a_double_pendulum_at_second_order),
        cmocka_unit_test(a_stiff_pinned_beam_pulls_on_its_parent_as_a_rod_does),
        cmocka_unit_test(a_flap_stops_short_of_its_parent),
        cmocka_unit_test(the_three_forms_of_a_motion_agree),
        cmocka_unit_test(shapes_have_their_area_and_run_counter_clockwise),
        cmocka_unit_test(resampling_keeps_corners_either_way_round),
    };
    return run_unit_tests(tests, argc, argv);
}
