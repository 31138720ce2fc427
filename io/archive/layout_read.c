/* Reads a layout: from the lists that ibfsi writes, or else from what the groups hold. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/archive/format.h"

typedef struct {
    hid_t file;
    const char *path;
    const Place *place;
    Pool *pool, *scratch;
    Layout *layout;
    Error *error;
} Reading;

/* The usual quantities in their usual order, then others by name with level2 before level10. */
static int compare_names(const void *a, const void *b) {
    static const char *const usual[] = {"u", "v", "vorticity", "position", "velocity", "stress"};
    const char *first = *(const char *const *)a, *second = *(const char *const *)b;
    for (size_t k = 0; k < sizeof usual / sizeof *usual; k++) {
        const int order = (strcmp(second, usual[k]) == 0) - (strcmp(first, usual[k]) == 0);
        if (order != 0)
            return order;
    }
    return strverscmp(first, second);
}

static Status list_sorted(Reading *in, const char *group, H5I_type_t kind, HdfTexts *names) {
    *names = (HdfTexts){0};
    if (!hdf_exists(in->file, group))
        return STATUS_OK;
    if (!hdf_list(in->file, group, kind, in->scratch, names))
        return DAMAGED(in->error, in->path, group);
    qsort((void *)names->text, names->count, sizeof *names->text, compare_names);
    return STATUS_OK;
}

static bool has_list(Reading *in, const char *list) {
    return H5Aexists_by_name(in->file, in->place->fields, list, H5P_DEFAULT) != 0;
}

static Status read_list(Reading *in, const char *list, HdfTexts *names) {
    if (!hdf_get_texts(in->file, in->place->fields, list, in->scratch, names))
        return DAMAGED(in->error, in->path, in->place->fields);
    return STATUS_OK;
}

static Status too_long(Reading *in, const char *name) {
    return BAD_INPUT(in->error, "%s: the name '%s' is longer than %d bytes. Shorten it", in->path,
                     name, NAME_SIZE - 1);
}

/* Finite values of the given shape, in which 0 stands for any size. */
static Status read_array(Reading *in, const char *path, HdfShape *shape, const double **values) {
    HdfShape found;
    *values = hdf_read_doubles(in->file, path, in->scratch, &found);
    bool sound = *values && found.rank == shape->rank && hdf_count(&found) > 0;
    for (size_t k = 0; sound && k < found.rank; k++)
        sound = shape->size[k] == 0 || shape->size[k] == found.size[k];
    for (size_t k = 0, count = hdf_count(&found); sound && k < count; k++)
        sound = isfinite((*values)[k]);
    *shape = found;
    return sound ? STATUS_OK : DAMAGED(in->error, in->path, path);
}

static Status read_grid(Reading *in, const char *name) {
    LayoutGrid grid = {0};
    snprintf(grid.name, sizeof grid.name, "%s", name);
    const char *group = place_grid(in->place, name, in->scratch);
    HdfShape x = {1, {0}}, y = {1, {0}};
    TRY(read_array(in, place_member(group, "x", in->scratch), &x, &grid.x));
    TRY(read_array(in, place_member(group, "y", in->scratch), &y, &grid.y));
    grid.nx = x.size[0];
    grid.ny = y.size[0];
    return layout_add_grid(in->layout, in->pool, &grid, in->error);
}

static size_t count_points(Reading *in, const char *group) {
    int points = 0;
    if (hdf_get_values(in->file, group, "points", H5T_NATIVE_INT, 1, &points))
        return points > 0 ? (size_t)points : 0;
    static const char *const holders[] = {"rest", "position", "velocity", "stress"};
    for (size_t k = 0; k < sizeof holders / sizeof *holders; k++) {
        SCOPED_HDF(dataset) =
            H5Dopen2(in->file, place_member(group, holders[k], in->scratch), H5P_DEFAULT);
        HdfShape shape;
        if (hdf_shape(dataset, &shape) && shape.rank >= 2)
            return shape.size[shape.rank - 2];
    }
    return 0;
}

static Status read_type(Reading *in, const char *group, LayoutBody *body) {
    const char *type = hdf_get_text(in->file, group, "type", in->scratch);
    if (!type) { /* the history has signals that only some bodies have */
        const char *signals = place_member("history", body->name, in->scratch);
        const bool bends = hdf_exists(in->file, place_member(signals, "tip_y", in->scratch));
        const bool moves = hdf_exists(in->file, place_member(signals, "angle", in->scratch));
        body->type = bends ? BODY_BEAM : moves ? BODY_MOVING : BODY_FIXED;
        return STATUS_OK;
    }
    for (body->type = 0; body->type < BODY_TYPES; body->type++)
        if (strcmp(type, body_type_name(body->type)) == 0)
            return STATUS_OK;
    return BAD_INPUT(in->error, "%s: %s has the unknown type '%s'. Use a newer release", in->path,
                     group, type);
}

static Status read_along_body(Reading *in, const char *group, const char *name, HdfShape shape,
                              const double **values) {
    const char *path = place_member(group, name, in->scratch);
    return hdf_exists(in->file, path) ? read_array(in, path, &shape, values) : STATUS_OK;
}

static bool read_optional(Reading *in, const char *group, const char *name, size_t count,
                          double *values) {
    return H5Aexists_by_name(in->file, group, name, H5P_DEFAULT) == 0 ||
           hdf_get_values(in->file, group, name, H5T_NATIVE_DOUBLE, count, values);
}

