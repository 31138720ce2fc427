/* The headers of programs that say more than the names of columns. A new one is a function and a
 * row of PROGRAMS. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/foreign/sheet.h"

/* What follows `KEY =` in a header, or null. */
static const char *value_of(const char *header, const char *key) {
    for (const char *at = header; (at = strcasestr(at, key)); at++) {
        const char *after = at + strlen(key) + strspn(at + strlen(key), " \t");
        if (*after == '=' && (at == header || !isalnum((unsigned char)at[-1])))
            return after + 1 + strspn(after + 1, " \t");
    }
    return NULL;
}

static double number_at(const char *text) {
    return text ? cell_read((Slice){text, text + strcspn(text, " \t\n,")}).value : NAN;
}

static bool starts_with(const char *text, const char *prefix) {
    return text && strncasecmp(text, prefix, strlen(prefix)) == 0;
}

static void rename_columns(Table *table, const char *const *names) {
    for (size_t c = 0; c < table->width && names[c]; c++)
        table->columns[c] = (Column){.name = names[c]};
}

static const char *find_zone(const char *header) {
    for (const char *at = header; (at = strcasestr(at, "ZONE")); at++)
        if ((at == header || strchr(" \t\n,", at[-1])) && strchr(" \t\n,", at[4]))
            return at;
    return NULL;
}

static bool is_tecplot(const char *header, const Table *table) {
    (void)table;
    const char *zone = find_zone(header);
    return value_of(header, "VARIABLES") || (zone && value_of(zone, "I"));
}

/* The list ends at the next keyword. Returns its length. */
static size_t read_variables(const char *at, Pool *pool, Table *table) {
    for (size_t count = 0;; count++) {
        at += strspn(at, " \t\n,");
        const bool is_quoted = *at == '"' || *at == '\'';
        const size_t length =
            is_quoted ? (size_t)(strchrnul(at + 1, *at) - at - 1) : strcspn(at, " \t\n,=");
        const bool is_keyword = at[length + strspn(at + length, " \t")] == '=' || *at == '#' ||
                                starts_with(at, "DATASETAUXDATA") ||
                                (length == 4 && starts_with(at, "ZONE"));
        if (!is_quoted && (length == 0 || is_keyword))
            return count;
        at += is_quoted;
        if (count < table->width)
            table->columns[count] = (Column){.name = name_copy(pool, at, length)};
        at += length + (is_quoted && at[length]);
    }
}

static Status read_tecplot(const char *header, const Sheet *sheet, Pool *pool, Table *table,
                           Error *error) {
    const char *zone = find_zone(header), *variables = value_of(header, "VARIABLES");
    zone = zone ? zone : "";
    const char *form = value_of(zone, "F"), *type = value_of(zone, "ZONETYPE");
    if (starts_with(form, "BLOCK") || starts_with(value_of(zone, "DATAPACKING"), "BLOCK") ||
        starts_with(form, "FE") || starts_with(type, "FE"))
        return BAD_INPUT(error,
                         "%s has a Tecplot zone in block or finite-element format. Save it "
                         "as an ordered zone in point format, or as CSV",
                         table->path);
    const size_t count = variables ? read_variables(variables, pool, table) : sheet->core_end;
    if (count < sheet->core_end || count > table->width)
        return BAD_INPUT(error,
                         "%s names %zu variables, but its lines have %zu numbers. Save it in "
                         "point format, with one point on each line",
                         table->path, count, sheet->core_end);
    table->width = variables && count > sheet->width ? count : sheet->width;
    const double sizes[] = {number_at(value_of(zone, "I")), number_at(value_of(zone, "J")),
                            number_at(value_of(zone, "K"))};
    const double points = sizes[0] * fmax(sizes[1], 1) * fmax(sizes[2], 1);
    table->promised_rows = points >= 1 ? (size_t)fmin(points, 1e18) : 0;
    table->is_snapshot = sizes[1] > 1;
    table->time = number_at(value_of(zone, "SOLUTIONTIME"));
    table->has_time = isfinite(table->time);
    return STATUS_OK;
}

