/* Branches of steady states in a result. docs/stability.md names the arrays. */
#ifndef IBFSI_IO_BRANCHES_H
#define IBFSI_IO_BRANCHES_H

#include "analysis/stability/findings.h"
#include "io/result.h"

/* `second_key` is that of the boundary, or null. */
Status branches_write(ResultWriter *writer, const Branches *branches, const char *key,
                      const char *second_key, Error *error);
Status branches_write_signal(ResultWriter *writer, const Branches *branches, const char *name,
                             size_t index, Error *error);

/* One signal along all branches. */
typedef struct {
    const char *key, *signal;
    size_t count;
    const double *parameter, *value, *branch, *unstable, *kind;
} BranchLines;

Status branches_read(const char *path, const char *signal, Pool *pool, BranchLines *lines,
                     Error *error);

#endif
