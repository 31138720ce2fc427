/* Signals of an archive, or arrays of a result, as the columns of an RFC 4180 file. */
#include <string.h>

#include "io/archive/archive.h"
#include "io/export/output.h"
#include "io/result.h"

/* Values that make `width` columns, or twice as many if they are complex. */
typedef struct {
    const char *name;
    const double *values;
    size_t width;
    bool is_numbered, is_complex;
} Columns;

typedef struct {
    Columns *groups;
    size_t count;
    Span rows;
} Sheet;

static void print_name(FILE *out, const char *name, size_t number, const char *suffix) {
    const bool is_quoted = strpbrk(name, ",\"\r\n");
    fputs(is_quoted ? "\"" : "", out);
    if (*name && strchr("=+-@\t\r", *name))
        fputc('\'', out); /* or a spreadsheet would take it for a formula */
    for (; *name; name++)
        fprintf(out, *name == '"' ? "\"%c" : "%c", *name);
    if (number > 0)
        fprintf(out, "_%zu", number);
    fprintf(out, "%s%s", suffix, is_quoted ? "\"" : "");
}

static size_t cells(const Columns *group) {
    return group->width * (group->is_complex ? 2 : 1);
}

static void print_header(FILE *out, const Sheet *sheet) {
    const char *separator = "";
    for (const Columns *group = sheet->groups; group < sheet->groups + sheet->count; group++) {
        for (size_t k = 0; k < cells(group); k++, separator = ",") {
            fputs(separator, out);
            print_name(out, group->name,
                       group->is_numbered ? 1 + (group->is_complex ? k / 2 : k) : 0,
                       !group->is_complex ? ""
                       : k % 2            ? "_imag"
                                          : "_real");
        }
    }
    fputc('\n', out);
}

static void print_sheet(FILE *out, const void *content) {
    const Sheet *sheet = content;
    print_header(out, sheet);
    for (size_t row = sheet->rows.first; row < sheet->rows.first + sheet->rows.count; row++) {
        const char *separator = "";
        for (const Columns *group = sheet->groups; group < sheet->groups + sheet->count; group++) {
            for (size_t k = 0; k < cells(group); k++, separator = ",") {
                fputs(separator, out);
                export_number(out, group->values[row * cells(group) + k]);
            }
        }
        fputc('\n', out);
    }
}

static Status gather_signals(const ExportRequest *request, Archive *archive, Pool *pool,
                             Sheet *sheet, Error *error) {
    const ArchiveSummary *summary = archive_summary(archive);
    const char *const *names = request->signal_count ? request->signals : summary->signals;
    const size_t count = request->signal_count ? request->signal_count : summary->signal_count;
    if (count == 0)
        return BAD_INPUT(error, "%s has no signals. Export its snapshots with -o FILE.xmf",
                         request->input);
    sheet->groups = POOL_NEW(pool, Columns, count + 1);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++) {
        SCOPED_POOL(scratch); /* each signal comes with its own copy of the times */
        Series series;
        TRY(archive_read_signal(archive, names[k], &scratch, &series, error));
        if (k == 0) {
            TRY(export_window(request, series.time, series.count, "steps", &sheet->rows, error));
            sheet->groups[sheet->count++] = (Columns){
                "time", pool_copy(pool, series.time, series.count, sizeof(double)), .width = 1};
        }
        sheet->groups[sheet->count++] =
            (Columns){pool_format(pool, "%s", names[k]),
                      pool_copy(pool, series.value, series.count, sizeof(double)), .width = 1};
    }
    return pool_check(pool, error);
}

/* Without a choice: the arrays with one value for each mode; with no modes, those like the first.
 */
static Status gather_arrays(const ExportRequest *request, Result *result, Pool *pool, Sheet *sheet,
                            Notes *notes, Error *error) {
    const bool is_chosen = request->signal_count > 0;
    size_t count = request->signal_count;
    const char *const *names = is_chosen ? request->signals : result_array_names(result, &count);
    sheet->groups = POOL_NEW(pool, Columns, count);
    TRY(pool_check(pool, error));
    if (!is_chosen && result_modes(result))
        sheet->rows.count = result_modes(result)->times;
    Error others = {{0}};
    for (size_t k = 0; k < count; k++) {
        ResultArray array;
        TRY(result_read_array(result, names[k], pool, &array, error));
        const size_t rows = array.rank > 0 ? array.shape[0] : 1;
        const bool fits = array.count > 0 && (is_chosen || array.rank == 1) &&
                          (sheet->rows.count == 0 || rows == sheet->rows.count);
        if (!fits && is_chosen)
            return BAD_INPUT(error,
                             "%s has %zu rows, and the arrays before it have %zu. Export it alone",
                             names[k], rows, sheet->rows.count);
        if (!fits) {
            error_format(&others, "%s%s%s", others.message, *others.message ? ", " : "", names[k]);
            continue;
        }
        sheet->rows.count = rows;
        sheet->groups[sheet->count++] =
            (Columns){pool_format(pool, "%s", names[k]), array.values, array.count / rows,
                      array.rank > 1, array.is_complex};
    }
    if (sheet->count == 0)
        return BAD_INPUT(error, "choose arrays of %s with --signal: %s", request->input,
                         *others.message ? others.message : "it has none");
    if (*others.message)
        notes_add(notes, "arrays of other shapes are left out; --signal exports them: %s",
                  others.message);
    return pool_check(pool, error);
}

static Status gather(const ExportRequest *request, Pool *pool, Sheet *sheet, Notes *notes,
                     Error *error) {
    Status status;
    if (result_recognise(request->input)) {
        Result *result;
        TRY(result_open(request->input, &result, error));
        status = gather_arrays(request, result, pool, sheet, notes, error);
        result_close(result);
    } else {
        Archive *archive;
        TRY(archive_open(request->input, &archive, error));
        archive_note_writer(archive, notes);
        status = gather_signals(request, archive, pool, sheet, error);
        archive_close(archive);
    }
    return status;
}

Status export_csv(const ExportRequest *request, Pool *pool, Exported *done, Notes *notes,
                  Error *error) {
    Sheet sheet = {0};
    TRY(gather(request, pool, &sheet, notes, error));
    *done = (Exported){sheet.rows.count, "rows", NULL};
    return export_text(request, print_sheet, &sheet, error);
}
