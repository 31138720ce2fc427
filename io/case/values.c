/* The kinds of value that are numbers or expressions. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "io/case/numbers.h"
#include "io/case/sheet.h"
#include "io/text.h"

static Status refuse_comma(const char *text, Error *error) {
    return BAD_INPUT(error,
                     "the comma in '%.200s' may be a decimal comma or may part thousands. Write a "
                     "decimal point, or leave the comma out",
                     text);
}

static Status refuse_value(const Reading *reading, const char *text, Error *error) {
    const char *comma = strchr(text, ',');
    return BAD_INPUT(
        error, "needs %s, not '%.200s'%s", reading->key->kind->description, text,
        comma && isdigit((unsigned char)comma[1])
            ? ". If that has a decimal comma, write a point, and part numbers by spaces"
            : "");
}

static Status read_numbers(const Reading *reading, const char *text, size_t count, double *values,
                           Error *error) {
    Row row, lone;
    if (!numbers_split(text, count == 1, &row) || row.count != count)
        return refuse_value(reading, text, error);
    const bool comma_parts = count > 1 && numbers_split(text, true, &lone) && lone.count == 1;
    if (comma_parts && row.values[1] != 0)
        notes_add(reading->notes, "%s.%s = %s is read as two numbers, %g and %g",
                  reading->block->name, reading->key->name, text, row.values[0], row.values[1]);
    for (const char *comma = text; !comma_parts && (comma = strchr(comma, ',')); comma++)
        if (numbers_comma_is_unclear(text, comma))
            return refuse_comma(text, error);
    memcpy(values, row.values, count * sizeof *values);
    return STATUS_OK;
}

static Status read_number(const Reading *reading, char *text, void *field, Error *error) {
    return read_numbers(reading, text, 1, field, error);
}

static Status read_positive(const Reading *reading, char *text, void *field, Error *error) {
    const double *value = field;
    TRY(read_number(reading, text, field, error));
    return *value > 0 && isnormal(*value) ? STATUS_OK : refuse_value(reading, text, error);
}

static Status read_not_negative(const Reading *reading, char *text, void *field, Error *error) {
    TRY(read_number(reading, text, field, error));
    return *(double *)field >= 0 ? STATUS_OK : refuse_value(reading, text, error);
}

static void write_number(FILE *out, const Key *key, const void *field) {
    (void)key;
    numbers_print(out, field, 1);
}

static Status read_inverse(const Reading *reading, char *text, void *field, Error *error) {
    double *value = field;
    TRY(read_positive(reading, text, value, error));
    *value = 1 / *value;
    return isnormal(*value) ? STATUS_OK : refuse_value(reading, text, error);
}

/* 1 / (1 / 49) is not 49, but the rounder number gives the same viscosity. */
static void write_inverse(FILE *out, const Key *key, const void *field) {
    const double value = *(const double *)field;
    char text[32];
    snprintf(text, sizeof text, "%.15g", 1 / value);
    const double rounder = strtod(text, NULL), inverse = 1 / rounder == value ? rounder : 1 / value;
    write_number(out, key, &inverse);
}

/* The key's one word, if it has any, stands for 0. */
static Status read_whole(const Reading *reading, char *text, void *field, Error *error) {
    const Key *key = reading->key;
    double value = 0;
    if (!(key->words && words_place(key->words, text) == 0) &&
        (read_number(reading, text, &value, error) != STATUS_OK || value != floor(value) ||
         value < key->least || value > key->most))
        return BAD_INPUT(error, "needs a whole number from %d to %d%s%s, not '%.200s'", key->least,
                         key->most, key->words ? ", or " : "", key->words ? key->words : "", text);
    *(int *)field = (int)value;
    return STATUS_OK;
}

static void write_whole(FILE *out, const Key *key, const void *field) {
    if (*(const int *)field == 0 && key->words)
        fputs(key->words, out);
    else
        fprintf(out, "%d", *(const int *)field);
}

static Status read_vector(const Reading *reading, char *text, void *field, Error *error) {
    return read_numbers(reading, text, 2, field, error);
}

static Status read_lengths(const Reading *reading, char *text, void *field, Error *error) {
    const Vec *lengths = field;
    TRY(read_vector(reading, text, field, error));
    return lengths->x > 0 && lengths->y > 0 ? STATUS_OK : refuse_value(reading, text, error);
}

static Status read_range(const Reading *reading, char *text, void *field, Error *error) {
    const Range *range = field;
    TRY(read_vector(reading, text, field, error));
    return range->low < range->high ? STATUS_OK : refuse_value(reading, text, error);
}

static void write_pair(FILE *out, const Key *key, const void *field) {
    (void)key;
    numbers_print(out, field, 2);
}

static Status read_triple(const Reading *reading, char *text, void *field, Error *error) {
    const double *values = field;
    TRY(read_numbers(reading, text, 3, field, error));
    return values[0] >= 0 && values[1] >= 0 && values[2] >= 0 ? STATUS_OK
                                                              : refuse_value(reading, text, error);
}

static void write_triple(FILE *out, const Key *key, const void *field) {
    (void)key;
    numbers_print(out, field, 3);
}

/* Whether the bracket that is open at `at` belongs to a function of several arguments. */
static bool is_in_argument_list(const char *text, const char *at) {
    for (int depth = 0; at > text && depth >= 0;) {
        at--;
        depth += (*at == ')') - (*at == '(');
    }
    const char *start = at;
    while (start > text && (isalnum((unsigned char)start[-1]) || start[-1] == ' '))
        start--;
    char name[16];
    snprintf(name, sizeof name, "%.*s", (int)(at - start), start);
    return words_place("min|max|sum|avg|atan2|pow|mod", text_trim(name)) >= 0;
}