static bool is_davis(const char *header, const Table *table) {
    (void)table;
    return starts_with(header, "#DaVis");
}

/* Before version 10 the header names quantities and units, not columns. */
static Status read_davis(const char *header, const Sheet *sheet, Pool *pool, Table *table,
                         Error *error) {
    static const char *const names[][7] = {{"x", "y", "value"},
                                           {"x", "y", "u", "v"},
                                           {"x", "y", "u", "v", "w"},
                                           {"x", "y", "z", "u", "v", "w"}};
    (void)pool;
    const bool is_named = strstr(header, "\";\"") && name_role(table->columns[0].name) == ROLE_X;
    if (!is_named && (sheet->core_end < 3 || sheet->core_end > 6))
        return BAD_INPUT(error,
                         "%s has %zu columns, and a DaVis export has 3 to 6. Export it again",
                         table->path, sheet->core_end);
    if (!is_named)
        rename_columns(table, names[sheet->core_end - 3]);
    table->is_snapshot = true;
    table->zeros_are_gaps = sheet->core_end > 3;
    return STATUS_OK;
}

static bool is_openpiv(const char *header, const Table *table) {
    static const char *const leading[] = {"x", "y", "u", "v"};
    if (*header != '#' || table->width < 5)
        return false;
    for (size_t c = 0; c < 4; c++)
        if (name_fit(table->columns[c].name, leading[c]) != FIT_EXACT)
            return false;
    return name_fit(table->columns[table->width - 1].name, "mask") == FIT_EXACT;
}

static Status read_openpiv(const char *header, const Sheet *sheet, Pool *pool, Table *table,
                           Error *error) {
    (void)header, (void)sheet, (void)pool, (void)error;
    for (size_t c = 0; c < table->width; c++)
        table->columns[c].marks_invalid = name_role(table->columns[c].name) == ROLE_FLAG;
    table->is_snapshot = true;
    return STATUS_OK;
}

static bool is_rigol(const char *header, const Table *table) {
    (void)table;
    return starts_with(header, "X,") && strstr(header, ",Start,Increment");
}

/* The first column counts samples. The second line has the start and the step under their names. */
static Status read_rigol(const char *header, const Sheet *sheet, Pool *pool, Table *table,
                         Error *error) {
    (void)header, (void)error;
    Cells names = cells_of(sheet->lines[0], ','), values = cells_of(sheet->lines[1], ',');
    Slice name, value;
    for (size_t c = 0; cells_next(&names, &name) && cells_next(&values, &value); c++) {
        if (slice_starts_with(name, "Start"))
            table->time = cell_read(value).value;
        if (slice_starts_with(name, "Increment"))
            table->step = cell_read(value).value;
        if (c < table->width)
            table->columns[c] =
                (Column){.name = c ? name_copy(pool, name.start, slice_length(name)) : "sample"};
    }
    if (!(table->step > 0 && isfinite(table->time)))
        table->step = 0;
    return STATUS_OK;
}

static const struct {
    const char *name;
    bool (*recognise)(const char *header, const Table *table);
    Status (*read)(const char *header, const Sheet *sheet, Pool *pool, Table *table, Error *error);
} PROGRAMS[] = {{"Tecplot or Insight text", is_tecplot, read_tecplot},
                {"DaVis text", is_davis, read_davis},
                {"OpenPIV text", is_openpiv, read_openpiv},
                {"Rigol CSV", is_rigol, read_rigol}};

Status sheet_read_program(const Sheet *sheet, Pool *pool, Table *table, Error *error) {
    const Slice above = {sheet->lines[0].start, sheet->lines[sheet->first_row].start};
    SCOPED_POOL(scratch);
    char *header = POOL_NEW(&scratch, char, slice_length(above) + 1);
    TRY(pool_check(&scratch, error));
    memcpy(header, above.start, slice_length(above));
    for (size_t k = 0; k < sizeof PROGRAMS / sizeof *PROGRAMS; k++)
        if (PROGRAMS[k].recognise(header, table)) {
            table->format = PROGRAMS[k].name;
            return PROGRAMS[k].read(header, sheet, pool, table, error);
        }
    return STATUS_OK;
}
