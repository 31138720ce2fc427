/* Fills the dealt factors U^-1 and W, and takes W to and from a restart. */
#include <cblas.h>
#include <string.h>

#include "core/ranks.h"
#include "solver/coupling/dealt.h"

void dealt_take_inverse(Dealt *dealt, const double *inverse) {
    const Triangle *own = &dealt->inverse;
    for (size_t j = 0; j < 2 * dealt->still; j++) {
        const size_t owner = j / 2 % dealt->ranks, bytes = (j + 1) * sizeof *inverse;
        const double *column = inverse ? inverse + j * 2 * dealt->still : NULL;
        if (owner == own->rank) {
            const ColumnPair columns = triangle_columns(own, j / 2 / dealt->ranks);
            if (column)
                memcpy(j % 2 ? columns.y : columns.x, column, bytes);
            else
                ranks_receive(0, j % 2 ? columns.y : columns.x, bytes);
        } else if (column) {
            ranks_send(owner, column, bytes);
        }
    }
}

/* Each rank finds these columns of C itself, which is quicker than sending them. */
static void find_own_border(const Dealt *dealt, Span batch) {
    const Triangle *inverse = &dealt->inverse;
    const size_t rows = 2 * dealt->still, pitch = triangle_pitch(dealt->moving);
    for (size_t k = 0; k < batch.count && inverse->own > 0; k++)
        dealt_mobility(dealt, dealt->still + batch.first + k, dealt->still,
                       dealt->block + 2 * k * rows, dealt->block + (2 * k + 1) * rows);
    for (size_t k = 0; k < inverse->own; k += PANEL_MARKERS) {
        const size_t count = size_min(PANEL_MARKERS, inverse->own - k);
        const size_t depth = 2 * triangle_marker(inverse, k + count - 1) + 2;
        const ColumnPair panel = triangle_columns(inverse, k);
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, 2 * (int)batch.count, 2 * (int)count,
                    (int)depth, 1, dealt->block, (int)rows, panel.x, (int)(panel.y - panel.x), 0,
                    dealt_border_rows(dealt, k).x + 2 * batch.first, (int)pitch);
    }
}

const double *dealt_find_border(Dealt *dealt, Span batch) {
    const size_t rows = 2 * span_end(batch), first = dealt->still + batch.first;
    const int pitch = (int)triangle_pitch(dealt->moving);
    find_own_border(dealt, batch);
    memset(dealt->block, 0, rows * 2 * batch.count * sizeof(double));
    for (size_t k = triangle_own_before(&dealt->half, first);
         k < triangle_own_before(&dealt->half, first + batch.count); k++) {
        const size_t m = triangle_marker(&dealt->half, k), above = 2 * (m - dealt->still);
        const ColumnPair columns = triangle_columns(&dealt->half, k);
        double *x = dealt->block + 2 * (m - first) * rows, *y = x + rows;
        memcpy(x, columns.x + 2 * dealt->still, (above + 1) * sizeof *x);
        memcpy(y, columns.y + 2 * dealt->still, (above + 2) * sizeof *y);
        x[above] *= 2;
        y[above + 1] *= 2;
    }
    if (dealt->inverse.own > 0)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)rows, 2 * (int)batch.count,
                    2 * (int)dealt->inverse.own, -1, dealt->border, pitch,
                    dealt->border + 2 * batch.first, pitch, 1, dealt->block, (int)rows);
    dealt_collect(dealt, dealt->block, rows * 2 * batch.count);
    return dealt->block;
}

/* Between the border and the block. */
static void copy_own_border(const Dealt *dealt, Span piece, bool restore) {
    const size_t rows = 2 * dealt->still;
    for (size_t j = piece.first / rows; j * rows < span_end(piece); j++)
        for (size_t n = 0; n < 2 * dealt->inverse.own; n++) {
            const size_t place = j * rows + 2 * triangle_marker(&dealt->inverse, n / 2) + n % 2;
            double *entry = dealt->border + n * triangle_pitch(dealt->moving) + j;
            if (span_has(piece, place) && restore)
                *entry = dealt->block[place - piece.first];
            else if (span_has(piece, place))
                dealt->block[place - piece.first] = *entry;
        }
}

void dealt_move_border(Dealt *dealt, Span piece, double *values, bool restore) {
    for (size_t done = 0; done < piece.count; done += dealt->block_size) {
        const Span now = {piece.first + done, size_min(dealt->block_size, piece.count - done)};
        memset(dealt->block, 0, now.count * sizeof *values);
        if (restore && values)
            memcpy(dealt->block, values + done, now.count * sizeof *values);
        if (restore)
            dealt_share(dealt, dealt->block, now.count);
        copy_own_border(dealt, now, restore);
        if (!restore)
            dealt_collect(dealt, dealt->block, now.count);
        if (!restore && values)
            memcpy(values + done, dealt->block, now.count * sizeof *values);
    }
}
