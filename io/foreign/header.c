/* The names of a table's columns. A line of the header is cut up in several ways, and names the
 * columns if one of them gives a name to each. */
#include <string.h>

#include "io/foreign/sheet.h"

enum { LINES_TRIED = 4 };

/* Room for one name more than can fit, so that too many shows. */
typedef struct {
    const Sheet *sheet;
    Pool *pool;
    const char **text;
    size_t count, room;
} Names;

static void add_name(Names *names, const char *name) {
    if (names->count < names->room)
        names->text[names->count++] = name ? name : "";
}

/* Takes off quotes, and brackets that do not belong to the name, as those of "(fx fy fz)". */
static void add_slice(Names *names, Slice name) {
    name = slice_trim(name);
    int depth = 0;
    for (const char *at = name.start; at < name.end; at++)
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
    for (; depth > 0 && name.start < name.end && strchr("([", *name.start); depth--)
        name.start++;
    for (; depth < 0 && name.start < name.end && strchr(")]", name.end[-1]); depth++)
        name.end--;
    if (slice_length(name) >= 2 && strchr("'\"", *name.start) && name.end[-1] == *name.start)
        name = (Slice){name.start + 1, name.end - 1};
    if (slice_starts_with(name, "# "))
        name.start += 2;
    if (names->count < names->room)
        add_name(names, name_copy(names->pool, name.start, slice_length(name)));
}

static void split_cells(Names *names, Slice line, char separator, bool keep_empty) {
    Cells cells = cells_of(line, separator);
    for (Slice cell; cells_next(&cells, &cell);)
        if (keep_empty || cell.start < cell.end)
            add_slice(names, cell);
}

static void split_like_rows(Names *names, Slice line) {
    if (names->sheet->separator != ' ')
        split_cells(names, line, names->sheet->separator, true);
}

static void split_between(Names *names, Slice line, char opening, char closing) {
    for (const char *start; (start = memchr(line.start, opening, slice_length(line)));) {
        const char *end = memchr(start + 1, closing, (size_t)(line.end - start - 1));
        if (!end)
            return;
        add_slice(names, (Slice){start + 1, end});
        line.start = end + 1;
    }
}

static void split_quoted(Names *names, Slice line) {
    split_between(names, line, '"', '"');
}

static void split_bracketed(Names *names, Slice line) {
    if (slice_starts_with(line, "["))
        split_between(names, line, '[', ']');
}

static void split_tabs(Names *names, Slice line) {
    split_cells(names, line, '\t', false);
}

static void split_commas(Names *names, Slice line) {
    split_cells(names, line, ',', false);
}

static void split_semicolons(Names *names, Slice line) {
    split_cells(names, line, ';', false);
}

static void split_wide_gaps(Names *names, Slice line) {
    for (const char *at = line.start; line.start < line.end; at++)
        if (at == line.end || *at == '\t' || (*at == ' ' && at + 1 < line.end && is_blank(at[1]))) {
            add_slice(names, (Slice){line.start, at});
            line = slice_trim((Slice){at, line.end});
            at = line.start;
        }
}

static void split_words(Names *names, Slice line) {
    split_cells(names, line, ' ', false);
}

/* "time [s] lift (N)" */
static void split_words_with_units(Names *names, Slice line) {
    Cells cells = cells_of(line, ' ');
    Slice name = {0};
    for (Slice cell; cells_next(&cells, &cell); name.end = cell.end)
        if (!name.start || cell.start == cell.end || !strchr("([", *cell.start)) {
            if (name.start)
                add_slice(names, name);
            name = cell;
        }
    if (name.start)
        add_slice(names, name);
}

/* OpenFOAM names vectors once: "Time forces(pressure viscous) moment(pressure viscous)". */
static void split_vectors(Names *names, Slice line) {
    const char *group = NULL;
    for (const char *at = line.start; at < line.end && names->count < names->room; at++) {
        const char *start = at;
        while (at < line.end && !strchr("(), \t", *at))
            at++;
        const char *word = at > start ? name_copy(names->pool, start, (size_t)(at - start)) : NULL;
        if (at < line.end && *at == '(')
            group = word;
        else if (word && names->count == 0)
            add_name(names, word);
        else
            for (const char *axis = "xyz"; word && *axis; axis++)
                add_name(names, pool_format(names->pool, "%s%s%s_%c", group ? group : "",
                                            group ? "_" : "", word, *axis));
        if (at < line.end && *at == ')')
            group = NULL;
    }
}

static bool is_plausible(const Names *names) {
    for (size_t k = 0; k < names->count; k++)
        if (strcmp(names->text[k], ":") == 0 || strcmp(names->text[k], "=") == 0)
            return false;
    return names->count < names->room;
}

/* Names that stand above their columns. pandas leaves the first one out. */
static bool fits_in_place(const Names *names, size_t allowed_empty) {
    const Sheet *sheet = names->sheet;
    size_t empty = 0;
    for (size_t c = 0; c < sheet->core_end; c++)
        empty += sheet->is_core[c] && (c >= names->count || (c > 0 && !*names->text[c]));
    return names->count >= sheet->core_end && empty <= allowed_empty;
}

