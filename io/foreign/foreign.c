#include "io/foreign/foreign.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "io/foreign/files.h"
#include "io/foreign/gaps.h"
#include "io/foreign/names.h"

static Status apply_flags(const Foreign *foreign, const View *flags, Span rows, Span times,
                          double *values, size_t stride, Error *error) {
    const size_t width = foreign->source.is_complex ? 2 : 1;
    SCOPED_POOL(scratch);
    double *flag = POOL_NEW(&scratch, double, rows.count *times.count);
    TRY(pool_check(&scratch, error));
    TRY(view_read(flags, rows, times, flag, rows.count, 1, error));
    for (size_t t = 0; t < times.count; t++)
        for (size_t r = 0; r < rows.count; r++)
            if (!flag_is_valid(*flag++, foreign->flags_mark_invalid))
                values[(t * stride + r) * width] = NAN;
    return STATUS_OK;
}

Status foreign_read_gappy(const Foreign *foreign, Span rows, Span times, double *values,
                          size_t stride, Error *error) {
    const size_t width = foreign->source.is_complex ? 2 : 1, end = rows.first + rows.count;
    size_t start = 0;
    for (size_t k = 0; k < foreign->piece_count; k++) {
        const Piece *piece = &foreign->pieces[k];
        const size_t next = start + view_rows(&piece->values);
        const size_t from = rows.first > start ? rows.first : start, to = end < next ? end : next;
        if (from < to) {
            const Span own = {from - start, to - from};
            double *corner = values + (from - rows.first) * width;
            TRY(view_read(&piece->values, own, times, corner, stride, width, error));
            if (piece->flags.variable)
                TRY(apply_flags(foreign, &piece->flags, own, times, corner, stride, error));
        }
        start = next;
    }
    return STATUS_OK;
}

/* Only NaN and infinity times 0 are not 0. Four sums let the compiler use vectors. */
static bool all_finite(const double *values, size_t count) {
    double sums[4] = {0};
    size_t k = 0;
    for (; k + 4 <= count; k += 4)
        for (size_t j = 0; j < 4; j++)
            sums[j] += 0 * values[k + j];
    for (; k < count; k++)
        sums[0] += 0 * values[k];
    return sums[0] + sums[1] + sums[2] + sums[3] == 0;
}

static Status read_block(Source *source, Span rows, Span times, double *values, size_t stride,
                         Error *error) {
    Foreign *foreign = (Foreign *)source;
    const size_t width = source->is_complex ? 2 : 1;
    const Status status = foreign_read_gappy(foreign, rows, times, values, stride, error);
    if (status != STATUS_OK) {
        error_prefix(error, "%s: ", foreign->name);
        return status;
    }
    for (size_t t = 0; t < times.count; t++) {
        double *column = values + t * stride * width;
        for (size_t r = 0; foreign->dropped && r < rows.count; r++)
            if (foreign->dropped[rows.first + r])
                column[r * width] = column[r * width + width - 1] = 0;
        if (all_finite(column, rows.count * width))
            continue;
        TRY(gaps_refuse(foreign, error));
        return BAD_INPUT(error, "%s has gaps in snapshot %zu, outside --from and --to. Widen them",
                         foreign->name, times.first + t + 1);
    }
    return STATUS_OK;
}

static void destroy(Source *source) {
    Foreign *foreign = (Foreign *)source;
    store_close(&foreign->store);
    pool_release(&foreign->pool);
}

Status foreign_drop(Foreign *foreign, size_t row, Error *error) {
    if (!foreign->dropped)
        foreign->dropped = POOL_NEW(&foreign->pool, bool, foreign->source.layout.rows);
    TRY(pool_check(&foreign->pool, error));
    foreign->dropped[row] = true;
    foreign->source.dropped = foreign->dropped;
    return STATUS_OK;
}

Status foreign_use_scratch(Foreign *foreign, Variable **scratch, Error *error) {
    const Source *source = &foreign->source;
    foreign->pieces = POOL_NEW(&foreign->pool, Piece, 1);
    TRY(store_add_scratch(&foreign->store, source->times, source->layout.rows, source->is_complex,
                          false, scratch, error));
    foreign->pieces[0].values = view_of(*scratch, 0);
    foreign->piece_count = 1;
    return STATUS_OK;
}

