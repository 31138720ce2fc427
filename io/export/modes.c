/* The modes of a result as a scene. */
#include <string.h>

#include "io/archive/format.h"
#include "io/export/scene.h"

typedef enum { TAKE_REAL, TAKE_IMAGINARY, TAKE_SHAPE } Take;

/* Where a part of the scene comes from. */
typedef struct {
    const Part *part;
    Take take;
} Recipe;

typedef struct {
    Source *modes, *base; /* either may be null */
    Scene *scene;
    Recipe *recipes;
} Conversion;

static bool is_position(const Part *part) {
    return part->kind == PART_BODY && strcmp(part->quantity, "position") == 0;
}

static Status add(Conversion *work, const Part *part, Take take, Pool *pool, Error *error) {
    const bool is_complex = work->modes && work->modes->is_complex;
    const char *stem = is_position(part) ? "displacement" : part->quantity;
    const char *suffix = !is_complex ? "" : take == TAKE_REAL ? "_real" : "_imag";
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%.58s%s", stem, suffix);
    Layout *layout = &work->scene->layout;
    work->recipes[layout->part_count] = (Recipe){part, take};
    return layout_add_quantity(layout, pool, part->kind, part->owner,
                               take == TAKE_SHAPE ? "position" : name, error);
}

static Status plan(Conversion *work, Pool *pool, Error *error) {
    const Layout *given = work->modes ? &work->modes->layout : &work->base->layout;
    work->scene->layout = (Layout){given->grid_count, given->body_count, .grids = given->grids,
                                   .bodies = given->bodies};
    work->recipes = POOL_NEW(pool, Recipe, 3 * given->part_count);
    TRY(pool_check(pool, error));
    for (const Part *part = given->parts; part < given->parts + given->part_count; part++) {
        if (part->kind == PART_PLAIN || part->rank != 2)
            continue;
        if (is_position(part) && (work->base || given->bodies[part->owner].rest))
            TRY(add(work, part, TAKE_SHAPE, pool, error));
        TRY(add(work, part, TAKE_REAL, pool, error));
        if (work->modes && work->modes->is_complex)
            TRY(add(work, part, TAKE_IMAGINARY, pool, error));
    }
    return STATUS_OK;
}

/* Mode `number`, or for 0 the base. `values` has room for the part as complex numbers. */
static Status cook(const Conversion *work, Recipe recipe, size_t number, double *values,
                   Error *error) {
    const Part *part = recipe.part;
    const Span rows = {part->first, part->rows};
    if (recipe.take == TAKE_SHAPE && !work->base) {
        memcpy(values, work->scene->layout.bodies[part->owner].rest, rows.count * sizeof *values);
        return STATUS_OK;
    }
    if (recipe.take == TAKE_SHAPE ||
        (number == 0 && recipe.take == TAKE_REAL && !is_position(part)))
        return work->base->read(work->base, rows, (Span){0, 1}, values, rows.count, error);
    if (number == 0 || !work->modes) {
        memset(values, 0, rows.count * sizeof *values);
        return STATUS_OK;
    }
    TRY(work->modes->read(work->modes, rows, (Span){number - 1, 1}, values, rows.count, error));
    for (size_t k = 0; work->modes->is_complex && k < rows.count; k++)
        values[k] = values[2 * k + (recipe.take == TAKE_IMAGINARY)];
    return STATUS_OK;
}

static Status write_parts(const Conversion *work, hid_t file, const char *name, Error *error) {
    const Scene *scene = work->scene;
    for (size_t k = 0; k < scene->layout.part_count; k++) {
        SCOPED_POOL(scratch);
        const Part *part = &scene->layout.parts[k];
        const char *path = place_part(&SNAPSHOT_PLACE, &scene->layout, part, &scratch);
        double *values = POOL_NEW(&scratch, double, 2 * part->rows);
        TRY(pool_check(&scratch, error));
        const HdfShape shape = place_shape(part, scene->stored);
        SCOPED_HDF(dataset) = hdf_create_dataset(file, path, H5T_NATIVE_DOUBLE, &shape, NULL);
        for (size_t t = 0; t < scene->stored; t++) {
            TRY(cook(work, work->recipes[k], (size_t)scene->time[t], values, error));
            if (!hdf_write_block(dataset, H5T_NATIVE_DOUBLE, (Span){0, part->rows}, (Span){t, 1},
                                 values, 0))
                return UNWRITTEN(error, name, path);
        }
    }
    return STATUS_OK;
}

static Status write_file(const Conversion *work, Claim *claim, const char *command, Error *error) {
    const Layout *layout = &work->scene->layout;
    const size_t bytes =
        work->scene->stored * layout->rows * sizeof(double) + 2 * layout->part_count * FORMAT_PAGE;
    SCOPED_HDF(file) = H5I_INVALID_HID;
    TRY(format_create(claim, EXPORT_FORMAT, command, bytes, &file, error));
    TRY(write_parts(work, file, claim->name, error));
    TRY(format_close(&file, claim->name, error));
    return claim_publish(claim, error);
}

Status scene_of_modes(const ExportRequest *request, Result *result, const char *path, Pool *pool,
                      Scene *scene, Error *error) {
    Conversion work = {result_modes(result), result_base(result), scene, NULL};
    if (work.modes || work.base)
        TRY(plan(&work, pool, error));
    if (scene->layout.part_count == 0)
        return BAD_INPUT(error,
                         "%s has no modes on a grid or a body. Export its arrays with -o FILE.csv",
                         request->input);
    const size_t first = work.base ? 0 : 1;
    scene->stored = (work.modes ? work.modes->times : 0) + 1 - first;
    double *time = POOL_NEW(pool, double, scene->stored);
    TRY(pool_check(pool, error));
    for (size_t t = 0; t < scene->stored; t++)
        time[t] = (double)(first + t);
    scene->time = time;
    scene->shown = (Span){0, scene->stored};
    scene->precision = sizeof(double);
    Claim claim;
    Status status = claim_new(path, request->force || format_is(path, EXPORT_FORMAT), pool, &claim,
                              NULL, error);
    if (status == STATUS_OK)
        status = write_file(&work, &claim, request->command, error);
    claim_release(&claim);
    return status;
}
