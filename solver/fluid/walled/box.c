#include "solver/fluid/walled/box.h"

#include <stdio.h>

#include "core/expression.h"
#include "solver/fluid/walled/diffusion.h"

enum { CELLS_ACROSS_MIN = 4, PLACES_TRIED = 64, TIMES_TRIED = 200 };

static const double SPACING_MAY_CHANGE = 0.05;
/* In cells: how far past a wall a marker may be, so that one which is drawn on it may round. */
static const double WALL_SLACK = 0.25;

typedef struct {
    const char *kind, *sliding, *inflow[AXES];
} SideKeys;

#define KEYS_OF(side)                                                                              \
    {                                                                                              \
        "walls." side, "walls." side "_velocity", {                                                \
            "walls." side "_u", "walls." side "_v"                                                 \
        }                                                                                          \
    }
static const SideKeys KEYS[AXES][2] = {{KEYS_OF("left"), KEYS_OF("right")},
                                       {KEYS_OF("bottom"), KEYS_OF("top")}};
static const char *const INITIAL_KEYS[AXES] = {"walls.initial_u", "walls.initial_v"};

static Range range_along(const Case *spec, int axis) {
    return axis == 0 ? spec->grid.x : spec->grid.y;
}

static double length_along(const Case *spec, int axis) {
    return range_along(spec, axis).high - range_along(spec, axis).low;
}

/* An inflow takes the stream unless it has its own velocity across itself. */
static bool takes_stream(const SideSpec *side, int axis) {
    return side->kind == SIDE_INFLOW && !side->velocity[axis];
}

Vec box_stream(const Case *spec) {
    Vec stream = spec->flow.velocity;
    for (int d = 0; d < AXES; d++) {
        const SideSpec *side = spec->walls.side[d];
        if (takes_stream(&side[0], d) || takes_stream(&side[1], d))
            return spec->flow.velocity;
        const bool through = side[0].kind == SIDE_OUTFLOW && side[1].kind == SIDE_OUTFLOW;
        if (!through && side[0].kind != SIDE_PERIODIC)
            *vec_part(&stream, d) = 0;
    }
    return stream;
}

bool box_has_cross_stream(const Case *spec) {
    bool own = false;
    for (int k = 0; k < 2 * AXES; k++) {
        const SideSpec *side = &spec->walls.side[k / 2][k % 2];
        if (takes_stream(side, k / 2))
            return false;
        own |= side->kind == SIDE_INFLOW;
    }
    return own && vec_length(box_stream(spec)) > 0;
}

/* Raises `largest` to the formula's largest size at points of a lattice in x, y and t. */
static Status survey(const char *text, const char *variables, const Range over[3], double *largest,
                     Error *error) {
    Expression *formula;
    TRY(expression_create(text, variables, &formula, error));
    int count[3];
    for (int d = 0; d < 3; d++)
        count[d] = over[d].high == over[d].low ? 1 : 1 + (d < AXES ? PLACES_TRIED : TIMES_TRIED);
    Status status = STATUS_OK;
    for (int k = 0; k < count[0] * count[1] * count[2] && status == STATUS_OK; k++) {
        double at[3];
        for (int d = 0, rest = k; d < 3; rest /= count[d++]) {
            /* Times go by squares, so that they do not keep step with a period. */
            const double share = pow(rest % count[d] / fmax(1, count[d] - 1), d < AXES ? 1 : 2);
            at[d] = (1 - share) * over[d].low + share * over[d].high;
        }
        const double value = expression_value(formula, at);
        *largest = fmax(*largest, fabs(value));
        if (!isfinite(value))
            status = BAD_INPUT(error, "it is not finite at x = %g, y = %g, t = %g. Mend it there",
                               at[0], at[1], at[2]);
    }
    expression_destroy(formula);
    return status;
}

static Status survey_formulas(const Case *spec, double *largest, const char **culprit,
                              Error *error) {
    for (int c = 0; c < AXES; c++) {
        *culprit = INITIAL_KEYS[c];
        if (spec->walls.initial[c])
            TRY(survey(spec->walls.initial[c], "xy", (Range[3]){spec->grid.x, spec->grid.y, {0, 0}},
                       largest, error));
        for (int k = 0; k < 2 * AXES; k++) {
            const int d = k / 2, end = k % 2;
            const SideSpec *side = &spec->walls.side[d][end];
            Range over[3] = {spec->grid.x, spec->grid.y, {0, spec->time.end}};
            over[d].low = over[d].high = end ? over[d].high : over[d].low;
            *culprit = side->kind == SIDE_INFLOW ? KEYS[d][end].inflow[c] : KEYS[d][end].sliding;
            if (side->velocity[c])
                TRY(survey(side->velocity[c], "xyt", over, largest, error));
        }
    }
    return STATUS_OK;
}

