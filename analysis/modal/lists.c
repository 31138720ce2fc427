#include "analysis/modal/lists.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/words.h"

bool list_next(const char **cursor, char item[ITEM_SIZE]) {
    static const char separators[] = ", \t";
    *cursor += strspn(*cursor, separators);
    const size_t length = strcspn(*cursor, separators);
    snprintf(item, ITEM_SIZE, "%.*s", (int)length, *cursor);
    *cursor += length;
    return length > 0;
}

static bool read_range(char *item, double *low, double *high) {
    char *dash = strchr(item, '-');
    if (dash)
        *dash = '\0';
    return words_number(item, low) && words_number(dash ? dash + 1 : item, high) &&
           *low == floor(*low) && *high == floor(*high) && *low <= *high;
}

Status list_choose(const char *list, const char *option, size_t first, size_t count, bool *chosen,
                   Error *error) {
    for (size_t k = 0; k < count; k++)
        chosen[k] = !list;
    char item[ITEM_SIZE];
    bool sound = !list;
    for (const char *cursor = list; list && list_next(&cursor, item);) {
        double low, high;
        sound =
            read_range(item, &low, &high) && low >= (double)first && high < (double)(first + count);
        if (!sound)
            break;
        for (size_t k = (size_t)low; k <= (size_t)high; k++)
            chosen[k - first] = true;
    }
    if (sound)
        return STATUS_OK;
    return BAD_INPUT(error,
                     "%s needs numbers from %zu to %zu, as in %zu,%zu or %zu-%zu, and not '%s'",
                     option, first, first + count - 1, first, first + 1, first, first + 2, list);
}
