/* From the user's words to the parts of a snapshot that are in the norm. */
#include "analysis/modal/norm.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/modal/lists.h"
#include "core/words.h"

enum { ROWS_AT_ONCE = 4096, LISTING_SIZE = 600 };

static bool is(const char *word, const char *other) {
    return word && strcasecmp(word, other) == 0;
}

/* How the mechanical energy weighs a part. */
static Weighing energy_weighing(const Layout *layout, const Part *part) {
    const char *quantity = part->quantity;
    if (part->kind == PART_FIELD)
        return is(quantity, "u") || is(quantity, "v") ? WEIGH_AREA : WEIGH_NOT;
    if (part->kind != PART_BODY)
        return WEIGH_NOT;
    const LayoutBody *body = &layout->bodies[part->owner];
    if (body->type == BODY_BEAM && is(quantity, "position") && body->line_rigid)
        return WEIGH_BENDING;
    if (body->type == BODY_BEAM && is(quantity, "velocity") && body->line_mass)
        return WEIGH_MASS;
    if (body->type != BODY_HINGED && body->type != BODY_FREE)
        return WEIGH_NOT;
    return is(quantity, "pose") ? WEIGH_SPRING : is(quantity, "rate") ? WEIGH_INERTIA : WEIGH_NOT;
}

static bool has_energy(const Source *source) {
    for (size_t k = 0; source->is_archive && k < source->layout.part_count; k++)
        if (energy_weighing(&source->layout, &source->layout.parts[k]) != WEIGH_NOT)
            return true;
    return false;
}

static Status choose_kind(const Source *source, const NormRequest *request, NormKind *kind,
                          Error *error) {
    const char *word = request->norm;
    /* A field that is named is weighed by area, whether or not u and v are stored beside it. */
    const bool has_weights = has_energy(source) || (source->is_archive && request->fields &&
                                                    source->layout.grid_count > 0);
    if (is(word, "energy") && !has_weights)
        return BAD_INPUT(error, "these data have no energy norm, which needs velocities on a grid "
                                "or a body. Give --weights, or make an archive with ibfsi-import");
    if (is(word, "plain") && source->weight)
        return BAD_INPUT(error, "--norm plain would ignore --weights. Keep one of them");
    *kind = source->weight                      ? NORM_WEIGHTED
            : has_weights && !is(word, "plain") ? NORM_ENERGY
                                                : NORM_PLAIN;
    return STATUS_OK;
}

