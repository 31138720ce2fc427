#include "io/foreign/cell.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXACT_DIGITS = 15, EXACT_POWER = 22, NUMBER_LONGEST = 400, EXPONENT_MAX = 99999 };

Slice slice_trim(Slice slice) {
    while (slice.start < slice.end && is_blank(*slice.start))
        slice.start++;
    while (slice.end > slice.start && is_blank(slice.end[-1]))
        slice.end--;
    return slice;
}

bool slice_starts_with(Slice slice, const char *prefix) {
    const size_t length = strlen(prefix);
    return slice_length(slice) >= length && strncasecmp(slice.start, prefix, length) == 0;
}

static bool is_spreadsheet_error(Slice cell) {
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#NUM!",
                                         "#NAME?", "#REF!",   "#NULL!",  "#WERT!"};
    for (size_t k = 0; k < sizeof errors / sizeof *errors; k++)
        if (slice_starts_with(cell, errors[k]))
            return true;
    return false;
}

bool line_is_comment(Slice line) {
    line = slice_trim(line);
    if (line.start == line.end || is_digit(*line.start))
        return false;
    return *line.start == '#' ? !is_spreadsheet_error(line)
                              : strchr("%!", *line.start) || slice_starts_with(line, "//");
}

/* The closing quote for the one at `at`, or null. Inside, a doubled quote stands for one. */
static const char *closing_quote(const char *at, const char *end) {
    if (at == end || *at != '"')
        return NULL;
    for (at++; at < end; at++)
        if (*at == '"' && (++at == end || *at != '"'))
            return at - 1;
    return NULL;
}

static bool is_opening(char letter) {
    return letter == '(' || letter == '[';
}

static bool is_closing(char letter) {
    return letter == ')' || letter == ']';
}

static bool next_separated(Cells *cells, Slice *cell) {
    const char *at = cells->at;
    while (at < cells->end && is_blank(*at) && *at != cells->separator)
        at++;
    const char *quote = closing_quote(at, cells->end), *end = quote ? quote : at;
    while (end < cells->end && *end != cells->separator)
        end++;
    *cell = slice_trim((Slice){at, end});
    if (quote && cell->end == quote + 1)
        *cell = slice_trim((Slice){at + 1, quote});
    cells->at = end < cells->end ? end + 1 : NULL;
    return true;
}

static bool is_meridiem(Slice rest) {
    return slice_length(rest) >= 3 && (rest.start[2] | 32) == 'm' &&
           (slice_starts_with(rest, " A") || slice_starts_with(rest, " P")) &&
           (slice_length(rest) == 3 || is_blank(rest.start[3]));
}

static bool next_word(Cells *cells, Slice *cell) {
    for (const char *at = cells->at, *end;; at = end) {
        while (at < cells->end && is_blank(*at))
            at++;
        if (at == cells->end || (*at == '#' && line_is_comment((Slice){at, cells->end})))
            return false;
        const char *quote = closing_quote(at, cells->end);
        if (quote && (quote + 1 == cells->end || is_blank(quote[1]) || is_closing(quote[1]))) {
            *cell = slice_trim((Slice){at + 1, quote});
            cells->at = quote + 1;
            return true;
        }
        for (end = at; end < cells->end && (is_opening(*end) || is_closing(*end));)
            end++;
        const char *inner = end;
        while (end < cells->end && !is_blank(*end))
            end++;
        if (end > inner) {
            const bool goes_on =
                is_meridiem((Slice){end, cells->end}) && slice_has((Slice){at, end}, ':');
            cells->at = goes_on ? end + 3 : end;
            *cell = (Slice){at, cells->at};
            return true;
        }
    }
}

bool cells_next(Cells *cells, Slice *cell) {
    return cells->at && (cells->separator == ' ' ? next_word : next_separated)(cells, cell);
}

/* Fortran writes 1.5D-3, and leaves the letter out of 1.5-103. */
static bool read_exponent(const char *at, const char *end, bool has_mark, int *exponent) {
    const bool has_letter = (*at | 32) == 'e' || (*at | 32) == 'd';
    at += has_letter;
    const bool has_sign = at < end && (*at == '-' || *at == '+');
    const int sign = has_sign && *at == '-' ? -1 : 1;
    at += has_sign;
    if (at == end || (!has_letter && !(has_sign && has_mark && end - at == 3)))
        return false;
    for (; at < end && is_digit(*at); at++)
        *exponent = *exponent < EXPONENT_MAX ? 10 * *exponent + (*at - '0') : *exponent;
    *exponent *= sign;
    return at == end;
}

