#include "io/case/sweep_read.h"

#include <jansson.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/text.h"

enum { LIST_BYTES_MAX = 64000000 };

bool sweep_is_folder(const char *path) {
    struct stat about;
    return stat(path, &about) == 0 && S_ISDIR(about.st_mode);
}

/* Null unless the array has `count` entries, each a string or a number. */
static const char **copy_words(const json_t *array, size_t count, Pool *pool) {
    const char **words =
        json_array_size(array) == count ? POOL_NEW(pool, const char *, count) : NULL;
    for (size_t k = 0; words && k < count; k++) {
        const json_t *item = json_array_get(array, k);
        words[k] = json_is_number(item)   ? pool_format(pool, "%.15g", json_number_value(item))
                   : json_is_string(item) ? pool_format(pool, "%s", json_string_value(item))
                                          : NULL;
        if (!words[k])
            return NULL;
    }
    return words;
}

static bool copy_list(const json_t *list, const char *folder, Pool *pool, SweepContents *contents) {
    const json_t *keys = json_object_get(list, "keys"), *runs = json_object_get(list, "runs");
    const size_t key_count = json_array_size(keys), count = json_array_size(runs);
    *contents = (SweepContents){copy_words(keys, key_count, pool),
                                POOL_NEW(pool, SweepEntry, count), key_count, count};
    if (!contents->keys || !contents->entries || key_count == 0 || count == 0)
        return false;
    for (size_t k = 0; k < count; k++) {
        const json_t *run = json_array_get(runs, k);
        const char *file = json_string_value(json_object_get(run, "file"));
        SweepEntry *entry = &contents->entries[k];
        entry->path = file ? pool_format(pool, "%s/%s", folder, file) : NULL;
        entry->values = copy_words(json_object_get(run, "values"), key_count, pool);
        if (!entry->path || !entry->values)
            return false;
        entry->exists = access(entry->path, F_OK) == 0;
    }
    return true;
}

Status sweep_read(const char *folder, Pool *pool, SweepContents *contents, Error *error) {
    SCOPED_POOL(scratch);
    const char *path = pool_format(&scratch, "%s/sweep.json", folder);
    TRY(pool_check(&scratch, error));
    if (access(path, F_OK) != 0)
        return BAD_INPUT(error,
                         "%s has no sweep.json, so ibfsi-sweep did not make it. Name its files "
                         "instead, with --values or --parameter",
                         folder);
    Text text;
    TRY(text_read(path, LIST_BYTES_MAX, &scratch, &text, error));
    json_error_t fault;
    json_t *list = json_loadb(text.bytes, text.length, 0, &fault);
    if (!list)
        return BAD_INPUT(
            error,
            "%s is damaged at line %d: %s. Mend it, or name the archives instead, with --parameter",
            path, fault.line, fault.text);
    const bool is_sound = copy_list(list, folder, pool, contents);
    json_decref(list);
    TRY(pool_check(pool, error));
    return is_sound ? STATUS_OK
                    : BAD_INPUT(error,
                                "%s is damaged: each run needs a file, and a value for each key. "
                                "Mend it, or name the archives instead, with --parameter",
                                path);
}
