/* Attributes, and text in attributes or datasets. */
#include <errno.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "io/hdf.h"

hid_t hdf_text_type(size_t size) {
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, size > 0 ? size : 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    if (size != H5T_VARIABLE)
        H5Tset_strpad(type, H5T_STR_NULLPAD);
    return type;
}

static bool read_all(hid_t holder, hid_t type, void *values) {
    if (H5Iget_type(holder) == H5I_ATTR)
        return H5Aread(holder, type, values) >= 0;
    return H5Dread(holder, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
}

/* Text of variable length lies in HDF5's global heap, which has no checksum, and HDF5 crashes or
 * loops on a damaged one. So a child process tries the read first. */
static bool is_safe_to_read(hid_t holder, hid_t type, void *values) {
    int ends[2];
    if (pipe(ends) != 0)
        return true;
    const pid_t child = fork();
    char sound = 0;
    if (child == 0) {
        close(STDERR_FILENO);
        setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
        setrlimit(RLIMIT_CPU, &(struct rlimit){1, 1});
        sound = (char)read_all(holder, type, values);
        _exit(write(ends[1], &sound, 1) != 1);
    }
    close(ends[1]);
    while (read(ends[0], &sound, 1) < 0 && errno == EINTR)
        continue;
    close(ends[0]);
    while (child > 0 && waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    return child < 0 || sound;
}

static bool read_variable_texts(hid_t holder, hid_t type, Pool *pool, HdfTexts *texts) {
    char **held = POOL_NEW(pool, char *, texts->count);
    if (!held || !is_safe_to_read(holder, type, held) || !read_all(holder, type, held))
        return false;
    for (size_t k = 0; k < texts->count; k++) {
        texts->text[k] = pool_format(pool, "%s", held[k] ? held[k] : "");
        H5free_memory(held[k]);
    }
    return true;
}

static bool read_fixed_texts(hid_t holder, hid_t type, Pool *pool, HdfTexts *texts) {
    const size_t size = H5Tget_size(type);
    SCOPED_POOL(scratch);
    char *packed = pool_allocate(&scratch, texts->count, size);
    if (!packed || !read_all(holder, type, packed))
        return false;
    for (size_t k = 0; k < texts->count; k++) {
        const size_t length = strnlen(packed + k * size, size);
        char *text = POOL_NEW(pool, char, length + 1);
        texts->text[k] = text ? memcpy(text, packed + k * size, length) : NULL;
    }
    return true;
}

static bool read_texts(hid_t holder, Pool *pool, HdfTexts *texts) {
    const bool is_attribute = H5Iget_type(holder) == H5I_ATTR;
    SCOPED_HDF(type) = is_attribute ? H5Aget_type(holder) : H5Dget_type(holder);
    SCOPED_HDF(space) = is_attribute ? H5Aget_space(holder) : H5Dget_space(holder);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    *texts = (HdfTexts){0};
    if (count <= 0 || H5Tget_class(type) != H5T_STRING)
        return count == 0;
    HdfTexts found = {(size_t)count, POOL_NEW(pool, const char *, (size_t)count)};
    const bool is_variable = H5Tis_variable_str(type) > 0;
    if (!found.text ||
        !(is_variable ? read_variable_texts : read_fixed_texts)(holder, type, pool, &found) ||
        pool->refused != 0)
        return false;
    *texts = found;
    return true;
}

bool hdf_get_texts(hid_t location, const char *path, const char *name, Pool *pool,
                   HdfTexts *texts) {
    SCOPED_HDF(attribute) = H5Aopen_by_name(location, path, name, H5P_DEFAULT, H5P_DEFAULT);
    return read_texts(attribute, pool, texts);
}

const char *hdf_get_text(hid_t location, const char *path, const char *name, Pool *pool) {
    HdfTexts texts;
    const bool found = hdf_get_texts(location, path, name, pool, &texts);
    return found && texts.count == 1 ? texts.text[0] : NULL;
}

const char *hdf_read_text(hid_t location, const char *path, Pool *pool) {
    SCOPED_HDF(dataset) = H5Dopen2(location, path, H5P_DEFAULT);
    HdfTexts texts;
    return read_texts(dataset, pool, &texts) && texts.count == 1 ? texts.text[0] : NULL;
}

bool hdf_get_values(hid_t location, const char *path, const char *name, hid_t type, size_t count,
                    void *values) {
    SCOPED_HDF(attribute) = H5Aopen_by_name(location, path, name, H5P_DEFAULT, H5P_DEFAULT);
    SCOPED_HDF(space) = H5Aget_space(attribute);
    return H5Sget_simple_extent_npoints(space) == (hssize_t)count &&
           H5Aread(attribute, type, values) >= 0;
}

bool hdf_put_values(hid_t location, const char *path, const char *name, hid_t type, size_t count,
                    const void *values) {
    const hsize_t size = count;
    SCOPED_HDF(space) = H5Screate_simple(count == 1 ? 0 : 1, &size, NULL);
    SCOPED_HDF(object) = H5Oopen(location, path, H5P_DEFAULT);
    SCOPED_HDF(attribute) = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    return attribute >= 0 && H5Awrite(attribute, type, values) >= 0;
}

bool hdf_put_texts(hid_t location, const char *path, const char *name, const char *const *texts,
                   size_t count) {
    if (count == 0)
        return true;
    size_t size = 1;
    for (size_t k = 0; k < count; k++)
        if (strlen(texts[k]) > size)
            size = strlen(texts[k]);
    SCOPED_POOL(scratch);
    char *packed = pool_allocate(&scratch, count, size);
    for (size_t k = 0; packed && k < count; k++)
        memcpy(packed + k * size, texts[k], strlen(texts[k]));
    SCOPED_HDF(type) = hdf_text_type(size);
    return packed && hdf_put_values(location, path, name, type, count, packed);
}

bool hdf_put_text(hid_t location, const char *path, const char *name, const char *text) {
    return hdf_put_texts(location, path, name, &text, 1);
}

bool hdf_put_variable_text(hid_t location, const char *path, const char *name, const char *text) {
    SCOPED_HDF(type) = hdf_text_type(H5T_VARIABLE);
    return hdf_put_values(location, path, name, type, 1, (const void *)&text);
}
