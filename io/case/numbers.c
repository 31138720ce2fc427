#include "io/case/numbers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/words.h"

/* With `decimal`, a comma that leads into digits is part of its number. */
static bool split(const char *text, bool decimal, Row *row) {
    row->count = 0;
    while (*(text += strspn(text, PARTING ","))) {
        char word[128];
        size_t length = 0;
        for (; *text && !strchr(PARTING, *text); text++) {
            if (*text == ',' && !(decimal && isdigit((unsigned char)text[1])))
                break;
            if (length + 1 == sizeof word)
                return false;
            word[length++] = (char)(*text == ',' ? '.' : *text);
        }
        word[length] = '\0';
        if (row->count == COLUMNS_MAX || !words_number(word, &row->values[row->count++]))
            return false;
    }
    return row->count > 0;
}

bool numbers_split(const char *text, bool wants_one, Row *row) {
    /* ",5" could be 0.5 or an empty cell and a 5, so neither is taken. */
    for (const char *comma = text; (comma = strchr(comma, ',')); comma++)
        if (isdigit((unsigned char)comma[1]) && (comma == text || strchr(";\t", comma[-1])))
            return false;
    return (split(text, true, row) && (wants_one || row->count > 1)) || split(text, false, row);
}

bool numbers_comma_is_unclear(const char *text, const char *comma) {
    const char *start = comma;
    while (start > text && isdigit((unsigned char)start[-1]))
        start--;
    return start < comma && comma - start <= 3 && *start != '0' && strspn(comma + 1, DIGITS) == 3 &&
           !(comma[4] && strchr("eEdD", comma[4]));
}

void numbers_print(FILE *out, const double *values, size_t count) {
    for (size_t k = 0; k < count; k++) {
        char text[32];
        int digits = 15;
        do
            snprintf(text, sizeof text, "%.*g", digits++, values[k]);
        while (digits <= 17 && strtod(text, NULL) != values[k]);
        fprintf(out, k ? " %s" : "%s", text);
    }
}
