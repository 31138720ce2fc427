#include "core/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void notes_add(Notes *notes, const char *format, ...) {
    if (!notes || notes->count == NOTES_MAX)
        return;
    char *text = notes->text[notes->count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, NOTE_SIZE, format, arguments);
    va_end(arguments);
    for (size_t k = 0; k < notes->count; k++)
        if (strcmp(notes->text[k], text) == 0)
            return;
    if (++notes->count == NOTES_MAX)
        snprintf(text, NOTE_SIZE, "further notes are left out");
}
