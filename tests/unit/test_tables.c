/* Tables written in seeded random dialects must read back exactly. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/random.h"
#include "io/foreign/cell.h"
#include "io/foreign/table.h"
#include "tests/unit/check.h"

enum { ROWS_MAX = 40, WIDTH_MAX = 6, TRIALS = 3000 };

typedef enum {
    NAMES_NONE,
    NAMES_PLAIN,
    NAMES_COMMENT,
    NAMES_QUOTED,
    NAMES_FLUENT,
    NAMES_UNITS,
    NAME_STYLES
} NameStyle;

typedef struct {
    const char *separator, *line_end, *format;
    NameStyle names;
    bool decimal_comma, fortran, quoted, title, notes, holes, blank_rows, clock, restart, cut, wide;
    size_t rows, width, time_column;
    double values[ROWS_MAX][WIDTH_MAX]; /* as they must read back */
} Dialect;

#define PICK(random, choices) (choices)[random_below(random, sizeof(choices) / sizeof *(choices))]

static bool chance(Random *random, double share) {
    return random_uniform(random) < share;
}

static Dialect draw_dialect(Random *random) {
    static const char *const separators[] = {",", ", ", ";", "\t", " ", "    "};
    static const char *const ends[] = {"\n", "\r\n", "\r"};
    static const char *const formats[] = {"%.17g", "%.6e", "%+.5f", "%.9E"};
    Dialect d = {PICK(random, separators),
                 PICK(random, ends),
                 PICK(random, formats),
                 (NameStyle)random_below(random, NAME_STYLES),
                 .rows = 12 + random_below(random, ROWS_MAX - 12),
                 .width = 2 + random_below(random, WIDTH_MAX - 1)};
    const bool is_marked = d.separator[0] != ' ';
    d.quoted = is_marked && chance(random, 0.2);
    d.decimal_comma = (d.separator[0] != ',' || d.quoted) && chance(random, 0.4);
    d.fortran = chance(random, 0.2);
    d.title = chance(random, 0.5);
    d.notes = chance(random, 0.3);
    d.holes = chance(random, 0.3);
    d.blank_rows = chance(random, 0.3);
    d.clock = chance(random, 0.2);
    d.restart = chance(random, 0.3);
    d.cut = chance(random, 0.3);
    d.wide = chance(random, 0.2);
    d.time_column = random_below(random, d.width);
    return d;
}

/* Returns the number as printed. */
static double put_number(FILE *file, const Dialect *d, double value) {
    char text[64];
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wformat-nonliteral"
    snprintf(text, sizeof text, d->format, value);
#pragma GCC diagnostic pop
    value = strtod(text, NULL);
    for (char *letter = text; *letter; letter++) {
        if (*letter == '.' && d->decimal_comma)
            *letter = ',';
        if (*letter == 'E' && d->fortran)
            *letter = 'D';
    }
    fprintf(file, d->quoted ? "\"%s\"" : "%s", text);
    return value;
}

static void put_header(FILE *file, const Dialect *d) {
    if (d->title)
        fprintf(file,
                "# Wind tunnel run 7, 20 \xb0"
                "C%sSampled at 4 Hz by the second operator today%s%s",
                d->line_end, d->line_end, d->line_end);
    for (int line = 0; d->names != NAMES_NONE && line <= (d->names == NAMES_UNITS); line++) {
        fputs(d->names == NAMES_COMMENT ? "# " : d->names == NAMES_FLUENT ? "(" : "", file);
        for (size_t c = 0; c < d->width; c++) {
            const char *quote = d->names == NAMES_QUOTED || d->names == NAMES_FLUENT ? "\"" : "";
            fputs(c == 0 ? "" : d->names == NAMES_FLUENT ? " " : d->separator, file);
            if (line == 1)
                fputs(c == d->time_column ? "s" : "N", file);
            else if (c == d->time_column)
                fprintf(file, "%stime%s", quote, quote);
            else
                fprintf(file, "%sf%zu%s", quote, c, quote);
        }
        fprintf(file, "%s%s", d->names == NAMES_FLUENT ? ")" : "", d->line_end);
    }
}

/* The clock passes midnight. */
static void put_row(FILE *file, Dialect *d, size_t row, Random *random) {
    for (size_t c = 0; c < d->width; c++) {
        double *value = &d->values[row][c];
        const size_t second = (86398 + row / 4) % 86400;
        fputs(c ? d->separator : "", file);
        if (c == d->time_column && d->clock)
            fprintf(file, "%zu:%02zu:%02zu.%02zu", second / 3600, second / 60 % 60, second % 60,
                    row % 4 * 25);
        else if (c == d->time_column)
            put_number(file, d, 0.25 * (double)row);
        else if (d->holes && row % 7 == c && row > 0)
            fputs(d->separator[0] == ' ' ? "NaN" : "", file), *value = NAN;
        else
            *value = put_number(file, d, random_normal(random) * pow(10, (double)c - 2));
    }
    if (d->notes && row % 9 == 1)
        fprintf(file, "%schecked", d->separator);
    fputs(d->line_end, file);
    if (d->blank_rows && row % 5 == 2)
        fprintf(file, "%s%s", d->separator, d->line_end);
}

