/* Any HDF5 file, which takes in NetCDF-4 and MATLAB v7.3. Each field of a dataset of records counts
 * as a variable. */
#include <stdint.h>
#include <string.h>

#include "io/foreign/names.h"
#include "io/foreign/netcdf.h"

enum { PIECE = 1 << 20, COMPRESSION_MAX = 1 << 16 };

typedef struct {
    hid_t file;
    bool is_matlab;
} Hdf5File;

typedef struct {
    const char *path;
    const char *members[2]; /* of a record: one field, or the two parts of a complex number */
    HdfShape shape;         /* as stored */
    hid_t dataset, type;    /* open once it is loaded */
} Place;

typedef struct {
    Store *store;
    Error *error;
    Status status;
} Visit;

static bool recognise(const char *path, const unsigned char *head) {
    hdf_quiet();
    return memcmp(head, "\211HDF", 4) == 0 || memcmp(head, "MATLAB 7.3", 10) == 0 ||
           H5Fis_hdf5(path) > 0;
}

static bool find_encoding(hid_t type, Encoding *encoding) {
    const H5T_class_t kind = H5Tget_class(type);
    const bool is_signed = kind == H5T_INTEGER && H5Tget_sign(type) == H5T_SGN_2;
    *encoding = (Encoding){encoding_kind(kind == H5T_FLOAT, is_signed), H5Tget_size(type), false};
    return kind == H5T_FLOAT || kind == H5T_INTEGER || kind == H5T_ENUM;
}

static const char *member_name(hid_t type, unsigned index, Pool *pool) {
    char *name = H5Tget_member_name(type, index);
    const char *copy = pool_format(pool, "%s", name ? name : "");
    H5free_memory(name);
    return copy ? copy : "";
}

static bool is_complex_pair(hid_t type, Pool *pool, Place *place) {
    static const char *const pairs[][2] = {{"r", "i"}, {"real", "imag"}, {"re", "im"}};
    if (H5Tget_nmembers(type) != 2)
        return false;
    place->members[0] = member_name(type, 0, pool);
    place->members[1] = member_name(type, 1, pool);
    for (size_t k = 0; k < sizeof pairs / sizeof *pairs; k++)
        if (strcasecmp(place->members[0], pairs[k][0]) == 0 &&
            strcasecmp(place->members[1], pairs[k][1]) == 0)
            return true;
    place->members[1] = NULL;
    return false;
}

static bool is_matlab_text(hid_t dataset, Pool *pool) {
    const char *kind = hdf_get_text(dataset, ".", "MATLAB_class", pool);
    return H5Aexists(dataset, "MATLAB_empty") > 0 ||
           H5Aexists(dataset, "MATLAB_object_decode") > 0 || (kind && strcmp(kind, "char") == 0);
}

static Status add_variable(Store *store, hid_t dataset, hid_t type, const Place *place,
                           Error *error) {
    const bool is_matlab = ((const Hdf5File *)store->handle)->is_matlab;
    const bool is_field = place->members[0] && !place->members[1];
    const char *name = pool_format(store->pool, "%s%s%s", place->path, is_field ? "/" : "",
                                   is_field ? place->members[0] : "");
    TRY(pool_check(store->pool, error));
    /* MATLAB stores the axes in reverse. */
    Variable model = {.name = name_copy(store->pool, name, strlen(name)),
                      .type = "other",
                      .rank = place->shape.rank,
                      .column_major = is_matlab,
                      .is_complex = place->members[1] != NULL,
                      .handle = pool_copy(store->pool, place, 1, sizeof *place)},
             *variable;
    for (size_t k = 0; k < model.rank && k < PART_RANK_MAX; k++)
        model.shape[k] = place->shape.size[is_matlab ? model.rank - 1 - k : k];
    if (!find_encoding(type, &model.raw.encoding) ||
        (is_matlab && is_matlab_text(dataset, store->pool))) {
        model.unreadable = "does not hold plain numbers";
    } else {
        model.type = encoding_name(model.raw.encoding);
        model.rounding = encoding_rounding(model.raw.encoding);
        netcdf_describe(dataset, store->pool, &model);
    }
    return store_add(store, &model, &variable, error);
}

