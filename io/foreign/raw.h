/* Numbers that lie one after another in a file: the user's own, or a temporary one. */
#ifndef IBFSI_IO_FOREIGN_RAW_H
#define IBFSI_IO_FOREIGN_RAW_H

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

typedef struct {
    char kind;    /* 'f' for floating point, 'i' for signed and 'u' for unsigned integers */
    size_t size;  /* bytes: 1, 2, 4 or 8 */
    bool swapped; /* the byte order is not this machine's */
} Encoding;

typedef struct {
    int descriptor; /* 0 for none */
    size_t offset;  /* of the first number */
    Encoding encoding;
} Raw;

static inline char encoding_kind(bool is_float, bool is_signed) {
    return "uif"[is_float ? 2 : is_signed];
}

/* The relative precision of numbers stored so. */
double encoding_rounding(Encoding encoding);
/* "float32" */
const char *encoding_name(Encoding encoding);
/* Turns the `count` numbers packed at the start of `values` into doubles, in place. */
void encoding_widen(Encoding encoding, size_t count, double *values);

/* False at the end of the file, with errno 0, and on an error. */
bool read_exactly(int descriptor, size_t offset, void *bytes, size_t size);
Status raw_read(const Raw *raw, size_t first, size_t count, double *values, Error *error);

/* A file with no name, for about `bytes` bytes: in memory if that is little, else in TMPDIR. */
Status scratch_open(size_t bytes, int *descriptor, Error *error);
Status scratch_write(int descriptor, size_t offset, const void *bytes, size_t size, Error *error);
/* A scratch file for `count` floats or doubles. */
Status raw_create(Raw *raw, size_t count, bool single, Error *error);
/* Spoils `values`. */
Status raw_write(const Raw *raw, size_t first, size_t count, double *values, Error *error);
void raw_close(Raw *raw);

#endif