static Text write_table(Dialect *d, Random *random, Pool *pool) {
    char *bytes;
    size_t size;
    FILE *file = open_memstream(&bytes, &size);
    put_header(file, d);
    for (size_t row = 0; d->restart && row < 6; row++)
        put_row(file, d, row, random);
    if (d->restart)
        put_header(file, d);
    for (size_t row = d->restart ? 5 : 0; row < d->rows; row++)
        put_row(file, d, row, random);
    if (d->cut)
        fputs("1", file);
    fclose(file);
    unsigned char *wide = POOL_NEW(pool, unsigned char, 2 * size + 2);
    wide[0] = 0xff;
    wide[1] = 0xfe;
    for (size_t k = 0; k < size; k++)
        wide[2 * k + 2] = (unsigned char)bytes[k];
    Error error;
    Text text;
    assert_ok(text_decode(d->wide ? (void *)wide : bytes, d->wide ? 2 * size + 2 : size, pool,
                          &text, &error));
    free(bytes);
    return text;
}

static bool reads_back(const Dialect *d, const Table *table, size_t column, Error *error) {
    SCOPED_POOL(pool);
    const char *signal = pool_format(&pool, "%s%zu", d->names ? "f" : "", column + !d->names);
    Series series;
    if (table_series(table, signal, &(InputRequest){.gaps = GAPS_DROP}, &pool, &series, NULL,
                     error) != STATUS_OK)
        return false;
    size_t k = 0;
    for (size_t row = 0; row < d->rows; row++) {
        if (isnan(d->values[row][column]))
            continue;
        error_format(error, "row %zu of column %zu differs", row, column);
        if (k == series.count || series.value[k] != d->values[row][column] ||
            series.time[k++] != 0.25 * (double)row)
            return false;
    }
    return k == series.count && !series.per_sample;
}

static void random_dialects_read_back(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < TRIALS; seed++) {
        SCOPED_POOL(pool);
        Random random = {seed};
        Dialect dialect = draw_dialect(&random);
        const Text text = write_table(&dialect, &random, &pool);
        Error error;
        Table table;
        bool sound = table_parse("t", text, &pool, &table, &error) == STATUS_OK;
        for (size_t c = 0; sound && c < dialect.width; c++)
            sound = c == dialect.time_column || reads_back(&dialect, &table, c, &error);
        if (!sound)
            fail_msg("seed %ju: %s\n%.700s", (uintmax_t)seed, error.message, text.bytes);
    }
}

static Reading read_text(const char *text) {
    return cell_read((Slice){text, text + strlen(text)});
}

static void numbers_round_as_strtod_does(void **state) {
    (void)state;
    Random random = {1};
    for (int k = 0; k < 100000; k++) {
        char text[64];
        const double size =
            pow(10, k % 2 ? 300 * random_uniform(&random) - 150 : 8 * random_normal(&random));
        snprintf(text, sizeof text, "%.*g", 1 + k % 19, random_normal(&random) * size);
        assert_true(read_text(text).value == strtod(text, NULL));
    }
}

static void cells_are_told_apart(void **state) {
    static const struct {
        const char *text;
        CellKind kind;
        double value;
    } cells[] = {{"1.5D-3", CELL_NUMBER, 1.5e-3},
                 {"0.25-103", CELL_NUMBER, 0.25e-103},
                 {"-.5", CELL_NUMBER, -0.5},
                 {"((2.", CELL_NUMBER, 2},
                 {"-0,75", CELL_NUMBER, -0.75},
                 {"01:02:03.5", CELL_CLOCK, 3723.5},
                 {"12:00:01 AM", CELL_CLOCK, 1},
                 {"1:30 PM", CELL_CLOCK, 48600},
                 {"59:58.5", CELL_CLOCK, 3598.5},
                 {"2024-03-01T02:00:00+01:00", CELL_CLOCK, 3600},
                 {"-nan", CELL_MISSING, 0},
                 {"1e999", CELL_MISSING, 0},
                 {"#DIV/0!", CELL_MISSING, 0},
                 {"*****", CELL_MISSING, 0},
                 {"(2.5)", CELL_TEXT, 0},
                 {"2.5-", CELL_TEXT, 0},
                 {"1,234.5", CELL_TEXT, 0},
                 {"0x10", CELL_TEXT, 0},
                 {"1e", CELL_TEXT, 0},
                 {"2024-01", CELL_TEXT, 0},
                 {"1.0-2.0", CELL_TEXT, 0},
                 {".", CELL_TEXT, 0}};
    (void)state;
    for (size_t k = 0; k < sizeof cells / sizeof *cells; k++) {
        const Reading reading = read_text(cells[k].text);
        if (reading.kind != cells[k].kind ||
            (reading_has_value(&reading) && reading.value != cells[k].value))
            fail_msg("%s: kind %d, value %g", cells[k].text, reading.kind, reading.value);
    }
    assert_int_equal(read_text("2024-03-01 0:00").day - read_text("2023-02-28 0:00").day, 367);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_dialects_read_back),
                                       cmocka_unit_test(numbers_round_as_strtod_does),
                                       cmocka_unit_test(cells_are_told_apart)};
    return run_unit_tests(tests, argc, argv);
}