/* Gives the numbers in an expression the form that its parser knows. That parser would take 0,5*t
 * for a list and use its last entry. */
static Status read_expression(const Reading *reading, char *text, void *field, Error *error) {
    if (strpbrk(text, ";#\"'") || *text_trim(text) == '\0')
        return refuse_value(reading, text, error);
    text = text_trim(text);
    for (char *at = text + 1; *at; at++) {
        const bool after_digit = isdigit((unsigned char)at[-1]);
        if (*at == ',' && !is_in_argument_list(text, at)) {
            if (!after_digit || !isdigit((unsigned char)at[1]))
                return BAD_INPUT(error, "'%.200s' has a stray comma. Give one expression", text);
            if (numbers_comma_is_unclear(text, at))
                return refuse_comma(text, error);
            *at = '.';
        } else if (tolower((unsigned char)*at) == 'd' && (after_digit || at[-1] == '.') &&
                   isdigit((unsigned char)at[1 + (at[1] == '-' || at[1] == '+')])) {
            *at = 'e';
        }
    }
    *(const char **)field = text;
    return STATUS_OK;
}

static Status read_digits(const Reading *reading, char *text, void *field, Error *error) {
    if (strncasecmp(text, "naca", strlen("naca")) == 0)
        text = text_trim(text + strlen("naca"));
    if (strlen(text) != 4 || strspn(text, "0123456789") != 4)
        return BAD_INPUT(error, "needs %s, not '%.200s'. For other sections use shape = file",
                         reading->key->kind->description, text);
    *(const char **)field = text;
    return STATUS_OK;
}

static void write_text(FILE *out, const Key *key, const void *field) {
    (void)key;
    fputs(*(const char *const *)field, out);
}

/* Cuts "NAME X Y" off the front of *text. The next name is the next word to start with a letter. */
static Status read_probe(const Reading *reading, char **text, ProbeSpec *probe, Error *error) {
    const size_t length = strcspn(*text, " \t,:=(");
    snprintf(probe->name, sizeof probe->name, "%.*s", (int)length, *text);
    char *start = *text + length, *end = start;
    while (*end && !((isalpha((unsigned char)*end) || *end & 0x80) && strchr(" \t,", end[-1])))
        end++;
    if (*end)
        end[-1] = '\0';
    *text = end;
    if (read_vector(reading, start + strspn(start, " \t,:="), &probe->at, error) != STATUS_OK)
        return BAD_INPUT(error,
                         "the probe '%s' needs two numbers after its name. Write, for "
                         "example: wake 2 0, edge 1 0.5",
                         probe->name);
    TRY(name_check(probe->name, error));
    if (!isalpha((unsigned char)*probe->name) && !(*probe->name & 0x80))
        return BAD_INPUT(error, "start the name of the probe '%s' with a letter", probe->name);
    return STATUS_OK;
}

static Status read_probes(const Reading *reading, char *text, void *field, Error *error) {
    OutputSpec *output = field;
    if (strcasecmp(text, "none") == 0)
        return STATUS_OK;
    ProbeSpec *probes = POOL_NEW(reading->pool, ProbeSpec, PROBES_MAX);
    TRY(pool_check(reading->pool, error));
    output->probes = probes;
    for (ProbeSpec *probe = probes; *text; probe++) {
        if (output->probe_count++ == PROBES_MAX)
            return BAD_INPUT(error, "a case has at most %d probes. Remove some", PROBES_MAX);
        TRY(read_probe(reading, &text, probe, error));
        bool taken = sheet_block(reading->sheet, probe->name) != NULL;
        for (const ProbeSpec *other = probes; other < probe; other++)
            taken |= strcasecmp(other->name, probe->name) == 0;
        if (taken)
            return BAD_INPUT(error, "'%s' already names a body or a probe. Rename one",
                             probe->name);
    }
    return STATUS_OK;
}

static void write_probes(FILE *out, const Key *key, const void *field) {
    const OutputSpec *output = field;
    if (output->probe_count == 0)
        fputs("none", out);
    for (size_t k = 0; k < output->probe_count; k++) {
        fprintf(out, "%s%s ", k ? ", " : "", output->probes[k].name);
        write_pair(out, key, &output->probes[k].at);
    }
}

const Kind KIND_NUMBER = {read_number, write_number, .description = "a number"};
const Kind KIND_POSITIVE = {read_positive, write_number, .description = "a number above 0"};
const Kind KIND_NOT_NEGATIVE = {read_not_negative, write_number, .description = "a number from 0"};
const Kind KIND_INVERSE = {read_inverse, write_inverse, .description = "a number above 0"};
const Kind KIND_WHOLE = {read_whole, write_whole, .description = "a whole number"};
const Kind KIND_VECTOR = {read_vector, write_pair, .description = "two numbers, x and y"};
const Kind KIND_LENGTHS = {read_lengths, write_pair, .description = "two numbers above 0"};
const Kind KIND_RANGE = {read_range, write_pair, .description = "two numbers, the lower first"};
const Kind KIND_TRIPLE = {read_triple, write_triple,
                          .description = "three numbers from 0, for x, y and turn"};
const Kind KIND_EXPRESSION = {read_expression, write_text, .description = "an expression"};
const Kind KIND_DIGITS = {read_digits, write_text, .description = "four digits"};
const Kind KIND_PROBES = {read_probes, write_probes, .description = "a name, x and y for each"};
