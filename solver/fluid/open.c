/* Plans and builds the open-domain fluid. */
#include "solver/fluid/open.h"

#include "core/machine.h"

enum { CELLS_ACROSS_MIN = 8 };

static Range about(double centre, double half) {
    return (Range){centre - half, centre + half};
}

static Status plan(const Case *spec, FluidGrid *grid, const char **culprit, Error *error) {
    const GridSpec *asked = &spec->grid;
    const double h = asked->spacing;
    const double across = fmax(1, ceil((asked->x.high - asked->x.low) / h - 1e-6));
    const double up = fmax(1, ceil((asked->y.high - asked->y.low) / h - 1e-6));
    *culprit = "grid.spacing";
    if (!(fmax(across, up) <= CELLS_ACROSS_MAX && across * up * asked->levels <= CELLS_MAX))
        return BAD_INPUT(error,
                         "the grid would have %.6g x %.6g cells on each of %d levels; the limits "
                         "are %d across and %.3g in all. Use a larger spacing, or a smaller box "
                         "with more levels",
                         across, up, asked->levels, CELLS_ACROSS_MAX, CELLS_MAX);
    if (fmin(across, up) < CELLS_ACROSS_MIN)
        return BAD_INPUT(error,
                         "the grid would have only %g x %g cells, and needs %d each way. Use a "
                         "smaller spacing or a larger box",
                         across, up, CELLS_ACROSS_MIN);
    const size_t nx = sine_fast_size((size_t)across), ny = ((size_t)up + 3) / 4 * 4;
    const Vec centre = {(asked->x.low + asked->x.high) / 2, (asked->y.low + asked->y.high) / 2};
    const Vec half = {(double)nx * h / 2, (double)ny * h / 2};
    /* A force's curl must stay clear of the nodes that the next level does not take whole. */
    const double margin = (delta_get(asked->delta)->width / 2.0 + 1.5) * h;
    if (fmin(half.x, half.y) <= margin)
        return BAD_INPUT(
            error,
            "the grid has only %zu x %zu cells, too few for the kernel of grid.delta. Use a "
            "smaller spacing or a larger box",
            nx, ny);
    const double growth = ldexp(1, asked->levels - 1);
    const double arrays = (spec->output.fields & FIELD_PRESSURE ? 5 : 4) * asked->levels + 5;
    *grid = (FluidGrid){.origin = vec_sub(centre, half),
                        .spacing = h,
                        .nx = nx,
                        .ny = ny,
                        .x = about(centre.x, half.x - margin),
                        .y = about(centre.y, half.y - margin),
                        .outer_x = about(centre.x, growth * half.x),
                        .outer_y = about(centre.y, growth * half.y),
                        .levels = (size_t)asked->levels,
                        .bytes = arrays * sizeof(double) * (double)((nx + 8) * (ny + 1))};
    return STATUS_OK;
}

void open_destroy(OpenFluid *open) {
    if (!open)
        return;
    nest_release(&open->nest);
    pool_release(&open->pool);
}

static void destroy(Fluid *fluid) {
    open_destroy((OpenFluid *)fluid);
}

static Status build(OpenFluid *open, const OpenPlan *plan, Error *error) {
    Nest *nest = &open->nest;
    Pool *pool = &open->pool;
    const double share = (double)nest->mesh.held.count / (double)(nest->mesh.ny + 1);
    pool_reserve(pool, (size_t)(share * plan->grid.bytes));
    open->pending = mesh_array(&nest->mesh, pool);
    TRY(nest_field(nest, pool, &open->omega, error));
    TRY(nest_field(nest, pool, &open->psi, error));
    TRY(nest_field(nest, pool, &open->advection, error));
    if (plan->has_pressure)
        TRY(nest_field(nest, pool, &open->head, error));
    TRY(nest_init(nest, pool, error));
    for (size_t l = 0; l < nest->levels; l++) {
        const double h = nest_spacing(nest, l), a = open->viscosity * open->dt / (2 * h * h);
        TRY(viscous_init(&open->viscous[l], pool, &nest->mesh, nest->sine, a, error));
    }
    return lattice_init(&open->lattice, pool, open->viscosity, open->dt, nest->spacing,
                        plan->kernel_width, error);
}

OpenPlan open_plan(const Case *spec, const FluidGrid *grid) {
    return (OpenPlan){.grid = *grid,
                      .dt = spec->time.step,
                      .viscosity = spec->flow.viscosity,
                      .stream = spec->flow.velocity,
                      .kernel_width = delta_get(spec->grid.delta)->width,
                      .has_pressure = spec->output.fields & FIELD_PRESSURE};
}

Status open_create(const OpenPlan *plan, OpenFluid **open, Error *error) {
    Pool pool = {0};
    OpenFluid *fresh = POOL_NEW(&pool, OpenFluid, 1);
    TRY(pool_check(&pool, error));
    const FluidGrid *grid = &plan->grid;
    const Vec cells = {(double)grid->nx, (double)grid->ny};
    *fresh = (OpenFluid){.fluid = {&OPEN_FLUID, *grid, .threads = machine_threads()},
                         .pool = pool,
                         .nest = {.mesh = mesh_split(grid->nx, grid->ny, machine_threads()),
                                  .levels = grid->levels,
                                  .centre = vec_step(grid->origin, grid->spacing / 2, cells),
                                  .spacing = grid->spacing},
                         .dt = plan->dt,
                         .viscosity = plan->viscosity,
                         .stream = plan->stream};
    const Status status = build(fresh, plan, error);
    if (status == STATUS_OK)
        *open = fresh;
    else
        open_destroy(fresh);
    return status;
}

static Status create(const Case *spec, const FluidGrid *grid, Fluid **fluid, Error *error) {
    const OpenPlan plan = open_plan(spec, grid);
    return open_create(&plan, (OpenFluid **)fluid, error);
}

static void mobility(const Fluid *fluid, const Stencil *source, const Stencil *markers,
                     size_t count, Vec *from_x, Vec *from_y) {
    lattice_mobility(&((const OpenFluid *)fluid)->lattice, source, markers, count, from_x, from_y);
}

static Vec node(const Fluid *fluid, size_t level, size_t i, size_t j) {
    return nest_node(&((const OpenFluid *)fluid)->nest, level, i, j);
}

double *open_kept_array(const OpenFluid *open, size_t k) {
    const Field *fields[KEPT_FIELDS] = {&open->omega, &open->psi, &open->advection};
    return fields[k % KEPT_FIELDS]->level[k / KEPT_FIELDS];
}

static void list_state(Fluid *fluid, StateList *list) {
    static const char *const names[KEPT_FIELDS] = {"vorticity", "streamfunction", "advection"};
    OpenFluid *open = (OpenFluid *)fluid;
    for (size_t k = 0; k < KEPT_FIELDS * open->nest.levels; k++)
        state_list_add(list, open_kept_array(open, k), mesh_size(&open->nest.mesh) * sizeof(double),
                       "fluid/level%zu/%s", k / KEPT_FIELDS, names[k % KEPT_FIELDS]);
}

const FluidOps OPEN_FLUID = {.plan = plan,
                             .create = create,
                             .destroy = destroy,
                             .push = open_push,
                             .predict = open_predict,
                             .update = open_update,
                             .velocity = open_velocity,
                             .mobility = mobility,
                             .sample = open_sample,
                             .worst_point = open_worst_point,
                             .node = node,
                             .fill = open_fill,
                             .find_pressure = open_find_pressure,
                             .list_state = list_state,
                             .adopt = open_adopt};