Status foreign_add_part(Foreign *foreign, const char *name, size_t rank, const size_t *shape,
                        Error *error) {
    Layout *layout = &foreign->source.layout;
    Part part = {.kind = layout->grid_count > 0 ? PART_FIELD : PART_PLAIN, .rank = rank};
    for (size_t k = 0; k < rank; k++)
        part.shape[k] = shape[k];
    char safe[NAME_SIZE - 8];
    snprintf(safe, sizeof safe, "%s", *name ? name : "values");
    for (char *letter = safe; *letter; letter++)
        if (strchr("/\\:. ", *letter) || (strlen(name) >= sizeof safe && *letter & 0x80))
            *letter = '_';
    snprintf(part.quantity, sizeof part.quantity, "%s", safe);
    for (unsigned short k = 2; layout_find(layout, part.kind, 0, part.quantity); k++)
        snprintf(part.quantity, sizeof part.quantity, "%s_%hu", safe, k);
    return layout_add_part(layout, &foreign->pool, &part, error);
}

static Span find_window(const Source *source, const InputRequest *request) {
    Span window = {0, 0};
    for (size_t k = 0; k < source->times; k++) {
        const double time = source->time ? source->time[k] : (double)k;
        const double slack = 1e-6 * fabs(time);
        if (!request->has_window || (time >= request->from - slack && time <= request->to + slack))
            window = (Span){window.count > 0 ? window.first : k, window.count + 1};
    }
    return window.count > 0 ? window : (Span){0, source->times};
}

static Status read_files(Foreign *foreign, const Files *files, const InputRequest *request,
                         Notes *notes, Error *error) {
    const ArrayFormat *format;
    TRY(format_find(files->paths[0], &format, error));
    if (!format)
        return foreign_from_text(foreign, files->paths, files->count, request, notes, error);
    if (files->count > 1)
        return BAD_INPUT(error,
                         "%s is a file of arrays, and only text files can be given one for each "
                         "snapshot. Name one file that holds all the snapshots",
                         files->paths[0]);
    TRY(store_open(&foreign->store, format, error));
    return foreign_from_arrays(foreign, request, notes, error);
}

static Status fill_in(Foreign *foreign, const char *const *paths, size_t path_count,
                      const InputRequest *request, Notes *notes, Error *error) {
    if (request->valid_column && request->invalid_column)
        return BAD_INPUT(error, "--valid-column and --invalid-column were both given. Keep one");
    Files files;
    TRY(files_gather(paths, path_count, &foreign->pool, &files, error));
    foreign->name = files.name;
    foreign->store = (Store){.pool = &foreign->pool, .path = files.paths[0]};
    TRY(read_files(foreign, &files, request, notes, error));
    const Source *source = &foreign->source;
    foreign->window = find_window(source, request);
    phrase_add(&foreign->about, "; ");
    phrase_times(&foreign->about, source->time, source->times);
    if (request->weights)
        phrase_add(&foreign->about, "; weights from %s", request->weights);
    TRY(gaps_settle(foreign, request->gaps, error));
    foreign->source.stored_by_rows = foreign->pieces[0].values.time.stride == 1;
    for (size_t row = 0; source->weight && row < source->layout.rows; row++) {
        if (foreign->dropped && foreign->dropped[row])
            ((double *)source->weight)[row] = 0;
        if (!(source->weight[row] >= 0 && source->weight[row] <= DBL_MAX))
            return BAD_INPUT(error,
                             "%s: a weight in %s is %g. Weights are areas or volumes: finite "
                             "and not negative",
                             foreign->name, request->weights, source->weight[row]);
    }
    notes_add(notes, "read %s: %zu snapshot%s of %zu %svalue%s; %s", foreign->name, source->times,
              plural(source->times), source->layout.rows, source->is_complex ? "complex " : "",
              plural(source->layout.rows), foreign->about.text);
    return pool_check(&foreign->pool, error);
}

Status foreign_open(const char *const *paths, size_t path_count, const InputRequest *request,
                    Foreign **foreign, Notes *notes, Error *error) {
    Pool pool = {0};
    Foreign *made = POOL_NEW(&pool, Foreign, 1);
    TRY(pool_check(&pool, error));
    made->pool = pool;
    made->source = (Source){.rounding = DBL_EPSILON, .read = read_block, .destroy = destroy};
    made->flags_mark_invalid = request->invalid_column != NULL;
    const Status status = fill_in(made, paths, path_count, request, notes, error);
    if (status == STATUS_OK)
        *foreign = made;
    else
        destroy(&made->source);
    return status;
}
