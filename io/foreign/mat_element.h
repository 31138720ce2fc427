/* The frame of a MAT v5 file: a header and then one element for each variable. matio reads what is
 * in the elements, but it does not notice one that is cut off, and it inflates a compressed one
 * from its start for every read. So they are checked and inflated here. */
#ifndef IBFSI_IO_FOREIGN_MAT_ELEMENT_H
#define IBFSI_IO_FOREIGN_MAT_ELEMENT_H

#include "io/foreign/raw.h"

enum { MAT_HEADER_BYTES = 128 };

typedef struct {
    int descriptor;
    bool is_big_endian;
    size_t size;
} MatFrame;

typedef struct {
    size_t start, end; /* of its content, after the tag */
    unsigned type;
} MatElement;

/* Takes the size and the byte order from the file. */
bool mat_frame_read(int descriptor, MatFrame *frame);
/* False if the element at `offset` does not lie within the file. */
bool mat_element_read(const MatFrame *frame, size_t offset, MatElement *element);
bool mat_element_is_compressed(const MatElement *element);
/* The most values that it can hold. */
size_t mat_element_capacity(const MatElement *element);
/* True if an uncompressed numeric array has exactly `count` values in each of its parts. */
bool mat_element_holds(const MatFrame *frame, const MatElement *element, size_t count,
                       bool is_complex);
/* Writes a MAT file that has only this element, uncompressed. */
Status mat_element_inflate(const MatFrame *frame, const MatElement *element, int to, Error *error);

#endif
