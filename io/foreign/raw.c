#include "io/foreign/raw.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { IN_MEMORY_BYTES = 2 << 20, BATCH = 256 };

double encoding_rounding(Encoding encoding) {
    if (encoding.kind != 'f' || encoding.size >= sizeof(double))
        return DBL_EPSILON;
    return encoding.size == sizeof(float) ? FLT_EPSILON : 0x1p-10;
}

const char *encoding_name(Encoding encoding) {
    static const char *const names[3][4] = {{"float8", "float16", "float32", "float64"},
                                            {"int8", "int16", "int32", "int64"},
                                            {"uint8", "uint16", "uint32", "uint64"}};
    const size_t size = encoding.size;
    return names[(encoding.kind != 'f') + (encoding.kind == 'u')]
                [(size > 1) + (size > 2) + (size > 4)];
}

/* IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction. */
static double from_half(uint64_t bits) {
    const int exponent = (int)(bits >> 10 & 31);
    const double fraction = (double)(bits & 1023);
    const double size = exponent == 31  ? NAN
                        : exponent == 0 ? ldexp(fraction, -24)
                                        : ldexp(1024 + fraction, exponent - 25);
    return bits >> 15 ? -size : size;
}

static double decode(Encoding encoding, const unsigned char *bytes) {
    const bool little = encoding.swapped != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    union {
        uint64_t bits;
        double value;
    } wide = {0};
    for (size_t k = 0; k < encoding.size; k++)
        wide.bits = wide.bits << 8 | bytes[little ? encoding.size - 1 - k : k];
    if (encoding.kind == 'u')
        return (double)wide.bits;
    if (encoding.kind == 'i') {
        const uint64_t sign = (uint64_t)1 << ((8 * encoding.size - 1) % 64);
        return (double)(int64_t)((wide.bits ^ sign) - sign);
    }
    if (encoding.size == sizeof(double))
        return wide.value;
    const union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)wide.bits};
    return encoding.size == sizeof(float) ? narrow.value : from_half(wide.bits);
}

/* It works from the end, where the doubles overwrite nothing that is still to be read. */
void encoding_widen(Encoding encoding, size_t count, double *values) {
    const unsigned char *bytes = (const unsigned char *)values;
    const bool is_native = encoding.kind == 'f' && !encoding.swapped;
    if (is_native && encoding.size == sizeof(double))
        return;
    while (is_native && encoding.size == sizeof(float) && count >= BATCH) {
        float batch[BATCH];
        count -= BATCH;
        memcpy(batch, bytes + count * sizeof(float), sizeof batch);
        for (size_t k = 0; k < BATCH; k++)
            values[count + k] = batch[k];
    }
    while (count-- > 0)
        values[count] = decode(encoding, bytes + count * encoding.size);
}

bool read_exactly(int descriptor, size_t offset, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        errno = 0;
        const ssize_t got =
            pread(descriptor, (char *)bytes + done, size - done, (off_t)(offset + done));
        if (got <= 0 && errno != EINTR)
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

Status raw_read(const Raw *raw, size_t first, size_t count, double *values, Error *error) {
    const size_t size = raw->encoding.size;
    if (!read_exactly(raw->descriptor, raw->offset + first * size, values, count * size))
        return BAD_INPUT(error, "cannot read the data: %s. Try again with a sound copy",
                         errno ? strerror(errno) : "the file has become shorter");
    encoding_widen(raw->encoding, count, values);
    return STATUS_OK;
}

static const char *scratch_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : P_tmpdir;
}

static Status refuse_scratch(Error *error) {
    return FAILURE(error,
                   "cannot write a working copy of the data in %s: %s. Set TMPDIR to a folder "
                   "with room for it",
                   scratch_folder(), strerror(errno));
}

Status scratch_open(size_t bytes, int *descriptor, Error *error) {
    int file = bytes <= IN_MEMORY_BYTES ? memfd_create("ibfsi", MFD_CLOEXEC) : -1;
    if (file < 0) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%s/ibfsi-XXXXXX", scratch_folder());
        file = mkostemp(path, O_CLOEXEC);
        if (file < 0)
            return refuse_scratch(error);
        unlink(path);
    }
    *descriptor = file;
    return STATUS_OK;
}

Status scratch_write(int descriptor, size_t offset, const void *bytes, size_t size, Error *error) {
    for (size_t done = 0; done < size;) {
        const ssize_t put =
            pwrite(descriptor, (const char *)bytes + done, size - done, (off_t)(offset + done));
        if (put < 0 && errno != EINTR)
            return refuse_scratch(error);
        done += put > 0 ? (size_t)put : 0;
    }
    return STATUS_OK;
}

Status raw_create(Raw *raw, size_t count, bool single, Error *error) {
    *raw = (Raw){.encoding = {'f', single ? sizeof(float) : sizeof(double), false}};
    return scratch_open(count * raw->encoding.size, &raw->descriptor, error);
}

Status raw_write(const Raw *raw, size_t first, size_t count, double *values, Error *error) {
    const size_t size = raw->encoding.size;
    for (size_t k = 0; size == sizeof(float) && k < count; k++) {
        const float narrow = (float)values[k];
        memcpy((char *)values + k * size, &narrow, size);
    }
    return scratch_write(raw->descriptor, first * size, values, count * size, error);
}

void raw_close(Raw *raw) {
    if (raw->descriptor > 0)
        close(raw->descriptor);
    raw->descriptor = 0;
}
