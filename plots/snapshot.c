#include "plots/snapshot.h"

#include <stdio.h>
#include <string.h>

static Status read_rows(Snapshot snapshot, Span rows, Pool *pool, double **values, Error *error) {
    Source *source = snapshot.source;
    const size_t width = source->is_complex ? 2 : 1;
    double *read = POOL_NEW(pool, double, width *rows.count);
    TRY(pool_check(pool, error));
    TRY(source->read(source, rows, (Span){snapshot.index, 1}, read, rows.count, error));
    for (size_t k = 0; k < rows.count; k++) {
        const double value = read[width * k + (source->is_complex && snapshot.imaginary)];
        const bool gap = !isfinite(value) || (source->dropped && source->dropped[rows.first + k]);
        read[k] = gap ? NAN : value;
    }
    *values = read;
    return STATUS_OK;
}

double snapshot_time(Snapshot snapshot) {
    return snapshot.source->time ? snapshot.source->time[snapshot.index] : (double)snapshot.index;
}

Status snapshot_read_part(Snapshot snapshot, const Part *part, Pool *pool, double **values,
                          Error *error) {
    return read_rows(snapshot, (Span){part->first, part->rows}, pool, values, error);
}

/* By central differences, and by one-sided ones at the ends. */
static double slope(const double *values, size_t stride, const double *x, size_t at, size_t count) {
    const size_t before = at > 0 ? at - 1 : at, after = at + 1 < count ? at + 1 : at;
    return (values[after * stride] - values[before * stride]) / (x[after] - x[before]);
}

/* The part with this quantity, in that letter case if there is one. */
static const Part *find(const Layout *layout, PartKind kind, size_t owner, const char *quantity) {
    const Part *found = layout_find(layout, kind, owner, quantity);
    for (size_t k = 0; !found && k < layout->part_count; k++) {
        const Part *part = &layout->parts[k];
        if (part->kind == kind && part->owner == owner && !strcasecmp(part->quantity, quantity))
            found = part;
    }
    return found;
}

static bool has_velocity(const Layout *layout, size_t grid) {
    return find(layout, PART_FIELD, grid, "u") && find(layout, PART_FIELD, grid, "v");
}

static Status derive(Snapshot snapshot, size_t grid, bool vorticity, Pool *pool, Layer *layer,
                     Error *error) {
    const Layout *layout = &snapshot.source->layout;
    const size_t nx = layer->nx, ny = layer->ny;
    SCOPED_POOL(scratch);
    double *u, *v, *values = POOL_NEW(pool, double, nx *ny);
    TRY(pool_check(pool, error));
    TRY(snapshot_read_part(snapshot, find(layout, PART_FIELD, grid, "u"), &scratch, &u, error));
    TRY(snapshot_read_part(snapshot, find(layout, PART_FIELD, grid, "v"), &scratch, &v, error));
    for (size_t j = 0; j < ny; j++)
        for (size_t i = 0; i < nx; i++)
            values[j * nx + i] = vorticity ? slope(v + j * nx, 1, layer->x, i, nx) -
                                                 slope(u + i, nx, layer->y, j, ny)
                                           : hypot(u[j * nx + i], v[j * nx + i]);
    layer->values = values;
    return STATUS_OK;
}

/* Adds no layer where the grid lacks the field. */
static Status add_layer(Snapshot snapshot, size_t grid, Pool *pool, LayeredField *field,
                        Error *error) {
    const Layout *layout = &snapshot.source->layout;
    const LayoutGrid *nodes = &layout->grids[grid];
    Layer layer = {nodes->nx, nodes->ny, nodes->x, nodes->y, NULL};
    const Part *part = find(layout, PART_FIELD, grid, field->name);
    const bool vorticity = strcasecmp(field->name, "vorticity") == 0;
    if (part) {
        double *values;
        TRY(snapshot_read_part(snapshot, part, pool, &values, error));
        layer.values = values;
    } else if ((vorticity || !strcasecmp(field->name, "speed")) && has_velocity(layout, grid)) {
        TRY(derive(snapshot, grid, vorticity, pool, &layer, error));
    }
    if (layer.values)
        field->layers[field->layer_count++] = layer;
    return STATUS_OK;
}

