#include "analysis/stress/frame.h"

#include "solver/parts.h"

const double *frame_part(const Frame *frame, PartKind kind, size_t owner, const char *quantity) {
    const Part *part = layout_find(&frame->archive->layout, kind, owner, quantity);
    return part ? frame->values + part->first : NULL;
}

/* NaN outside the grid, which is uniform. */
static double bilinear(const LayoutGrid *grid, const double *field, Vec point) {
    const double nx = (double)grid->nx - 1, ny = (double)grid->ny - 1;
    const Vec at = {nx * (point.x - grid->x[0]) / (grid->x[grid->nx - 1] - grid->x[0]),
                    ny * (point.y - grid->y[0]) / (grid->y[grid->ny - 1] - grid->y[0])};
    if (!(at.x >= 0 && at.x < nx && at.y >= 0 && at.y < ny))
        return NAN;
    const double *low = field + (size_t)at.y * grid->nx + (size_t)at.x, *high = low + grid->nx;
    const double a = at.x - floor(at.x), b = at.y - floor(at.y);
    return (1 - b) * ((1 - a) * low[0] + a * low[1]) + b * ((1 - a) * high[0] + a * high[1]);
}

double frame_value(const Frame *frame, const double *field, Vec point) {
    return bilinear(frame->archive->layout.grids, field, vec_sub(point, frame->offset));
}

static void sample_vorticity(const Fluid *fluid, const Vec *points, size_t count,
                             FlowSample *samples) {
    const Frame *frame = (const Frame *)fluid;
    const Layout *layout = &frame->archive->layout;
    for (size_t k = 0; k < count; k++) {
        double value = NAN;
        for (size_t l = 0; l < layout->grid_count && isnan(value); l++)
            value = bilinear(&layout->grids[l], frame_part(frame, PART_FIELD, l, "vorticity"),
                             points[k]);
        samples[k] = (FlowSample){.vorticity = isnan(value) ? 0 : value};
    }
}

static const FluidOps STORED_FLUID = {.sample = sample_vorticity};

static bool has_all_vorticity(const Frame *frame) {
    for (size_t l = 0; l < frame->stored.grid.levels; l++)
        if (!frame_part(frame, PART_FIELD, l, "vorticity"))
            return false;
    return frame->archive->layout.grid_count == frame->stored.grid.levels;
}

Status frame_init(Frame *frame, Pool *pool, Source *archive, const Case *spec, Error *error) {
    const Layout *layout = &archive->layout;
    *frame = (Frame){.stored.ops = &STORED_FLUID,
                     .archive = archive,
                     .spec = *spec,
                     .values = POOL_NEW(pool, double, layout->rows)};
    frame->spec.output.fields |= FIELD_PRESSURE;
    const char *key;
    const FluidGrid *grid = &frame->stored.grid;
    TRY(pool_check(pool, error));
    TRY(plan_fluid(spec)->plan(&frame->spec, &frame->stored.grid, &key, error));
    frame->pressure = frame_part(frame, PART_FIELD, 0, "pressure");
    frame->vorticity = frame_part(frame, PART_FIELD, 0, "vorticity");
    if (frame->pressure || plan_fluid(spec) != &OPEN_FLUID || !has_all_vorticity(frame) ||
        layout->grids->nx != grid->nx + 1 || layout->grids->ny != grid->ny + 1)
        return STATUS_OK;
    size_t markers = 0;
    for (size_t b = 0; b < layout->body_count; b++)
        markers += layout->bodies[b].points;
    frame->pressure = frame->found = POOL_NEW(pool, double, (grid->nx + 1) * (grid->ny + 1));
    frame->stencils = POOL_NEW(pool, Stencil, markers);
    frame->force = POOL_NEW(pool, Vec, markers);
    TRY(pool_check(pool, error));
    return OPEN_FLUID.create(&frame->spec, grid, &frame->solver, error);
}

void frame_release(Frame *frame) {
    if (frame->solver)
        frame->solver->ops->destroy(frame->solver);
}

Status frame_markers(const Frame *frame, size_t body, Stencil *stencils, Vec *force, Error *error) {
    const LayoutBody *layout = &frame->archive->layout.bodies[body];
    const Vec *position = (const Vec *)frame_part(frame, PART_BODY, body, "position");
    const Vec *stress = (const Vec *)frame_part(frame, PART_BODY, body, "stress");
    FluidGrid grid = frame->stored.grid; /* widened for positions that were rounded when stored */
    grid.x = (Range){grid.x.low - grid.spacing / 4, grid.x.high + grid.spacing / 4};
    grid.y = (Range){grid.y.low - grid.spacing / 4, grid.y.high + grid.spacing / 4};
    for (size_t k = 0; k < layout->points; k++) {
        if (!position || !stress || !layout->length ||
            !fluid_holds(&grid, vec_sub(position[k], frame->offset)))
            return BAD_INPUT(
                error, "'%s' does not fit the archive's case. Use an archive that ibfsi-run wrote",
                layout->name);
        stencil_place(&stencils[k], delta_get(frame->spec.grid.delta),
                      fluid_cells(&grid, vec_sub(position[k], frame->offset)));
        force[k] = vec_scale(layout->length[k], stress[k]);
    }
    return STATUS_OK;
}

static Status find_pressure(Frame *frame, Error *error) {
    const Layout *layout = &frame->archive->layout;
    Fluid *solver = frame->solver;
    size_t markers = 0;
    for (size_t b = 0; b < layout->body_count; markers += layout->bodies[b++].points)
        TRY(frame_markers(frame, b, frame->stencils + markers, frame->force + markers, error));
    for (size_t m = 0; m < markers; m++)
        frame->force[m] = vec_scale(-1, frame->force[m]);
    solver->ops->adopt(solver, &frame->stored, (Vec){0, 0});
    solver->ops->find_pressure(solver, frame->stencils, frame->force, markers);
    solver->ops->fill(solver, 0, FIELD_PRESSURE, (Span){0, solver->grid.ny + 1}, frame->found);
    return STATUS_OK;
}

Status frame_read(Frame *frame, size_t snapshot, bool with_fields, Error *error) {
    Source *archive = frame->archive;
    for (const Part *part = archive->layout.parts;
         part < archive->layout.parts + archive->layout.part_count; part++) {
        const bool needed = with_fields && (part->owner == 0 || frame->solver);
        if (part->kind != PART_FIELD || needed)
            TRY(archive->read(archive, (Span){part->first, part->rows}, (Span){snapshot, 1},
                              frame->values + part->first, part->rows, error));
    }
    const double *offset = frame_part(frame, PART_PLAIN, 0, "offset");
    frame->offset = offset ? (Vec){offset[0], offset[1]} : (Vec){0, 0};
    return with_fields && frame->solver ? find_pressure(frame, error) : STATUS_OK;
}
