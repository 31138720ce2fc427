/* The lines of a text table, and the stages by which table.c makes them out. */
#ifndef IBFSI_IO_FOREIGN_SHEET_H
#define IBFSI_IO_FOREIGN_SHEET_H

#include "io/foreign/cell.h"
#include "io/foreign/table.h"

enum { LINE_BYTES_MAX = 16 << 20, HEADER_LINES_MAX = 10000, COLUMNS_MAX = 1000000 };

typedef struct {
    const char *path;
    const Slice *lines;
    size_t line_count;
    char separator;
    size_t width;                /* cells in a usual row */
    bool *is_core;               /* [width]: the column has a number in most rows */
    size_t core_count, core_end; /* core_end is one past the last of them */
    bool all_whole;              /* no sampled number has a decimal mark */
    size_t first_row;            /* the line where the data start */
} Sheet;

/* What a line has in the core columns. */
typedef struct {
    size_t cells; /* of the whole line */
    size_t numbers, missing, dashes, texts;
    bool starts_with_number, text_has_digit;
} Census;

/* Finds the separator, the core columns and the first row. */
Status sheet_survey(Sheet *sheet, Pool *pool, Error *error);
Census sheet_census(const Sheet *sheet, Slice line);
/* False for blank lines and comments. */
bool line_has_content(Slice line);
/* Sets the table's width and columns, with the names that the header gives them. */
Status sheet_name_columns(const Sheet *sheet, Pool *pool, Table *table, Error *error);
/* Adds what the header of a known program says. */
Status sheet_read_program(const Sheet *sheet, Pool *pool, Table *table, Error *error);

#endif