static Status add_dataset(Store *store, hid_t dataset, const char *path, Error *error) {
    Place place = {.path = pool_format(store->pool, "%s", path)};
    TRY(pool_check(store->pool, error));
    if (!hdf_shape(dataset, &place.shape) || netcdf_is_bare_dimension(dataset, store->pool))
        return STATUS_OK;
    SCOPED_HDF(type) = H5Dget_type(dataset);
    if (H5Tget_class(type) != H5T_COMPOUND)
        return add_variable(store, dataset, type, &place, error);
    const bool is_complex = is_complex_pair(type, store->pool, &place);
    for (int k = 0; k < (is_complex ? 1 : H5Tget_nmembers(type)); k++) {
        SCOPED_HDF(member) = H5Tget_member_type(type, (unsigned)k);
        place.members[0] = member_name(type, (unsigned)k, store->pool);
        TRY(add_variable(store, dataset, member, &place, error));
    }
    return STATUS_OK;
}

static herr_t visit_link(hid_t root, const char *path, const H5L_info_t *link, void *data) {
    Visit *visit = data;
    /* MATLAB keeps the insides of cells and objects under #refs# and #subsystem#. */
    const bool is_hidden = ((const Hdf5File *)visit->store->handle)->is_matlab && *path == '#';
    if (link->type != H5L_TYPE_HARD || is_hidden)
        return 0;
    SCOPED_HDF(object) = H5Oopen(root, path, H5P_DEFAULT);
    if (H5Iget_type(object) == H5I_DATASET)
        visit->status = add_dataset(visit->store, object, path, visit->error);
    return object < 0 || visit->status != STATUS_OK ? -1 : 0;
}

static bool starts_as_matlab(const char *path) {
    char head[6] = {0};
    FILE *file = fopen(path, "rbe");
    const bool got = file && fread(head, sizeof head, 1, file) == 1;
    if (file)
        fclose(file);
    return got && memcmp(head, "MATLAB", sizeof head) == 0;
}

static Status open_hdf5(Store *store, Error *error) {
    Hdf5File *hdf = store->handle = POOL_NEW(store->pool, Hdf5File, 1);
    TRY(pool_check(store->pool, error));
    TRY(hdf_open(store->path, &hdf->file, error));
    hdf->is_matlab = starts_as_matlab(store->path);
    if (hdf->is_matlab)
        store->flavour = "MATLAB v7.3";
    else if (H5Aexists(hdf->file, "_NCProperties") > 0)
        store->flavour = "NetCDF-4";
    Visit visit = {store, error, STATUS_OK};
    const herr_t ending = H5Lvisit(hdf->file, H5_INDEX_NAME, H5_ITER_INC, visit_link, &visit);
    TRY(visit.status);
    if (ending < 0)
        return BAD_INPUT(error, "%s is damaged: its datasets cannot be listed. Use another copy",
                         store->path);
    return STATUS_OK;
}

