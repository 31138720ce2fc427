/* Reads the rows of a text table. Text among numbers is only recorded here, since it matters only
 * if its column is used. */
#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "io/foreign/sheet.h"

enum { DAY = 86400, QUOTED = 60, ROWS_COMPARED = 16, EMPTY_CELLS_PER_BYTE = 8 };

static const size_t TEXT_BYTES_MAX = (size_t)16 << 30;

/* What a column of clock times has shown so far. */
typedef struct {
    bool started;
    long first_day;
    double first, last, turned;
} Clock;

typedef struct {
    const Sheet *sheet;
    Pool *pool;
    Table *table;
    Clock *clocks;
    size_t mark_lines[2]; /* the first with a decimal point, and with a decimal comma */
    int digits;
} Parser;

static int quoted_length(Slice text) {
    return slice_length(text) < QUOTED ? (int)slice_length(text) : QUOTED;
}

static Status cut_lines(Text text, Pool *pool, Sheet *sheet, Error *error) {
    const char *end = text.bytes + text.length;
    size_t count = 1;
    for (const char *at = text.bytes; (at = memchr(at, '\n', (size_t)(end - at))); at++)
        count++;
    Slice *lines = POOL_NEW(pool, Slice, count);
    TRY(pool_check(pool, error));
    sheet->lines = lines;
    for (const char *at = text.bytes; at < end; at = lines[sheet->line_count++].end + 1) {
        lines[sheet->line_count] = (Slice){at, strchrnul(at, '\n')};
        if (slice_length(lines[sheet->line_count]) > LINE_BYTES_MAX)
            return BAD_INPUT(error,
                             "%s:%zu is over %d MiB, the limit for a line. Save the data as "
                             "an array",
                             sheet->path, sheet->line_count + 1, LINE_BYTES_MAX >> 20);
    }
    return STATUS_OK;
}

static double clock_seconds(Clock *clock, const Reading *reading) {
    if (!clock->started)
        *clock = (Clock){true, reading->day, reading->value, reading->value, 0};
    if (reading->value < clock->last - reading->cycle / 2)
        clock->turned += reading->cycle;
    clock->last = reading->value;
    const double days = reading->cycle > 0 ? 0 : (double)(reading->day - clock->first_day);
    /* To the nanosecond, which takes off the round-off of the time of day. */
    return round(1e9 * (reading->value - clock->first + clock->turned + DAY * days)) / 1e9;
}

static double take_cell(Parser *parser, size_t line, size_t index, Slice cell) {
    Column *column = &parser->table->columns[index];
    Reading reading = cell_read(cell);
    const bool is_clock = reading.kind == CELL_CLOCK;
    if (reading_has_value(&reading) && column->numbers > 0 && column->is_clock != is_clock)
        reading.kind = CELL_TEXT;
    if (reading.kind == CELL_TEXT && column->bad_line == 0) {
        column->bad_line = line + 1;
        column->bad_text = name_copy(parser->pool, cell.start, (size_t)quoted_length(cell));
    }
    if (!reading_has_value(&reading))
        return NAN;
    column->numbers++;
    column->is_clock = is_clock;
    if (index < parser->sheet->width && parser->sheet->is_core[index]) {
        size_t *first = &parser->mark_lines[reading.mark == ','];
        *first = reading.mark && *first == 0 ? line + 1 : *first;
        parser->digits = reading.digits > parser->digits ? reading.digits : parser->digits;
    }
    return is_clock ? clock_seconds(&parser->clocks[index], &reading) : reading.value;
}

static Status take_row(Parser *parser, size_t line, Error *error) {
    const Sheet *sheet = parser->sheet;
    Table *table = parser->table;
    double *row = table->values + table->rows++ * table->width;
    Cells cells = cells_of(sheet->lines[line], sheet->separator);
    size_t count = 0;
    Slice cell;
    for (; count < table->width && cells_next(&cells, &cell); count++)
        row[count] = take_cell(parser, line, count, cell);
    const bool is_long = count == table->width && sheet->core_end == sheet->width &&
                         cells_next(&cells, &cell) && cell_read(cell).kind == CELL_NUMBER;
    /* A number may have been cut in two by its own comma, and pushed the others along. */
    const bool is_short = sheet->separator == ' ' && count < sheet->core_end;
    if (is_long || is_short)
        return BAD_INPUT(error,
                         "%s:%zu has %s than the %zu cells of the other rows, so its columns "
                         "are unclear: '%.*s'. Mend the line, or put # before it",
                         table->path, line + 1, is_long ? "more" : "fewer", sheet->width,
                         quoted_length(sheet->lines[line]), sheet->lines[line].start);
    for (; count < table->width; count++)
        row[count] = NAN;
    return STATUS_OK;
}

