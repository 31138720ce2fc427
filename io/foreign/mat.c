/* MATLAB's format of versions 5 to 7, through matio. Fields of a struct count as variables. */
#include <errno.h>
#include <fcntl.h>
#include <matio.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "io/foreign/mat_element.h"
#include "io/foreign/names.h"
#include "io/foreign/store.h"

enum { DEPTH_MAX = 8, PIECE = 1 << 16 };

/* Where a variable lies: its element, and the way down through structs. */
typedef struct {
    MatElement element;
    size_t ordinal, depth, fields[DEPTH_MAX];
    mat_t *file; /* these three are set by loading */
    matvar_t *top, *array;
} Place;

static bool recognise(const char *path, const unsigned char *head) {
    (void)path;
    const unsigned char *mark = head + MAT_HEADER_BYTES - 4;
    return memcmp(mark, "\0\1IM", 4) == 0 || memcmp(mark, "\1\0MI", 4) == 0;
}

static Status refuse(const Store *store, Error *error) {
    return BAD_INPUT(error,
                     "%s is cut off or damaged: a variable claims more data than there are, "
                     "or cannot be made out. Copy or save it again",
                     store->path);
}

static bool find_encoding(enum matio_classes type, Encoding *encoding) {
    if (type < MAT_C_DOUBLE || type > MAT_C_UINT64)
        return false;
    const bool is_signed = (type - MAT_C_INT8) % 2 == 0;
    *encoding = (Encoding){encoding_kind(type <= MAT_C_SINGLE, is_signed),
                           Mat_SizeOfClass((int)type), false};
    return true;
}

static bool is_plain_struct(const matvar_t *array) {
    return array->class_type == MAT_C_STRUCT && array->rank == 2 && array->dims &&
           array->dims[0] == 1 && array->dims[1] == 1 && array->data;
}

static Status add_array(Store *store, matvar_t *array, const char *name, Place place,
                        Error *error) {
    if (is_plain_struct(array) && place.depth < DEPTH_MAX) {
        char *const *names = Mat_VarGetStructFieldnames(array);
        place.depth++;
        for (size_t k = 0; names && k < Mat_VarGetNumberOfFields(array); k++) {
            matvar_t *field = Mat_VarGetStructFieldByIndex(array, k, 0);
            const char *path = pool_format(store->pool, "%s/%s", name, names[k] ? names[k] : "");
            TRY(pool_check(store->pool, error));
            place.fields[place.depth - 1] = k;
            if (field)
                TRY(add_array(store, field, path, place, error));
        }
        return STATUS_OK;
    }
    Variable model = {.name = name_copy(store->pool, name, strlen(name)),
                      .type = "other",
                      .rank = array->dims && array->rank > 0 ? (size_t)array->rank : 0,
                      .column_major = true,
                      .is_complex = array->isComplex != 0,
                      .handle = pool_copy(store->pool, &place, 1, sizeof place)},
             *variable;
    for (size_t k = 0; k < model.rank && k < PART_RANK_MAX; k++)
        model.shape[k] = array->dims[k];
    if (find_encoding(array->class_type, &model.raw.encoding) && model.rank > 0) {
        model.type = encoding_name(model.raw.encoding);
        model.rounding = encoding_rounding(model.raw.encoding);
    } else {
        model.unreadable = "is a cell, struct array, sparse matrix, object or text";
    }
    TRY(store_add(store, &model, &variable, error));
    if (!variable->unreadable &&
        (variable->count > mat_element_capacity(&place.element) || variable->count > INT32_MAX))
        return refuse(store, error);
    return STATUS_OK;
}

static Status list_elements(Store *store, mat_t *file, Error *error) {
    const MatFrame *frame = store->handle;
    Place place = {.element.end = MAT_HEADER_BYTES};
    for (; place.element.end < frame->size; place.ordinal++) {
        if (!mat_element_read(frame, place.element.end, &place.element))
            return refuse(store, error);
        matvar_t *array = Mat_VarReadNextInfo(file);
        if (!array)
            return refuse(store, error);
        /* MATLAB keeps its objects in an array with no name. */
        const Status status = array->name && *array->name
                                  ? add_array(store, array, array->name, place, error)
                                  : STATUS_OK;
        Mat_VarFree(array);
        TRY(status);
    }
    return STATUS_OK;
}

