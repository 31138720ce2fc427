/* Rows of numbers as people type and export them. */
#ifndef IBFSI_IO_CASE_NUMBERS_H
#define IBFSI_IO_CASE_NUMBERS_H

#include <stdbool.h>
#include <stdio.h>

#define DIGITS "0123456789"
#define PARTING " \t\f\v;|\"'()[]"

enum { COLUMNS_MAX = 8 };

typedef struct {
    size_t count;
    double values[COLUMNS_MAX];
    size_t line; /* in a table */
} Row;

/* False unless `text` is one to COLUMNS_MAX numbers. Spaces, commas, semicolons, quotes and
 * brackets part them. A comma before a digit is a decimal comma if something else parts the
 * numbers, or if only one number is wanted. */
bool numbers_split(const char *text, bool wants_one, Row *row);
/* True for the comma of 1,000, which may mean one or a thousand. */
bool numbers_comma_is_unclear(const char *text, const char *comma);
/* The shortest text that reads back as exactly these numbers. */
void numbers_print(FILE *out, const double *values, size_t count);

#endif
