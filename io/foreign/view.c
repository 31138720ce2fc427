/* A block is read in tiles. For each, the whole run of the file that covers it is read in one call
 * and the values are picked from that, which is quick in either order of storage. */
#include "io/foreign/view.h"

#include <float.h>
#include <stdlib.h>

/* A run of TILE values stays in the cache. A gap of under SLACK is cheaper to read than to skip. */
enum { TILE = 1 << 16, SLACK = 512, NEAR = 4 };

typedef struct {
    const View *view;
    size_t stride, width;
    ptrdiff_t *index;
    Pool pool; /* of `run` */
    double *run;
    size_t room;
} Reader;

View view_of(Variable *variable, size_t time_axis) {
    View view = {.variable = variable, .time = {.size = 1}};
    size_t before = 1;
    for (size_t k = 0; k < variable->rank; k++) {
        const size_t size = variable->shape[k], after = variable->count / before / size;
        const Axis axis = {size, (ptrdiff_t)(variable->column_major ? before : after),
                           variable->axes[k]};
        if (k == time_axis)
            view.time = axis;
        else if (size > 1)
            view.axes[view.rank++] = axis;
        before *= size;
    }
    return view;
}

size_t view_rows(const View *view) {
    size_t rows = 1;
    for (size_t k = 0; k < view->rank; k++)
        rows *= view->axes[k].size;
    return rows;
}

void view_flip(View *view, size_t axis) {
    Axis *flipped = &view->axes[axis];
    view->origin += (ptrdiff_t)(flipped->size - 1) * flipped->stride;
    flipped->stride = -flipped->stride;
}

void view_reorder(View *view, const size_t *order) {
    const View before = *view;
    for (size_t k = 0; k < view->rank; k++)
        view->axes[k] = before.axes[order[k]];
}

static size_t row_pitch(const View *view) {
    return view->rank > 0 ? (size_t)labs(view->axes[view->rank - 1].stride) : 1;
}

static bool is_scattered(const View *view) {
    return view->time.stride != 1 && row_pitch(view) > NEAR;
}

static bool is_straight(const View *view) {
    ptrdiff_t stride = 1;
    for (size_t k = view->rank; k-- > 0; stride *= (ptrdiff_t)view->axes[k].size)
        if (view->axes[k].stride != stride)
            return false;
    return true;
}

static void index_rows(const View *view, Span rows, ptrdiff_t *index) {
    size_t place[PART_RANK_MAX] = {0}, rest = rows.first;
    ptrdiff_t at = view->origin;
    for (size_t k = view->rank; k-- > 0; rest /= view->axes[k].size) {
        place[k] = rest % view->axes[k].size;
        at += (ptrdiff_t)place[k] * view->axes[k].stride;
    }
    for (size_t r = 0; r < rows.count; r++) {
        index[r] = at;
        for (size_t k = view->rank; k-- > 0;) {
            at += view->axes[k].stride;
            if (++place[k] < view->axes[k].size)
                break;
            at -= (ptrdiff_t)place[k] * view->axes[k].stride;
            place[k] = 0;
        }
    }
}

static size_t extent(const ptrdiff_t *index, size_t rows, ptrdiff_t *low) {
    ptrdiff_t high = *low = index[0];
    for (size_t r = 1; r < rows; r++) {
        *low = index[r] < *low ? index[r] : *low;
        high = index[r] > high ? index[r] : high;
    }
    return (size_t)(high - *low) + 1;
}

