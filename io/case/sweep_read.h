/* Reads the list of a sweep's archives, which io/case/sweep_list.h writes. */
#ifndef IBFSI_IO_CASE_SWEEP_READ_H
#define IBFSI_IO_CASE_SWEEP_READ_H

#include <stdbool.h>

#include "core/pool.h"

typedef struct {
    const char *path;
    const char **values; /* one for each key, as text */
    bool exists;         /* false for a run that has not begun */
} SweepEntry;

typedef struct {
    const char **keys;
    SweepEntry *entries;
    size_t key_count, entry_count;
} SweepContents;

bool sweep_is_folder(const char *path);
Status sweep_read(const char *folder, Pool *pool, SweepContents *contents, Error *error);

#endif
