#include "cli/vary.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/words.h"
#include "io/text.h"

static Status add_value(Varied *axis, const char *value, Error *error) {
    if (*value == '\0')
        return BAD_INPUT(error, "a value is empty. Remove the spare comma");
    if (axis->count == VARY_VALUES_MAX)
        return BAD_INPUT(error, "there are over %d values. Give fewer", VARY_VALUES_MAX);
    double number, other;
    const bool numeric = words_number(value, &number);
    for (size_t k = 0; k < axis->count; k++)
        if (strcmp(axis->values[k], value) == 0 ||
            (numeric && words_number(axis->values[k], &other) && other == number))
            return BAD_INPUT(error,
                             "the value %s comes twice. Keep one; and since commas part the "
                             "values, write decimals with a point",
                             value);
    axis->values[axis->count++] = value;
    return STATUS_OK;
}

/* Twelve digits keep rounding errors out of the values, and so out of file names. */
static Status add_range(Varied *axis, char *item, Pool *pool, Error *error) {
    double field[3];
    for (int k = 0; k < 3; k++)
        if (!item || !words_number(text_trim(strsep(&item, ":")), &field[k]))
            return BAD_INPUT(error, "a range is a:b:n, for n values from a to b, as in 0.1:0.5:5");
    const double low = field[0], high = field[1], count = field[2];
    if (item || count != floor(count) || count < (low == high ? 1 : 2) || count > VARY_VALUES_MAX)
        return BAD_INPUT(error, "in a:b:n, n is the number of values: a whole number from 2 to %d",
                         VARY_VALUES_MAX);
    for (int k = 0; k < (int)count; k++) {
        const double share = k / fmax(1, count - 1), value = (1 - share) * low + share * high;
        const bool is_zero = k > 0 && share < 1 && fabs(value) < 1e-13 * fabs(high - low);
        const char *text = pool_format(pool, "%.12g", is_zero ? 0 : value);
        TRY(pool_check(pool, error));
        TRY(add_value(axis, text, error));
    }
    return STATUS_OK;
}

/* Cuts off the next item. A comma within brackets, as in min(t,1), belongs to it. */
static char *next_item(char **cursor) {
    char *item = *cursor, *end = item;
    for (int depth = 0; *end && (*end != ',' || depth > 0); end++)
        depth += (*end == '(') - (*end == ')');
    *cursor = *end ? end + 1 : NULL;
    *end = '\0';
    return text_trim(item);
}

static Status parse(char *text, Pool *pool, Varied *axis, Error *error) {
    axis->key = text_trim(strsep(&text, "="));
    if (!text || *axis->key == '\0')
        return BAD_INPUT(error, "write KEY=a,b,c or KEY=a:b:n, as in flow.reynolds=50,100,200");
    while (text) {
        char *item = next_item(&text);
        const bool is_range = strchr(item, ':') && !strchr(item, '?');
        TRY(is_range ? add_range(axis, item, pool, error) : add_value(axis, item, error));
    }
    return STATUS_OK;
}

Status vary_parse(const char *text, Pool *pool, Varied *axis, Error *error) {
    *axis = (Varied){.values = POOL_NEW(pool, const char *, VARY_VALUES_MAX)};
    char *copy = pool_format(pool, "%s", text);
    TRY(pool_check(pool, error));
    const Status status = parse(copy, pool, axis, error);
    if (status != STATUS_OK)
        error_prefix(error, "--vary %.200s: ", text);
    return status;
}
