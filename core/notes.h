/* Things that a user should know but that stop nothing. Library code adds them; a command shows
 * them on standard error and under "notes" in its JSON. */
#ifndef IBFSI_CORE_NOTES_H
#define IBFSI_CORE_NOTES_H

#include <stddef.h>

#include "core/error.h"

enum { NOTES_MAX = 32, NOTE_SIZE = 640 };

typedef struct {
    size_t count;
    char text[NOTES_MAX][NOTE_SIZE];
} Notes;

/* Accepts null notes. A repeated note is kept once; past NOTES_MAX the last one says so. */
void notes_add(Notes *notes, const char *format, ...) PRINTF_LIKE(2);

#endif
