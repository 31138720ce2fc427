#include "cli/run/shipped.h"

#include <string.h>

#include "cli/report.h"
#include "core/words.h"
#include "io/text.h"

/* The first sentence of the comment that opens the file. */
static const char *summary_of(const ShippedCase *shipped, Pool *pool) {
    const char *text = (const char *)shipped->text;
    char *summary = POOL_NEW(pool, char, strlen(text) + 1), *end = summary;
    if (!summary)
        return "";
    while (*text == ';') {
        text += strspn(text, "; ");
        const size_t length = strcspn(text, "\n");
        end += sprintf(end, "%.*s ", (int)length, text);
        text += length + (text[length] == '\n');
    }
    char *stop = strstr(summary, ". ");
    if (stop)
        *stop = '\0';
    return text_trim(summary);
}

Status shipped_list(Call *call, Error *error) {
    int width = 0;
    for (const ShippedCase *shipped = SHIPPED_CASES; shipped->name; shipped++)
        width = (int)strlen(shipped->name) > width ? (int)strlen(shipped->name) : width;
    json_t *cases = call->json ? json_array() : NULL;
    for (const ShippedCase *shipped = SHIPPED_CASES; shipped->name; shipped++) {
        const char *summary = summary_of(shipped, &call->pool);
        if (call->json)
            json_array_append_new(cases, json_pack("{ss so}", "name", shipped->name, "summary",
                                                   report_text(summary)));
        else
            printf("%-*s  %s\n", width, shipped->name, summary);
    }
    return call->json ? report_print(call, json_pack("{so}", "cases", cases), error) : STATUS_OK;
}

Status shipped_print(Call *call, const char *name, Error *error) {
    Nearest nearest = {.word = name};
    for (const ShippedCase *shipped = SHIPPED_CASES; shipped->name; shipped++) {
        const char *text = (const char *)shipped->text;
        nearest_offer(&nearest, shipped->name);
        if (strcmp(shipped->name, name) != 0)
            continue;
        if (call->json)
            return report_print(call, json_pack("{so}", "case", report_text(text)), error);
        fputs(text, stdout);
        return STATUS_OK;
    }
    if (nearest.best)
        return BAD_INPUT(error, "there is no case '%s'. Did you mean %s?", name, nearest.best);
    return BAD_INPUT(error, "there is no case '%s'. See ibfsi-run --list-cases", name);
}
