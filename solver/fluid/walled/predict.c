/* The predictor. Advection is in divergence form with central means, which conserves momentum and,
 * for a flow without divergence, energy. */
#include <string.h>

#include "core/machine.h"
#include "solver/fluid/walled/walled.h"

/* The explicit terms of one component. Advection is kept times h. */
typedef struct {
    const double *own, *carrier[AXES], *pressure;
    double *advection, *rhs;
    Index step[AXES], behind; /* to the cell on the low side of a face */
    double now, before, viscous, drive;
} Terms;

/* Returns the row's largest |u| + |v|, times 2. */
VECTORISED static double explicit_row(const Terms *terms, Index low, Index high) {
    const Terms t = *terms;
    double fastest = 0;
#pragma omp simd reduction(max : fastest)
    for (Index k = low; k < high; k++) {
        const double u = t.own[k];
        double flux = 0, laplacian = 0, speed = 0;
#pragma GCC unroll 3
        for (int d = 0; d < AXES; d++) {
            const Index step = d == 0 ? 1 : t.step[d];
            const double ahead = t.own[k + step], back = t.own[k - step];
            const double out = t.carrier[d][k + step] + t.carrier[d][k + step - t.behind];
            const double in = t.carrier[d][k] + t.carrier[d][k - t.behind];
            flux += in * (u + back) - out * (u + ahead);
            laplacian += (ahead - u) + (back - u);
            speed += fabs(out);
        }
        t.rhs[k] = t.viscous * laplacian + t.now * (flux / 4) + t.before * t.advection[k] +
                   (t.drive - (t.pressure[k] - t.pressure[k - t.behind]));
        t.advection[k] = flux / 4;
        fastest = speed > fastest ? speed : fastest;
    }
    return fastest;
}

/* Mirrored ghosts give the face on an outflow side no flux along its own axis, so it gets that of
 * the half cell inside. Fluid that comes back in brings the mean of its velocity and the stream's,
 * and so no energy: the directional condition of Braack and Mucha (2014). */
static void mend_outflow(const WalledFluid *walled, const Terms *t, int c, int axis, int end) {
    const Sites *sites = &walled->sides.sites[c];
    const Line *across = &sites->line[axis], *along = &sites->line[1 - axis];
    const Index step = sites->step[axis], last = (end ? across->last - 1 : 0) * step;
    const double outward = end ? 1 : -1, stream = vec_along(walled->stream, c);
    for (Index place = along->first; place < along->last; place++) {
        const Index k = last + place * sites->step[1 - axis], face = end ? k + step : k;
        const double u = t->own[k];
        const double through =
            c == axis ? u : (t->carrier[axis][face] + t->carrier[axis][face - t->behind]) / 2;
        double leaving = outward * through < 0 ? through * (stream - u) / 2 : 0;
        if (c == axis) {
            const double inner = (u + t->own[end ? k - step : k + step]) / 2;
            leaving = 2 * (leaving + u * u - inner * inner);
        }
        t->advection[k] -= outward * leaving;
        t->rhs[k] -= t->now * outward * leaving;
    }
}

static Terms terms_of(const WalledFluid *walled, int c, bool first_step) {
    const Sites *sites = &walled->sides.sites[c];
    const double ratio = walled->dt / walled->fluid.grid.spacing;
    Terms terms = {.own = walled->component[c].velocity,
                   .pressure = walled->pressure,
                   .advection = walled->component[c].advection,
                   .rhs = walled->component[c].rhs,
                   .behind = sites->step[c],
                   .now = ratio * (first_step ? 1 : 1.5),
                   .before = ratio * (first_step ? 0 : -0.5),
                   .viscous = 2 * walled->a,
                   .drive = -walled->dt * vec_along(walled->pressure_gradient, c)};
    for (int d = 0; d < AXES; d++) {
        terms.carrier[d] = walled->component[d].velocity;
        terms.step[d] = sites->step[d];
    }
    return terms;
}