static double convert_slowly(Slice digits, int exponent) {
    char copy[NUMBER_LONGEST + 16], *out = copy;
    for (const char *at = digits.start; at < digits.end; at++)
        if (is_digit(*at))
            *out++ = *at;
    *out++ = 'e';
    *out++ = exponent < 0 ? '-' : '+';
    for (int power = 1000000; power > 0; power /= 10)
        *out++ = (char)('0' + abs(exponent) / power % 10);
    *out = '\0';
    return strtod(copy, NULL);
}

/* With up to 15 digits and a power of ten up to 22, both factors are exact doubles, so their one
 * product or quotient is rightly rounded (Clinger 1990). */
static bool number_read(Slice cell, Reading *reading) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (cell.start == cell.end || slice_length(cell) > NUMBER_LONGEST)
        return false;
    const bool is_negative = *cell.start == '-';
    const char *start = cell.start + (is_negative || *cell.start == '+'), *at = start;
    uint64_t whole = 0;
    int digits = 0, decimals = 0, exponent = 0;
    char mark = 0;
    for (; at < cell.end; at++) {
        if (is_digit(*at)) {
            digits += digits > 0 || *at != '0';
            whole = digits <= EXACT_DIGITS ? 10 * whole + (uint64_t)(*at - '0') : whole;
            decimals += mark != 0;
        } else if (!mark && (*at == '.' || *at == ',')) {
            mark = *at;
        } else {
            break;
        }
    }
    if (at - start == (mark != 0) || (mark == ',' && (decimals == 0 || *start == ',')) ||
        (at < cell.end && !read_exponent(at, cell.end, mark, &exponent)))
        return false;
    exponent -= decimals;
    const double size = digits > EXACT_DIGITS || abs(exponent) > EXACT_POWER
                            ? convert_slowly((Slice){start, at}, exponent)
                        : exponent < 0 ? (double)whole / powers[-exponent]
                                       : (double)whole * powers[exponent];
    *reading = (Reading){CELL_NUMBER, is_negative ? -size : size, mark, .digits = digits};
    if (!isfinite(size))
        *reading = (Reading){.kind = CELL_MISSING, .value = NAN};
    return true;
}

static bool is_made_of(Slice cell, char letter) {
    while (cell.start < cell.end && *cell.start == letter)
        cell.start++;
    return cell.start == cell.end;
}

static bool is_missing(Slice cell) {
    static const char *const words[] = {"nan",  "na",     "n/a",      "null",
                                        "none", "inf",    "infinity", "nan(ind)",
                                        "<na>", "1.#inf", "1.#ind",   "1.#qnan"};
    if (is_made_of(cell, '*') || is_spreadsheet_error(cell))
        return true;
    cell.start += *cell.start == '-' || *cell.start == '+';
    for (size_t k = 0; k < sizeof words / sizeof *words; k++)
        if (slice_length(cell) == strlen(words[k]) && slice_starts_with(cell, words[k]))
            return true;
    return false;
}

/* The brackets of a vector, "(1 2 3)", go. A number alone in brackets stays text, because it may
 * be an accountant's negative one. */
static Slice without_brackets(Slice cell) {
    Slice inner = cell;
    while (inner.start < inner.end && is_opening(*inner.start))
        inner.start++;
    while (inner.end > inner.start && is_closing(inner.end[-1]))
        inner.end--;
    return inner.start == inner.end || (inner.start > cell.start && inner.end < cell.end)
               ? cell
               : slice_trim(inner);
}

Reading cell_read(Slice cell) {
    Reading reading = {.kind = CELL_EMPTY, .value = NAN};
    if (cell.start == cell.end || number_read(cell, &reading))
        return reading;
    const Slice inner = without_brackets(cell);
    if (inner.start == inner.end || number_read(inner, &reading) || clock_read(inner, &reading))
        return reading;
    reading.kind = is_made_of(cell, '-')                   ? CELL_DASH
                   : is_missing(cell) || is_missing(inner) ? CELL_MISSING
                                                           : CELL_TEXT;
    return reading;
}
