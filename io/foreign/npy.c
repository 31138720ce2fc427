/* NumPy's .npy: a magic string, a version, a length, a Python dictionary, and then the numbers. */
#include "io/foreign/npy.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/foreign/names.h"

static const char MAGIC[] = "\223NUMPY";

/* What follows `'key':`, or null. */
static const char *value_of(const char *dictionary, const char *key) {
    const char *at = strstr(dictionary, key);
    if (!at)
        return NULL;
    at += strlen(key);
    at += strspn(at, "'\" ");
    return *at == ':' ? at + 1 + strspn(at + 1, " ") : NULL;
}

static bool parse_shape(const char *text, Variable *variable) {
    if (*text++ != '(')
        return false;
    for (text += strspn(text, " "); *text != ')'; text += strspn(text, "L, ")) {
        if (*text < '0' || *text > '9')
            return false;
        char *end;
        const size_t size = strtoull(text, &end, 10);
        if (variable->rank++ < PART_RANK_MAX)
            variable->shape[variable->rank - 1] = size;
        text = end;
    }
    return true;
}

/* A type is a byte order, a kind and a size, as in '<f8'. */
static void parse_type(const char *text, Variable *variable) {
    static const char known[] = " b1 i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 c8 c16 ";
    variable->type = "other";
    variable->unreadable = "holds records, objects, dates, text or long doubles";
    if (strnlen(text, 5) < 5 || !strchr("'\"", text[0]) || !strchr("<>|=", text[1]))
        return;
    const size_t length = strcspn(text + 2, "'\"");
    char word[8] = " ";
    if (length < 2 || length > 3)
        return;
    *(char *)mempcpy(word + 1, text + 2, length) = ' ';
    if (!strstr(known, word))
        return;
    const char foreign = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '>' : '<';
    Encoding encoding = {text[2], strtoul(word + 2, NULL, 10), text[1] == foreign};
    variable->is_complex = encoding.kind == 'c';
    if (variable->is_complex)
        encoding = (Encoding){'f', encoding.size / 2, encoding.swapped};
    if (encoding.kind == 'b')
        encoding.kind = 'u';
    variable->raw.encoding = encoding;
    variable->rounding = encoding_rounding(encoding);
    variable->type = encoding_name(encoding);
    variable->unreadable = NULL;
}

static bool parse_header(const char *dictionary, Variable *variable) {
    const char *type = value_of(dictionary, "descr"), *shape = value_of(dictionary, "shape");
    const char *order = value_of(dictionary, "fortran_order");
    if (!type || !shape || !order || !parse_shape(shape, variable))
        return false;
    parse_type(type, variable);
    variable->column_major = strncmp(order, "True", 4) == 0;
    return variable->column_major || strncmp(order, "False", 5) == 0;
}

static Status refuse_header(const Store *store, const char *name, Error *error) {
    return BAD_INPUT(error,
                     "%s: the NumPy header of %s is damaged, cut off or over the limit of "
                     "%d bytes. Save the array again",
                     store->path, name, NPY_HEADER_MAX);
}

Status npy_add(Store *store, const char *name, const char *head, size_t size, Variable **added,
               Error *error) {
    const unsigned char *bytes = (const unsigned char *)head;
    if (size < 12 || memcmp(head, MAGIC, strlen(MAGIC)) != 0 || bytes[6] < 1 || bytes[6] > 3)
        return refuse_header(store, name, error);
    const size_t start = bytes[6] == 1 ? 10 : 12;
    size_t length = 0;
    for (size_t k = start; k-- > 8;)
        length = length << 8 | bytes[k];
    if (start + length > size || start + length > NPY_HEADER_MAX)
        return refuse_header(store, name, error);
    SCOPED_POOL(scratch);
    const char *dictionary = pool_format(&scratch, "%.*s", (int)length, head + start);
    TRY(pool_check(&scratch, error));
    Variable model = {.name = name, .raw.offset = start + length};
    if (!parse_header(dictionary, &model))
        return refuse_header(store, name, error);
    TRY(store_add(store, &model, added, error));
    const size_t claimed = (*added)->count * model.raw.encoding.size * (model.is_complex ? 2 : 1);
    if (claimed > size - model.raw.offset)
        return BAD_INPUT(error,
                         "%s is cut off: the header of %s claims %zu bytes of data, and "
                         "there are %zu. Copy or save it again",
                         store->path, name, claimed, size - model.raw.offset);
    return STATUS_OK;
}

static bool recognise(const char *path, const unsigned char *head) {
    (void)path;
    return memcmp(head, MAGIC, strlen(MAGIC)) == 0;
}

static Status describe(Store *store, int descriptor, Error *error) {
    SCOPED_POOL(scratch);
    char *head = POOL_NEW(&scratch, char, NPY_HEADER_MAX);
    TRY(pool_check(&scratch, error));
    struct stat about;
    const size_t size = fstat(descriptor, &about) == 0 ? (size_t)about.st_size : 0;
    if (!read_exactly(descriptor, 0, head, size < NPY_HEADER_MAX ? size : NPY_HEADER_MAX))
        return BAD_INPUT(error, "cannot read %s: %s", store->path, strerror(errno));
    const char *leaf = name_leaf(store->path), *dot = strrchr(leaf, '.');
    const char *name =
        name_copy(store->pool, leaf, dot && dot > leaf ? (size_t)(dot - leaf) : strlen(leaf));
    Variable *variable;
    TRY(npy_add(store, name, head, size, &variable, error));
    variable->raw.descriptor = descriptor;
    return STATUS_OK;
}

static Status open_npy(Store *store, Error *error) {
    const int descriptor = open(store->path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return BAD_INPUT(error, "cannot open %s: %s", store->path, strerror(errno));
    const Status status = describe(store, descriptor, error);
    if (status != STATUS_OK)
        close(descriptor);
    return status;
}

const ArrayFormat NPY_FORMAT = {"NumPy array", recognise, open_npy, NULL, NULL};
