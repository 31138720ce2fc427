/* A snapshot source gives a block of rows by a block of times, whatever the file behind it. */
#ifndef IBFSI_ANALYSIS_SOURCE_H
#define IBFSI_ANALYSIS_SOURCE_H

#include "core/layout.h"

typedef struct Source Source;

/* An implementation's struct starts with a Source. */
struct Source {
    Layout layout;
    size_t times;
    const double *time;   /* [times], rising, maybe uneven; null if the data have no time */
    bool is_complex;      /* then each value is two doubles, real part first */
    bool is_archive;      /* its parts mean what core/layout.h says, so it has an energy norm */
    bool stored_by_rows;  /* a row's times lie together, so it is best read at all times at once */
    double rounding;      /* relative precision of the stored values, such as FLT_EPSILON */
    const double *weight; /* [rows]: quadrature weights that came with foreign data, or null */
    const bool *dropped;  /* [rows]: gaps; they read as 0 and are NaN in modes. Or null */

    /* Row r of time t goes to values[t * stride + r], counted in values from the block's corner:
     * a column-major matrix with one snapshot in each column. */
    Status (*read)(Source *source, Span rows, Span times, double *values, size_t stride,
                   Error *error);
    void (*destroy)(Source *source);
};

static inline void source_destroy(Source *source) {
    if (source)
        source->destroy(source);
}

#endif