/* The last two axes that are longer than 1 make the plane. */
static Status add_array(Snapshot snapshot, const Part *part, size_t slice, Pool *pool,
                        LayeredField *field, Error *error) {
    size_t nx = 1, ny = 1;
    for (size_t k = 0; k < part->rank; k++)
        if (part->shape[k] > 1) {
            ny = nx;
            nx = part->shape[k];
        }
    const size_t planes = part->rows / (nx * ny), longer = nx > ny ? nx : ny;
    if (slice >= planes)
        return BAD_INPUT(error, "%s has %zu planes of %zu by %zu, so --slice is at most %zu",
                         part->name, planes, ny, nx, planes);
    double *values, *counts = POOL_NEW(pool, double, longer);
    if (planes > 1)
        field->name = pool_format(pool, "%s, plane %zu of %zu", part->name, slice + 1, planes);
    TRY(pool_check(pool, error));
    TRY(read_rows(snapshot, (Span){part->first + slice * nx * ny, nx * ny}, pool, &values, error));
    for (size_t k = 0; k < longer; k++)
        counts[k] = (double)k;
    field->layers[field->layer_count++] = (Layer){nx, ny, counts, counts, values};
    return STATUS_OK;
}

static bool is_drawable(const Layout *layout, const Part *part) {
    if (part->kind == PART_PLAIN)
        return layout->grid_count == 0 || strcmp(part->quantity, "offset") != 0;
    return part->kind == PART_FIELD && part->owner == 0;
}

static const char *usual_field(const Source *source) {
    const Layout *layout = &source->layout;
    const bool is_flow = source->is_archive || layout->body_count > 0 || layout->grid_count > 1;
    if (find(layout, PART_FIELD, 0, "vorticity") || (is_flow && has_velocity(layout, 0)))
        return "vorticity";
    for (size_t k = 0; k < layout->part_count; k++)
        if (is_drawable(layout, &layout->parts[k]))
            return layout->parts[k].quantity;
    return NULL;
}

static Status refuse_field(const Layout *layout, const char *name, Error *error) {
    char names[MESSAGE_SIZE / 2] = "";
    for (size_t k = 0; k < layout->part_count; k++) {
        const size_t used = strlen(names);
        if (is_drawable(layout, &layout->parts[k]))
            snprintf(names + used, sizeof names - used, "%s%s", used ? ", " : "",
                     layout->parts[k].quantity);
    }
    if (!name || !*names)
        return BAD_INPUT(error, "the input holds no fields to draw");
    return BAD_INPUT(error, "there is no field '%s'. The stored ones are %s%s", name, names,
                     has_velocity(layout, 0) ? "; u and v also give speed and vorticity" : "");
}

Status snapshot_read_field(Snapshot snapshot, const char *name, size_t slice, Pool *pool,
                           LayeredField *field, Error *error) {
    const Layout *layout = &snapshot.source->layout;
    *field = (LayeredField){.name = name ? name : usual_field(snapshot.source),
                            .layers = POOL_NEW(pool, Layer, layout->grid_count + 1)};
    TRY(pool_check(pool, error));
    if (!field->name)
        return refuse_field(layout, NULL, error);
    for (size_t grid = 0; grid < layout->grid_count; grid++)
        TRY(add_layer(snapshot, grid, pool, field, error));
    field->has_grid = field->layer_count > 0;
    if (field->has_grid)
        return slice == 0 ? STATUS_OK
                          : BAD_INPUT(error, "%s is one plane. Leave out --slice", field->name);
    const Part *array = find(layout, PART_PLAIN, 0, field->name);
    if (!array || array->rows == 0)
        return refuse_field(layout, field->name, error);
    return add_array(snapshot, array, slice, pool, field, error);
}

Status snapshot_read_shift(Snapshot snapshot, Vec *shift, Error *error) {
    *shift = (Vec){0, 0};
    const Layout *layout = snapshot.source ? &snapshot.source->layout : NULL;
    const Part *part = layout ? layout_find(layout, PART_PLAIN, 0, "offset") : NULL;
    if (!part || part->rows != 2 || layout->grid_count == 0)
        return STATUS_OK;
    SCOPED_POOL(scratch);
    double *values;
    TRY(snapshot_read_part(snapshot, part, &scratch, &values, error));
    if (isfinite(values[0] + values[1]))
        *shift = (Vec){values[0], values[1]};
    return STATUS_OK;
}

Status snapshot_read_shape(Snapshot snapshot, const Layout *layout, size_t body, Pool *pool,
                           const double **points, Error *error) {
    const Part *part = snapshot.source ? layout_find(layout, PART_BODY, body, "position") : NULL;
    double *values = NULL;
    if (part)
        TRY(snapshot_read_part(snapshot, part, pool, &values, error));
    *points = values && isfinite(values[0]) ? values : layout->bodies[body].rest;
    return STATUS_OK;
}
