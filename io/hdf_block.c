/* A range of rows is a few boxes of a dataset: in two dimensions, the end of a line, whole lines
 * and the start of a line. Each box moves in one call, to memory of the box's own shape, because
 * HDF5 maps any other shape onto chunks value by value. */
#include <string.h>

#include "io/hdf.h"

typedef struct {
    hsize_t start[H5S_MAX_RANK], size[H5S_MAX_RANK];
    size_t rows;
} Slab;

/* The largest box that starts at rows.first and lies within `rows`. */
static Slab first_box(const HdfShape *shape, Span rows, Span times) {
    Slab box = {.start = {times.first}, .size = {times.count}, .rows = 1};
    size_t place = rows.first;
    bool whole = true; /* every later axis is taken in full */
    for (size_t k = shape->rank - 1; k > 0; k--) {
        box.start[k] = place % shape->size[k];
        place /= shape->size[k];
        const size_t room = shape->size[k] - box.start[k], wanted = rows.count / box.rows;
        box.size[k] = !whole ? 1 : room < wanted ? room : wanted;
        box.rows *= box.size[k];
        whole = whole && box.size[k] == shape->size[k];
    }
    return box;
}

static bool move_box(hid_t dataset, hid_t type, size_t rank, const Slab *box, void *to,
                     const void *from) {
    SCOPED_HDF(memory) = H5Screate_simple((int)rank, box->size, NULL);
    SCOPED_HDF(file) = H5Dget_space(dataset);
    if (H5Sselect_hyperslab(file, H5S_SELECT_SET, box->start, NULL, box->size, NULL) < 0)
        return false;
    return (to ? H5Dread(dataset, type, memory, file, H5P_DEFAULT, to)
               : H5Dwrite(dataset, type, memory, file, H5P_DEFAULT, from)) >= 0;
}

/* The same for times that lie `pitch` bytes apart. */
static bool move_spread_box(hid_t dataset, hid_t type, size_t rank, const Slab *box, char *to,
                            const char *from, size_t pitch) {
    const size_t times = box->size[0], bytes = box->rows * H5Tget_size(type);
    if (times == 1 || pitch == bytes)
        return move_box(dataset, type, rank, box, to, from);
    SCOPED_POOL(scratch);
    char *packed = pool_allocate(&scratch, times, bytes);
    if (!packed)
        return false;
    for (size_t t = 0; from && t < times; t++)
        memcpy(packed + t * bytes, from + t * pitch, bytes);
    if (!move_box(dataset, type, rank, box, to ? packed : NULL, packed))
        return false;
    for (size_t t = 0; to && t < times; t++)
        memcpy(to + t * pitch, packed + t * bytes, bytes);
    return true;
}

static bool move_block(hid_t dataset, hid_t type, Span rows, Span times, char *to, const char *from,
                       size_t stride) {
    hdf_quiet(); /* each thread has its own error stack */
    HdfShape shape;
    if (!hdf_shape(dataset, &shape) || shape.rank == 0)
        return false;
    if (times.count == 0)
        return true;
    if (times.first + times.count > shape.size[0] ||
        rows.first + rows.count > hdf_count(&shape) / shape.size[0])
        return false;
    const size_t item = H5Tget_size(type);
    for (size_t done = 0; done < rows.count;) {
        const Slab box = first_box(&shape, (Span){rows.first + done, rows.count - done}, times);
        if (!move_spread_box(dataset, type, shape.rank, &box, to ? to + done * item : NULL,
                             from ? from + done * item : NULL, stride * item))
            return false;
        done += box.rows;
    }
    return true;
}

bool hdf_read_block(hid_t dataset, hid_t type, Span rows, Span times, void *values, size_t stride) {
    return move_block(dataset, type, rows, times, values, NULL, stride);
}

bool hdf_write_block(hid_t dataset, hid_t type, Span rows, Span times, const void *values,
                     size_t stride) {
    return move_block(dataset, type, rows, times, NULL, values, stride);
}
