#include "io/input.h"

#include <string.h>

#include "io/archive/archive.h"
#include "io/foreign/foreign.h"
#include "io/foreign/table.h"

/* An archive has its own times, layout and norm, so these options would be ignored in silence. */
static Status check_archive_request(const char *path, const InputRequest *request, Error *error) {
    const char *option = request->time_column     ? "--time-column"
                         : request->dt > 0        ? "--dt"
                         : request->time_axis     ? "--time-axis"
                         : request_flags(request) ? "--valid-column"
                         : request->weights       ? "--weights"
                                                  : NULL;
    if (request->variable_count > 0)
        return BAD_INPUT(error,
                         "%s is an archive, and --variable is only for other data. Leave it "
                         "out; --help names the option that chooses fields",
                         path);
    if (option)
        return BAD_INPUT(error, "%s is an archive, and %s is only for other data. Leave it out",
                         path, option);
    return STATUS_OK;
}

static Status open_archive_source(const char *path, const InputRequest *request, Source **source,
                                  Notes *notes, Error *error) {
    TRY(check_archive_request(path, request, error));
    Archive *archive;
    TRY(archive_open(path, &archive, error));
    archive_note_writer(archive, notes);
    *source = archive_source(archive);
    const Layout *layout = &(*source)->layout;
    Phrase about = {0};
    if (layout->grid_count > 0)
        phrase_add(&about, "%zu grid%s of %zu x %zu, ", layout->grid_count,
                   plural(layout->grid_count), layout->grids[0].nx, layout->grids[0].ny);
    phrase_add(&about, "%zu %s", layout->body_count, layout->body_count == 1 ? "body" : "bodies");
    if ((*source)->times > 0) {
        phrase_add(&about, "; ");
        phrase_times(&about, (*source)->time, (*source)->times);
    } else {
        phrase_add(&about, "; its run is at t = %g, and snapshots start at the case's output.from",
                   archive_summary(archive)->time);
    }
    notes_add(notes, "read %s: %zu snapshot%s; %s", path, (*source)->times,
              plural((*source)->times), about.text);
    return STATUS_OK;
}

static Status refuse_case_file(const char *path, Error *error) {
    const char *dot = strrchr(path, '.');
    if (dot && strcmp(dot, ".ini") == 0)
        return BAD_INPUT(error,
                         "%s is named like a case file. Give the archive that ibfsi-run "
                         "makes of it",
                         path);
    return STATUS_OK;
}

Status input_open_source(const char *const *paths, size_t path_count, const InputRequest *request,
                         Source **source, Notes *notes, Error *error) {
    if (archive_recognise(paths[0])) {
        if (path_count > 1)
            return BAD_INPUT(
                error, "%s is an archive, which holds all its snapshots. Name it alone", paths[0]);
        return open_archive_source(paths[0], request, source, notes, error);
    }
    TRY(refuse_case_file(paths[0], error));
    Foreign *foreign;
    TRY(foreign_open(paths, path_count, request, &foreign, notes, error));
    *source = &foreign->source;
    return STATUS_OK;
}

static Status read_archive_signal(Archive *archive, const char *path, const char *signal,
                                  Pool *pool, Series *series, Notes *notes, Error *error) {
    const ArchiveSummary *summary = archive_summary(archive);
    Phrase about = {0};
    if (!signal && summary->signal_count != 1) {
        for (size_t k = 0; k < summary->signal_count; k++)
            phrase_item(&about, 48, "%s", summary->signals[k]);
        return BAD_INPUT(error, "%s has %zu signals. Give --signal one of: %s", path,
                         summary->signal_count, about.text);
    }
    TRY(archive_read_signal(archive, signal ? signal : summary->signals[0], pool, series, error));
    archive_note_writer(archive, notes);
    phrase_times(&about, series->time, series->count);
    notes_add(notes, "read %s: %zu sample%s of %s; %s", path, series->count, plural(series->count),
              series->name, about.text);
    return STATUS_OK;
}

/* A lone line of bare numbers can only be a signal that runs along it. */
static bool runs_along_lines(const Table *table, TimeAxis said) {
    if (said != TIME_AXIS_UNSAID)
        return said == TIME_AXIS_LAST;
    return table->rows == 1 && table->width > 1 && !table->columns[0].name;
}

static Status read_table(const char *path, const char *signal, const InputRequest *request,
                         Pool *pool, Table *table, Error *error) {
    const ArrayFormat *format;
    TRY(refuse_case_file(path, error));
    TRY(format_find(path, &format, error));
    if (!format) {
        TRY(table_read(path, pool, table, error));
        return runs_along_lines(table, request->time_axis) ? table_transpose(table, pool, error)
                                                           : STATUS_OK;
    }
    Store store = {.pool = pool, .path = path};
    Status status = store_open(&store, format, error);
    if (status == STATUS_OK)
        status = table_from_arrays(&store, signal, request, table, error);
    store_close(&store);
    return status;
}

/* --variable names the signal, or the matrix of which --signal numbers a column. */
static Status join_variable(const InputRequest *request, Pool *pool, const char **signal,
                            Error *error) {
    if (request->variable_count == 0)
        return STATUS_OK;
    const char *variable = request->variables[0];
    if (request->variable_count > 1)
        return BAD_INPUT(error, "a signal comes from one variable. Give --variable once");
    const bool is_whole = !*signal || strcmp(*signal, variable) == 0;
    *signal = is_whole ? variable : pool_format(pool, "%s:%s", variable, *signal);
    return pool_check(pool, error);
}

Status input_read_series(const char *path, const char *signal, const InputRequest *request,
                         Pool *pool, Series *series, Notes *notes, Error *error) {
    if (archive_recognise(path)) {
        TRY(check_archive_request(path, request, error));
        Archive *archive;
        TRY(archive_open(path, &archive, error));
        const Status status =
            read_archive_signal(archive, path, signal, pool, series, notes, error);
        archive_close(archive);
        return status;
    }
    SCOPED_POOL(scratch);
    Table table;
    TRY(join_variable(request, &scratch, &signal, error));
    TRY(read_table(path, signal, request, &scratch, &table, error));
    return table_series(&table, signal, request, pool, series, notes, error);
}
