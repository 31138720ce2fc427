/* The files that the user named, in the order of the numbers in their names. */
#ifndef IBFSI_IO_FOREIGN_FILES_H
#define IBFSI_IO_FOREIGN_FILES_H

#include "core/pool.h"

typedef struct {
    const char **paths;
    size_t count;
    const char *name; /* for messages: the one path, or the first and the last */
} Files;

/* A folder stands for the files in it. */
Status files_gather(const char *const *paths, size_t count, Pool *pool, Files *files, Error *error);
/* The one number in which sorted names differ. Null if there is not just one. */
double *files_numbers(const char *const *paths, size_t count, Pool *pool);

#endif
