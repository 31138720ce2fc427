#include "cli/report.h"

#include <math.h>
#include <string.h>

json_t *report_number(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *report_numbers(const double *values, size_t count) {
    json_t *array = json_array();
    for (size_t k = 0; k < count; k++)
        json_array_append_new(array, report_number(values[k]));
    return array;
}

json_t *report_text(const char *text) {
    if (!text)
        return json_null();
    json_t *string = json_string(text);
    if (string)
        return string;
    SCOPED_POOL(scratch);
    unsigned char *wide = POOL_NEW(&scratch, unsigned char, 2 * strlen(text) + 1), *end = wide;
    for (const unsigned char *byte = (const unsigned char *)text; wide && *byte; byte++) {
        if (*byte >= 0x80)
            *end++ = (unsigned char)(0xc0 | *byte >> 6);
        *end++ = *byte >= 0x80 ? (unsigned char)(*byte & 0xbf) : *byte;
    }
    return json_string((const char *)wide);
}

Status report_print(const Call *call, json_t *object, Error *error) {
    json_t *notes = json_array();
    for (size_t k = 0; k < call->notes.count; k++)
        json_array_append_new(notes, report_text(call->notes.text[k]));
    const bool failed = json_object_set_new(object, "notes", notes) != 0 ||
                        json_dumpf(object, stdout, JSON_INDENT(2)) != 0 || putchar('\n') == EOF;
    json_decref(object);
    return failed ? FAILURE(error, "cannot write the JSON to standard output") : STATUS_OK;
}
