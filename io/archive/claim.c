#include "io/archive/claim.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static bool is_same_node(const struct stat *a, const struct stat *b) {
    return a->st_ino == b->st_ino && a->st_dev == b->st_dev;
}

bool is_same_file(const char *a, const char *b) {
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && is_same_node(&first, &second);
}

WriterSign claim_writer(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return WRITER_UNKNOWN;
    struct flock lock = {.l_type = F_RDLCK, .l_whence = SEEK_SET};
    const bool answered = fcntl(file, F_OFD_GETLK, &lock) == 0;
    close(file);
    return !answered ? WRITER_UNKNOWN : lock.l_type == F_UNLCK ? WRITER_NONE : WRITER_LIVE;
}

static bool is_still_at(int file, const char *path) {
    struct stat held, named;
    return fstat(file, &held) == 0 && stat(path, &named) == 0 && is_same_node(&held, &named);
}

/* The lock belongs to the descriptor, so it ends with the process however that ends, and other
 * descriptors on the same file can come and go. */
static Status lock_file(int file, const char *path, const char *name, Notes *notes, Error *error) {
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const int failure = fcntl(file, F_OFD_SETLK, &lock) == 0 ? 0 : errno;
    if (failure == EAGAIN || failure == EACCES || !is_still_at(file, path))
        return BAD_INPUT(error,
                         "%s is being written by another process. Wait for it to end, stop it, or "
                         "choose another file",
                         name);
    if (failure)
        notes_add(notes,
                  "the file system of %s has no locks, so nothing keeps a second writer out, and "
                  "a killed run looks like a live one",
                  name);
    return STATUS_OK;
}

Status claim_existing(const char *path, Pool *pool, Claim *claim, Notes *notes, Error *error) {
    const char *name = pool_format(pool, "%s", path);
    *claim = (Claim){.name = name, .target = name, .path = name, .file = -1, .replaced = -1};
    TRY(pool_check(pool, error));
    claim->file = open(path, O_RDWR | O_CLOEXEC | O_NONBLOCK);
    if (claim->file < 0)
        return BAD_INPUT(error, "cannot open %s for writing: %s", path, strerror(errno));
    return lock_file(claim->file, path, path, notes, error);
}

static Status check_target(Claim *claim, bool replace, Error *error) {
    struct stat status;
    if (stat(claim->target, &status) != 0)
        return STATUS_OK;
    if (!S_ISREG(status.st_mode))
        return BAD_INPUT(error, "%s is not an ordinary file. Choose another with -o", claim->name);
    if (claim->replaced >= 0)
        close(claim->replaced);
    claim->replaced = open(claim->target, O_RDWR | O_CLOEXEC);
    const int failure = claim->replaced < 0 ? errno : 0;
    if (!failure)
        TRY(lock_file(claim->replaced, claim->target, claim->name, NULL, error));
    if (!replace)
        return BAD_INPUT(error,
                         "%s exists. Choose another name with -o, or replace it with --force",
                         claim->name);
    return failure ? FAILURE(error, "cannot replace %s: %s", claim->name, strerror(failure))
                   : STATUS_OK;
}

Status claim_new(const char *path, bool replace, Pool *pool, Claim *claim, Notes *notes,
                 Error *error) {
    char real[PATH_MAX];
    const char *target = realpath(path, real) ? real : path;
    *claim = (Claim){.name = pool_format(pool, "%s", path),
                     .target = pool_format(pool, "%s", target),
                     .path = pool_format(pool, "%s.partial", target),
                     .file = -1,
                     .replaced = -1};
    TRY(pool_check(pool, error));
    if (!*path)
        return BAD_INPUT(error, "the name of the output is empty. Give one with -o");
    TRY(check_target(claim, replace, error));
    claim->file = open(claim->path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (claim->file < 0 && (errno == ENOENT || errno == ENOTDIR))
        return BAD_INPUT(error, "cannot create %s: its folder does not exist", path);
    if (claim->file < 0)
        return FAILURE(error, "cannot create %s: %s", path, strerror(errno));
    TRY(lock_file(claim->file, claim->path, path, notes, error));
    claim->is_draft = true;
    if (ftruncate(claim->file, 0) != 0)
        return FAILURE(error, "cannot create %s: %s", path, strerror(errno));
    /* Another writer may have published its draft since the first look. */
    if (claim->replaced < 0 || !is_still_at(claim->replaced, claim->target))
        TRY(check_target(claim, replace, error));
    return STATUS_OK;
}

/* Zero, or the errno of a write that would fail. */
static int take_room(int file, size_t from, size_t to) {
    int failure = EINTR;
    while (failure == EINTR)
        failure = fallocate(file, FALLOC_FL_KEEP_SIZE, (off_t)from, (off_t)(to - from)) ? errno : 0;
    if (failure == 0 || failure == ENOSPC || failure == EDQUOT || failure == EFBIG)
        return failure;
    struct statvfs disk;
    const bool is_known = fstatvfs(file, &disk) == 0 && disk.f_blocks > 0;
    return is_known && disk.f_bavail * disk.f_frsize < to - from ? ENOSPC : 0;
}

Status claim_check_limit(const Claim *claim, size_t size, Error *error) {
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < size)
        return FAILURE(error,
                       "%s needs %.3g MB, which is over the limit on file size of %.3g MB. Raise "
                       "the limit (ulimit -f), or store less",
                       claim->name, (double)size / 1e6, (double)limit.rlim_cur / 1e6);
    return STATUS_OK;
}

Status claim_reserve(Claim *claim, size_t size, Error *error) {
    if (size <= claim->reserved)
        return STATUS_OK;
    TRY(claim_check_limit(claim, size, error));
    const int failure = take_room(claim->file, claim->reserved, size);
    if (failure)
        return FAILURE(error, "%s cannot grow to %.3g MB: %s. Free some space, or store less",
                       claim->name, (double)size / 1e6, strerror(failure));
    claim->reserved = size;
    return STATUS_OK;
}

Status claim_publish(Claim *claim, Error *error) {
    if (rename(claim->path, claim->target) != 0)
        return FAILURE(error, "cannot rename %s to %s: %s", claim->path, claim->name,
                       strerror(errno));
    claim->path = claim->target;
    claim->is_draft = false;
    if (claim->replaced >= 0)
        close(claim->replaced);
    claim->replaced = -1;
    return STATUS_OK;
}

void claim_release(Claim *claim) {
    if (!claim->name)
        return;
    struct stat status;
    if (claim->is_draft)
        unlink(claim->path);
    else if (claim->reserved > 0 && fstat(claim->file, &status) == 0)
        (void)!ftruncate(claim->file, status.st_size);
    if (claim->file >= 0)
        close(claim->file);
    if (claim->replaced >= 0)
        close(claim->replaced);
    *claim = (Claim){0};
}
