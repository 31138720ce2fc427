#include "io/text.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a, SAMPLE = 4096, BLOCK = 256 };

typedef unsigned char Byte;
typedef enum { NARROW, WIDE_LITTLE, WIDE_BIG } Encoding;

/* Without a mark, UTF-16 shows as the zero high bytes of its digits and Latin letters. */
static Encoding find_encoding(const Byte *data, size_t size) {
    if (size >= 2 && data[0] == 0xff && data[1] == 0xfe)
        return WIDE_LITTLE;
    if (size >= 2 && data[0] == 0xfe && data[1] == 0xff)
        return WIDE_BIG;
    size_t zeros[2] = {0, 0};
    const size_t count = size < SAMPLE ? size : SAMPLE;
    for (size_t k = 0; k < count; k++)
        zeros[k % 2] += data[k] == 0;
    if (4 * zeros[1] > count && zeros[1] > 8 * zeros[0])
        return WIDE_LITTLE;
    return 4 * zeros[0] > count && zeros[0] > 8 * zeros[1] ? WIDE_BIG : NARROW;
}

static Byte *put_utf8(Byte *out, uint32_t code) {
    static const Byte lead[] = {0, 0xc0, 0xe0, 0xf0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (Byte)(lead[more] | code >> 6 * more);
    for (int k = more - 1; k >= 0; k--)
        *out++ = (Byte)(0x80 | (code >> 6 * k & 0x3f));
    return out;
}

/* The length of the valid UTF-8 character at `in`, or 0. A NUL must end the data. */
static size_t utf8_length(const Byte *in) {
    if (*in < 0x80)
        return 1;
    if (*in < 0xc2 || *in > 0xf4)
        return 0;
    const size_t length = *in < 0xe0 ? 2 : *in < 0xf0 ? 3 : 4;
    const int low = *in == 0xe0 ? 0xa0 : *in == 0xf0 ? 0x90 : 0x80;
    const int high = *in == 0xed ? 0x9f : *in == 0xf4 ? 0x8f : 0xbf;
    for (size_t k = 1; k < length; k++)
        if (in[k] < (k == 1 ? low : 0x80) || in[k] > (k == 1 ? high : 0xbf))
            return 0;
    return length;
}

/* So many bytes at the start need no change. As a rule that is nearly all of a table. */
static size_t count_plain_bytes(const void *data, size_t size) {
    size_t count = 0;
    for (; count + BLOCK <= size; count += BLOCK) {
        const Byte *block = (const Byte *)data + count;
        Byte odd = 0;
        for (size_t k = 0; k < BLOCK; k++)
            odd |=
                (block[k] >= 0x80) | ((block[k] < ' ') & (block[k] != '\t') & (block[k] != '\n'));
        if (odd)
            break;
    }
    return count;
}

static size_t count_stray_bytes(const Byte *in, const Byte *end) {
    size_t strays = 0;
    in += count_plain_bytes(in, (size_t)(end - in));
    while (in < end) {
        const size_t length = utf8_length(in);
        strays += length == 0;
        in += length ? length : 1;
    }
    return strays;
}

/* Keeps what is UTF-8 and reads each other byte as Windows-1252, so a mixed file reads too. */
static Byte *convert_narrow(const Byte *in, const Byte *end, Byte *out) {
    static const uint16_t from_0x80[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    while (in < end) {
        const size_t length = utf8_length(in);
        out = length ? mempcpy(out, in, length)
                     : put_utf8(out, *in < 0xa0 ? from_0x80[*in - 0x80] : *in);
        in += length ? length : 1;
    }
    return out;
}

static uint32_t wide_unit(const Byte *in, Encoding encoding) {
    return encoding == WIDE_BIG ? 256U * in[0] + in[1] : 256U * in[1] + in[0];
}

static Byte *convert_wide(const Byte *in, const Byte *end, Encoding encoding, Byte *out) {
    for (; in < end; in += 2) {
        uint32_t code = wide_unit(in, encoding);
        const uint32_t next = in + 2 < end ? wide_unit(in + 2, encoding) : 0;
        if (code >> 10 == 0x36 && next >> 10 == 0x37) {
            code = 0x10000 + ((code & 0x3ff) << 10 | (next & 0x3ff));
            in += 2;
        } else if (code >> 11 == 0x1b) {
            code = REPLACEMENT;
        }
        out = put_utf8(out, code);
    }
    return out;
}

/* Drops byte-order marks, which joined files also have inside, and makes every line end \n. */
static Status tidy(Text *text, Error *error) {
    char *out = text->bytes + count_plain_bytes(text->bytes, text->length);
    const Byte *in = (const Byte *)out, *end = (const Byte *)text->bytes + text->length;
    size_t controls = 0;
    bool has_nul = false;
    while (end > in && end[-1] == DOS_END_OF_FILE)
        end--;
    while (in < end) {
        if (in[0] == 0xef && in[1] == 0xbb && in[2] == 0xbf) {
            in += 3;
        } else if (*in == '\r') {
            /* Text that was converted to CRLF twice ends its lines with \r\r\n. */
            in += in[1] == '\n' ? 2 : in[1] == '\r' && in[2] == '\n' ? 3 : 1;
            *out++ = '\n';
        } else {
            has_nul |= *in == 0;
            controls += *in < '\t' || (*in > '\r' && *in < ' ');
            *out++ = (char)*in++;
        }
    }
    *out = '\0';
    text->length = (size_t)(out - text->bytes);
    if (has_nul || 50 * controls > text->length)
        return BAD_INPUT(error, "this is binary data, not text. Check the name, or save the file "
                                "as plain text in UTF-8");
    return STATUS_OK;
}

/* `text` comes with raw bytes and a NUL after them. */
static Status decode(Pool *pool, Text *text, Error *error) {
    const Byte *in = (const Byte *)text->bytes, *end = in + text->length;
    const Encoding encoding = find_encoding(in, text->length);
    if (encoding != NARROW && text->length % 2 != 0)
        return BAD_INPUT(error, "this is binary data, or UTF-16 text that is cut off. Check the "
                                "name, or save the file again as plain text in UTF-8");
    const size_t growth = encoding == NARROW ? 2 * count_stray_bytes(in, end) : text->length / 2;
    if (growth > 0) {
        Byte *out = POOL_NEW(pool, Byte, text->length + growth + 1);
        TRY(pool_check(pool, error));
        const Byte *last = encoding == NARROW ? convert_narrow(in, end, out)
                                              : convert_wide(in, end, encoding, out);
        *text = (Text){(char *)out, (size_t)(last - out)};
    }
    return tidy(text, error);
}

Status text_decode(const void *data, size_t size, Pool *pool, Text *text, Error *error) {
    *text = (Text){POOL_NEW(pool, char, size + 1), size};
    TRY(pool_check(pool, error));
    if (size > 0)
        memcpy(text->bytes, data, size);
    return decode(pool, text, error);
}

/* A pipe has no size to go by, so the room doubles until its end fits. */
static Status read_bytes(FILE *file, size_t limit, Pool *pool, Text *text, Error *error) {
    struct stat about;
    const size_t size =
        fstat(fileno(file), &about) == 0 && S_ISREG(about.st_mode) ? (size_t)about.st_size : 0;
    *text = (Text){0};
    for (size_t room = size + SAMPLE; size <= limit && text->length <= limit; room *= 2) {
        pool_reserve(pool, room);
        char *bytes = POOL_NEW(pool, char, room + 1);
        TRY(pool_check(pool, error));
        if (text->length > 0)
            memcpy(bytes, text->bytes, text->length);
        text->bytes = bytes;
        text->length += fread(bytes + text->length, 1, room - text->length, file);
        if (ferror(file))
            return BAD_INPUT(error, "cannot read it: %s. Check the name", strerror(errno));
        if (text->length < room && text->length <= limit)
            return STATUS_OK;
    }
    return BAD_INPUT(error, "it is over %.3g MB, the limit for this kind of file. Check the name",
                     (double)limit / 1e6);
}

Status text_read(const char *path, size_t limit, Pool *pool, Text *text, Error *error) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return BAD_INPUT(error, "cannot open %s: %s. Check the name", path, strerror(errno));
    Status status = read_bytes(file, limit, pool, text, error);
    fclose(file);
    if (status == STATUS_OK)
        status = decode(pool, text, error);
    if (status != STATUS_OK)
        error_prefix(error, "%s: ", path);
    return status;
}

void text_simplify(Text *text) {
    /* No-break, thin, narrow no-break, ideographic and zero-width space; minus sign; en dash. */
    static const struct {
        const char *fancy, *plain;
    } forms[] = {{"\u00a0", " "}, {"\u2009", " "}, {"\u202f", " "}, {"\u3000", " "},
                 {"\u200b", ""},  {"\u2212", "-"}, {"\u2013", "-"}};
    const size_t count = sizeof forms / sizeof *forms;
    char *out = text->bytes + count_plain_bytes(text->bytes, text->length);
    for (const char *in = out; *in;) {
        size_t k = (Byte)*in < 0x80 ? count : 0;
        while (k < count && strncmp(in, forms[k].fancy, strlen(forms[k].fancy)) != 0)
            k++;
        if (k == count) {
            *out++ = *in++;
        } else {
            out = mempcpy(out, forms[k].plain, strlen(forms[k].plain));
            in += strlen(forms[k].fancy);
        }
    }
    *out = '\0';
    text->length = (size_t)(out - text->bytes);
}

char *text_next_line(char **cursor) {
    char *line = *cursor;
    if (*line == '\0')
        return NULL;
    char *end = strchrnul(line, '\n');
    *cursor = end + (*end == '\n');
    *end = '\0';
    return line;
}

char *text_trim(char *line) {
    line += strspn(line, " \t");
    char *end = line + strlen(line);
    while (end > line && (end[-1] == ' ' || end[-1] == '\t'))
        *--end = '\0';
    return line;
}