static Status read_tile(Reader *reader, const ptrdiff_t *index, size_t rows, Span times,
                        double *values, Error *error) {
    Variable *variable = reader->view->variable;
    const size_t step = (size_t)reader->view->time.stride, from = variable->is_complex ? 2 : 1;
    ptrdiff_t low;
    const size_t count = extent(index, rows, &low) + (times.count - 1) * step;
    if (!reader->run || count > reader->room) {
        pool_release(&reader->pool);
        reader->run = POOL_NEW(&reader->pool, double, count *from);
        TRY(pool_check(&reader->pool, error));
        reader->room = count;
    }
    TRY(variable_read(variable, (size_t)low + times.first * step, count, reader->run, error));
    for (size_t t = 0; t < times.count; t++) {
        const double *in = reader->run + t * step * from;
        double *out = values + t * reader->stride * reader->width;
        for (size_t r = 0; reader->width == 1 && r < rows; r++)
            out[r] = in[index[r] - low];
        for (size_t r = 0; reader->width == 2 && r < rows; r++) {
            const double *value = in + (size_t)(index[r] - low) * from;
            out[2 * r] = value[0];
            out[2 * r + 1] = from == 2 ? value[1] : 0;
        }
    }
    return STATUS_OK;
}

/* Some rows, at all the times wanted. */
static Status read_band(Reader *reader, Span rows, Span times, double *values, Error *error) {
    const size_t step = (size_t)reader->view->time.stride;
    index_rows(reader->view, rows, reader->index);
    ptrdiff_t low;
    const size_t span = extent(reader->index, rows.count, &low);
    const bool is_apart = step == 1 && span > rows.count * (NEAR * times.count + SLACK);
    const size_t height = is_apart ? 1 : rows.count;
    const size_t breadth = step > NEAR * rows.count + SLACK ? 1 : 1 + TILE / (step ? step : 1);
    for (size_t r = 0; r < rows.count; r += height)
        for (size_t t = 0; t < times.count; t += breadth)
            TRY(read_tile(reader, reader->index + r, height,
                          (Span){times.first + t, size_min(breadth, times.count - t)},
                          values + (t * reader->stride + r) * reader->width, error));
    return STATUS_OK;
}

Status view_read(const View *view, Span rows, Span times, double *values, size_t stride,
                 size_t width, Error *error) {
    const size_t step = (size_t)view->time.stride;
    if (is_straight(view) && step > SLACK && view->variable->is_complex == (width == 2)) {
        for (size_t t = 0; t < times.count; t++)
            TRY(variable_read(view->variable,
                              (size_t)view->origin + (times.first + t) * step + rows.first,
                              rows.count, values + t * stride * width, error));
        return STATUS_OK;
    }
    const size_t pitch = row_pitch(view) ? row_pitch(view) : 1;
    const size_t height = is_scattered(view) ? rows.count : size_min(rows.count, 1 + TILE / pitch);
    SCOPED_POOL(scratch);
    Reader reader = {view, stride, width, .index = POOL_NEW(&scratch, ptrdiff_t, height)};
    Status status = pool_check(&scratch, error);
    for (size_t r = 0; status == STATUS_OK && times.count > 0 && r < rows.count; r += height)
        status = read_band(&reader, (Span){rows.first + r, size_min(height, rows.count - r)}, times,
                           values + r * width, error);
    pool_release(&reader.pool);
    return status;
}

Status view_straighten(View *view, Store *store, Error *error) {
    if (!is_scattered(view))
        return STATUS_OK;
    const Variable *old = view->variable;
    const size_t rows = view_rows(view), width = old->is_complex ? 2 : 1;
    const size_t times = view->time.stride == 0 ? 1 : view->time.size;
    const size_t batch = size_min(times, 1 + TILE / rows);
    SCOPED_POOL(scratch);
    double *values = POOL_NEW(&scratch, double, batch *rows *width);
    TRY(pool_check(&scratch, error));
    Variable *copy;
    TRY(store_add_scratch(store, times, rows, old->is_complex,
                          old->rounding >= FLT_EPSILON && !old->packing, &copy, error));
    for (size_t t = 0; t < times; t += batch) {
        const Span now = {t, size_min(batch, times - t)};
        TRY(view_read(view, (Span){0, rows}, now, values, rows, width, error));
        TRY(raw_write(&copy->raw, t * rows * width, now.count * rows * width, values, error));
    }
    const bool is_static = view->time.stride == 0;
    *view = view_of(copy, is_static ? PART_RANK_MAX : 0);
    return STATUS_OK;
}
