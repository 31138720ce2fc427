#include "core/words.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST = 128 };

bool words_number(const char *text, double *value) {
    const size_t length = strlen(text);
    if (length == 0 || length >= LONGEST || strspn(text, "0123456789+-.eEdD") != length)
        return false;
    char copy[LONGEST], *end;
    memcpy(copy, text, length + 1);
    char *exponent = strpbrk(copy, "dD");
    if (exponent)
        *exponent = 'e';
    *value = strtod(copy, &end);
    return *end == '\0' && isfinite(*value);
}

/* Levenshtein's distance, blind to letter case. */
static size_t edit_distance(const char *a, const char *b) {
    const size_t na = strnlen(a, LONGEST), nb = strnlen(b, LONGEST);
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= nb; j++)
        row[j] = j;
    for (size_t i = 0; i < na; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 0; j < nb; j++) {
            const size_t swap =
                diagonal + (tolower((unsigned char)a[i]) != tolower((unsigned char)b[j]));
            const size_t gap = 1 + (row[j] < row[j + 1] ? row[j] : row[j + 1]);
            diagonal = row[j + 1];
            row[j + 1] = swap < gap ? swap : gap;
        }
    }
    return row[nb];
}

void nearest_offer(Nearest *nearest, const char *candidate) {
    const size_t length = strlen(nearest->word), limit = 1 + (length + 1) / 4;
    size_t distance = edit_distance(nearest->word, candidate);
    if (distance > limit && length >= 2 && strcasestr(candidate, nearest->word))
        distance = limit;
    if (distance <= limit && (!nearest->best || distance < nearest->distance)) {
        nearest->best = candidate;
        nearest->distance = distance;
    }
}
