#include "io/foreign/mat_element.h"

#include <matio.h>
#include <stdint.h>
#include <sys/stat.h>
#include <zlib.h>

#include "core/pool.h"

enum { TAG_BYTES = 8, PIECE = 1 << 18, DEFLATE_RATIO_MAX = 1032 };

bool mat_frame_read(int descriptor, MatFrame *frame) {
    struct stat about;
    char order;
    if (fstat(descriptor, &about) != 0 ||
        !read_exactly(descriptor, MAT_HEADER_BYTES - 2, &order, 1))
        return false;
    *frame = (MatFrame){descriptor, order == 'M', (size_t)about.st_size};
    return true;
}

static uint32_t word(const MatFrame *frame, const unsigned char *bytes) {
    uint32_t value = 0;
    for (size_t k = 0; k < 4; k++)
        value = value << 8 | bytes[frame->is_big_endian ? k : 3 - k];
    return value;
}

bool mat_element_read(const MatFrame *frame, size_t offset, MatElement *element) {
    unsigned char tag[TAG_BYTES];
    if (!read_exactly(frame->descriptor, offset, tag, sizeof tag))
        return false;
    /* Up to four bytes of content may lie in the tag, with their count beside the type. */
    const uint32_t first = word(frame, tag), packed = first >> 16;
    element->type = first & 0xffff;
    element->start = offset + (packed ? TAG_BYTES / 2 : TAG_BYTES);
    element->end = element->start + (packed ? packed : word(frame, tag + 4));
    return element->end <= frame->size;
}

bool mat_element_is_compressed(const MatElement *element) {
    return element->type == MAT_T_COMPRESSED;
}

size_t mat_element_capacity(const MatElement *element) {
    return (element->end - element->start) *
           (mat_element_is_compressed(element) ? DEFLATE_RATIO_MAX : 1);
}

bool mat_element_holds(const MatFrame *frame, const MatElement *element, size_t count,
                       bool is_complex) {
    /* Its parts are flags, dimensions, name, real values and imaginary values, padded to 8. */
    size_t offset = element->start;
    for (int k = 0; k < 4 + is_complex; k++) {
        MatElement part;
        if (!mat_element_read(frame, offset, &part) || part.end > element->end)
            return false;
        if (k >= 3 && (part.type > MAT_T_UINT64 ||
                       part.end - part.start != count * Mat_SizeOf((enum matio_types)part.type)))
            return false;
        offset += (part.end - offset + 7) / 8 * 8;
    }
    return true;
}

static Status pump(const MatFrame *frame, const MatElement *element, z_stream *stream, int to,
                   Error *error) {
    SCOPED_POOL(scratch);
    Bytef *in = POOL_NEW(&scratch, Bytef, PIECE), *out = POOL_NEW(&scratch, Bytef, PIECE);
    TRY(pool_check(&scratch, error));
    int state = read_exactly(frame->descriptor, 0, out, MAT_HEADER_BYTES) ? Z_OK : Z_ERRNO;
    TRY(scratch_write(to, 0, out, MAT_HEADER_BYTES, error));
    for (size_t from = element->start, done = MAT_HEADER_BYTES; state == Z_OK;) {
        if (stream->avail_in == 0) {
            stream->avail_in = (uInt)(element->end - from < PIECE ? element->end - from : PIECE);
            stream->next_in = in;
            if (!read_exactly(frame->descriptor, from, in, stream->avail_in))
                break;
            from += stream->avail_in;
        }
        stream->next_out = out;
        stream->avail_out = PIECE;
        state = inflate(stream, Z_NO_FLUSH);
        TRY(scratch_write(to, done, out, PIECE - stream->avail_out, error));
        done += PIECE - stream->avail_out;
    }
    if (state != Z_STREAM_END)
        return BAD_INPUT(error, "its compressed data are damaged. Copy or save the file again");
    return STATUS_OK;
}

Status mat_element_inflate(const MatFrame *frame, const MatElement *element, int to, Error *error) {
    z_stream stream = {0};
    if (inflateInit(&stream) != Z_OK)
        return FAILURE(error, "out of memory for zlib");
    const Status status = pump(frame, element, &stream, to, error);
    inflateEnd(&stream);
    return status;
}
