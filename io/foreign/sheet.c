/* The dialect of a table is judged from a sample of its lines. The separator is the one under which
 * most digits fall in cells that read as numbers. */
#include "io/foreign/sheet.h"

#include <stdlib.h>
#include <string.h>

enum { SPREAD = 48, TAIL = 9, SAMPLE_BYTES = 1 << 19 };

/* How UTF-8 starts the full-width digits of East Asian keyboards. */
static const char FULL_WIDTH[] = "\xef\xbc";

typedef struct {
    Slice lines[SPREAD + TAIL];
    size_t count, tail; /* the first `tail` lines are the file's last */
} Sample;

bool line_has_content(Slice line) {
    return slice_length(slice_trim(line)) > 0 && !line_is_comment(line);
}

static size_t count_digits(Slice text) {
    size_t count = 0;
    for (const char *at = text.start; at < text.end; at++)
        count += is_digit(*at);
    return count;
}

static bool may_be_row(Slice line) {
    return line_has_content(line) && count_digits(line) > 0;
}

static Sample take_sample(const Sheet *sheet) {
    Sample sample = {0};
    size_t end = sheet->line_count, bytes = 0;
    for (; end > 0 && sample.count < TAIL && (bytes < SAMPLE_BYTES || sample.count < 3); end--)
        if (may_be_row(sheet->lines[end - 1])) {
            sample.lines[sample.count++] = sheet->lines[end - 1];
            bytes += slice_length(sheet->lines[end - 1]);
        }
    sample.tail = sample.count;
    for (size_t k = end; k > 0 && sample.count < SPREAD + TAIL && bytes < SAMPLE_BYTES;) {
        const Slice line = sheet->lines[--k];
        if (!may_be_row(line))
            continue;
        sample.lines[sample.count++] = line;
        bytes += slice_length(line);
        k -= k < end / SPREAD ? k : end / SPREAD;
    }
    return sample;
}

typedef struct {
    size_t digits;    /* in cells that read as numbers */
    size_t width;     /* the median over the lines with a number */
    size_t irregular; /* lines of another width */
} Score;

static int compare_sizes(const void *a, const void *b) {
    const size_t x = *(const size_t *)a, y = *(const size_t *)b;
    return (x > y) - (x < y);
}

static Score score_separator(const Sample *sample, char separator) {
    Score score = {0};
    size_t widths[SPREAD + TAIL], count = 0;
    for (size_t k = 0; k < sample->count; k++) {
        size_t width = 0, digits = 0;
        Cells cells = cells_of(sample->lines[k], separator);
        for (Slice cell; cells_next(&cells, &cell); width++) {
            const Reading reading = cell_read(cell);
            digits += reading_has_value(&reading) ? count_digits(cell) : 0;
        }
        score.digits += digits;
        if (digits > 0)
            widths[count++] = width;
    }
    qsort(widths, count, sizeof *widths, compare_sizes);
    score.width = count > 0 ? widths[count / 2] : 0;
    for (size_t k = 0; k < count; k++)
        score.irregular += widths[k] != score.width;
    return score;
}

static bool sample_has(const Sample *sample, char letter) {
    size_t count = 0;
    for (size_t k = 0; k < sample->count; k++)
        count += slice_has(sample->lines[k], letter);
    return 2 * count > sample->count;
}

/* The last line of words above the first that starts with a number. */
static Slice line_of_names(const Sheet *sheet) {
    Slice names = {0};
    for (size_t k = 0; k < sheet->line_count; k++) {
        const Slice line = slice_trim(sheet->lines[k]);
        if (line.start < line.end && (is_digit(*line.start) || strchr("+-", *line.start)))
            break;
        if (line.start < line.end)
            names = line;
    }
    return names;
}

/* "12,5" is two whole numbers, or one with a decimal comma. Sets the separator ';' for the latter.
 */