static void explicit_rows(const WalledFluid *walled, const Terms terms[AXES], double *fastest) {
    const Sites *cells = &walled->poisson.sites;
    double own = 0;
#pragma omp for schedule(static) nowait
    for (Index j = 0; j <= cells->line[1].cells; j++)
        for (int c = 0; c < AXES; c++) {
            const Line *line = walled->sides.sites[c].line;
            const Index row = j * cells->step[1];
            if (j >= line[1].first && j < line[1].last)
                own = fmax(own, explicit_row(&terms[c], row + line[0].first, row + line[0].last));
        }
#pragma omp critical
    *fastest = fmax(*fastest, own);
}

/* Writes the right-hand sides, and returns the CFL number. */
static double explicit_terms(const WalledFluid *walled, const Terms terms[AXES]) {
    const Sites *cells = &walled->poisson.sites;
    double fastest = 0;
    ON_THREADS(sites_threads(cells, sites_all(cells), walled->fluid.threads),
               explicit_rows(walled, terms, &fastest));
    for (int d = 0; d < AXES; d++)
        for (int end = 0; end < 2; end++)
            for (int c = 0; c < AXES && cells->line[d].parity[end] == ODD; c++)
                mend_outflow(walled, &terms[c], c, d, end);
    return fastest * walled->dt / (2 * walled->fluid.grid.spacing);
}

void walled_guess_pressure(WalledFluid *walled) {
    const Sites *cells = &walled->poisson.sites;
    const size_t lead = sites_lead(cells), bytes = sites_size(cells) * sizeof(double);
    double *acceleration[AXES];
    Terms terms[AXES];
    memset(walled->pressure - lead, 0, bytes);
    for (int c = 0; c < AXES; c++) {
        terms[c] = terms_of(walled, c, true);
        terms[c].advection = walled->source; /* scratch */
        acceleration[c] = terms[c].rhs;
    }
    explicit_terms(walled, terms);
    for (int c = 0; c < AXES; c++)
        sites_reflect(&walled->sides.sites[c], acceleration[c], sites_all(&walled->sides.sites[c]));
    walled_find_potential(walled, acceleration);
    memcpy(walled->pressure - lead, walled->potential - lead, bytes);
}

static void take_pushed(Component *component) {
    const Sites *sites = &component->predictor.sites;
    const Region pushed = component->pushed;
    for (Index j = pushed.low[1]; j < pushed.high[1]; j++)
        for (Index i = pushed.low[0]; i < pushed.high[0]; i++)
            component->rhs[j * sites->step[1] + i] += component->pending[j * sites->step[1] + i];
    sites_clear(sites, component->pending, pushed);
    component->pushed = (Region){0};
}

void walled_predict(Fluid *fluid, Vec drift, bool first_step) {
    (void)drift; /* a box does not move */
    WalledFluid *walled = (WalledFluid *)fluid;
    double *rhs[AXES];
    /* The impulse of the first step is no guess for the second. */
    if (walled->steps == 1)
        walled_guess_pressure(walled);
    walled->steps++;
    Terms terms[AXES];
    for (int c = 0; c < AXES; c++) {
        terms[c] = terms_of(walled, c, first_step);
        rhs[c] = terms[c].rhs;
    }
    fluid->cfl = explicit_terms(walled, terms);
    /* The sides' values are no part of a restart, so those of the step's start are found anew. */
    sides_advance(&walled->sides, (walled->steps - 1) * walled->dt, 0, NULL);
    sides_advance(&walled->sides, walled->steps * walled->dt, walled->a, rhs);
    for (int c = 0; c < AXES; c++) {
        Component *component = &walled->component[c];
        take_pushed(component);
        diffusion_add(&component->predictor, rhs[c], sites_all(&component->predictor.sites),
                      component->velocity, fluid->threads);
        sides_impose(&walled->sides, c, component->velocity);
    }
    walled->stale = sites_all(&walled->poisson.sites);
    walled->unprojected = false;
}
