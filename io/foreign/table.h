/* A table of numbers, from text in any dialect or from the vectors in a file of arrays. */
#ifndef IBFSI_IO_FOREIGN_TABLE_H
#define IBFSI_IO_FOREIGN_TABLE_H

#include "io/foreign/names.h"
#include "io/foreign/store.h"
#include "io/input.h"
#include "io/text.h"

typedef struct {
    const char *name, *alias; /* from one or two rows of a header; null if there is none */
    size_t numbers;           /* how many cells have one */
    size_t bad_line;          /* of the first cell with other text, or 0 */
    const char *bad_text;
    bool is_clock;      /* then it holds seconds from its first cell */
    bool is_time;       /* the file marks it as time */
    bool marks_invalid; /* a flag that is 0 for a valid point */
    double rounding;    /* of stored values; 0 for text */
} Column;

typedef struct {
    const char *path;
    const char *format; /* "text table", "DaVis" ... */
    size_t rows, width;
    Column *columns;
    double *values; /* [rows, width]; NaN where there is no number */
    double rounding;
    Phrase remarks; /* on what was left out; each starts with "; " */

    /* What some programs say in their headers. */
    bool is_snapshot, zeros_are_gaps, has_time;
    double time, step; /* of the snapshot or the first row; between rows, or 0 */
    size_t promised_rows;
} Table;

static inline double table_at(const Table *table, size_t row, size_t column) {
    return table->values[row * table->width + column];
}

Status table_read(const char *path, Pool *pool, Table *table, Error *error);
/* The same, with the columns in the order that they have in `model`. */
Status table_read_like(const char *path, const Table *model, Pool *pool, Table *table,
                       Error *error);
Status table_parse(const char *path, Text text, Pool *pool, Table *table, Error *error);
/* The vectors, or the columns of the matrix, among which `signal` (may be null) is found. */
Status table_from_arrays(Store *store, const char *signal, const InputRequest *request,
                         Table *table, Error *error);

/* Makes the columns of data the rows, for a table in which time runs along the lines. */
Status table_transpose(Table *table, Pool *pool, Error *error);

/* ---- Columns. SIZE_MAX stands for none. ---- */

/* By name or by number from 1. The column is checked; messages name `option`. */
Status table_find(const Table *table, const char *typed, const char *option, size_t *column,
                  Error *error);
/* Refuses a column with text among its numbers, or with no numbers. */
Status table_check(const Table *table, size_t column, Error *error);
/* Its role by its name, where its values allow that role. */
Role table_role(const Table *table, size_t column);
size_t table_find_role(const Table *table, Role role);
/* False for empty columns, text, and notes beside the data. */
bool table_is_data(const Table *table, size_t column);
bool table_is_whole(const Table *table, size_t column);
bool table_is_constant(const Table *table, size_t column);
/* "Cl (column 4)" or "column 4" */
typedef struct {
    char text[2 * NAME_SIZE];
} Label;
Label table_label(const Table *table, size_t column);
/* "1 Time, 2 Cm, 3 Cd" */
Phrase table_choices(const Table *table);

/* ---- Rows as times ---- */

typedef struct {
    size_t column, counter; /* of times, and of row numbers */
    size_t count, *rows;    /* those that are kept */
    double *time;           /* [count], or null */
    Phrase about;
} Timeline;

/* `signal` is a column that is known not to be time; it is SIZE_MAX when all may be data. */
Status table_timeline(const Table *table, size_t signal, const InputRequest *request, Pool *pool,
                      Timeline *timeline, Notes *notes, Error *error);
/* True for a column of data that is neither time nor a counter. */
bool timeline_leaves(const Timeline *timeline, const Table *table, size_t column);
Status table_series(const Table *table, const char *signal, const InputRequest *request, Pool *pool,
                    Series *series, Notes *notes, Error *error);

#endif
