/* A rigid body whose motion is prescribed. */
#include "solver/body/body.h"
#include "solver/body/motion.h"

/* The displacements at the start and at the end of the step, which a velocity is integrated
 * between. */
typedef struct {
    double time[2], position[2][3];
} Track;

static Status build(Body *body, BodyWorks *works, Error *error) {
    static const char *const keys[3][2] = {
        {"move_x", "velocity_x"}, {"move_y", "velocity_y"}, {"turn", "turn_rate"}};
    TRY(rigid_build(body, works, 0, error));
    if (body->spec->has_pivot)
        body->nodes[RIGID_PIVOT].rest = body->spec->pivot;
    Prescribed *motions = body->own = POOL_NEW(works->pool, Prescribed, 3);
    body->own_state = (double *)POOL_NEW(works->pool, Track, 1);
    body->own_state_count = sizeof(Track) / sizeof(double);
    TRY(pool_check(works->pool, error));
    for (size_t k = 0; k < 3; k++) {
        const MotionSpec *spec = &body->spec->motion[k];
        works->key = spec->count > 0 ? "motion_table" : keys[k][spec->velocity != NULL];
        TRY(motion_init(&motions[k], works->pool, spec, works->spec->time.end, error));
    }
    return STATUS_OK;
}

static void release(Body *body) {
    for (size_t k = 0; body->own && k < 3; k++)
        motion_release((Prescribed *)body->own + k);
}

static void start(Body *body, const Coordinates *state, double dt) {
    (void)state;
    *(Track *)body->own_state = (Track){{0}, {{0}}};
    for (size_t k = 0; k < 3; k++)
        ((Prescribed *)body->own)[k].nudge = dt / 100;
}

static void place(Body *body, const Coordinates *state) {
    Track *track = (Track *)body->own_state;
    const bool later = state->time > track->time[1];
    if (later)
        track->time[0] = track->time[1];
    track->time[1] = state->time;
    MotionValue value[3];
    for (size_t k = 0; k < 3; k++) {
        if (later)
            track->position[0][k] = track->position[1][k];
        value[k] = motion_at((Prescribed *)body->own + k, state->time, track->time[0],
                             track->position[0][k]);
        track->position[1][k] = value[k].position;
    }
    Node *pivot = &body->nodes[RIGID_PIVOT];
    pivot->at = vec_add(pivot->rest, (Vec){value[0].position, value[1].position});
    pivot->angle = value[2].position * DEGREE;
    pivot->velocity = (Twist){{value[0].velocity, value[1].velocity}, value[2].velocity * DEGREE};
    rigid_follow_pivot(body);
}

static double speed_at(const Body *body, double time, double radius, double rate[3]) {
    for (size_t k = 0; k < 3; k++)
        rate[k] = motion_at((Prescribed *)body->own + k, time, time, 0).velocity *
                  (k < 2 ? 1 : radius * DEGREE);
    return hypot(rate[0], rate[1]) + fabs(rate[2]);
}

static double radius_of(const Body *body) {
    double radius = 0;
    for (size_t k = 0; k < body->outline.count; k++)
        radius = fmax(radius, vec_distance(body->outline.points[k], body->nodes[RIGID_PIVOT].rest));
    return radius;
}

/* The largest speed and acceleration of any marker. The times are spread by the golden ratio, so
 * that no period of the motion can hide from them. */
static double survey(const Body *body, double end, double *acceleration) {
    const double radius = radius_of(body), lapse = 1e-5 * end;
    Prescribed *motions = body->own;
    const double nudge = motions->nudge;
    double fastest = *acceleration = 0;
    for (size_t k = 0; k < 3; k++)
        motions[k].nudge = lapse / 10;
    for (int sample = 0; sample < 2000 && !isnan(fastest); sample++) {
        const double time = (end - 2 * lapse) * fmod(sample * 0.6180339887498949, 1);
        double early[3], late[3];
        const double now = speed_at(body, time, radius, early);
        speed_at(body, time + lapse, radius, late);
        fastest = isfinite(now) ? fmax(fastest, now) : NAN;
        *acceleration = fmax(
            *acceleration,
            (hypot(late[0] - early[0], late[1] - early[1]) + fabs(late[2] - early[2])) / lapse);
    }
    for (size_t k = 0; k < 3; k++)
        motions[k].nudge = nudge;
    return fastest;
}

static double speed(Body *body, const Case *spec) {
    double acceleration;
    return survey(body, spec->time.end, &acceleration);
}

static double period(Body *body, const Case *spec) {
    double acceleration;
    const double fastest = survey(body, spec->time.end, &acceleration);
    return acceleration > 0 ? 2 * M_PI * fastest / acceleration : INFINITY;
}

/* The fluid feels only velocities, so a displacement that they do not explain would go unfelt. */
static Status check(const Body *body, const Case *spec, Error *error) {
    const Track *track = (const Track *)body->own_state;
    const Node *pivot = &body->nodes[RIGID_PIVOT];
    const double radius = radius_of(body), dt = track->time[1] - track->time[0];
    const Twist *rates[2] = {&pivot->past->velocity, &pivot->velocity};
    double reach = 0, moved[3];
    for (size_t k = 0; k < 2; k++)
        reach += dt * (vec_length(rates[k]->linear) + radius * fabs(rates[k]->angular));
    for (size_t k = 0; k < 3; k++)
        moved[k] = track->position[1][k] - track->position[0][k];
    if (hypot(moved[0], moved[1]) + radius * fabs(moved[2]) * DEGREE <=
        reach + 0.02 * spec->grid.spacing)
        return STATUS_OK;
    return FAILURE(error,
                   "'%s' jumped to (%.4g, %.4g) and %.4g degrees. Make its motion continuous, "
                   "or lower time.step until it is resolved",
                   body->spec->name, pivot->at.x, pivot->at.y, pivot->angle / DEGREE);
}

static void signals(const Body *body, double *values) {
    rigid_signals(&body->nodes[RIGID_PIVOT], values);
}

const BodyKind MOVING_BODY = {.build = build,
                              .place = place,
                              .release = release,
                              .start = start,
                              .speed = speed,
                              .period = period,
                              .check = check,
                              .signal_names = {RIGID_SIGNAL_NAMES},
                              .signals = signals};
