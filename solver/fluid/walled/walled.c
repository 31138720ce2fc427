/* Builds and starts the fluid between walls. */
#include "solver/fluid/walled/walled.h"

#include "core/machine.h"
#include "solver/fluid/walled/box.h"

static void destroy(Fluid *fluid) {
    WalledFluid *walled = (WalledFluid *)fluid;
    sides_release(&walled->sides);
    helmholtz_release(&walled->poisson);
    for (int c = 0; c < AXES; c++) {
        diffusion_release(&walled->component[c].predictor);
        diffusion_release(&walled->component[c].corrector);
    }
    pool_release(&walled->pool);
}

/* One component of a velocity, at a point. */
typedef double Profile(void *context, int component, Vec point);

static void set_velocity(WalledFluid *walled, int c, Profile *profile, void *context) {
    const Sites *sites = &walled->sides.sites[c];
    const Region all = sites_all(sites);
    for (Index j = all.low[1]; j < all.high[1]; j++)
        for (Index i = all.low[0]; i < all.high[0]; i++)
            walled->component[c].velocity[j * sites->step[1] + i] =
                profile(context, c, sides_point(&walled->fluid.grid, c, (Index[AXES]){i, j}));
}

static double of_stream(void *stream, int component, Vec point) {
    (void)point;
    return vec_along(*(const Vec *)stream, component);
}

static double of_formula(void *formula, int component, Vec point) {
    (void)component;
    return expression_value(formula, (double[]){point.x, point.y});
}

static Status start(WalledFluid *walled, const Case *spec, Error *error) {
    for (int c = 0; c < AXES; c++) {
        Expression *formula = NULL;
        if (spec->walls.initial[c])
            TRY(expression_create(spec->walls.initial[c], "xy", &formula, error));
        set_velocity(walled, c, formula ? of_formula : of_stream,
                     formula ? (void *)formula : &walled->stream);
        expression_destroy(formula);
    }
    walled_settle(walled);
    return STATUS_OK;
}

static Status build_component(WalledFluid *walled, const Case *spec, int c, Error *error) {
    Pool *pool = &walled->pool;
    Component *component = &walled->component[c];
    const Sites *sites = &walled->sides.sites[c];
    const Sites mirrored = sides_velocity_sites(&spec->walls, &walled->fluid.grid, c, true);
    component->velocity = sites_array(sites, pool);
    component->advection = sites_array(sites, pool);
    component->rhs = sites_array(sites, pool);
    component->pending = sites_array(sites, pool);
    TRY(diffusion_init(&component->predictor, pool, sites, walled->a, machine_threads(), error));
    return diffusion_init(&component->corrector, pool, &mirrored, walled->a, machine_threads(),
                          error);
}

static Status build(WalledFluid *walled, const Case *spec, Error *error) {
    Pool *pool = &walled->pool;
    const FluidGrid *grid = &walled->fluid.grid;
    const Sites cells = sides_pressure_sites(&spec->walls, grid);
    TRY(sides_init(&walled->sides, pool, spec, grid, error));
    for (int c = 0; c < AXES; c++)
        TRY(build_component(walled, spec, c, error));
    walled->pressure = sites_array(&cells, pool);
    walled->source = sites_array(&cells, pool);
    walled->potential = sites_array(&cells, pool);
    walled->wanted = POOL_NEW(pool, bool, grid->ny);
    TRY(helmholtz_init(&walled->poisson, pool, &cells, 0, machine_threads(), error));
    TRY(images_init(&walled->images, pool, &cells, walled->dt / (grid->spacing * grid->spacing),
                    walled->a, delta_get(spec->grid.delta)->width, !walled->forces_first, error));
    return start(walled, spec, error);
}

static Status create(const Case *spec, const FluidGrid *grid, Fluid **fluid, Error *error) {
    Pool pool = {0};
    WalledFluid *walled = POOL_NEW(&pool, WalledFluid, 1);
    TRY(pool_check(&pool, error));
    *walled = (WalledFluid){.fluid = {&WALLED_FLUID, *grid, .threads = machine_threads()},
                            .pool = pool,
                            .dt = spec->time.step,
                            .a = box_diffusion_number(spec, grid->spacing),
                            .stream = spec->flow.velocity,
                            .pressure_gradient = spec->walls.pressure_gradient,
                            .forces_first = spec->solver.coupling == COUPLING_MOVING_FORCE};
    const Status status = build(walled, spec, error);
    if (status != STATUS_OK) {
        destroy(&walled->fluid);
        return status;
    }
    *fluid = &walled->fluid;
    return STATUS_OK;
}

static void mobility(const Fluid *fluid, const Stencil *source, const Stencil *markers,
                     size_t count, Vec *from_x, Vec *from_y) {
    images_mobility(&((const WalledFluid *)fluid)->images, source, markers, count, from_x, from_y);
}

/* The step has found the pressure. Interpolation also needs the ghosts at the corners. */
static void find_pressure(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count) {
    (void)stencils, (void)force, (void)count;
    WalledFluid *walled = (WalledFluid *)fluid;
    Region rows = sites_all(&walled->poisson.sites);
    rows.low[1]--;
    rows.high[1]++;
    sites_reflect_axis(&walled->poisson.sites, walled->pressure, rows, 0);
}

static void list_state(Fluid *fluid, StateList *list) {
    WalledFluid *walled = (WalledFluid *)fluid;
    const size_t lead = sites_lead(&walled->poisson.sites);
    const size_t bytes = sites_size(&walled->poisson.sites) * sizeof(double);
    state_list_add(list, &walled->steps, sizeof walled->steps, "fluid/steps");
    state_list_add(list, walled->pressure - lead, bytes, "fluid/pressure");
    for (int c = 0; c < AXES; c++) {
        const Component *component = &walled->component[c];
        state_list_add(list, component->velocity - lead, bytes, "fluid/%c/velocity", "uvw"[c]);
        state_list_add(list, component->advection - lead, bytes, "fluid/%c/advection", "uvw"[c]);
    }
}

typedef struct {
    const Fluid *fluid;
    Vec shift;
} Donor;

static double of_donor(void *context, int component, Vec point) {
    const Donor *donor = context;
    FlowSample sample;
    point = vec_sub(point, donor->shift);
    donor->fluid->ops->sample(donor->fluid, &point, 1, &sample);
    return vec_along(sample.velocity, component);
}

static void adopt(Fluid *fluid, const Fluid *other, Vec shift) {
    WalledFluid *walled = (WalledFluid *)fluid;
    for (int c = 0; c < AXES; c++)
        set_velocity(walled, c, of_donor, &(Donor){other, shift});
    walled_settle(walled);
}

const FluidOps WALLED_FLUID = {.plan = box_plan,
                               .create = create,
                               .destroy = destroy,
                               .push = walled_push,
                               .predict = walled_predict,
                               .update = walled_update,
                               .velocity = walled_velocity,
                               .mobility = mobility,
                               .sample = walled_sample,
                               .worst_point = walled_worst_point,
                               .node = walled_node,
                               .fill = walled_fill,
                               .find_pressure = find_pressure,
                               .list_state = list_state,
                               .adopt = adopt};
