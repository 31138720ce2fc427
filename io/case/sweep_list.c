#include "io/case/sweep_list.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/pool.h"

static Status make_folders(char *path, Error *error) {
    for (char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        const char kept = *end;
        *end = '\0';
        struct stat about;
        const int cause = mkdir(path, 0777) == 0 ? 0 : errno;
        if (stat(path, &about) != 0 || !S_ISDIR(about.st_mode))
            return BAD_INPUT(error, "cannot make the folder %s: %s. Choose another with -o", path,
                             strerror(cause));
        *end = kept;
    }
    return STATUS_OK;
}

static bool is_listed(const json_t *runs, const json_t *file) {
    for (size_t k = 0; k < json_array_size(runs); k++)
        if (json_equal(json_object_get(json_array_get(runs, k), "file"), file))
            return true;
    return false;
}

static Status merge(const char *folder, const json_t *old, json_t *list, Notes *notes,
                    Error *error) {
    if (!json_equal(json_object_get(old, "keys"), json_object_get(list, "keys")) ||
        !json_equal(json_object_get(old, "continue"), json_object_get(list, "continue")))
        return BAD_INPUT(error,
                         "%s/sweep.json is not of a sweep with these keys and this "
                         "--continue. Choose another folder with -o, or start again with "
                         "--force",
                         folder);
    json_t *runs = json_object_get(list, "runs"), *old_runs = json_object_get(old, "runs");
    const size_t own = json_array_size(runs);
    for (size_t k = 0; k < json_array_size(old_runs); k++) {
        json_t *run = json_array_get(old_runs, k), *file = json_object_get(run, "file");
        if (!json_is_string(file) || is_listed(runs, file))
            continue;
        SCOPED_POOL(scratch);
        const char *path = pool_format(&scratch, "%s/%s", folder, json_string_value(file));
        TRY(pool_check(&scratch, error));
        if (access(path, F_OK) == 0)
            json_array_append(runs, run);
    }
    if (json_array_size(runs) > own)
        notes_add(notes, "%s also holds %zu runs of an earlier sweep, which stay in its list",
                  folder, json_array_size(runs) - own);
    return STATUS_OK;
}

/* The jobs of an array may share a process number, so the draft's name has the host's too. */
static Status store(const char *path, const json_t *list, Pool *pool, Error *error) {
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    const char *draft = pool_format(pool, "%s.%s.%ld", path, host, (long)getpid());
    TRY(pool_check(pool, error));
    if (json_dump_file(list, draft, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) == 0 &&
        rename(draft, path) == 0)
        return STATUS_OK;
    error_format(error, "cannot write %s: %s. Check the folder and the free space", path,
                 strerror(errno));
    unlink(draft);
    return STATUS_FAILED;
}

Status sweep_list_write(const char *folder, json_t *list, bool force, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    char *copy = pool_format(&scratch, "%s", folder);
    const char *path = pool_format(&scratch, "%s/sweep.json", folder);
    TRY(pool_check(&scratch, error));
    TRY(make_folders(copy, error));
    if (!force && access(path, F_OK) == 0) {
        json_t *old = json_load_file(path, 0, NULL);
        const Status status = merge(folder, old, list, notes, error);
        json_decref(old);
        TRY(status);
    }
    return store(path, list, &scratch, error);
}
