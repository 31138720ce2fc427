/* The right to write a file, and room to do it in. HDF5 gives neither: it cannot tell a dead
 * writer from a live one, and it does not survive a full disk. */
#ifndef IBFSI_IO_ARCHIVE_CLAIM_H
#define IBFSI_IO_ARCHIVE_CLAIM_H

#include <stdbool.h>

#include "core/notes.h"
#include "core/pool.h"

/* All zeros holds nothing. */
typedef struct {
    const char *name;   /* as the user gave it */
    const char *target; /* where a new file goes, with links followed */
    const char *path;   /* where the file is now */
    int file, replaced; /* descriptors that hold locks, or -1 */
    bool is_draft;      /* it still has its temporary name */
    size_t reserved;    /* it has room up to this size */
} Claim;

typedef enum { WRITER_NONE, WRITER_LIVE, WRITER_UNKNOWN } WriterSign;

/* True if both exist and are one file, under whatever names. */
bool is_same_file(const char *a, const char *b);
/* WRITER_UNKNOWN where the file system has no locks. */
WriterSign claim_writer(const char *path);

/* Both refuse a file that has a live writer. Texts live in `pool`. Release the claim even after a
 * failure. */
Status claim_existing(const char *path, Pool *pool, Claim *claim, Notes *notes, Error *error);
/* Makes the empty draft PATH.partial. A file at `path` is refused unless `replace`. */
Status claim_new(const char *path, bool replace, Pool *pool, Claim *claim, Notes *notes,
                 Error *error);
/* Refuses a size over the limit of the process, which would end it with a signal. */
Status claim_check_limit(const Claim *claim, size_t size, Error *error);
/* Makes sure that the file can grow to `size` bytes. */
Status claim_reserve(Claim *claim, size_t size, Error *error);
/* Gives the draft its real name. */
Status claim_publish(Claim *claim, Error *error);
/* Removes a draft, and gives back the room that was not used. */
void claim_release(Claim *claim);

#endif
