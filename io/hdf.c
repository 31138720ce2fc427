/* Files, groups and whole datasets. */
#include "io/hdf.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* HDF5 reads a block with a bad checksum again, in case a writer is at it, and doubles the wait
 * from 1 ns each time. This many attempts take a seventh of a second; its default never ends. */
enum { READ_ATTEMPTS = 27, SUPERBLOCK_BYTES = 48 };

static const char SIGNATURE[] = "\211HDF\r\n\032\n";

typedef struct {
    bool is_regular, has_signature;
    bool has_flags, unclosed; /* version 3 and later record whether a writer has the file */
    uint64_t size, claimed_size;
} Superblock;

void hdf_quiet(void) {
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

void hdf_close(hid_t *handle) {
    if (*handle > 0)
        H5Idec_ref(*handle);
    *handle = H5I_INVALID_HID;
}

hid_t hdf_plain_access(void) {
    hdf_quiet();
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_file_locking(access, false, true);
    H5Pset_sieve_buf_size(access, 0);
    H5Pset_cache(access, 0, 0, 0, 1);
    H5Pset_metadata_read_attempts(access, READ_ATTEMPTS);
    return access;
}

/* The properties that h5clear uses. They are private to HDF5; the tests of recovery pin them. */
bool hdf_accept_unclosed(hid_t access) {
    hbool_t yes = true;
    return H5Pset(access, "clear_status_flags", &yes) >= 0 &&
           H5Pset(access, "skip_eof_check", &yes) >= 0;
}

/* Section II.A of the HDF5 file format specification. False, with errno, if it cannot be read. */
static bool read_superblock(const char *path, Superblock *block) {
    *block = (Superblock){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return false;
    unsigned char bytes[SUPERBLOCK_BYTES] = {0};
    struct stat status;
    const ssize_t got = pread(descriptor, bytes, sizeof bytes, 0);
    block->is_regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    close(descriptor);
    if (!block->is_regular)
        return true;
    block->size = (uint64_t)status.st_size;
    block->has_signature = memcmp(bytes, SIGNATURE, sizeof SIGNATURE - 1) == 0;
    if (!block->has_signature)
        return true;
    const int version = bytes[8];
    block->has_flags = version >= 3;
    block->unclosed = block->has_flags && bytes[11] != 0;
    if (got < SUPERBLOCK_BYTES)
        block->claimed_size = SUPERBLOCK_BYTES;
    else if (version >= 2 && bytes[9] == sizeof(uint64_t))
        memcpy(&block->claimed_size, bytes + 28, sizeof(uint64_t));
    else if (version == 0 && bytes[13] == sizeof(uint64_t))
        memcpy(&block->claimed_size, bytes + 40, sizeof(uint64_t));
    return true;
}

bool hdf_has_signature(const char *path) {
    Superblock block;
    return read_superblock(path, &block) && block.has_signature;
}

bool hdf_is_unclosed(const char *path) {
    Superblock block;
    return read_superblock(path, &block) && block.unclosed;
}

Status hdf_open(const char *path, hid_t *file, Error *error) {
    *file = H5I_INVALID_HID;
    Superblock block;
    if (!read_superblock(path, &block))
        return BAD_INPUT(error, "cannot open %s: %s", path, strerror(errno));
    if (!block.is_regular)
        return BAD_INPUT(error, "%s is not an ordinary file. Name an HDF5 file", path);
    if (block.size == 0)
        return BAD_INPUT(error, "%s is empty. Copy it or make it again", path);
    const bool is_short = block.size < block.claimed_size;
    SCOPED_HDF(access) = hdf_plain_access();
    if (block.has_flags)
        hdf_accept_unclosed(access);
    if (!is_short || block.unclosed)
        *file = H5Fopen(path, H5F_ACC_RDONLY | (block.has_flags ? H5F_ACC_SWMR_READ : 0), access);
    if (*file >= 0)
        return STATUS_OK;
    if (is_short)
        return BAD_INPUT(error, "%s is cut off: it has %ju of its %ju bytes. Copy it again", path,
                         (uintmax_t)block.size, (uintmax_t)block.claimed_size);
    if (!block.has_signature && H5Fis_hdf5(path) <= 0)
        return BAD_INPUT(error, "%s is not an HDF5 file, or its first bytes are damaged", path);
    return BAD_INPUT(error, "%s is damaged: its HDF5 header cannot be read. Use another copy",
                     path);
}

bool hdf_exists(hid_t location, const char *path) {
    SCOPED_POOL(scratch);
    char *copy = pool_format(&scratch, "%s", path);
    /* H5Lexists fails, as it does on damage, if a group on the way is missing. */
    for (char *slash = copy; slash && *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (H5Lexists(location, copy, H5P_DEFAULT) == 0)
            return false;
        *slash = '/';
    }
    return H5Lexists(location, path, H5P_DEFAULT) != 0;
}

typedef struct {
    H5I_type_t kind;
    Pool *pool;
    HdfTexts *names;
    size_t capacity;
} Listing;

static herr_t list_member(hid_t group, const char *name, const H5L_info_t *link, void *data) {
    Listing *listing = data;
    if (link->type != H5L_TYPE_HARD)
        return 0;
    SCOPED_HDF(member) = H5Oopen(group, name, H5P_DEFAULT);
    if (member < 0 || listing->names->count == listing->capacity)
        return -1;
    if (H5Iget_type(member) == listing->kind)
        listing->names->text[listing->names->count++] = pool_format(listing->pool, "%s", name);
    return listing->pool->refused == 0 ? 0 : -1;
}

bool hdf_list(hid_t location, const char *group, H5I_type_t kind, Pool *pool, HdfTexts *names) {
    *names = (HdfTexts){0};
    H5G_info_t info;
    if (H5Gget_info_by_name(location, group, &info, H5P_DEFAULT) < 0)
        return false;
    names->text = POOL_NEW(pool, const char *, info.nlinks);
    Listing listing = {kind, pool, names, info.nlinks};
    return names->text && H5Literate_by_name(location, group, H5_INDEX_NAME, H5_ITER_INC, NULL,
                                             list_member, &listing, H5P_DEFAULT) >= 0;
}

bool hdf_shape(hid_t dataset, HdfShape *shape) {
    *shape = (HdfShape){0};
    SCOPED_HDF(space) = H5Dget_space(dataset);
    const int rank = H5Sget_simple_extent_dims(space, shape->size, NULL);
    shape->rank = rank < 0 ? 0 : (size_t)rank;
    return rank >= 0 && H5Sget_simple_extent_type(space) != H5S_NULL;
}

size_t hdf_count(const HdfShape *shape) {
    size_t count = 1;
    for (size_t k = 0; k < shape->rank; k++)
        if (__builtin_mul_overflow(count, shape->size[k], &count))
            return SIZE_MAX;
    return count;
}

hid_t hdf_complex_type(void) {
    const hid_t type = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    H5Tinsert(type, "r", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(type, "i", sizeof(double), H5T_NATIVE_DOUBLE);
    return type;
}

static hid_t link_properties(void) {
    const hid_t properties = H5Pcreate(H5P_LINK_CREATE);
    H5Pset_create_intermediate_group(properties, 1);
    H5Pset_char_encoding(properties, H5T_CSET_UTF8);
    return properties;
}

hid_t hdf_create_group(hid_t location, const char *path) {
    SCOPED_HDF(link) = link_properties();
    return H5Gcreate2(location, path, link, H5P_DEFAULT, H5P_DEFAULT);
}

static hid_t create(hid_t location, const char *path, hid_t type, hid_t space, hid_t properties) {
    SCOPED_HDF(link) = link_properties();
    H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(properties, false);
    return H5Dcreate2(location, path, type, space, link, properties, H5P_DEFAULT);
}

hid_t hdf_create_dataset(hid_t location, const char *path, hid_t type, const HdfShape *shape,
                         const void *values) {
    SCOPED_HDF(space) = H5Screate_simple((int)shape->rank, shape->size, NULL);
    SCOPED_HDF(properties) = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY);
    hid_t dataset = create(location, path, type, space, properties);
    if (values && H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0)
        hdf_close(&dataset);
    return dataset;
}

hid_t hdf_create_growing(hid_t location, const char *path, hid_t type, const HdfShape *shape,
                         const HdfShape *chunk, int deflate) {
    HdfShape now = *shape, most = *shape;
    now.size[0] = 0;
    most.size[0] = H5S_UNLIMITED;
    SCOPED_HDF(space) = H5Screate_simple((int)now.rank, now.size, most.size);
    SCOPED_HDF(properties) = H5Pcreate(H5P_DATASET_CREATE);
    if (H5Pset_chunk(properties, (int)chunk->rank, chunk->size) < 0)
        return H5I_INVALID_HID;
    if (deflate > 0 &&
        (H5Pset_shuffle(properties) < 0 || H5Pset_deflate(properties, (unsigned)deflate) < 0))
        return H5I_INVALID_HID;
    return create(location, path, type, space, properties);
}

double *hdf_read_doubles(hid_t location, const char *path, Pool *pool, HdfShape *shape) {
    SCOPED_HDF(dataset) = H5Dopen2(location, path, H5P_DEFAULT);
    double *values = hdf_shape(dataset, shape) ? POOL_NEW(pool, double, hdf_count(shape)) : NULL;
    if (!values || H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) < 0)
        return NULL;
    return values;
}
