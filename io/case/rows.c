#include "io/case/rows.h"

#include <string.h>

#include "core/words.h"
#include "io/case/sheet.h"
#include "io/text.h"

static Status read_named_file(const Reading *reading, const char *name, Pool *pool, char **content,
                              Error *error) {
    const Sheet *sheet = reading->sheet;
    const bool is_set = block_entry(reading->block, reading->key->name)->setting != NULL;
    if (sheet->stored && !is_set)
        return BAD_INPUT(error, "a stored case cannot name a file. Run it from its case file");
    const char *slash = *name == '/' ? NULL : strrchr(sheet->path, '/');
    const char *path =
        pool_format(pool, "%.*s%s", slash ? (int)(slash - sheet->path) + 1 : 0, sheet->path, name);
    TRY(pool_check(pool, error));
    Text text;
    TRY(text_read(path, TABLE_BYTES_MAX, pool, &text, error));
    text_simplify(&text);
    *content = text.bytes;
    return STATUS_OK;
}

/* Old airfoil tables print "1.0000 ......" where they have no value. */
static bool is_placeholder(const char *line) {
    const char *rest = line + strcspn(line, " \t");
    return strstr(rest, "...") && rest[strspn(rest, " \t.")] == '\0';
}

static bool starts_with_number(const char *line) {
    char word[32];
    double value;
    line += strspn(line, PARTING);
    snprintf(word, sizeof word, "%.*s", (int)strcspn(line, PARTING ","), line);
    return words_number(word, &value);
}

static size_t count_of(const char *line, char letter) {
    size_t count = 0;
    for (; *line; line++)
        count += *line == letter;
    return count;
}

/* Whether a line of text next to the rows is rather a row with a bad cell, such as "n/a,0". A
 * title such as "NACA 0012" is not. */
static bool is_spoilt_row(const char *line, const char *row) {
    const char *parting = strpbrk(row, ";\t") ? strpbrk(row, ";\t") : strchr(row, ',');
    if (!parting) {
        char word[16];
        snprintf(word, sizeof word, "%.*s", (int)strcspn(line, " "), line);
        return words_place("nan|-nan|inf|-inf|infinity|-infinity|n/a", word) >= 0;
    }
    bool has_number = starts_with_number(line);
    for (const char *cell = line; (cell = strchr(cell, *parting));)
        has_number |= starts_with_number(++cell);
    return has_number && count_of(line, *parting) == count_of(row, *parting);
}

/* Airfoil tables put brackets round an estimate, but spreadsheets round a negative number. */
static bool has_bracketed_number(const char *line) {
    const char *open = strchr(line, '(');
    return open && open[1 + strspn(open + 1, DIGITS ".")] == ')';
}

typedef struct {
    const char *text; /* or null */
    size_t number;
} Line;

typedef struct {
    Rows *table;
    size_t room;
    Notes *notes;
    const char *last_row;
    Line before; /* the last line of text before the rows */
    Line after;  /* the first after a row */
    bool noted_text, noted_brackets;
} Scan;

static Status refuse_line(Line line, Error *error) {
    return BAD_INPUT(error, "line %zu, '%.200s', is not a row of numbers. Mend or delete it",
                     line.number, line.text);
}

static Status take_row(Scan *scan, Line line, const Row *row, Error *error) {
    Rows *table = scan->table;
    if (scan->after.text)
        return refuse_line(scan->after, error);
    if (table->count == 0 && scan->before.text && is_spoilt_row(scan->before.text, line.text))
        return refuse_line(scan->before, error);
    if (table->count == scan->room)
        return BAD_INPUT(error, "it has over %zu rows, which is the limit. Thin it out",
                         scan->room);
    if (!scan->noted_brackets && has_bracketed_number(line.text)) {
        notes_add(scan->notes, "%s: brackets, as on line %zu, are not read as a minus sign",
                  table->name, line.number);
        scan->noted_brackets = true;
    }
    table->rows[table->count++] = *row;
    scan->last_row = line.text;
    return STATUS_OK;
}

static void take_text(Scan *scan, Line line, bool is_comment) {
    Rows *table = scan->table;
    if (!scan->noted_text && starts_with_number(line.text)) {
        notes_add(scan->notes, "%s: lines like line %zu, '%.200s', are not rows and are left out",
                  table->name, line.number, line.text);
        scan->noted_text = true;
    }
    if (table->count == 0) {
        table->headings[1] = table->headings[0];
        table->headings[0] = line.text;
    }
    if (is_comment || is_placeholder(line.text))
        return;
    if (table->count == 0)
        scan->before = line;
    else if (!scan->after.text)
        scan->after = line;
}

static Status read_rows(char *cursor, Scan *scan, Error *error) {
    Line line = {0};
    for (char *text; (text = text_next_line(&cursor));) {
        line = (Line){text = text_trim(text), line.number + 1};
        /* A spreadsheet's #N/A or #DIV/0! is a bad cell, and no comment. */
        const bool has_error =
            strstr(text, "#N/A") || (strchr(text, '#') && strchr(text, '!') && !strchr(text, ' '));
        const size_t length = has_error ? strlen(text) : strcspn(text, "#%!");
        if (length > 0)
            text[length] = '\0';
        if (text[strspn(text, PARTING ",")] == '\0')
            continue;
        Row row = {.line = line.number};
        if (numbers_split(text, false, &row))
            TRY(take_row(scan, line, &row, error));
        else
            take_text(scan, line, length == 0);
    }
    if (scan->after.text && scan->last_row && is_spoilt_row(scan->after.text, scan->last_row))
        return refuse_line(scan->after, error);
    if (scan->table->count < 2)
        return BAD_INPUT(error, "it needs two or more lines that hold nothing but numbers. Put "
                                "each row on a line of its own, and remove columns of text");
    return STATUS_OK;
}

Status rows_read(const Reading *reading, char *value, size_t most_rows, Pool *pool, Rows *table,
                 Error *error) {
    const bool is_path = reading->key->kind->is_path;
    *table = (Rows){.name = is_path ? value : reading->block->name};
    char *content = value;
    if (is_path)
        TRY(read_named_file(reading, value, pool, &content, error));
    size_t room = 1;
    for (const char *end = content; room < most_rows && (end = strchr(end, '\n')); end++)
        room++;
    table->rows = POOL_NEW(pool, Row, room);
    TRY(pool_check(pool, error));
    Scan scan = {.table = table, .room = room, .notes = reading->notes};
    const Status status = read_rows(content, &scan, error);
    if (status != STATUS_OK && is_path)
        error_prefix(error, "%s: ", value);
    return status;
}

Status rows_check_columns(const Rows *table, Error *error) {
    const Row *first = table->rows;
    for (const Row *row = first; row < first + table->count; row++)
        if (row->count != first->count)
            return BAD_INPUT(error,
                             "%s: line %zu has %zu numbers, but line %zu has %zu. Give each row "
                             "the same columns, and use decimal points if commas part them",
                             table->name, row->line, row->count, first->line, first->count);
    return STATUS_OK;
}
