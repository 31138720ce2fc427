/* The cells of a line of text, and the numbers and clock times in them. */
#ifndef IBFSI_IO_FOREIGN_CELL_H
#define IBFSI_IO_FOREIGN_CELL_H

#include <stdbool.h>
#include <stddef.h>

/* A piece of text with no terminator. */
typedef struct {
    const char *start, *end;
} Slice;

/* Walks along a line. The separator ' ' stands for any run of spaces and tabs. */
typedef struct {
    const char *at, *end; /* `at` is null after the last cell */
    char separator;
} Cells;

typedef enum {
    CELL_EMPTY,
    CELL_DASH,    /* missing, or the unit of a pure number */
    CELL_MISSING, /* nan, n/a, #DIV/0! ... */
    CELL_NUMBER,
    CELL_CLOCK,
    CELL_TEXT
} CellKind;

typedef struct {
    CellKind kind;
    double value; /* NaN unless it is a number; of a clock, seconds from midnight */
    char mark;    /* the decimal mark, or 0 */
    int digits;   /* significant ones */
    /* A clock has a day, or else starts again after `cycle` seconds. */
    long day;
    double cycle;
} Reading;

static inline size_t slice_length(Slice slice) {
    return (size_t)(slice.end - slice.start);
}

static inline bool slice_has(Slice slice, char letter) {
    while (slice.start < slice.end && *slice.start != letter)
        slice.start++;
    return slice.start < slice.end;
}

static inline bool is_digit(char letter) {
    return letter >= '0' && letter <= '9';
}

static inline bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

static inline Cells cells_of(Slice line, char separator) {
    return (Cells){line.start, line.end, separator};
}

static inline bool reading_has_value(const Reading *reading) {
    return reading->kind == CELL_NUMBER || reading->kind == CELL_CLOCK;
}

Slice slice_trim(Slice slice);
/* Blind to letter case. */
bool slice_starts_with(Slice slice, const char *prefix);
/* True for a line that starts with # % ! or //, unless that is a spreadsheet's error. */
bool line_is_comment(Slice line);
/* Gives the cell without its quotes and the spaces around it. */
bool cells_next(Cells *cells, Slice *cell);
Reading cell_read(Slice cell);
/* [date] h:mm[:ss[.f]] [AM|PM] [zone], or mm:ss.f */
bool clock_read(Slice cell, Reading *reading);

#endif