static bool repeats_header(const Sheet *sheet, Slice line) {
    for (size_t k = 0; k < sheet->first_row; k++)
        if (slice_length(sheet->lines[k]) == slice_length(line) &&
            memcmp(sheet->lines[k].start, line.start, slice_length(line)) == 0)
            return true;
    return false;
}

/* Most lines start with a number in a core column, and need no closer look. */
static bool is_surely_row(const Sheet *sheet, Slice line) {
    Cells cells = cells_of(line, sheet->separator);
    Slice cell;
    return sheet->is_core[0] && cells_next(&cells, &cell) && cell_read(cell).kind == CELL_NUMBER;
}

typedef enum { LINE_ROW, LINE_NOTHING, LINE_REMARK, LINE_NEW_TABLE } LineKind;

static LineKind classify(const Sheet *sheet, Slice line) {
    if (is_surely_row(sheet, line))
        return LINE_ROW;
    if (!line_has_content(line))
        return LINE_NOTHING;
    if (slice_starts_with(slice_trim(line), "ZONE"))
        return LINE_NEW_TABLE;
    const Census has = sheet_census(sheet, line);
    if (has.texts == 0)
        return has.numbers + has.missing + has.dashes > 0 ? LINE_ROW : LINE_NOTHING;
    if (repeats_header(sheet, line))
        return LINE_NOTHING;
    if (has.numbers > 0 || sheet->core_count == 1)
        return LINE_ROW;
    return has.texts < sheet->core_count ? LINE_REMARK : LINE_NEW_TABLE;
}

/* The letters after the decimal mark in a line's last cell, and whether an exponent is among them.
 */
static size_t tail_of(const Sheet *sheet, Slice line, bool *has_exponent) {
    Cells cells = cells_of(line, sheet->separator);
    Slice last = {line.start, line.start};
    for (Slice cell; cells_next(&cells, &cell);)
        last = cell;
    const Reading reading = cell_read(last);
    const char *mark = reading.mark ? memchr(last.start, reading.mark, slice_length(last)) : NULL;
    *has_exponent = mark && (slice_has(last, 'e') || slice_has(last, 'E') || slice_has(last, 'D'));
    return mark ? (size_t)(last.end - mark) : 0;
}

/* A writer that was stopped leaves a last line with no end. It is cut if it lacks cells, or if its
 * last number is shorter than the program ever wrote it. */
static bool is_half_written(const Sheet *sheet, size_t line) {
    const Slice text = sheet->lines[line];
    const Census has = sheet_census(sheet, text);
    if (has.numbers + has.missing < sheet->core_count)
        return true;
    size_t shortest = SIZE_MAX, longest = 0, compared = 0;
    bool has_exponent, all_exponents = true;
    for (size_t k = line; k-- > sheet->first_row && compared < ROWS_COMPARED;) {
        if (!line_has_content(sheet->lines[k]))
            continue;
        const size_t tail = tail_of(sheet, sheet->lines[k], &has_exponent);
        shortest = tail < shortest ? tail : shortest;
        longest = tail > longest ? tail : longest;
        all_exponents &= has_exponent;
        compared++;
    }
    const size_t tail = tail_of(sheet, text, &has_exponent);
    if (has.missing > 0 || compared < 3 || (shortest < 5 && compared < ROWS_COMPARED / 2))
        return false;
    return (all_exponents && !has_exponent) || tail + (shortest == longest ? 0 : 2) < shortest;
}

/* Where the output of a restart is joined on, a cut line runs into the header or stands before it.
 */
static bool is_cut_by_restart(const Sheet *sheet, size_t line) {
    const Slice top = sheet->lines[0], text = sheet->lines[line];
    const size_t length = slice_length(top);
    const bool is_title = isalpha((unsigned char)*top.start) || strchr("#%(\"", *top.start);
    if (sheet->first_row == 0 || length < 3 || !is_title || line == sheet->first_row)
        return false;
    if (slice_length(text) > length && memcmp(text.end - length, top.start, length) == 0)
        return true;
    return line + 1 < sheet->line_count && slice_length(sheet->lines[line + 1]) == length &&
           memcmp(sheet->lines[line + 1].start, top.start, length) == 0 &&
           is_half_written(sheet, line);
}

