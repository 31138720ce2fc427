/* The flow between walls as others see it: on nodes and at points. */
#include "solver/fluid/walled/walled.h"

static double vorticity_at(const WalledFluid *walled, Index k) {
    const double *u = walled->component[0].velocity, *v = walled->component[1].velocity;
    const Index up = walled->poisson.sites.step[1];
    return ((v[k] - v[k - 1]) - (u[k] - u[k - up])) / walled->fluid.grid.spacing;
}

/* The four values around a point, and its place among them. */
typedef struct {
    Index corner;
    double share[AXES];
} Patch;

static double blend(Patch patch, double south_west, double south_east, double north_west,
                    double north_east) {
    const double south = south_west + patch.share[0] * (south_east - south_west);
    const double north = north_west + patch.share[0] * (north_east - north_west);
    return south + patch.share[1] * (north - south);
}

/* `at` is in cells. Values lie on faces along the axes that are in `faces`, a set of bits. Among
 * values in cells, ghosts are used only if `ghosts`, or if the axis wraps. */
static Patch patch_at(const Sites *sites, Vec at, unsigned faces, bool ghosts) {
    Patch patch = {0};
    for (int d = 0; d < AXES; d++) {
        const Line *line = &sites->line[d];
        const bool on_faces = faces >> d & 1, outer = !on_faces && (ghosts || line_wraps(line));
        const double place = vec_along(at, d) - (on_faces ? 0 : 0.5);
        const Index least = outer ? -1 : 0, most = line->cells - (on_faces || outer ? 1 : 2);
        Index index = (Index)(place + 2) - 2;
        index = index < least ? least : index > most ? most : index;
        patch.corner += index * sites->step[d];
        patch.share[d] = place - (double)index;
    }
    return patch;
}

static double interpolate(const double *array, Index up, Patch patch) {
    const double *at = array + patch.corner;
    return blend(patch, at[0], at[1], at[up], at[up + 1]);
}

/* Bilinear; the stream, from a cell outside the box. */
static FlowSample sample_at(const WalledFluid *walled, Vec point) {
    const Sites *cells = &walled->poisson.sites;
    const Index up = cells->step[1];
    FlowSample sample = {walled->stream, 0};
    Vec at = fluid_cells(&walled->fluid.grid, point);
    for (int d = 0; d < AXES; d++) {
        const double n = (double)cells->line[d].cells;
        double *place = vec_part(&at, d);
        if (line_wraps(&cells->line[d]))
            *place -= n * floor(*place / n);
        if (!(*place >= -1 && *place <= n + 1))
            return sample;
    }
    for (int c = 0; c < AXES; c++)
        *vec_part(&sample.velocity, c) =
            interpolate(walled->component[c].velocity, up, patch_at(cells, at, 1U << c, true));
    const Patch nodes = patch_at(cells, at, ~0U, true);
    const Index k = nodes.corner;
    sample.vorticity = blend(nodes, vorticity_at(walled, k), vorticity_at(walled, k + 1),
                             vorticity_at(walled, k + up), vorticity_at(walled, k + up + 1));
    return sample;
}

void walled_sample(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples) {
    for (size_t k = 0; k < count; k++)
        samples[k] = sample_at((const WalledFluid *)fluid, points[k]);
}

/* Advection stays local when a step fails, while the velocity is spoilt everywhere. */
Vec walled_worst_point(const Fluid *fluid) {
    const WalledFluid *walled = (const WalledFluid *)fluid;
    Vec worst = fluid->grid.origin;
    double largest = 0;
    for (int c = 0; c < AXES; c++) {
        const Sites *sites = &walled->sides.sites[c];
        const Region all = sites_all(sites);
        for (Index j = all.low[1]; j < all.high[1]; j++)
            for (Index i = all.low[0]; i < all.high[0]; i++) {
                const double size = fabs(walled->component[c].advection[j * sites->step[1] + i]);
                if (size <= largest)
                    continue;
                worst = sides_point(&fluid->grid, c, (Index[AXES]){i, j});
                largest = isnan(size) ? INFINITY : size;
            }
    }
    return worst;
}

/* The last node is the side itself, whatever the rounding. */
Vec walled_node(const Fluid *fluid, size_t level, size_t i, size_t j) {
    (void)level;
    const FluidGrid *grid = &fluid->grid;
    const Vec node = vec_step(grid->origin, grid->spacing, (Vec){(double)i, (double)j});
    return (Vec){i == grid->nx ? grid->outer_x.high : node.x,
                 j == grid->ny ? grid->outer_y.high : node.y};
}

/* An outflow is at the pressure 0. Without one, the mean is. */
static double pressure_datum(const WalledFluid *walled) {
    const Sites *cells = &walled->poisson.sites;
    for (int d = 0; d < AXES; d++)
        if (cells->line[d].parity[0] == ODD || cells->line[d].parity[1] == ODD)
            return 0;
    const Region all = sites_all(cells);
    double sum = 0;
    for (Index j = 0; j < all.high[1]; j++)
        for (Index i = 0; i < all.high[0]; i++)
            sum += walled->pressure[j * cells->step[1] + i];
    return sum / (double)region_count(all);
}

/* The pressure's ghosts do not hold its slope at a wall, so it is extrapolated there. */
static void fill_pressure(const WalledFluid *walled, Span lines, double *values) {
    const Sites *cells = &walled->poisson.sites;
    const double datum = pressure_datum(walled), unit = walled->fluid.grid.spacing / walled->dt;
    for (Index j = (Index)lines.first; j < (Index)span_end(lines); j++)
        for (Index i = 0; i <= cells->line[0].cells; i++) {
            const Patch patch = patch_at(cells, (Vec){(double)i, (double)j}, 0, false);
            *values++ = unit * (interpolate(walled->pressure, cells->step[1], patch) - datum);
        }
}

void walled_fill(const Fluid *fluid, size_t level, unsigned field, Span lines, double *values) {
    (void)level;
    const WalledFluid *walled = (const WalledFluid *)fluid;
    if (field == FIELD_PRESSURE) {
        fill_pressure(walled, lines, values);
        return;
    }
    const Sites *cells = &walled->poisson.sites;
    const int c = field == FIELD_V;
    const double *velocity = walled->component[c].velocity;
    const Index across = cells->step[1 - c];
    for (Index j = (Index)lines.first; j < (Index)span_end(lines); j++)
        for (Index k = j * cells->step[1]; k <= j * cells->step[1] + cells->line[0].cells; k++)
            *values++ = field == FIELD_VORTICITY ? vorticity_at(walled, k)
                                                 : (velocity[k] + velocity[k - across]) / 2;
}
