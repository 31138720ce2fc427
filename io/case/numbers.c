#include "io/case/numbers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/words.h"
#include "io/case/sheet.h"
#include "io/text.h"

#define DIGITS "0123456789"
#define PARTING " \t\f\v;|\"'()[]"

/* With `decimal`, a comma that leads into digits is part of its number. */
static bool split(const char *text, bool decimal, Row *row) {
    row->count = 0;
    while (*(text += strspn(text, PARTING ","))) {
        char word[128];
        size_t length = 0;
        for (; *text && !strchr(PARTING, *text); text++) {
            if (*text == ',' && !(decimal && isdigit((unsigned char)text[1])))
                break;
            if (length + 1 == sizeof word)
                return false;
            word[length++] = (char)(*text == ',' ? '.' : *text);
        }
        word[length] = '\0';
        if (row->count == COLUMNS_MAX || !words_number(word, &row->values[row->count++]))
            return false;
    }
    return row->count > 0;
}

bool numbers_split(const char *text, bool wants_one, Row *row) {
    /* ",5" could be 0.5 or an empty cell and a 5, so neither is taken. */
    for (const char *comma = text; (comma = strchr(comma, ',')); comma++)
        if (isdigit((unsigned char)comma[1]) && (comma == text || strchr(";\t", comma[-1])))
            return false;
    return (split(text, true, row) && (wants_one || row->count > 1)) || split(text, false, row);
}

bool numbers_comma_is_unclear(const char *text, const char *comma) {
    const char *start = comma;
    while (start > text && isdigit((unsigned char)start[-1]))
        start--;
    return start < comma && comma - start <= 3 && *start != '0' && strspn(comma + 1, DIGITS) == 3 &&
           !(comma[4] && strchr("eEdD", comma[4]));
}

void numbers_print(FILE *out, const double *values, size_t count) {
    for (size_t k = 0; k < count; k++) {
        char text[32];
        int digits = 15;
        do
            snprintf(text, sizeof text, "%.*g", digits++, values[k]);
        while (digits <= 17 && strtod(text, NULL) != values[k]);
        fprintf(out, k ? " %s" : "%s", text);
    }
}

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

static Status read_rows(char *cursor, size_t room, Table *table, Notes *notes, Error *error) {
    const char *stray = NULL;
    size_t number = 0, stray_number = 0;
    for (char *line; (line = text_next_line(&cursor));) {
        number++;
        line = text_trim(line);
        char *comment = line + strcspn(line, "#%!");
        const bool is_comment = comment == line;
        if (!is_comment)
            *comment = '\0';
        if (line[strspn(line, PARTING ",")] == '\0')
            continue;
        Row row = {.line = number};
        if (numbers_split(line, false, &row)) {
            if (stray)
                return BAD_INPUT(error,
                                 "line %zu, '%.60s', is not a row of numbers. Mend or "
                                 "delete it",
                                 stray_number, stray);
            if (table->count == room)
                return BAD_INPUT(error, "it has over %zu rows, which is the limit. Thin it out",
                                 room);
            table->rows[table->count++] = row;
            continue;
        }
        if (starts_with_number(line))
            notes_add(notes, "%s: line %zu, '%.60s', is not a row of numbers and is left out",
                      table->name, number, line);
        if (table->count == 0) {
            table->headings[1] = table->headings[0];
            table->headings[0] = line;
        } else if (!stray && !is_comment && !is_placeholder(line)) {
            stray = line;
            stray_number = number;
        }
    }
    if (table->count < 2)
        return BAD_INPUT(error, "it needs two or more rows of numbers, each on a line of its own");
    return STATUS_OK;
}

Status table_read(const Reading *reading, char *value, size_t most_rows, Pool *pool, Table *table,
                  Error *error) {
    const bool is_path = reading->key->kind->is_path;
    *table = (Table){.name = is_path ? value : reading->block->name};
    char *content = value;
    if (is_path)
        TRY(read_named_file(reading, value, pool, &content, error));
    size_t room = 1;
    for (const char *end = content; room < most_rows && (end = strchr(end, '\n')); end++)
        room++;
    table->rows = POOL_NEW(pool, Row, room);
    TRY(pool_check(pool, error));
    const Status status = read_rows(content, room, table, reading->notes, error);
    if (status != STATUS_OK && is_path)
        error_prefix(error, "%s: ", value);
    return status;
}

Status table_check_columns(const Table *table, Error *error) {
    const Row *first = table->rows;
    for (const Row *row = first; row < first + table->count; row++)
        if (row->count != first->count)
            return BAD_INPUT(error,
                             "%s: line %zu has %zu numbers, but line %zu has %zu. Give each row "
                             "the same columns, and use decimal points if commas part them",
                             table->name, row->line, row->count, first->line, first->count);
    return STATUS_OK;
}
