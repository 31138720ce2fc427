/* An XDMF file holds no data. It points into an HDF5 file by a relative path. */
#include <errno.h>
#include <float.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <jansson.h>

#include "io/archive/archive.h"
#include "io/export/scene.h"

/* The absolute path with links followed in its folders only, so that a link to the data, which
 * moves with the XDMF file, stays a link. */
static Status absolute(const char *path, Pool *pool, const char **result, Error *error) {
    char *folder = pool_format(pool, "%s", path), *name = pool_format(pool, "%s", path),
         real[PATH_MAX];
    TRY(pool_check(pool, error));
    if (!realpath(dirname(folder), real))
        return BAD_INPUT(error, "cannot reach the folder of %s: %s", path, strerror(errno));
    *result = pool_format(pool, "%s/%s", strcmp(real, "/") == 0 ? "" : real, basename(name));
    return pool_check(pool, error);
}

static Status relative(const char *data, const char *output, Pool *pool, const char **path,
                       Error *error) {
    const char *to, *from;
    TRY(absolute(data, pool, &to, error));
    TRY(absolute(output, pool, &from, error));
    size_t shared = 0;
    for (size_t k = 0; to[k] && to[k] == from[k]; k++)
        shared = to[k] == '/' ? k + 1 : shared;
    *path = pool_format(pool, "%s%s", strchr(from + shared, '/') ? "" : "./", to + shared);
    for (const char *letter = from + shared; *path && *letter; letter++)
        if (*letter == '/')
            *path = pool_format(pool, "../%s", *path);
    return pool_check(pool, error);
}

/* XML has no way to write control characters or bytes that are not UTF-8. */
static Status check_text(const char *text, Error *error) {
    json_t *as_utf8 = json_string(text);
    bool is_text = as_utf8 != NULL;
    json_decref(as_utf8);
    for (const char *letter = text; *letter; letter++)
        is_text = is_text && (unsigned char)*letter >= ' ';
    return is_text ? STATUS_OK
                   : BAD_INPUT(
                         error,
                         "XDMF cannot hold the name '%s', which is not printable UTF-8. Rename it",
                         text);
}

static Status point_at(const char *data, const char *output, Pool *pool, Scene *scene,
                       Error *error) {
    TRY(relative(data, output, pool, &scene->data, error));
    if (strpbrk(scene->data, ":\""))
        return BAD_INPUT(
            error, "XDMF cannot point into %s, whose path has a colon or a double quote. Rename it",
            scene->data);
    return check_text(scene->data, error);
}

static Status write_scene(const ExportRequest *request, const Scene *scene, Error *error) {
    for (size_t k = 0; k < scene->layout.part_count; k++)
        TRY(check_text(scene->layout.parts[k].name, error));
    return export_text(request, scene_print_xdmf, scene, error);
}

static Status show_archive(const ExportRequest *request, Source *source, Pool *pool, Exported *done,
                           Error *error) {
    const Layout *layout = &source->layout;
    Scene scene = {.layout = *layout,
                   .stored = source->times,
                   .time = source->time,
                   .precision = source->rounding > DBL_EPSILON ? sizeof(float) : sizeof(double)};
    if (layout->grid_count + layout->body_count == 0)
        return BAD_INPUT(error,
                         "%s has no grid and no body to show. Export its signals with -o FILE.csv",
                         request->input);
    TRY(export_window(request, source->time, source->times, "snapshots", &scene.shown, error));
    const Part *offset = layout_find(layout, PART_PLAIN, 0, "offset");
    if (offset && offset->rows == 2) {
        double *shifts = POOL_NEW(pool, double, 2 * source->times);
        TRY(pool_check(pool, error));
        TRY(source->read(source, (Span){offset->first, 2}, scene.shown,
                         shifts + 2 * scene.shown.first, 2, error));
        scene.offset = shifts;
    }
    *done = (Exported){scene.shown.count, "snapshots", request->input};
    TRY(point_at(request->input, request->output, pool, &scene, error));
    return write_scene(request, &scene, error);
}

static Status show_result(const ExportRequest *request, Result *result, Pool *pool, Exported *done,
                          Error *error) {
    const char *data = pool_format(pool, "%s.h5", request->output);
    TRY(pool_check(pool, error));
    Scene scene = {0};
    TRY(point_at(data, request->output, pool, &scene, error));
    TRY(scene_of_modes(request, result, data, pool, &scene, error));
    *done = (Exported){result_modes(result) ? result_modes(result)->times : 0, "modes", data};
    return write_scene(request, &scene, error);
}

Status export_xdmf(const ExportRequest *request, Pool *pool, Exported *done, Notes *notes,
                   Error *error) {
    Status status;
    if (result_recognise(request->input)) {
        Result *result;
        TRY(result_open(request->input, &result, error));
        status = show_result(request, result, pool, done, error);
        result_close(result);
    } else {
        Archive *archive;
        TRY(archive_open(request->input, &archive, error));
        archive_note_writer(archive, notes);
        status = show_archive(request, archive_source(archive), pool, done, error);
        archive_close(archive);
    }
    return status;
}
