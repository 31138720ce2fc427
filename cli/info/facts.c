#include <float.h>
#include <sys/stat.h>

#include "cli/info/info.h"
#include "io/archive/archive.h"
#include "io/result.h"

static json_t *whole(size_t value) {
    return json_integer((json_int_t)value);
}

static json_t *texts(const char *const *list, size_t count) {
    json_t *array = json_array();
    for (size_t k = 0; k < count; k++)
        json_array_append_new(array, report_text(list[k]));
    return array;
}

static json_t *ends(const double *values, size_t count) {
    return count ? report_numbers((double[]){values[0], values[count - 1]}, 2) : json_null();
}

static json_t *shaped(const char *name, size_t rank, const size_t *shape) {
    json_t *sizes = json_array();
    for (size_t k = 0; k < rank; k++)
        json_array_append_new(sizes, whole(shape[k]));
    return json_pack("{so so}", "name", report_text(name), "shape", sizes);
}

static json_t *quantities(const Layout *layout, PartKind kind, size_t owner) {
    json_t *array = json_array();
    for (const Part *part = layout->parts; part < layout->parts + layout->part_count; part++)
        if (part->kind == kind && part->owner == owner)
            json_array_append_new(array, report_text(part->quantity));
    return array;
}

static void add_layout(json_t *facts, const Layout *layout) {
    json_t *grids = json_array(), *bodies = json_array(), *others = json_array();
    for (size_t k = 0; k < layout->grid_count; k++) {
        const LayoutGrid *grid = &layout->grids[k];
        json_array_append_new(grids,
                              json_pack("{so so so so so so}", "name", report_text(grid->name),
                                        "nx", whole(grid->nx), "ny", whole(grid->ny), "x",
                                        ends(grid->x, grid->nx), "y", ends(grid->y, grid->ny),
                                        "fields", quantities(layout, PART_FIELD, k)));
    }
    for (size_t k = 0; k < layout->body_count; k++) {
        const LayoutBody *body = &layout->bodies[k];
        json_array_append_new(bodies,
                              json_pack("{so ss so so}", "name", report_text(body->name), "type",
                                        body_type_name(body->type), "points", whole(body->points),
                                        "parts", quantities(layout, PART_BODY, k)));
    }
    for (const Part *part = layout->parts; part < layout->parts + layout->part_count; part++)
        if (part->kind == PART_PLAIN)
            json_array_append_new(others, shaped(part->name, part->rank, part->shape));
    json_object_update_new(facts, json_pack("{so so so so}", "values", whole(layout->rows), "grids",
                                            grids, "bodies", bodies, "other_parts", others));
}

static void add_origin(json_t *facts, const char *path, const char *format, int version,
                       const char *program, const char *command) {
    struct stat status;
    json_object_update_new(
        facts, json_pack("{so ss si so so so}", "file", report_text(path), "format", format,
                         "format_version", version, "program_version", report_text(program),
                         "command", report_text(command), "bytes",
                         stat(path, &status) == 0 ? json_integer(status.st_size) : json_null()));
}

static void add_archive(json_t *facts, const char *path, Archive *archive) {
    const ArchiveSummary *summary = archive_summary(archive);
    const Source *source = archive_source(archive);
    add_origin(facts, path, "ibfsi-archive", summary->format_version, summary->program_version,
               summary->command);
    json_object_update_new(
        facts,
        json_pack("{ss sb sb sb so so so so ss so so}", "state", run_state_name(summary->state),
                  "killed", summary->killed, "can_restart", summary->has_state, "checksums",
                  summary->has_checksums, "time", report_number(summary->time), "steps",
                  whole(summary->steps), "snapshots", whole(summary->snapshots), "snapshot_times",
                  ends(source->time, source->times), "precision",
                  source->rounding > DBL_EPSILON ? "single" : "double", "signals",
                  texts(summary->signals, summary->signal_count), "case",
                  report_text(summary->case_text)));
    add_layout(facts, &source->layout);
}

Status info_of_archive(const char *path, bool verify, json_t *facts, Notes *notes, Error *error) {
    Archive *archive;
    TRY(archive_open(path, &archive, error));
    add_archive(facts, path, archive);
    archive_note_writer(archive, notes);
    const Status status = verify ? archive_verify(archive, notes, error) : STATUS_OK;
    archive_close(archive);
    return status;
}

static Status add_arrays(json_t *facts, Result *result, Error *error) {
    json_t *arrays = json_array();
    json_object_set_new(facts, "arrays", arrays);
    size_t count;
    const char *const *names = result_array_names(result, &count);
    for (size_t k = 0; k < count; k++) {
        SCOPED_POOL(scratch);
        ResultArray array;
        TRY(result_read_array(result, names[k], &scratch, &array, error));
        json_t *entry = shaped(names[k], array.rank, array.shape);
        json_object_set_new(entry, "complex", json_boolean(array.is_complex));
        json_array_append_new(arrays, entry);
    }
    return STATUS_OK;
}

Status info_of_result(const char *path, bool verify, json_t *facts, Error *error) {
    Result *result;
    TRY(result_open(path, &result, error));
    add_origin(facts, path, "ibfsi-result", result_version(result),
               result_text(result, "program_version"), result_text(result, "command"));
    const Source *modes = result_modes(result), *base = result_base(result);
    size_t count;
    const char *const *inputs = result_inputs(result, &count);
    json_object_update_new(facts, json_pack("{ss so so so sb sb}", "state", "complete", "kind",
                                            report_text(result_text(result, "kind")), "inputs",
                                            texts(inputs, count), "modes",
                                            whole(modes ? modes->times : 0), "complex",
                                            modes && modes->is_complex, "has_base", base != NULL));
    add_layout(facts, modes ? &modes->layout : base ? &base->layout : &(Layout){0});
    Status status = add_arrays(facts, result, error);
    if (status == STATUS_OK && verify)
        status = result_verify(result, error);
    result_close(result);
    return status;
}
