#include "io/import/flow.h"

#include "io/foreign/names.h"

static const Part *find_role(const Layout *layout, Role role) {
    for (size_t k = 0; k < layout->part_count; k++)
        if (name_role(layout->parts[k].quantity) == role)
            return &layout->parts[k];
    return NULL;
}

static Status find_velocity(const Foreign *foreign, Flow *flow, Notes *notes, Error *error) {
    const Layout *layout = &foreign->source.layout;
    const Part *u = find_role(layout, ROLE_U), *v = find_role(layout, ROLE_V);
    if (!u && !v && layout->part_count == 2) {
        u = &layout->parts[0];
        v = &layout->parts[1];
    }
    Phrase others = {0};
    for (const Part *part = layout->parts; part < layout->parts + layout->part_count; part++)
        if (!u || !v || (part != u && part != v))
            phrase_item(&others, 24, "%s", part->quantity);
    if (!u || !v)
        return BAD_INPUT(error,
                         "%s: which fields are the two velocities is unclear among: %s. Give "
                         "--variable for u and then for v",
                         foreign->name, others.text);
    notes_add(notes, "u is %s and v is %s%s%s", u->quantity, v->quantity,
              others.items ? "; not imported: " : "", others.text);
    flow->u = u->first;
    flow->v = v->first;
    return STATUS_OK;
}

static const double *place_axis(const double *axis, size_t count, double scale, double origin,
                                Pool *pool) {
    double *placed = POOL_NEW(pool, double, count);
    for (size_t k = 0; placed && k < count; k++)
        placed[k] = origin + scale * axis[k];
    return placed;
}

Status flow_find(const Foreign *foreign, const ImportPlan *plan, Pool *pool, Flow *flow,
                 Notes *notes, Error *error) {
    const Source *source = &foreign->source;
    if (source->layout.grid_count == 0 || source->is_complex)
        return BAD_INPUT(error,
                         "%s does not hold real fields on a plane rectangular grid, as an "
                         "archive does. Interpolate them to one, or analyse the files as they "
                         "are, with --weights",
                         foreign->name);
    if (foreign->has_coordinates == (plan->spacing > 0))
        return BAD_INPUT(
            error, "%s has %s", foreign->name,
            foreign->has_coordinates
                ? "coordinates of its own. Leave out --spacing; --length-scale changes their unit"
                : "no coordinates. Give --spacing, or add x and y to the file");
    const LayoutGrid *grid = &source->layout.grids[0];
    const double scale = plan->length_scale * (foreign->has_coordinates ? 1 : plan->spacing);
    const Vec origin = vec_scale(plan->length_scale, plan->origin);
    *flow = (Flow){.grid = {"level0", grid->nx, grid->ny,
                            place_axis(grid->x, grid->nx, scale, origin.x, pool),
                            place_axis(grid->y, grid->ny, scale, origin.y, pool)},
                   .dropped = source->dropped};
    TRY(pool_check(pool, error));
    return find_velocity(foreign, flow, notes, error);
}

/* The slope at node k of `count`, whose value is in `row` and whose neighbours are `pitch` away. */
static double slope(const Flow *flow, const double *snapshot, size_t row, size_t pitch,
                    const double *axis, size_t k, size_t count) {
    const bool *dropped = flow->dropped;
    if (dropped && dropped[row])
        return 0;
    const bool has_back = k > 0 && !(dropped && dropped[row - pitch]);
    const bool has_ahead = k + 1 < count && !(dropped && dropped[row + pitch]);
    const double back = has_back ? axis[k] - axis[k - 1] : 0,
                 ahead = has_ahead ? axis[k + 1] - axis[k] : 0;
    const double behind = has_back ? (snapshot[row] - snapshot[row - pitch]) / back : 0;
    const double before = has_ahead ? (snapshot[row + pitch] - snapshot[row]) / ahead : 0;
    return has_back && has_ahead ? (ahead * behind + back * before) / (back + ahead)
                                 : behind + before;
}

void flow_vorticity(const Flow *flow, const double *snapshot, double *vorticity) {
    const LayoutGrid *grid = &flow->grid;
    for (size_t j = 0, node = 0; j < grid->ny; j++)
        for (size_t i = 0; i < grid->nx; i++, node++)
            vorticity[node] = slope(flow, snapshot, flow->v + node, 1, grid->x, i, grid->nx) -
                              slope(flow, snapshot, flow->u + node, grid->nx, grid->y, j, grid->ny);
}