static Status open_mat(Store *store, Error *error) {
    MatFrame *frame = store->handle = POOL_NEW(store->pool, MatFrame, 1);
    TRY(pool_check(store->pool, error));
    frame->descriptor = open(store->path, O_RDONLY | O_CLOEXEC);
    if (!mat_frame_read(frame->descriptor, frame))
        return BAD_INPUT(error, "cannot read %s: %s", store->path, strerror(errno));
    mat_t *file = Mat_Open(store->path, MAT_ACC_RDONLY);
    if (!file)
        return refuse(store, error);
    const Status status = list_elements(store, file, error);
    Mat_Close(file);
    return status;
}

static Status read_values(Variable *variable, size_t first, size_t count, double *values,
                          Error *error) {
    const Place *place = variable->handle;
    SCOPED_POOL(scratch);
    const size_t piece = variable->is_complex && count > PIECE ? PIECE : count;
    double *real = variable->is_complex ? POOL_NEW(&scratch, double, 2 * piece) : values;
    TRY(pool_check(&scratch, error));
    double *imaginary = real + piece;
    for (size_t done = 0; done < count; done += piece) {
        const size_t now = count - done < piece ? count - done : piece;
        mat_complex_split_t parts = {real, imaginary};
        void *to = variable->is_complex ? (void *)&parts : real;
        if (Mat_VarReadDataLinear(place->file, place->array, to, (int)(first + done), 1, (int)now))
            return BAD_INPUT(error, "its values cannot be read. Copy or save the file again");
        encoding_widen(variable->raw.encoding, now, real);
        if (!variable->is_complex)
            break;
        encoding_widen(variable->raw.encoding, now, imaginary);
        for (size_t k = 0; k < now; k++) {
            values[2 * (done + k)] = real[k];
            values[2 * (done + k) + 1] = imaginary[k];
        }
    }
    return STATUS_OK;
}

/* Finds the array again, in a file where its element is the `ordinal`-th. */
static bool reopen(const MatFrame *frame, size_t ordinal, const Variable *variable) {
    Place *place = variable->handle;
    char path[64];
    snprintf(path, sizeof path, "/proc/self/fd/%d", frame->descriptor);
    place->file = Mat_Open(path, MAT_ACC_RDONLY);
    for (size_t k = 0; place->file && k <= ordinal; k++) {
        Mat_VarFree(place->top);
        place->top = Mat_VarReadNextInfo(place->file);
    }
    matvar_t *array = place->top;
    for (size_t k = 0; array && k < place->depth; k++)
        array = is_plain_struct(array) ? Mat_VarGetStructFieldByIndex(array, place->fields[k], 0)
                                       : NULL;
    place->array = array;
    Encoding encoding;
    return array && array->dims && array->rank == (int)variable->rank &&
           memcmp(array->dims, variable->shape, variable->rank * sizeof(size_t)) == 0 &&
           (array->isComplex != 0) == variable->is_complex &&
           find_encoding(array->class_type, &encoding) &&
           encoding.size == variable->raw.encoding.size;
}

static Status load(Store *store, Variable *variable, Error *error) {
    const Place *place = variable->handle;
    MatFrame frame = *(const MatFrame *)store->handle;
    MatElement element = place->element;
    size_t ordinal = place->ordinal;
    if (mat_element_is_compressed(&element)) {
        TRY(scratch_open(element.end - element.start + variable->count * sizeof(double),
                         &variable->raw.descriptor, error));
        const Status status =
            mat_element_inflate(&frame, &element, variable->raw.descriptor, error);
        if (status != STATUS_OK) {
            error_prefix(error, "%s: %s: ", store->path, variable->name);
            return status;
        }
        ordinal = 0;
        if (!mat_frame_read(variable->raw.descriptor, &frame) ||
            !mat_element_read(&frame, MAT_HEADER_BYTES, &element))
            return refuse(store, error);
    }
    const bool is_whole = place->depth > 0 ? variable->count <= mat_element_capacity(&element)
                                           : mat_element_holds(&frame, &element, variable->count,
                                                               variable->is_complex);
    variable->read = read_values;
    return is_whole && reopen(&frame, ordinal, variable) ? STATUS_OK : refuse(store, error);
}

static void close_mat(Store *store) {
    for (const Variable *variable = store->first; variable; variable = variable->next) {
        const Place *place = variable->handle;
        if (place && place->file) {
            Mat_VarFree(place->top);
            Mat_Close(place->file);
        }
    }
    const MatFrame *frame = store->handle;
    if (frame && frame->descriptor >= 0)
        close(frame->descriptor);
}

const ArrayFormat MAT5_FORMAT = {"MATLAB v5", recognise, open_mat, load, close_mat};
