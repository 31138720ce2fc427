/* NumPy's .npz: a zip file of .npy files. A member is unpacked once, which also checks its CRC. */
#include <string.h>
#include <sys/stat.h>
#include <zip.h>

#include "io/foreign/names.h"
#include "io/foreign/npy.h"

enum { PIECE = 1 << 18, DEFLATE_RATIO_MAX = 1032 };

static bool recognise(const char *path, const unsigned char *head) {
    (void)path;
    return memcmp(head, "PK\3\4", 4) == 0 || memcmp(head, "PK\5\6", 4) == 0;
}

static Status refuse(const Store *store, const char *reason, Error *error) {
    return BAD_INPUT(error, "%s is damaged or cut off (%s). Copy or save it again", store->path,
                     reason);
}

static Status add_member(Store *store, const zip_stat_t *member, char *head, Error *error) {
    struct stat about;
    if (stat(store->path, &about) != 0 || member->comp_size > (zip_uint64_t)about.st_size ||
        member->size / DEFLATE_RATIO_MAX > member->comp_size)
        return refuse(store, "it claims more data than it can hold", error);
    zip_file_t *file = zip_fopen_index(store->handle, member->index, 0);
    if (!file)
        return refuse(store, zip_strerror(store->handle), error);
    const size_t wanted = member->size < NPY_HEADER_MAX ? member->size : NPY_HEADER_MAX;
    const zip_int64_t got = zip_fread(file, head, wanted);
    zip_fclose(file);
    if (got != (zip_int64_t)wanted)
        return refuse(store, "a member cannot be unpacked", error);
    const char *name = name_copy(store->pool, member->name, strlen(member->name) - strlen(".npy"));
    Variable *variable;
    TRY(npy_add(store, name, head, member->size, &variable, error));
    variable->handle = pool_copy(store->pool, member, 1, sizeof *member);
    return pool_check(store->pool, error);
}

static Status open_npz(Store *store, Error *error) {
    store->handle = zip_open(store->path, ZIP_RDONLY, NULL);
    if (!store->handle)
        return refuse(store, "its zip directory cannot be read", error);
    SCOPED_POOL(scratch);
    char *head = POOL_NEW(&scratch, char, NPY_HEADER_MAX);
    TRY(pool_check(&scratch, error));
    for (zip_int64_t k = 0; k < zip_get_num_entries(store->handle, 0); k++) {
        zip_stat_t member;
        if (zip_stat_index(store->handle, (zip_uint64_t)k, 0, &member) != 0)
            return refuse(store, zip_strerror(store->handle), error);
        const char *dot = strrchr(member.name, '.');
        if (dot && dot > member.name && strcmp(dot, ".npy") == 0)
            TRY(add_member(store, &member, head, error));
    }
    if (store->count == 0)
        return BAD_INPUT(error,
                         "%s is a zip file or a workbook, with no NumPy arrays. Unpack it, "
                         "or save the sheet as CSV",
                         store->path);
    return STATUS_OK;
}

static Status unpack(Store *store, zip_file_t *file, size_t size, int descriptor, Error *error) {
    SCOPED_POOL(scratch);
    char *piece = POOL_NEW(&scratch, char, PIECE);
    TRY(pool_check(&scratch, error));
    size_t done = 0;
    for (zip_int64_t got; done <= size && (got = zip_fread(file, piece, PIECE)) != 0;
         done += (size_t)got) {
        if (got < 0)
            return refuse(store, zip_file_strerror(file), error);
        TRY(scratch_write(descriptor, done, piece, (size_t)got, error));
    }
    return done == size ? STATUS_OK : refuse(store, "a member has the wrong size", error);
}

static Status load(Store *store, Variable *variable, Error *error) {
    const zip_stat_t *member = variable->handle;
    TRY(scratch_open(member->size, &variable->raw.descriptor, error));
    zip_file_t *file = zip_fopen_index(store->handle, member->index, 0);
    if (!file)
        return refuse(store, zip_strerror(store->handle), error);
    const Status status = unpack(store, file, member->size, variable->raw.descriptor, error);
    zip_fclose(file);
    return status;
}

static void close_npz(Store *store) {
    if (store->handle)
        zip_discard(store->handle);
}

const ArrayFormat NPZ_FORMAT = {"NumPy .npz", recognise, open_npz, load, close_npz};