double box_speed(const Case *spec) {
    double speed = 0;
    const char *culprit;
    Error error;
    survey_formulas(spec, &speed, &culprit, &error); /* the plan has refused what fails */
    for (int d = 0; d < AXES; d++) {
        /* A driven flow gains speed until the run ends, or until it is Poiseuille's. */
        const SideSpec *side = spec->walls.side[1 - d];
        const int walls = (side[0].kind == SIDE_NO_SLIP) + (side[1].kind == SIDE_NO_SLIP);
        const double half = walls ? length_along(spec, 1 - d) / walls : INFINITY;
        const double time = fmin(spec->time.end, half * half / (2 * spec->flow.viscosity));
        speed = fmax(speed, time * fabs(vec_along(spec->walls.pressure_gradient, d)));
    }
    /* Two digits, so that a run to a later end has the same scale, and so the same bits. */
    const double unit = speed > 0 ? pow(10, floor(log10(speed * 1.01)) - 1) : 1;
    return unit * round(speed / unit);
}

static Status check_periodic(const Case *spec, int axis, const char **culprit, Error *error) {
    const SideSpec *side = spec->walls.side[axis];
    const int end = side[1].kind == SIDE_PERIODIC;
    *culprit = KEYS[axis][end].kind;
    if (side[end].kind == SIDE_PERIODIC && side[1 - end].kind != SIDE_PERIODIC)
        return BAD_INPUT(error, "is periodic, but %s is not. Make both periodic, or neither",
                         KEYS[axis][1 - end].kind);
    *culprit = "walls.pressure_gradient";
    if (side[0].kind != SIDE_PERIODIC && vec_along(spec->walls.pressure_gradient, axis) != 0)
        return BAD_INPUT(error,
                         "drives a flow only along a periodic axis. Make %s and %s periodic, or "
                         "set its %c part to 0",
                         KEYS[axis][0].kind, KEYS[axis][1].kind, "xyz"[axis]);
    return STATUS_OK;
}

static Status check_inflow(const Case *spec, const char **culprit, Error *error) {
    const char *inflow = NULL, *leaving = NULL;
    bool way_out = false, way_in = false;
    for (int k = 0; k < 2 * AXES; k++) {
        const int d = k / 2, end = k % 2;
        const SideSpec *side = &spec->walls.side[d][end];
        const double inward = (end ? -1 : 1) * vec_along(spec->flow.velocity, d);
        way_out |= side->kind == SIDE_OUTFLOW;
        if (side->kind != SIDE_INFLOW)
            continue;
        inflow = inflow ? inflow : KEYS[d][end].kind;
        way_in |= !takes_stream(side, d) || inward > 0;
        leaving = takes_stream(side, d) && inward < 0 ? KEYS[d][end].kind : leaving;
    }
    *culprit = inflow;
    if (inflow && !way_out)
        return BAD_INPUT(error, "is an inflow, but the fluid has no way out. Make another side an "
                                "outflow");
    *culprit = leaving;
    if (leaving && !way_in)
        return BAD_INPUT(error,
                         "is an inflow, but flow.velocity = %g %g leaves the box there. Turn the "
                         "velocity round, or swap the inflow and the outflow",
                         spec->flow.velocity.x, spec->flow.velocity.y);
    *culprit = inflow;
    if (inflow && !way_in)
        return BAD_INPUT(
            error,
            "is an inflow, but flow.velocity = %g %g lets nothing in there. Point it into "
            "the box, or give the side its own velocity",
            spec->flow.velocity.x, spec->flow.velocity.y);
    return STATUS_OK;
}

static Status check_case(const Case *spec, const char **culprit, Error *error) {
    *culprit = "grid.follow";
    if (spec->grid.follow)
        return BAD_INPUT(error, "a box with [walls] cannot follow a body. Leave the key out, and "
                                "make the box long enough, or periodic");
    *culprit = "solver.coupling";
    if (spec->solver.coupling == COUPLING_SUBDOMAIN)
        return BAD_INPUT(error, "subdomain does not work with [walls]. Use lattice");
    for (int d = 0; d < AXES; d++)
        TRY(check_periodic(spec, d, culprit, error));
    TRY(check_inflow(spec, culprit, error));
    double speed = 0;
    return survey_formulas(spec, &speed, culprit, error);
}

