#include "solver/fluid/walled/sides.h"

static int pressure_parity(SideKind kind) {
    return kind == SIDE_PERIODIC ? WRAPPED : kind == SIDE_OUTFLOW ? ODD : EVEN;
}

static int velocity_parity(SideKind kind, bool normal, bool mirrored) {
    if (normal)
        return -pressure_parity(kind);
    if (mirrored || kind == SIDE_PERIODIC)
        return pressure_parity(kind);
    return kind == SIDE_NO_SLIP || kind == SIDE_INFLOW ? ODD : EVEN;
}

static Index cells_along(const FluidGrid *grid, int axis) {
    return (Index)(axis == 0 ? grid->nx : grid->ny);
}

Sites sides_pressure_sites(const WallSpec *walls, const FluidGrid *grid) {
    Line line[AXES];
    for (int d = 0; d < AXES; d++)
        line[d] = line_make(cells_along(grid, d), false, pressure_parity(walls->side[d][0].kind),
                            pressure_parity(walls->side[d][1].kind));
    return sites_make(line);
}

Sites sides_velocity_sites(const WallSpec *walls, const FluidGrid *grid, int component,
                           bool mirrored) {
    Line line[AXES];
    for (int d = 0; d < AXES; d++)
        line[d] = line_make(cells_along(grid, d), d == component,
                            velocity_parity(walls->side[d][0].kind, d == component, mirrored),
                            velocity_parity(walls->side[d][1].kind, d == component, mirrored));
    return sites_make(line);
}

Vec sides_point(const FluidGrid *grid, int component, const Index at[AXES]) {
    Vec cells;
    for (int d = 0; d < AXES; d++)
        *vec_part(&cells, d) = (double)at[d] + (d == component ? 0 : 0.5);
    return vec_step(grid->origin, grid->spacing, cells);
}

static Status init_values(SideValues *given, Pool *pool, const Case *spec, const SideSpec *side,
                          int component, Index cells, Error *error) {
    const char *text = side->velocity[component];
    if (!text && side->kind != SIDE_INFLOW)
        return STATUS_OK;
    double *values = POOL_NEW(pool, double, (size_t)cells + 3);
    TRY(pool_check(pool, error));
    given->value = values + 1;
    for (Index k = -1; !text && k <= cells + 1; k++)
        given->value[k] = vec_along(spec->flow.velocity, component);
    return text ? expression_create(text, "xyt", &given->formula, error) : STATUS_OK;
}

Status sides_init(Sides *sides, Pool *pool, const Case *spec, const FluidGrid *grid, Error *error) {
    *sides = (Sides){.grid = grid};
    for (int c = 0; c < AXES; c++) {
        sides->sites[c] = sides_velocity_sites(&spec->walls, grid, c, false);
        for (int d = 0; d < AXES; d++)
            for (int end = 0; end < 2; end++)
                TRY(init_values(&sides->given[c][d][end], pool, spec, &spec->walls.side[d][end], c,
                                cells_along(grid, 1 - d), error));
    }
    sides_advance(sides, 0, 0, NULL);
    return STATUS_OK;
}

void sides_release(Sides *sides) {
    for (int c = 0; c < AXES; c++)
        for (int d = 0; d < AXES; d++)
            for (int end = 0; end < 2; end++)
                expression_destroy(sides->given[c][d][end].formula);
}

/* A ghost is this many times the side's value, less its mirror image if it lies past the side. */
static double ghost_weight(const Line *line) {
    return line->on_faces ? 1 : 2;
}

static void advance_side(Sides *sides, int c, int axis, int end, double time, double a,
                         double *rhs) {
    const Sites *sites = &sides->sites[c];
    const int other = 1 - axis;
    const Line *across = &sites->line[axis], *along = &sites->line[other];
    const SideValues *given = &sides->given[c][axis][end];
    const Index beside = (end ? across->last - 1 : across->first) * sites->step[axis];
    const Range box = axis == 0 ? sides->grid->outer_x : sides->grid->outer_y;
    for (Index k = 0; k < along->cells + along->on_faces; k++) {
        Vec point = sides_point(sides->grid, c, (Index[AXES]){k, k});
        *vec_part(&point, axis) = end ? box.high : box.low;
        const double value = expression_value(given->formula, (double[]){point.x, point.y, time});
        if (rhs && k >= along->first && k < along->last)
            rhs[beside + k * sites->step[other]] +=
                a * ghost_weight(across) * (value - given->value[k]);
        given->value[k] = value;
    }
}

void sides_advance(Sides *sides, double time, double a, double *const rhs[AXES]) {
    for (int c = 0; c < AXES; c++)
        for (int d = 0; d < AXES; d++)
            for (int end = 0; end < 2; end++)
                if (sides->given[c][d][end].formula)
                    advance_side(sides, c, d, end, time, a, rhs ? rhs[c] : NULL);
}

/* The component's own axis comes first, so that the others find its faces on the sides set. */
void sides_impose(const Sides *sides, int component, double *velocity) {
    const Sites *sites = &sides->sites[component];
    Region region = sites_all(sites);
    for (int turn = 0; turn < AXES; turn++) {
        const int axis = (component + turn) % AXES, other = 1 - axis;
        const Line *line = &sites->line[axis];
        sites_reflect_axis(sites, velocity, region, axis);
        for (int end = 0; end < 2; end++) {
            const double *value = sides->given[component][axis][end].value;
            double *ghosts = velocity + (end ? line->last : line->first - 1) * sites->step[axis];
            for (Index k = region.low[other]; value && k < region.high[other]; k++)
                ghosts[k * sites->step[other]] += ghost_weight(line) * value[k];
        }
        region.low[axis]--;
        region.high[axis]++;
    }
}
