/* A stack of snapshots in an open file, as a source. Every read is checked against the checksums.
 */
#ifndef IBFSI_IO_ARCHIVE_STACK_H
#define IBFSI_IO_ARCHIVE_STACK_H

#include <stdint.h>

#include "io/archive/format.h"

/* All zeros is a closed stack. */
typedef struct {
    Source source;
    const char *path;
    const Place *place;
    struct StackPart *parts;
    hid_t sums, complex_type; /* `sums` is not positive in a file without checksums */
    void *stage;              /* values as stored, on their way to the caller */
    uint64_t *staged_sums;
} Stack;

/* The first `times` snapshots. The caller sets source.time, source.is_archive and source.destroy,
 * keeps `path` and `pool` alive, and closes the stack even after a failure. */
Status stack_open(Stack *stack, hid_t file, const char *path, const Place *place, size_t times,
                  Pool *pool, Error *error);
/* Reads everything, a snapshot at a time, so that a message names the first damaged one. */
Status stack_verify(Stack *stack, Error *error);
void stack_close(Stack *stack);
/* Records the checksum of the geometry on the dataset of checksums, which must exist. */
bool stack_seal_geometry(hid_t file, const Place *place, const Layout *layout);
bool all_finite(const double *values, size_t count);

#endif