static Status read_region(const Layout *layout, const char *text, Rectangle *box, Error *error) {
    *box = (Rectangle){{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    if (!text)
        return STATUS_OK;
    if (layout->grid_count == 0)
        return BAD_INPUT(error, "--region needs data on a grid, and these have none. Leave it out");
    double *const edges[] = {&box->low[0], &box->high[0], &box->low[1], &box->high[1]};
    char item[ITEM_SIZE];
    const char *cursor = text;
    bool sound = true;
    for (size_t k = 0; k < 4 && sound; k++)
        sound = list_next(&cursor, item) && words_number(item, edges[k]);
    if (sound && !list_next(&cursor, item) && box->low[0] < box->high[0] &&
        box->low[1] < box->high[1])
        return STATUS_OK;
    return BAD_INPUT(error, "--region needs X0,X1,Y0,Y1 with X0 < X1 and Y0 < Y1, not '%s'", text);
}

static Status unknown_field(const Layout *layout, const char *name, Error *error) {
    char listing[LISTING_SIZE] = "";
    for (size_t k = 0; k < layout->part_count; k++) {
        bool seen = false;
        for (size_t before = 0; before < k && !seen; before++)
            seen = is(layout->parts[before].quantity, layout->parts[k].quantity);
        const size_t used = strlen(listing);
        if (!seen)
            snprintf(listing + used, sizeof listing - used, "%s%s", used ? ", " : "",
                     layout->parts[k].quantity);
    }
    return BAD_INPUT(error, "--fields: the data have no '%s'. They have %s", name, listing);
}

static Status choose_fields(const Layout *layout, const char *list, bool *named, Error *error) {
    char item[ITEM_SIZE];
    while (list && list_next(&list, item)) {
        bool found = false;
        for (size_t k = 0; k < layout->part_count; k++)
            if (!strcmp(item, layout->parts[k].quantity) || !strcmp(item, layout->parts[k].name))
                found = named[k] = true;
        if (!found)
            return unknown_field(layout, item, error);
    }
    return STATUS_OK;
}

static Status choose_parts(Norm *norm, const NormRequest *request, const bool *levels,
                           Error *error) {
    SCOPED_POOL(scratch);
    const Layout *layout = &norm->source->layout;
    bool *named = POOL_NEW(&scratch, bool, layout->part_count);
    TRY(pool_check(&scratch, error));
    TRY(choose_fields(layout, request->fields, named, error));
    const bool only_state = has_energy(norm->source);
    for (size_t k = 0; k < layout->part_count; k++) {
        const Part *part = &layout->parts[k];
        const Weighing natural = energy_weighing(layout, part);
        const bool on_grid = part->kind == PART_FIELD;
        if (is(request->state, part->kind == PART_BODY ? "fluid" : "structure") ||
            (on_grid && !levels[part->owner]) ||
            (request->fields ? !named[k] : only_state && natural == WEIGH_NOT))
            continue;
        norm->weighing[k] = norm->kind != NORM_ENERGY ? WEIGH_AS_GIVEN
                            : on_grid                 ? WEIGH_AREA
                                                      : natural;
        if (norm->weighing[k] == WEIGH_NOT && request->fields && part->kind == PART_BODY &&
            (is(part->quantity, "position") || is(part->quantity, "velocity")))
            continue; /* a rigid body's energy is in its pose and rate */
        if (norm->weighing[k] == WEIGH_NOT)
            return BAD_INPUT(error, "%s has no energy. Add --norm plain to analyse it", part->name);
    }
    return STATUS_OK;
}

static Status count_rows(Norm *norm, Error *error) {
    const Layout *layout = &norm->source->layout;
    for (size_t k = 0; k < layout->part_count; k++) {
        SCOPED_POOL(scratch);
        const Part *part = &layout->parts[k];
        const size_t step = norm->weighing[k] == WEIGH_BENDING ? part->rows : ROWS_AT_ONCE;
        double *root = POOL_NEW(&scratch, double, step);
        TRY(pool_check(&scratch, error));
        for (size_t done = 0; done < part->rows; done += step) {
            const Span rows = {part->first + done, size_min(step, part->rows - done)};
            norm->rows += norm_roots(norm, k, rows, root);
        }
        if (norm->weighing[k] == WEIGH_BENDING)
            norm->roughness += norm_bending_roughness(&layout->bodies[part->owner], root);
    }
    if (norm->rows == 0)
        return BAD_INPUT(error, "no value of the data is left in the norm. Widen --state, "
                                "--levels, --fields or --region");
    return STATUS_OK;
}

static const char *describe(const Norm *norm, const NormRequest *request, Pool *pool) {
    const char *text = pool_format(pool, "%s norm on %zu value%s", norm_name(norm->kind),
                                   norm->rows, norm->rows == 1 ? "" : "s");
    const char *const limits[][2] = {{"state", request->state},
                                     {"levels", request->levels},
                                     {"fields", request->fields},
                                     {"region", request->region}};
    for (size_t k = 0; k < sizeof limits / sizeof *limits && text; k++)
        if (limits[k][1])
            text = pool_format(pool, "%s; %s %s", text, limits[k][0], limits[k][1]);
    return text;
}

Status norm_create(const Source *source, const NormRequest *request, Pool *pool, Norm *norm,
                   Error *error) {
    const Layout *layout = &source->layout;
    *norm = (Norm){.source = source,
                   .weighing = POOL_NEW(pool, Weighing, layout->part_count),
                   .covers = POOL_NEW(pool, Cover, layout->grid_count)};
    bool *levels = POOL_NEW(pool, bool, layout->grid_count);
    TRY(pool_check(pool, error));
    TRY(choose_kind(source, request, &norm->kind, error));
    if (request->levels && layout->grid_count == 0)
        return BAD_INPUT(error, "--levels needs data on grids, and these have none. Leave it out");
    TRY(list_choose(request->levels, "--levels", 0, layout->grid_count, levels, error));
    Rectangle window;
    TRY(read_region(layout, request->region, &window, error));
    for (size_t k = 0; k < layout->grid_count; k++)
        TRY(area_cover(layout, levels, k, window, pool, &norm->covers[k], error));
    TRY(choose_parts(norm, request, levels, error));
    TRY(count_rows(norm, error));
    norm->description = describe(norm, request, pool);
    return pool_check(pool, error);
}

/* A velocity that the grids do not hold, or null. */
static const char *missing_velocity(const Layout *layout) {
    bool has_u = false, has_v = false, has_field = false;
    for (size_t k = 0; k < layout->part_count; k++) {
        const Part *part = &layout->parts[k];
        has_field |= part->kind == PART_FIELD;
        has_u |= part->kind == PART_FIELD && is(part->quantity, "u");
        has_v |= part->kind == PART_FIELD && is(part->quantity, "v");
    }
    if (!has_field || (has_u && has_v))
        return NULL;
    return has_u ? "v" : has_v ? "u" : "u and v";
}

void norm_add_notes(const Norm *norm, const NormRequest *request, Notes *notes) {
    const Layout *layout = &norm->source->layout;
    if (!norm->source->is_archive || is(request->state, "structure"))
        return;
    const char *missing = request->fields ? NULL : missing_velocity(layout);
    if (missing && norm->kind == NORM_ENERGY)
        notes_add(notes,
                  "warning: the archive holds no %s, so the norm lacks that part of the fluid's "
                  "energy. To measure other fields, name them, as with --fields vorticity",
                  missing);
    else if (missing && norm->kind == NORM_PLAIN && !request->norm && layout->grid_count > 1)
        notes_add(notes, "warning: the archive holds no u and v, so the norm is plain: large and "
                         "small cells count alike, and nested grids twice. To weigh a field by "
                         "area, name it, as with --fields vorticity");
    if (layout->grid_count > 0 && layout_find(layout, PART_PLAIN, 0, "offset"))
        notes_add(notes, "the grid follows a body, so modes and --region lie in the grid's frame. "
                         "The path along which it drifts is not in the energy norm, and a "
                         "reconstruction does not keep it");
}
