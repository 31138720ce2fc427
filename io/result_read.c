#include <string.h>

#include "io/archive/checksum.h"
#include "io/archive/stack.h"
#include "io/result.h"

struct Result {
    Pool pool;
    const char *path;
    hid_t file;
    Origin origin;
    HdfTexts inputs, arrays;
    Stack modes, base;
};

bool result_recognise(const char *path) {
    return format_is(path, RESULT_FORMAT);
}

/* The sources belong to the result. */
static void keep_source(Source *source) {
    (void)source;
}

static Status open_stack(Result *result, Stack *stack, const Place *place, Error *error) {
    if (!hdf_exists(result->file, place->fields))
        return STATUS_OK;
    const char *axis = place_axis(place, &result->pool);
    SCOPED_HDF(dataset) = H5Dopen2(result->file, axis, H5P_DEFAULT);
    HdfShape shape;
    if (!hdf_shape(dataset, &shape) || shape.rank != 1)
        return DAMAGED(error, result->path, axis);
    TRY(stack_open(stack, result->file, result->path, place, shape.size[0], &result->pool, error));
    stack->source.destroy = keep_source;
    return STATUS_OK;
}

static Status load(Result *result, const char *path, Error *error) {
    Pool *pool = &result->pool;
    result->path = pool_format(pool, "%s", path);
    TRY(pool_check(pool, error));
    TRY(format_open(path, RESULT_FORMAT, pool, &result->file, &result->origin, error));
    if (!result_text(result, "kind") ||
        (H5Aexists(result->file, "inputs") &&
         !hdf_get_texts(result->file, ".", "inputs", pool, &result->inputs)))
        return DAMAGED(error, path, "a root attribute");
    if (!hdf_list(result->file, ".", H5I_DATASET, pool, &result->arrays))
        return DAMAGED(error, path, "the header of an array");
    TRY(open_stack(result, &result->modes, &MODE_PLACE, error));
    return open_stack(result, &result->base, &BASE_PLACE, error);
}

Status result_open(const char *path, Result **result, Error *error) {
    Pool pool = {0};
    *result = POOL_NEW(&pool, Result, 1);
    if (!*result)
        return FAILURE(error, "out of memory");
    (*result)->pool = pool;
    const Status status = load(*result, path, error);
    if (status != STATUS_OK) {
        result_close(*result);
        *result = NULL;
    }
    return status;
}

const char *result_text(Result *result, const char *name) {
    return hdf_get_text(result->file, ".", name, &result->pool);
}

bool result_has_array(Result *result, const char *name) {
    SCOPED_HDF(dataset) = H5Dopen2(result->file, name, H5P_DEFAULT);
    return dataset >= 0;
}

Status result_read_array(Result *result, const char *name, Pool *pool, ResultArray *array,
                         Error *error) {
    if (!hdf_exists(result->file, name))
        return BAD_INPUT(error, "%s has no array '%s'. ibfsi-info lists those that it has",
                         result->path, name);
    SCOPED_HDF(dataset) = H5Dopen2(result->file, name, H5P_DEFAULT);
    SCOPED_HDF(stored) = H5Dget_type(dataset);
    SCOPED_HDF(complex_type) = hdf_complex_type();
    HdfShape shape;
    if (!hdf_shape(dataset, &shape) || shape.rank > PART_RANK_MAX)
        return DAMAGED(error, result->path, name);
    *array = (ResultArray){.rank = shape.rank,
                           .count = hdf_count(&shape),
                           .is_complex = H5Tget_class(stored) == H5T_COMPOUND};
    for (size_t k = 0; k < shape.rank; k++)
        array->shape[k] = shape.size[k];
    const hid_t type = array->is_complex ? complex_type : H5T_NATIVE_DOUBLE;
    array->values = pool_allocate(pool, array->count, H5Tget_size(type));
    TRY(pool_check(pool, error));
    uint64_t sum;
    if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, array->values) < 0 ||
        (hdf_get_values(dataset, ".", "checksum", H5T_NATIVE_UINT64, 1, &sum) &&
         sum != checksum_of(array->values, array->count * H5Tget_size(type))))
        return DAMAGED(error, result->path, name);
    return STATUS_OK;
}

Source *result_modes(Result *result) {
    return result->modes.place ? &result->modes.source : NULL;
}

Source *result_base(Result *result) {
    return result->base.place ? &result->base.source : NULL;
}

int result_version(const Result *result) {
    return result->origin.version;
}

const char *const *result_inputs(const Result *result, size_t *count) {
    *count = result->inputs.count;
    return result->inputs.text;
}

const char *const *result_array_names(const Result *result, size_t *count) {
    *count = result->arrays.count;
    return result->arrays.text;
}

Status result_verify(Result *result, Error *error) {
    for (size_t k = 0; k < result->arrays.count; k++) {
        SCOPED_POOL(scratch);
        ResultArray array;
        TRY(result_read_array(result, result->arrays.text[k], &scratch, &array, error));
    }
    TRY(stack_verify(&result->modes, error));
    return stack_verify(&result->base, error);
}

void result_close(Result *result) {
    if (!result)
        return;
    stack_close(&result->modes);
    stack_close(&result->base);
    hdf_close(&result->file);
    pool_release(&result->pool);
}
