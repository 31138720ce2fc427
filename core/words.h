/* Numbers and names as people type them. No program here sets a locale. */
#ifndef IBFSI_CORE_WORDS_H
#define IBFSI_CORE_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Reads all of `text` as one finite decimal number. Fortran's 1d-3 is one; 0x10 and nan are not. */
bool words_number(const char *text, double *value);

/* Keeps the candidate that is most like a mistyped word. Start with `Nearest n = {.word = w};`. */
typedef struct {
    const char *word;
    const char *best; /* null while nothing is near enough to suggest */
    size_t distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *candidate);

#endif
