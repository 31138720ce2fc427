/* Writes a layout, with the dimension scales that give xarray its named axes. NetCDF looks for a
 * scale only in a dataset's own group and those above it, so each group links to the first axis. */
#include <hdf5_hl.h>
#include <string.h>

#include "io/archive/format.h"

enum { HEADER_BYTES = 2048 };

size_t format_layout_bytes(const Layout *layout) {
    size_t bytes = 0;
    for (size_t k = 0; k < layout->grid_count; k++)
        bytes += 3 * FORMAT_PAGE + sizeof(double) * (layout->grids[k].nx + layout->grids[k].ny);
    for (size_t k = 0; k < layout->body_count; k++)
        bytes += 8 * FORMAT_PAGE + 6 * sizeof(double) * layout->bodies[k].points;
    for (size_t k = 0; k < layout->part_count; k++)
        bytes +=
            HEADER_BYTES * (layout->parts[k].kind == PART_PLAIN ? 1 + layout->parts[k].rank : 1);
    return bytes;
}

static bool attach(hid_t group, const char *path, size_t axis, const char *scale_path) {
    SCOPED_HDF(dataset) = H5Dopen2(group, path, H5P_DEFAULT);
    SCOPED_HDF(scale) = H5Dopen2(group, scale_path, H5P_DEFAULT);
    const char *slash = strrchr(scale_path, '/');
    if (H5DSis_scale(scale) == 0 && H5DSset_scale(scale, slash ? slash + 1 : scale_path) < 0)
        return false;
    return H5DSattach_scale(dataset, scale, (unsigned)axis) >= 0;
}

static bool link_axis(hid_t file, const char *group, const char *scale) {
    SCOPED_POOL(scratch);
    const char *link = place_member(group, strrchr(scale, '/') + 1, &scratch);
    return hdf_exists(file, link) || H5Lcreate_soft(place_member("", scale, &scratch), file, link,
                                                    H5P_DEFAULT, H5P_DEFAULT) >= 0;
}

bool format_name_axis(hid_t file, const char *path, const char *scale) {
    SCOPED_POOL(scratch);
    const char *group = pool_format(&scratch, "%.*s", (int)(strrchr(path, '/') - path), path);
    return group && link_axis(file, group, scale) && attach(file, path, 0, scale);
}

static bool put_doubles(hid_t group, const char *name, HdfShape shape, const double *values) {
    SCOPED_HDF(dataset) = hdf_create_dataset(group, name, H5T_NATIVE_DOUBLE, &shape, values);
    return dataset >= 0;
}

/* A scale that counts from 0, made when it is first needed. */
static bool attach_index(hid_t group, const char *path, size_t axis, const char *scale,
                         size_t count) {
    if (!hdf_exists(group, scale)) {
        SCOPED_POOL(scratch);
        int *index = POOL_NEW(&scratch, int, count);
        for (size_t k = 0; index && k < count; k++)
            index[k] = (int)k;
        SCOPED_HDF(dataset) =
            hdf_create_dataset(group, scale, H5T_NATIVE_INT, &(HdfShape){1, {count}}, index);
        if (!index || dataset < 0)
            return false;
    }
    return attach(group, path, axis, scale);
}

static hid_t open_or_create_group(hid_t file, const char *path) {
    return hdf_exists(file, path) ? H5Gopen2(file, path, H5P_DEFAULT)
                                  : hdf_create_group(file, path);
}

static bool write_grid(hid_t file, const char *path, const LayoutGrid *grid) {
    SCOPED_HDF(group) = open_or_create_group(file, path);
    return put_doubles(group, "x", (HdfShape){1, {grid->nx}}, grid->x) &&
           put_doubles(group, "y", (HdfShape){1, {grid->ny}}, grid->y);
}

static bool put_along_body(hid_t group, const char *name, size_t points, size_t rank,
                           const double *values) {
    return !values || (put_doubles(group, name, (HdfShape){rank, {points, 2}}, values) &&
                       attach_index(group, name, 0, "point", points) &&
                       (rank == 1 || attach_index(group, name, 1, "component", 2)));
}

static bool write_body(hid_t file, const char *path, const LayoutBody *body) {
    SCOPED_HDF(group) = open_or_create_group(file, path);
    const int closed = body->closed, points = (int)body->points;
    return hdf_put_text(group, ".", "type", body_type_name(body->type)) &&
           hdf_put_values(group, ".", "points", H5T_NATIVE_INT, 1, &points) &&
           hdf_put_values(group, ".", "closed", H5T_NATIVE_INT, 1, &closed) &&
           hdf_put_values(group, ".", "inertia", H5T_NATIVE_DOUBLE, 3, body->inertia) &&
           hdf_put_values(group, ".", "spring", H5T_NATIVE_DOUBLE, 3, body->spring) &&
           put_along_body(group, "rest", body->points, 2, body->rest) &&
           put_along_body(group, "length", body->points, 1, body->length) &&
           put_along_body(group, "line_mass", body->points, 1, body->line_mass) &&
           put_along_body(group, "line_rigid", body->points, 1, body->line_rigid);
}

static const char *scale_name(const Part *part, const char *link, size_t axis, Pool *pool) {
    if (part->kind == PART_FIELD)
        return axis == 0 ? "y" : "x";
    if (part->kind == PART_BODY)
        return part->rank == 1 ? "freedom" : axis == 0 ? "point" : "component";
    return pool_format(pool, "%s:%zu", link, axis + 1); /* no part's link has a colon */
}

static bool name_axes(hid_t file, const char *path, const Part *part, const char *first_axis) {
    SCOPED_POOL(scratch);
    const char *slash = strrchr(path, '/');
    const char *folder = slash ? pool_format(&scratch, "%.*s", (int)(slash - path), path) : NULL;
    if (!folder || !format_name_axis(file, path, first_axis))
        return false;
    SCOPED_HDF(group) = H5Gopen2(file, folder, H5P_DEFAULT);
    for (size_t k = 0; k < part->rank; k++) {
        const char *scale = scale_name(part, slash + 1, k, &scratch);
        if (!scale || !attach_index(group, slash + 1, k + 1, scale, part->shape[k]))
            return false;
    }
    return true;
}

bool format_write_layout(hid_t file, const Place *place, const Layout *layout) {
    SCOPED_POOL(scratch);
    const char **grids = POOL_NEW(&scratch, const char *, layout->grid_count);
    const char **bodies = POOL_NEW(&scratch, const char *, layout->body_count);
    const char **parts = POOL_NEW(&scratch, const char *, layout->part_count);
    bool ok = grids && bodies && parts;
    for (size_t k = 0; ok && k < layout->grid_count; k++) {
        grids[k] = layout->grids[k].name;
        ok = write_grid(file, place_grid(place, grids[k], &scratch), &layout->grids[k]);
    }
    for (size_t k = 0; ok && k < layout->body_count; k++) {
        bodies[k] = layout->bodies[k].name;
        ok = write_body(file, place_body(place, bodies[k], &scratch), &layout->bodies[k]);
    }
    const char *first_axis = place_axis(place, &scratch);
    for (size_t k = 0; ok && k < layout->part_count; k++) {
        parts[k] = place_part(place, layout, &layout->parts[k], &scratch);
        ok = name_axes(file, parts[k], &layout->parts[k], first_axis);
    }
    return ok && hdf_put_texts(file, place->fields, "grids", grids, layout->grid_count) &&
           hdf_put_texts(file, place->fields, "bodies", bodies, layout->body_count) &&
           hdf_put_texts(file, place->fields, "parts", parts, layout->part_count);
}
