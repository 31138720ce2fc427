/* A sentence that is put together piece by piece, and is cut short when it is full. */
#ifndef IBFSI_IO_FOREIGN_PHRASE_H
#define IBFSI_IO_FOREIGN_PHRASE_H

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

enum { PHRASE_SIZE = 1024 };

/* All zeros is empty. */
typedef struct {
    char text[PHRASE_SIZE];
    size_t length, items;
} Phrase;

void phrase_add(Phrase *phrase, const char *format, ...) PRINTF_LIKE(2);
/* Adds to a list with commas, which ends in "..." after `most` items. False if left out. */
bool phrase_item(Phrase *phrase, size_t most, const char *format, ...) PRINTF_LIKE(3);
/* "2 x 7 x 15" */
void phrase_shape(Phrase *phrase, size_t rank, const size_t *shape);
/* "time 0 to 30, step 0.2", or what stands for it when the times are uneven or null. */
void phrase_times(Phrase *phrase, const double *time, size_t count);

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

#endif