static bool fits(const Case *spec, double spacing) {
    for (int d = 0; d < AXES; d++) {
        const double cells = length_along(spec, d) / spacing;
        if (!(fabs(cells - round(cells)) <= 1e-11 * cells))
            return false;
    }
    return true;
}

/* The nearest spacing that makes whole, square cells; 0 if none does within a factor of 4. */
static double fitting_spacing(const Case *spec) {
    const double asked = spec->grid.spacing, width = length_along(spec, 0);
    if (fits(spec, asked))
        return asked;
    double best = 0;
    for (long cells = 1 + (long)(width / asked / 4); (double)cells < 4 * width / asked; cells++) {
        const double spacing = width / (double)cells;
        if (fits(spec, spacing) && fabs(log(spacing / asked)) < fabs(log(best / asked)))
            best = spacing;
    }
    return best;
}

static Status find_spacing(const Case *spec, double *spacing, Error *error) {
    const double asked = spec->grid.spacing;
    const double across = length_along(spec, 0) / asked, up = length_along(spec, 1) / asked;
    if (!(fmax(across, up) <= CELLS_ACROSS_MAX && across * up <= CELLS_MAX) ||
        fmin(across, up) < CELLS_ACROSS_MIN - 1e-6)
        return BAD_INPUT(error,
                         "the box would have %.6g x %.6g cells; it needs from %d to %d each way, "
                         "and at most %.3g in all. Change the spacing or the box",
                         across, up, CELLS_ACROSS_MIN, CELLS_ACROSS_MAX, CELLS_MAX);
    *spacing = fitting_spacing(spec);
    if (fabs(*spacing / asked - 1) <= SPACING_MAY_CHANGE)
        return STATUS_OK;
    char cure[64] = "";
    if (*spacing > 0)
        snprintf(cure, sizeof cure, "Use %.12g. Or: ", *spacing);
    return BAD_INPUT(error,
                     "the box would have %.8g x %.8g cells, and walls need whole numbers. %sMake "
                     "grid.x and grid.y whole multiples of the spacing",
                     across, up, cure);
}

/* A stencil may be folded at a wall, but must stay clear of an inflow or an outflow. */
static Range room_along(const Case *spec, int axis, double spacing) {
    double margin[2];
    for (int end = 0; end < 2; end++) {
        const SideKind kind = spec->walls.side[axis][end].kind;
        const double clear = kind == SIDE_PERIODIC ? 0 : delta_get(spec->grid.delta)->width / 2.0;
        margin[end] = spacing * (side_is_solid(kind) ? -WALL_SLACK : clear);
    }
    return (Range){range_along(spec, axis).low + margin[0],
                   range_along(spec, axis).high - margin[1]};
}

Status box_plan(const Case *spec, FluidGrid *grid, const char **culprit, Error *error) {
    double h;
    TRY(check_case(spec, culprit, error));
    *culprit = "grid.spacing";
    TRY(find_spacing(spec, &h, error));
    const size_t nx = (size_t)round(length_along(spec, 0) / h);
    const size_t ny = (size_t)round(length_along(spec, 1) / h);
    const bool periodic_y = spec->walls.side[1][0].kind == SIDE_PERIODIC;
    const int solvers =
        diffusion_needs_transforms(box_diffusion_number(spec, h)) ? 1 + 2 * AXES : 1;
    const double arrays = 4 * AXES + 4.5 + solvers * (1 + periodic_y);
    *grid = (FluidGrid){.origin = {spec->grid.x.low, spec->grid.y.low},
                        .spacing = h,
                        .nx = nx,
                        .ny = ny,
                        .x = room_along(spec, 0, h),
                        .y = room_along(spec, 1, h),
                        .outer_x = spec->grid.x,
                        .outer_y = spec->grid.y,
                        .periodic = {spec->walls.side[0][0].kind == SIDE_PERIODIC, periodic_y},
                        .levels = 1,
                        .bytes = arrays * sizeof(double) * (double)((nx + 16) * (ny + 3))};
    return STATUS_OK;
}
