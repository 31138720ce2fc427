/* Small helpers over HDF5. They print nothing; those that return false, null or a negative handle
 * leave the sentence to the caller, who knows what the object means. */
#ifndef IBFSI_IO_HDF_H
#define IBFSI_IO_HDF_H

#include <hdf5.h>

#include "analysis/source.h"

/* A handle of any kind that closes when its scope ends: `SCOPED_HDF(space) = H5Dget_space(d);` */
#define SCOPED_HDF(name) __attribute__((cleanup(hdf_close))) hid_t name

typedef struct {
    size_t rank;
    hsize_t size[H5S_MAX_RANK];
} HdfShape;

typedef struct {
    size_t count;
    const char **text;
} HdfTexts;

/* ---- Files ---- */

/* Turns off HDF5's printed error stack and its clean-up at exit, which crashes after a failed
 * write. The functions that open files here call it. */
void hdf_quiet(void);
/* Closes a handle and marks it invalid; accepts one that is invalid or 0. */
void hdf_close(hid_t *handle);
/* Access without HDF5's locks and caches of data, so that it reads and writes only what is asked.
 */
hid_t hdf_plain_access(void);
/* Makes `access` open a file that its writer has not closed. */
bool hdf_accept_unclosed(hid_t access);
/* Opens for reading, with plain access, even a file that is being written. The message tells a
 * missing, foreign, cut-off and damaged file apart. */
Status hdf_open(const char *path, hid_t *file, Error *error);
/* Whether it starts as an HDF5 file does, even if it cannot be opened. */
bool hdf_has_signature(const char *path);
/* True while a writer has the file open, and after it was killed. */
bool hdf_is_unclosed(const char *path);

/* ---- Groups and datasets ---- */

/* False only if there is surely no such link, so that damage shows when it is opened. */
bool hdf_exists(hid_t location, const char *path);
/* The members of a group that are of one kind, by name. Soft and external links are left out. */
bool hdf_list(hid_t location, const char *group, H5I_type_t kind, Pool *pool, HdfTexts *names);
bool hdf_shape(hid_t dataset, HdfShape *shape);
/* The product of the sizes, or SIZE_MAX if that overflows. */
size_t hdf_count(const HdfShape *shape);
/* Two doubles named r and i, as h5py stores complex numbers. The caller closes it. */
hid_t hdf_complex_type(void);
/* These make missing groups on the way. A dataset has all its space from the start; `values` may
 * be null. */
hid_t hdf_create_group(hid_t location, const char *path);
hid_t hdf_create_dataset(hid_t location, const char *path, hid_t type, const HdfShape *shape,
                         const void *values);
/* A dataset whose first axis starts empty and has no limit. `deflate` is 0 for no compression. */
hid_t hdf_create_growing(hid_t location, const char *path, hid_t type, const HdfShape *shape,
                         const HdfShape *chunk, int deflate);
/* All of a dataset of real numbers. */
double *hdf_read_doubles(hid_t location, const char *path, Pool *pool, HdfShape *shape);

/* A block of a dataset whose first axis is time and whose other axes, in C order, are rows. Row r
 * of time t lies at values[t * stride + r], counted in items of `type` from the block's corner. */
bool hdf_read_block(hid_t dataset, hid_t type, Span rows, Span times, void *values, size_t stride);
bool hdf_write_block(hid_t dataset, hid_t type, Span rows, Span times, const void *values,
                     size_t stride);

/* ---- Attributes and text ---- */

/* These read the attribute `name` of the object at `path` ("." for `location` itself). They fail
 * if it is absent, or of another kind or count. Text may be of fixed or variable length. */
bool hdf_get_values(hid_t location, const char *path, const char *name, hid_t type, size_t count,
                    void *values);
bool hdf_get_texts(hid_t location, const char *path, const char *name, Pool *pool, HdfTexts *texts);
const char *hdf_get_text(hid_t location, const char *path, const char *name, Pool *pool);
/* A dataset that holds one text. */
const char *hdf_read_text(hid_t location, const char *path, Pool *pool);

/* These add an attribute. Text has a fixed length, which HDF5's own checksums cover. */
bool hdf_put_values(hid_t location, const char *path, const char *name, hid_t type, size_t count,
                    const void *values);
bool hdf_put_texts(hid_t location, const char *path, const char *name, const char *const *texts,
                   size_t count);
bool hdf_put_text(hid_t location, const char *path, const char *name, const char *text);
/* Text of variable length, which h5py gives as str and not as bytes. */
bool hdf_put_variable_text(hid_t location, const char *path, const char *name, const char *text);
/* UTF-8 text of `size` bytes, padded with zeros, or H5T_VARIABLE. The caller closes it. */
hid_t hdf_text_type(size_t size);

#endif