static Status settle_lone_comma(Sheet *sheet, const Sample *sample, Error *error) {
    bool has_leading_zero = false, rises = true;
    double before = 0;
    for (size_t k = 0; k < sample->count; k++) {
        const Slice line = slice_trim(sample->lines[k]);
        const char *comma = memchr(line.start, ',', slice_length(line));
        if (!comma || cell_read(line).kind != CELL_NUMBER)
            continue;
        const double first = cell_read((Slice){line.start, comma}).value;
        has_leading_zero |=
            (comma[1] == '0' && comma + 2 < line.end) || slice_starts_with(line, "-0,");
        rises &= k == 0 || first < before;
        before = first;
    }
    const Slice names = line_of_names(sheet);
    if (slice_has(names, ',') && !has_leading_zero)
        sheet->separator = ',';
    else if (has_leading_zero || (names.start && !line_is_comment(names)))
        sheet->separator = ';';
    else if (!rises)
        return BAD_INPUT(error,
                         "%s: a line such as '%.*s' may be two whole numbers, or one with a "
                         "decimal comma. Add a first line with a name for each column",
                         sheet->path, (int)strcspn(sample->lines[0].start, "\n") % 64,
                         sample->lines[0].start);
    return STATUS_OK;
}

static Status choose_separator(Sheet *sheet, const Sample *sample, Error *error) {
    static const char separators[] = {'\t', ';', ',', '|'};
    const Score blanks = score_separator(sample, ' ');
    Score best = blanks;
    sheet->separator = ' ';
    for (size_t k = 0; k < sizeof separators; k++) {
        if (!sample_has(sample, separators[k]))
            continue;
        const Score score = score_separator(sample, separators[k]);
        /* Tabs mark empty cells, unless they are doubled here and there to line columns up. */
        const bool lines_up = separators[k] == '\t' && blanks.irregular < score.irregular;
        /* Blanks also find the digits in notes such as "gain 10", so they must win clearly. But a
         * comma may be the decimal mark, and gets no such favour. */
        const size_t favour = separators[k] == ',' ? 0 : best.digits / 5;
        const bool is_rival = sheet->separator == ' ' ? score.digits + favour >= best.digits
                                                      : score.digits > best.digits;
        if (is_rival && score.digits > 0 && !lines_up) {
            best = score;
            sheet->separator = separators[k];
        }
    }
    if (sheet->separator == ',' && best.width == 2 && blanks.width == 1 &&
        blanks.digits >= best.digits) {
        TRY(settle_lone_comma(sheet, sample, error));
        best.width = sheet->separator == ',' ? 2 : 1;
    }
    sheet->width = best.width;
    return STATUS_OK;
}

/* A column is core if most lines have data in it: most of all, or most of the last few, since a
 * short file may have more lines of settings than of data. */
static Status find_core(Sheet *sheet, const Sample *sample, Pool *pool, Error *error) {
    SCOPED_POOL(scratch);
    unsigned char *votes = POOL_NEW(&scratch, unsigned char, sheet->width);
    bool *has_data = POOL_NEW(&scratch, bool, sheet->width);
    sheet->is_core = POOL_NEW(pool, bool, sheet->width);
    TRY(pool_check(&scratch, error));
    TRY(pool_check(pool, error));
    sheet->all_whole = true;
    for (size_t k = 0, voters = 0; k < sample->count; k++) {
        size_t count = 0, numbers = 0;
        Cells cells = cells_of(sample->lines[k], sheet->separator);
        for (Slice cell; count < sheet->width && cells_next(&cells, &cell); count++) {
            const Reading reading = cell_read(cell);
            has_data[count] = reading.kind != CELL_EMPTY && reading.kind != CELL_TEXT;
            numbers += reading_has_value(&reading);
            sheet->all_whole &= !reading.mark;
        }
        voters += numbers > 0;
        for (size_t c = 0; c < sheet->width; c++) {
            votes[c] = (unsigned char)(votes[c] + (numbers > 0 && c < count && has_data[c]));
            if (k + 1 == sample->tail || k + 1 == sample->count)
                sheet->is_core[c] |= 2 * (size_t)votes[c] > voters;
        }
    }
    for (size_t c = 0; c < sheet->width; c++)
        if (sheet->is_core[c]) {
            sheet->core_count++;
            sheet->core_end = c + 1;
        }
    return STATUS_OK;
}

