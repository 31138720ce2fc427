#include "plots/lettering.h"

#include <stdbool.h>
#include <string.h>

static bool continues(char byte) {
    return ((unsigned char)byte & 0xc0) == 0x80;
}

/* The length of the sequence of several bytes that starts here, or 0 if it is not a sound one. */
static size_t sequence_length(const char *text) {
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned lead = (unsigned char)*text;
    if (lead < 0xc0 || lead >= 0xf8)
        return 0;
    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    unsigned code = lead & 0x7fU >> length;
    for (size_t k = 1; k < length; k++) {
        if (!continues(text[k]))
            return 0;
        code = code << 6 | ((unsigned char)text[k] & 0x3fU);
    }
    const bool barred = (code >= 0xd800 && code < 0xe000) || (code | 1) == 0xffff;
    return code < least[length] || code > 0x10ffff || barred ? 0 : length;
}

const char *lettering_clean(Pool *pool, const char *text) {
    char *clean = POOL_NEW(pool, char, 2 * strlen(text) + 1), *end = clean;
    if (!clean)
        return "";
    while (*text) {
        const size_t length = sequence_length(text);
        const unsigned char byte = (unsigned char)*text;
        if (length > 0) {
            end = mempcpy(end, text, length);
        } else if (byte >= 0xa0) {
            *end++ = (char)(0xc0 | byte >> 6);
            *end++ = (char)(byte & 0xbf);
        } else {
            *end++ = (char)(byte == '\n' || (byte >= ' ' && byte < 0x7f) ? byte : ' ');
        }
        text += length > 0 ? length : 1;
    }
    return clean;
}

static double letter_width(char byte) {
    if (continues(byte))
        return 0;
    if (strchr(" .,:;'|!/()[]fijlrtI-", byte))
        return 0.36;
    return strchr("mwMW%=+@&#<>", byte) ? 0.9 : 0.65;
}

double lettering_width(const char *text) {
    double width = 0;
    for (; text && *text; text++)
        width += letter_width(*text);
    return width;
}

const char *lettering_shortened(Pool *pool, const char *text, double width) {
    if (!text || lettering_width(text) <= width)
        return text;
    const char *head = text, *tail = text + strlen(text);
    for (double used = 1; head < tail && (used < width / 2 || continues(*head));)
        used += letter_width(*head++);
    for (double used = 1; tail > head && (used < width / 2 || continues(*tail));)
        used += letter_width(*--tail);
    const char *shorter = pool_format(pool, "%.*s…%s", (int)(head - text), text, tail);
    return shorter ? shorter : text;
}
