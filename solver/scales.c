#include "solver/scales.h"

#include "solver/fluid/walled/box.h"

/* The flow past a body is two to three times as fast as the stream, and Adams-Bashforth needs a
 * CFL number below about 0.8. */
static const double SAFE_CFL = 0.2;
static const double SAFE_DIFFUSION = 4; /* viscosity dt / h^2; Crank-Nicolson rings beyond it */

enum { STEPS_PER_PERIOD = 50, STEPS_PER_PUSH = 10, STIFF_STEPS = 20 };

double scales_speed(Structure *structure, const Body **culprit) {
    const Case *spec = structure->spec;
    double own = case_has_walls(spec) ? box_speed(spec) : 0,
           size = spec->grid.y.high - spec->grid.y.low;
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++) {
        const double speed = body->kind->speed ? body->kind->speed(body, spec) : 0;
        *culprit = body;
        if (isnan(speed))
            return NAN;
        own = fmax(own, speed);
        size = fmin(size, body->outline.size);
    }
    const double speed = fmax(own, vec_length(spec->flow.velocity));
    /* With nothing else to drive the flow, the push does, until drag matches it. */
    const double push = fabs(spec->perturbation.strength);
    const double pushed = fmin(push * spec->perturbation.until / size, sqrt(push));
    return speed > 0 ? speed : fmax(pushed, spec->flow.viscosity / size);
}

/* The largest of 1, 2, 2.5, 4 and 5 times a power of ten that is not above `limit`. */
static double round_down(double limit) {
    static const double mantissas[] = {5, 4, 2.5, 2, 1};
    const double exponent = floor(log10(limit) + 1e-9), unit = pow(10, fabs(exponent));
    double value = limit;
    for (size_t k = 0; k < sizeof mantissas / sizeof *mantissas; k++) {
        value = exponent < 0 ? mantissas[k] / unit : mantissas[k] * unit;
        if (value <= limit * (1 + 1e-9))
            break;
    }
    return value;
}

/* The tension comes from the flow, from swinging, from weight and from bending. */
double scales_axial_stiffness(const Body *beam, const Case *spec, double speed) {
    const double length = beam->outline.size, mass = beam->spec->mass_ratio;
    const double tension = (length + mass) * speed * speed +
                           mass * length * vec_length(spec->flow.gravity) +
                           beam->spec->bending_stiffness / (length * length);
    return round_down(5e3 * tension);
}

/* A body that is nearly rigid may vibrate too fast to follow, and the time rule then damps that. So
 * in a stream, periods shorten the step only so far. */
double scales_time_step(Structure *structure, double speed) {
    const Case *spec = structure->spec;
    const double h = spec->grid.spacing;
    double step = fmin(SAFE_CFL * h / speed, SAFE_DIFFUSION * h * h / spec->flow.viscosity);
    const double least = step / (vec_length(spec->flow.velocity) > 0 ? STIFF_STEPS : 1e3);
    if (spec->perturbation.strength != 0 && spec->perturbation.until > 0)
        step = fmin(step, spec->perturbation.until / STEPS_PER_PUSH);
    for (Body *body = structure->bodies; body < structure->bodies + structure->body_count; body++)
        if (body->kind->period)
            step = fmin(step, body->kind->period(body, spec) / STEPS_PER_PERIOD);
    return round_down(fmax(step, least));
}