Census sheet_census(const Sheet *sheet, Slice line) {
    Census census = {0};
    Cells cells = cells_of(line, sheet->separator);
    bool is_first = true;
    for (Slice cell; cells_next(&cells, &cell); census.cells++) {
        if (census.cells >= sheet->width || !sheet->is_core[census.cells])
            continue;
        const Reading reading = cell_read(cell);
        census.numbers += reading_has_value(&reading);
        census.missing += reading.kind == CELL_MISSING;
        census.dashes += reading.kind == CELL_DASH;
        census.texts += reading.kind == CELL_TEXT;
        census.text_has_digit |= reading.kind == CELL_TEXT &&
                                 (count_digits(cell) > 0 || slice_starts_with(cell, FULL_WIDTH));
        census.starts_with_number |= is_first && reading_has_value(&reading);
        is_first = false;
    }
    return census;
}

/* True for 0,1,2 or 1,2,3, which pandas writes as the names of columns that have none. */
static bool counts_columns(const Sheet *sheet, Slice line) {
    Cells cells = cells_of(line, sheet->separator);
    size_t count = 0;
    double next = -1;
    for (Slice cell; cells_next(&cells, &cell);) {
        const Reading reading = cell_read(cell);
        if (count == 0 && reading.kind == CELL_EMPTY)
            continue;
        if (reading.mark || (count++ > 0 ? reading.value != next : reading.value != 0))
            return false;
        next = reading.value + 1;
    }
    return count >= 2 && !sheet->all_whole && sheet->separator != ' ' &&
           (count >= 3 || sheet->core_count > count);
}

/* A row with one spoilt cell, between the names and a sound row, is no part of the header. */
static bool is_spoilt_row(const Sheet *sheet, const Census *has) {
    return has->cells == sheet->width && has->texts == 1 && has->numbers > 0 &&
           (has->text_has_digit || has->starts_with_number);
}

static size_t find_first_row(const Sheet *sheet) {
    bool follows_names = false;
    size_t spoilt = 0;
    for (size_t k = 0; k < sheet->line_count && k <= HEADER_LINES_MAX; k++) {
        const Slice line = sheet->lines[k];
        follows_names |= line_is_comment(line);
        if (!line_has_content(line))
            continue;
        const Census has = sheet_census(sheet, line);
        const bool is_full =
            has.cells >= sheet->core_end ||
            (follows_names && has.starts_with_number && sheet->separator != ' ' && has.numbers > 1);
        if (is_full && has.texts == 0 && has.numbers + has.missing > 0 &&
            (k > 0 || !counts_columns(sheet, line)))
            return spoilt > 0 ? spoilt : k;
        if (!is_spoilt_row(sheet, &has))
            spoilt = 0;
        else if (follows_names)
            spoilt = k;
        follows_names =
            has.texts == sheet->core_count && has.cells == sheet->width && !slice_has(line, '=');
    }
    return sheet->line_count;
}

Status sheet_survey(Sheet *sheet, Pool *pool, Error *error) {
    const Sample sample = take_sample(sheet);
    TRY(choose_separator(sheet, &sample, error));
    if (sheet->width > COLUMNS_MAX)
        return BAD_INPUT(error,
                         "%s has %zu columns, and the limit is %d. Save the data as an array",
                         sheet->path, sheet->width, COLUMNS_MAX);
    TRY(find_core(sheet, &sample, pool, error));
    sheet->first_row = sheet->core_count > 0 ? find_first_row(sheet) : sheet->line_count;
    if (sheet->first_row < sheet->line_count)
        return STATUS_OK;
    if (sheet->line_count > HEADER_LINES_MAX)
        return BAD_INPUT(error,
                         "%s has no row of numbers in its first %d lines, which is the limit "
                         "for a header. Check the name",
                         sheet->path, HEADER_LINES_MAX);
    return BAD_INPUT(error, "%s %s. Check the name, or export the data again", sheet->path,
                     sheet->line_count == 0 ? "is empty" : "has no rows of numbers");
}