static Status read_body(Reading *in, const char *name) {
    const char *group = place_body(in->place, name, in->scratch);
    LayoutBody body = {.points = count_points(in, group)};
    snprintf(body.name, sizeof body.name, "%s", name);
    double closed = 0;
    if (body.points == 0 || !read_optional(in, group, "closed", 1, &closed) ||
        !read_optional(in, group, "inertia", 3, body.inertia) ||
        !read_optional(in, group, "spring", 3, body.spring))
        return DAMAGED(in->error, in->path, group);
    body.closed = closed != 0;
    TRY(read_type(in, group, &body));
    const HdfShape along = {1, {body.points}};
    TRY(read_along_body(in, group, "rest", (HdfShape){2, {body.points, 2}}, &body.rest));
    TRY(read_along_body(in, group, "length", along, &body.length));
    TRY(read_along_body(in, group, "line_mass", along, &body.line_mass));
    TRY(read_along_body(in, group, "line_rigid", along, &body.line_rigid));
    if ((body.line_mass || body.line_rigid) && !(body.rest && body.length))
        return BAD_INPUT(in->error,
                         "%s: %s has a mass or a stiffness, so it needs rest and length too",
                         in->path, group);
    return layout_add_body(in->layout, in->pool, &body, in->error);
}

static Status read_owners(Reading *in, const char *list, const char *group,
                          Status (*read_one)(Reading *in, const char *name)) {
    const bool is_listed = has_list(in, list);
    HdfTexts names;
    TRY(is_listed ? read_list(in, list, &names) : list_sorted(in, group, H5I_GROUP, &names));
    for (size_t k = 0; k < names.count; k++) {
        const char *found = names.text[k];
        if (!is_listed && strcmp(place_member(group, found, in->scratch), in->place->bodies) == 0)
            continue;
        char name[NAME_SIZE];
        if (is_listed ? strlen(found) >= NAME_SIZE : !place_name(found, name))
            return too_long(in, found);
        TRY(read_one(in, is_listed ? found : name));
    }
    return STATUS_OK;
}

/* The groups that hold parts: each grid, each body, and last that of the plain parts. */
typedef struct {
    PartKind kind;
    size_t owner;
    const char *path;
} Holder;

static Holder holder_at(Reading *in, size_t k) {
    const Layout *layout = in->layout;
    if (k < layout->grid_count)
        return (Holder){PART_FIELD, k, place_grid(in->place, layout->grids[k].name, in->scratch)};
    k -= layout->grid_count;
    if (k < layout->body_count)
        return (Holder){PART_BODY, k, place_body(in->place, layout->bodies[k].name, in->scratch)};
    return (Holder){PART_PLAIN, 0, in->place->fields};
}

static Status read_part(Reading *in, const Holder *holder, const char *link) {
    const char *path = place_member(holder->path, link, in->scratch);
    Part part = {.kind = holder->kind, .owner = holder->owner};
    if (!place_name(link, part.quantity))
        return too_long(in, link);
    SCOPED_HDF(dataset) = H5Dopen2(in->file, path, H5P_DEFAULT);
    HdfShape shape;
    if (!hdf_shape(dataset, &shape) || shape.rank < 1 || shape.rank > PART_RANK_MAX + 1)
        return DAMAGED(in->error, in->path, path);
    part.rank = shape.rank - 1;
    for (size_t k = 0; k < part.rank; k++)
        part.shape[k] = shape.size[k + 1];
    TRY(layout_add_part(in->layout, in->pool, &part, in->error));
    const HdfShape due = place_shape(&in->layout->parts[in->layout->part_count - 1], shape.size[0]);
    if (due.rank != shape.rank || memcmp(due.size, shape.size, due.rank * sizeof *due.size) != 0)
        return BAD_INPUT(in->error,
                         "%s: the shape of %s does not fit its grid or body. A field is [n, ny, "
                         "nx], and a body's part [n, points, 2]",
                         in->path, path);
    return STATUS_OK;
}

static Status read_listed_parts(Reading *in, const Holder *holders, size_t count) {
    HdfTexts paths;
    TRY(read_list(in, "parts", &paths));
    for (size_t p = 0; p < paths.count; p++) {
        const char *path = paths.text[p], *slash = strrchr(path, '/');
        const size_t length = slash ? (size_t)(slash - path) : 0;
        size_t k = 0;
        while (k < count &&
               (strlen(holders[k].path) != length || memcmp(holders[k].path, path, length) != 0))
            k++;
        if (k == count)
            return DAMAGED(in->error, in->path, path);
        TRY(read_part(in, &holders[k], path + length + 1));
    }
    return STATUS_OK;
}

static Status find_parts(Reading *in, const Holder *holders, size_t count) {
    for (size_t k = 0; k < count; k++) {
        HdfTexts links;
        TRY(list_sorted(in, holders[k].path, H5I_DATASET, &links));
        for (size_t p = 0; p < links.count; p++)
            if (!place_is_reserved(holders[k].kind, links.text[p]) && !strchr(links.text[p], ':'))
                TRY(read_part(in, &holders[k], links.text[p]));
    }
    return STATUS_OK;
}

Status format_read_layout(hid_t file, const char *path, const Place *place, Pool *pool,
                          Layout *layout, Error *error) {
    SCOPED_POOL(scratch);
    Reading in = {file, path, place, pool, &scratch, layout, error};
    if (!hdf_exists(file, place->fields))
        return STATUS_OK;
    TRY(read_owners(&in, "grids", place->fields, read_grid));
    TRY(read_owners(&in, "bodies", place->bodies, read_body));
    const size_t count = layout->grid_count + layout->body_count + 1;
    Holder *holders = POOL_NEW(&scratch, Holder, count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < count; k++)
        holders[k] = holder_at(&in, k);
    return (has_list(&in, "parts") ? read_listed_parts : find_parts)(&in, holders, count);
}
