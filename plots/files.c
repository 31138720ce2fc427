#include "plots/files.h"

#include <dirent.h>
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *folder_of(Pool *pool, const char *path) {
    char *copy = pool_format(pool, "%s", path);
    return copy ? dirname(copy) : ".";
}

Status files_check_target(const char *path, Error *error) {
    SCOPED_POOL(scratch);
    const char *folder = folder_of(&scratch, path);
    struct stat facts;
    if (stat(folder, &facts) != 0 || !S_ISDIR(facts.st_mode))
        return BAD_INPUT(error, "cannot write %s: there is no folder %s. Make it first", path,
                         folder);
    if (stat(path, &facts) == 0 && !S_ISREG(facts.st_mode))
        return BAD_INPUT(error, "%s is there and is not a plain file. Choose another name", path);
    if (access(folder, W_OK | X_OK) != 0)
        return FAILURE(error, "cannot write %s: %s. Choose another folder", path, strerror(errno));
    return STATUS_OK;
}

const char *files_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : path + strlen(path);
}

Status files_read(const char *path, Bytes *bytes, Error *error) {
    struct stat facts;
    if (stat(path, &facts) != 0)
        return FAILURE(error, "cannot read %s: %s", path, strerror(errno));
    bytes->size = (size_t)facts.st_size;
    bytes->data = POOL_NEW(bytes->pool, char, bytes->size + 1);
    TRY(pool_check(bytes->pool, error));
    FILE *file = fopen(path, "rbe");
    const bool whole = file && fread(bytes->data, 1, bytes->size, file) == bytes->size;
    if (file)
        fclose(file);
    return whole ? STATUS_OK : FAILURE(error, "cannot read %s: %s", path, strerror(errno));
}

Status files_write(const char *path, const void *data, size_t size, Error *error) {
    SCOPED_POOL(scratch);
    const char *partial =
        pool_format(&scratch, "%s/.ibfsi-figure-%ld", folder_of(&scratch, path), (long)getpid());
    TRY(pool_check(&scratch, error));
    unlink(partial);
    FILE *file = fopen(partial, "wbxe");
    const bool written = file && fwrite(data, 1, size, file) == size;
    if (file && fclose(file) == 0 && written && rename(partial, path) == 0)
        return STATUS_OK;
    const int cause = errno;
    unlink(partial);
    return FAILURE(error, "cannot write %s: %s", path, strerror(cause));
}

static Status copy_file(const char *from, const char *to, const char *name, Error *error) {
    SCOPED_POOL(scratch);
    const char *source = pool_format(&scratch, "%s/%s", from, name);
    const char *target = pool_format(&scratch, "%s/%s", to, name);
    TRY(pool_check(&scratch, error));
    Bytes bytes = {.pool = &scratch};
    TRY(files_read(source, &bytes, error));
    return files_write(target, bytes.data, bytes.size, error);
}

Status files_copy_folder(const char *from, const char *to, Error *error) {
    if (mkdir(to, 0777) != 0 && errno != EEXIST)
        return FAILURE(error, "cannot make the folder %s: %s", to, strerror(errno));
    DIR *listing = opendir(from);
    if (!listing)
        return FAILURE(error, "cannot list %s: %s", from, strerror(errno));
    Status status = STATUS_OK;
    for (const struct dirent *entry; status == STATUS_OK && (entry = readdir(listing));)
        if (entry->d_name[0] != '.')
            status = copy_file(from, to, entry->d_name, error);
    closedir(listing);
    return status;
}

void files_remove_folder(const char *folder) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (entry->d_name[0] != '.')
            unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(folder);
}