/* Spreads a list of names over the core columns. */
static bool fit_in_order(Names *names) {
    const Sheet *sheet = names->sheet;
    if (names->count == sheet->width)
        return true;
    if (names->count != sheet->core_count)
        return false;
    size_t left = names->count;
    for (size_t c = sheet->width; c-- > 0;)
        names->text[c] = sheet->is_core[c] ? names->text[--left] : "";
    names->count = sheet->width;
    return true;
}

static Slice without_comment_mark(Slice line) {
    if (!line_is_comment(line))
        return line;
    line = slice_trim(line);
    while (line.start < line.end && strchr("#%!/", *line.start))
        line.start++;
    return slice_trim(line);
}

static bool take_names(Names *names, Slice whole_line) {
    static void (*const splits[])(Names *, Slice) = {
        split_quoted,    split_bracketed,        split_tabs,  split_commas, split_semicolons,
        split_wide_gaps, split_words_with_units, split_words, split_vectors};
    const Slice line = without_comment_mark(whole_line);
    const Census has = sheet_census(names->sheet, line);
    if (has.texts == 0 && line_is_comment(whole_line) && has.numbers > 0)
        return false;
    names->count = 0;
    split_like_rows(names, line);
    if (fits_in_place(names, 0) && is_plausible(names))
        return true;
    const bool fits_roughly = fits_in_place(names, (names->sheet->core_count - 1) / 2);
    for (size_t k = 0; k < sizeof splits / sizeof *splits; k++) {
        const bool is_vectors = splits[k] == split_vectors;
        if (is_vectors && !slice_has(names->sheet->lines[names->sheet->first_row], '('))
            continue;
        names->count = 0;
        splits[k](names, slice_trim(line));
        if (is_plausible(names) && fit_in_order(names))
            return true;
    }
    names->count = 0;
    split_like_rows(names, line);
    return fits_roughly;
}

static bool are_units(const Names *names) {
    const Sheet *sheet = names->sheet;
    for (size_t c = 0; c < sheet->core_end; c++)
        if (sheet->is_core[c] && !name_is_unit(names->text[c]))
            return false;
    return true;
}

static const char *name_at(const Names *names, size_t column) {
    return column < names->count && *names->text[column] ? names->text[column] : NULL;
}

static void name_column(Column *column, size_t index, const Names *lower, const Names *upper,
                        bool lower_is_units) {
    const char *below = name_at(lower, index), *above = name_at(upper, index);
    column->name = below ? below : above;
    column->alias = below ? above : NULL;
    if (!lower_is_units || !above || !below)
        return;
    const bool is_bare = !strchr("[(", *below);
    column->name = strcmp(below, "-") == 0
                       ? above
                       : pool_format(lower->pool, "%s %s%s%s", above, is_bare ? "[" : "", below,
                                     is_bare ? "]" : "");
}

/* Blank lines, rules and rows of bare separators. */
static bool is_decoration(Slice line) {
    size_t run = 0, longest = 0;
    for (const char *at = line.start; at < line.end; at++) {
        if (!strchr(" \t,;|#%!/-=_*`", *at))
            return false;
        run = *at == '-' ? run + 1 : 0;
        longest = run > longest ? run : longest;
    }
    return longest != 1;
}

/* With commas for both jobs, 0,5,1,25 under two names would pass for four whole numbers. */
static Status check_unnamed(const Sheet *sheet, Error *error) {
    if (sheet->separator != ',' || !sheet->all_whole || sheet->first_row == 0)
        return STATUS_OK;
    const Slice line = sheet->lines[sheet->first_row - 1];
    const Census has = sheet_census(sheet, without_comment_mark(line));
    if (has.cells < 2 || has.texts < has.cells)
        return STATUS_OK;
    return BAD_INPUT(error,
                     "%s:%zu has %zu names, but the rows have %zu cells. If commas are both "
                     "the separator and the decimal mark, save it with semicolons",
                     sheet->path, sheet->first_row, has.cells, sheet->width);
}

Status sheet_name_columns(const Sheet *sheet, Pool *pool, Table *table, Error *error) {
    const size_t room = 2 * sheet->width + 64;
    Names rows[2] = {{sheet, pool, POOL_NEW(pool, const char *, room), 0, room},
                     {sheet, pool, POOL_NEW(pool, const char *, room), 0, room}};
    TRY(pool_check(pool, error));
    size_t found = 0;
    for (size_t k = sheet->first_row, tried = 0; k-- > 0 && tried < LINES_TRIED && found < 2;) {
        if (is_decoration(sheet->lines[k]))
            continue;
        const bool fits = take_names(&rows[found], sheet->lines[k]);
        rows[found].count *= fits;
        tried += found > 0 && !fits ? LINES_TRIED : 1;
        found += fits;
    }
    if (found == 0)
        TRY(check_unnamed(sheet, error));
    table->width = rows[0].count > sheet->width ? rows[0].count : sheet->width;
    table->columns = POOL_NEW(pool, Column, table->width);
    TRY(pool_check(pool, error));
    const bool has_units = found == 2 && are_units(&rows[0]);
    for (size_t c = 0; c < table->width; c++)
        name_column(&table->columns[c], c, &rows[0], &rows[1], has_units);
    return pool_check(pool, error);
}
