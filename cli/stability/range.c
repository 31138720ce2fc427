#include "cli/stability/range.h"

#include <stdio.h>
#include <string.h>

#include "cli/vary.h"
#include "core/words.h"

static bool shapes_steady_states(const char *key) {
    static const char *const sections[] = {"grid.", "time.", "output.", "solver.", "perturbation."};
    for (size_t k = 0; k < sizeof sections / sizeof *sections; k++)
        if (strncmp(key, sections[k], strlen(sections[k])) == 0)
            return false;
    return true;
}

/* Values that are vectors, as "0 2 0" and "0 3 0", differ in one word. Keeps those around it. */
static void find_frame(const char *first, const char *second, Pool *pool, KeyRange *range) {
    size_t start = 0;
    for (size_t k = 0; first[k] && first[k] == second[k]; k++)
        start = first[k] == ' ' ? k + 1 : start;
    range->before = pool_format(pool, "%.*s", (int)start, first);
    range->after = first + start + strcspn(first + start, " ");
}

static bool read_value(const KeyRange *range, const char *text, double *value) {
    const size_t before = strlen(range->before);
    if (strncmp(text, range->before, before) != 0)
        return false;
    char word[64];
    const size_t length = strcspn(text + before, " ");
    snprintf(word, sizeof word, "%.*s", (int)length, text + before);
    return length < sizeof word && strcmp(text + before + length, range->after) == 0 &&
           words_number(word, value);
}

const char *key_range_setting(const KeyRange *range, double value, Pool *pool) {
    return pool_format(pool, "%s=%s%.17g%s", range->key, range->before, value, range->after);
}

Status key_range_read(Call *call, const char *option, KeyRange *range, Error *error) {
    Varied axis;
    *range = (KeyRange){0};
    if (!call_has(call, option))
        return STATUS_OK;
    TRY(vary_parse(call_text(call, option, NULL), &call->pool, &axis, error));
    if (!shapes_steady_states(axis.key) || axis.count < 2)
        return BAD_INPUT(error,
                         "%s needs a key of the flow or of a body, and two values or more. Use "
                         "--set for the rest",
                         option);
    double *values = POOL_NEW(&call->pool, double, axis.count);
    *range = (KeyRange){.key = axis.key, .values = values, .count = axis.count};
    find_frame(axis.values[0], axis.values[1], &call->pool, range);
    TRY(pool_check(&call->pool, error));
    for (size_t k = 0; k < axis.count; k++) {
        if (!read_value(range, axis.values[k], &values[k]))
            return BAD_INPUT(error,
                             "%s needs numbers, or vectors that differ in one number, not '%.64s'. "
                             "Use --set for that",
                             option, axis.values[k]);
        if (k > 1 && (values[k] > values[k - 1]) != (values[1] > values[0]))
            return BAD_INPUT(error, "the values of %s turn back at %g. Put them in order", option,
                             values[k - 1]);
    }
    return STATUS_OK;
}