/* A run of values is the end of one slice of the first axis, whole slices, and a start. */
static Status read_values(Variable *variable, size_t first, size_t count, double *values,
                          Error *error) {
    hdf_quiet(); /* each thread has its own error stack */
    const Place *place = variable->handle;
    const size_t slice = place->shape.rank > 0 ? variable->count / place->shape.size[0] : 1;
    while (count > 0) {
        Span rows = {first % slice, slice - first % slice}, slices = {first / slice, 1};
        if (rows.count > count)
            rows.count = count;
        else if (rows.first == 0)
            slices.count = count / slice;
        const bool sound =
            place->shape.rank > 0
                ? hdf_read_block(place->dataset, place->type, rows, slices, values, rows.count)
                : H5Dread(place->dataset, place->type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0;
        if (!sound)
            return BAD_INPUT(error,
                             "HDF5 cannot read its values: they are damaged, or packed by a "
                             "filter that is not installed. Save it again, plain or with gzip");
        const size_t done = rows.count * slices.count;
        first += done;
        count -= done;
        values += done * (variable->is_complex ? 2 : 1);
    }
    return STATUS_OK;
}

/* The box at `start`, in memory in C order, goes to its place in the scratch file line by line. */
static Status scatter_box(const Variable *variable, const HdfShape *box, const hsize_t *start,
                          double *values, Error *error) {
    const HdfShape *shape = &((const Place *)variable->handle)->shape;
    const size_t width = variable->is_complex ? 2 : 1, count = hdf_count(box);
    size_t line = 1;
    for (size_t k = box->rank; k-- > 0;) {
        line *= box->size[k];
        if (box->size[k] < shape->size[k])
            break;
    }
    for (size_t done = 0; done < count; done += line) {
        size_t to = 0, rest = done, pitch = 1;
        for (size_t k = box->rank; k-- > 0; pitch *= shape->size[k]) {
            to += (start[k] + rest % box->size[k]) * pitch;
            rest /= box->size[k];
        }
        TRY(raw_write(&variable->raw, to * width, line * width, values + done * width, error));
    }
    return STATUS_OK;
}

/* Copies the dataset in boxes of whole chunks, so that each chunk is decompressed once. */
static Status unpack(const Store *store, Variable *variable, HdfShape tile, Error *error) {
    const Place *place = variable->handle;
    const hsize_t *size = place->shape.size;
    for (size_t k = tile.rank; k-- > 0;)
        tile.size[k] = tile.size[k] < size[k] ? tile.size[k] : size[k];
    for (size_t k = tile.rank; k-- > 0;) {
        const size_t more = PIECE / hdf_count(&tile), grown = tile.size[k] * (more ? more : 1);
        tile.size[k] = grown < size[k] ? grown : size[k];
    }
    const size_t width = variable->is_complex ? 2 : 1;
    const Encoding stored = variable->raw.encoding;
    SCOPED_POOL(scratch);
    double *values = POOL_NEW(&scratch, double, hdf_count(&tile) * width);
    TRY(pool_check(&scratch, error));
    TRY(raw_create(&variable->raw, variable->count * width,
                   stored.size <= (stored.kind == 'f' ? 4 : 2), error));
    for (hsize_t start[H5S_MAX_RANK] = {0}; start[0] < size[0];) {
        HdfShape box = tile;
        for (size_t k = 0; k < box.rank; k++)
            box.size[k] = size[k] - start[k] < tile.size[k] ? size[k] - start[k] : tile.size[k];
        SCOPED_HDF(memory) = H5Screate_simple((int)box.rank, box.size, NULL);
        SCOPED_HDF(file) = H5Dget_space(place->dataset);
        if (H5Sselect_hyperslab(file, H5S_SELECT_SET, start, NULL, box.size, NULL) < 0 ||
            H5Dread(place->dataset, place->type, memory, file, H5P_DEFAULT, values) < 0)
            return BAD_INPUT(error,
                             "%s: HDF5 cannot read %s: it is damaged, or packed by a filter "
                             "that is not installed. Save it again, plain or with gzip",
                             store->path, variable->name);
        TRY(scatter_box(variable, &box, start, values, error));
        for (size_t k = box.rank; k-- > 0 && (start[k] += tile.size[k]) >= size[k] && k > 0;)
            start[k] = 0;
    }
    return STATUS_OK;
}

static hid_t memory_type(const Place *place) {
    if (!place->members[0])
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    const size_t count = place->members[1] ? 2 : 1;
    const hid_t type = H5Tcreate(H5T_COMPOUND, count * sizeof(double));
    for (size_t k = 0; k < count; k++)
        H5Tinsert(type, place->members[k], k * sizeof(double), H5T_NATIVE_DOUBLE);
    return type;
}

/* HDF5 reads what was never written as zeros, and lets a file of any size claim any shape. */
static bool is_written(const Variable *variable, hid_t properties) {
    if (H5Pget_layout(properties) == H5D_VIRTUAL || H5Pget_external_count(properties) > 0)
        return true;
    const hsize_t stored = H5Dget_storage_size(((const Place *)variable->handle)->dataset);
    const size_t claimed = variable->count * variable->raw.encoding.size;
    if (H5Pget_nfilters(properties) > 0 || variable->packing)
        return stored > claimed / COMPRESSION_MAX;
    return stored >= claimed;
}

static Status load(Store *store, Variable *variable, Error *error) {
    Place *place = variable->handle;
    place->dataset = H5Dopen2(((const Hdf5File *)store->handle)->file, place->path, H5P_DEFAULT);
    place->type = memory_type(place);
    SCOPED_HDF(properties) = H5Dget_create_plist(place->dataset);
    if (!is_written(variable, properties))
        return BAD_INPUT(error,
                         "%s: %s claims more data than the file has; all or part of it was "
                         "never written. Save it again",
                         store->path, variable->name);
    HdfShape chunk = place->shape;
    if (H5Pget_layout(properties) == H5D_CHUNKED &&
        H5Pget_chunk(properties, (int)chunk.rank, chunk.size) > 0) {
        bool is_awkward = H5Pget_nfilters(properties) > 0;
        for (size_t k = 1; k < chunk.rank; k++)
            is_awkward |= chunk.size[k] < place->shape.size[k];
        if (is_awkward)
            return unpack(store, variable, chunk, error);
    }
    variable->read = read_values;
    return STATUS_OK;
}

static void close_hdf5(Store *store) {
    for (const Variable *variable = store->first; variable; variable = variable->next) {
        Place *place = variable->handle;
        if (place) {
            hdf_close(&place->dataset);
            hdf_close(&place->type);
        }
    }
    if (store->handle)
        hdf_close(&((Hdf5File *)store->handle)->file);
}

const ArrayFormat HDF5_FORMAT = {"HDF5", recognise, open_hdf5, load, close_hdf5};