/* One past the last row. Below it there may be totals and remarks. */
static size_t find_end(const Sheet *sheet, Table *table) {
    size_t end = sheet->line_count, footers = 0;
    for (; end > sheet->first_row + 1; end--) {
        const Slice line = sheet->lines[end - 1];
        const Census has = sheet_census(sheet, line);
        if (!line_has_content(line) || has.numbers + has.missing + has.texts == 0)
            continue;
        if (has.texts > 0 && !has.starts_with_number)
            footers++;
        else if (*line.end == '\0' && is_half_written(sheet, end - 1))
            phrase_add(&table->remarks, "; left out the half-written last line");
        else
            break;
    }
    if (footers > 0)
        phrase_add(&table->remarks, "; left out %zu line%s with text below line %zu", footers,
                   plural(footers), end);
    return end;
}

static Status take_rows(Parser *parser, size_t end, Error *error) {
    const Sheet *sheet = parser->sheet;
    size_t remarks = 0, blanks = 0;
    for (size_t k = sheet->first_row; k < end; k++) {
        const Slice line = sheet->lines[k];
        const LineKind kind = k == sheet->first_row ? LINE_ROW : classify(sheet, line);
        if (kind != LINE_NOTHING && is_cut_by_restart(sheet, k)) {
            phrase_add(&parser->table->remarks, "; left out the half-written line %zu", k + 1);
            continue;
        }
        if (kind == LINE_NEW_TABLE)
            return BAD_INPUT(error,
                             "%s:%zu: '%.*s' seems to start another table or zone. Give each "
                             "a file of its own, or put # before the line if it is a remark",
                             sheet->path, k + 1, quoted_length(line), line.start);
        if (kind == LINE_ROW)
            TRY(take_row(parser, k, error));
        remarks += kind == LINE_REMARK;
        blanks += kind == LINE_NOTHING && !line_is_comment(line);
    }
    if (remarks + blanks > 0)
        phrase_add(&parser->table->remarks, "; skipped %zu line%s with no numbers",
                   remarks + blanks, plural(remarks + blanks));
    return STATUS_OK;
}

static Status check_whole(const Parser *parser, Error *error) {
    Table *table = parser->table;
    if (parser->mark_lines[0] && parser->mark_lines[1])
        return BAD_INPUT(error,
                         "%s has a number with a point on line %zu and one with a comma on "
                         "line %zu, so one may mark thousands. Save it with one decimal "
                         "mark and no thousands separator",
                         table->path, parser->mark_lines[0], parser->mark_lines[1]);
    if (parser->mark_lines[1])
        phrase_add(&table->remarks, "; decimal commas");
    if (table->promised_rows > 0 && table->promised_rows != table->rows)
        return BAD_INPUT(error,
                         "%s has %zu points, but its header promises %zu. It may be cut off: "
                         "export it again",
                         table->path, table->rows, table->promised_rows);
    /* Few digits may as well be exact values as coarse ones. */
    table->rounding = fmax(DBL_EPSILON, fmin(1e-5, pow(10, -parser->digits)));
    return pool_check(parser->pool, error);
}

Status table_parse(const char *path, Text text, Pool *pool, Table *table, Error *error) {
    *table = (Table){.path = path, .format = "text table"};
    text_simplify(&text);
    SCOPED_POOL(scratch);
    Sheet sheet = {.path = path};
    TRY(cut_lines(text, &scratch, &sheet, error));
    TRY(sheet_survey(&sheet, &scratch, error));
    TRY(sheet_name_columns(&sheet, pool, table, error));
    TRY(sheet_read_program(&sheet, pool, table, error));
    const size_t end = find_end(&sheet, table);
    size_t rows = 0;
    for (size_t k = sheet.first_row; k < end; k++)
        rows += line_has_content(sheet.lines[k]);
    if (rows * table->width > EMPTY_CELLS_PER_BYTE * text.length)
        return BAD_INPUT(error,
                         "%s has %zu columns in some lines, and far fewer in most. Keep one "
                         "table in a file",
                         path, table->width);
    Parser parser = {&sheet, pool, table, .clocks = POOL_NEW(&scratch, Clock, table->width)};
    table->values = POOL_NEW(pool, double, rows * table->width);
    TRY(pool_check(&scratch, error));
    TRY(pool_check(pool, error));
    TRY(take_rows(&parser, end, error));
    return check_whole(&parser, error);
}

Status table_read(const char *path, Pool *pool, Table *table, Error *error) {
    SCOPED_POOL(scratch);
    Text text;
    TRY(text_read(path, TEXT_BYTES_MAX, &scratch, &text, error));
    return table_parse(path, text, pool, table, error);
}
