#include "io/model_archive.h"

#include <float.h>
#include <stdio.h>

#include "io/archive/archive.h"

enum { TIP_SIGNALS = 4 };

typedef struct {
    const Model *model;
    const Snapshots *data;
    Layout layout; /* of the archive */
    size_t signal_count;
    const char **signals;
    size_t *signal_row; /* where each signal is in a snapshot */
    ArchiveWriter *writer;
} Writing;

/* An archive holds real numbers, so NAME becomes NAME_real and NAME_imag. */
static Status split_complex_parts(const Layout *from, Pool *pool, Layout *to, Error *error) {
    *to = *from;
    to->parts = NULL;
    to->part_count = to->rows = 0;
    for (size_t k = 0; k < 2 * from->part_count; k++) {
        Part part = from->parts[k / 2];
        snprintf(part.quantity, sizeof part.quantity, "%.58s_%s", from->parts[k / 2].quantity,
                 k % 2 ? "imag" : "real");
        TRY(layout_add_part(to, pool, &part, error));
    }
    return STATUS_OK;
}

static Status list_signals(Writing *writing, Pool *pool, Error *error) {
    static const char *const names[TIP_SIGNALS] = {"tip_x", "tip_y", "tip_u", "tip_v"};
    const Layout *layout = &writing->layout;
    writing->signals = POOL_NEW(pool, const char *, TIP_SIGNALS * layout->body_count);
    writing->signal_row = POOL_NEW(pool, size_t, TIP_SIGNALS * layout->body_count);
    TRY(pool_check(pool, error));
    for (size_t body = 0; body < layout->body_count; body++)
        for (size_t k = 0; layout->bodies[body].type == BODY_BEAM && k < TIP_SIGNALS; k++) {
            const Part *part =
                layout_find(layout, PART_BODY, body, k < 2 ? "position" : "velocity");
            if (!part)
                continue;
            writing->signal_row[writing->signal_count] = part->first + part->rows - 2 + k % 2;
            writing->signals[writing->signal_count++] =
                pool_format(pool, "%s/%s", layout->bodies[body].name, names[k]);
        }
    return pool_check(pool, error);
}

static Status add_part(const Writing *writing, size_t k, Matrix snapshot, Error *error) {
    SCOPED_POOL(scratch);
    const Part *part = &writing->layout.parts[k];
    if (!snapshot.is_complex)
        return archive_add_part(writing->writer, part, snapshot.values + part->first, error);
    const double *pairs = matrix_at(snapshot, writing->data->source->layout.parts[k / 2].first, 0);
    double *half = POOL_NEW(&scratch, double, part->rows);
    TRY(pool_check(&scratch, error));
    for (size_t row = 0; row < part->rows; row++)
        half[row] = pairs[2 * row + k % 2];
    return archive_add_part(writing->writer, part, half, error);
}

static Status add_snapshot(const Writing *writing, Matrix snapshot, double time, Error *error) {
    SCOPED_POOL(scratch);
    double *signals = POOL_NEW(&scratch, double, writing->signal_count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < writing->signal_count; k++)
        signals[k] = snapshot.values[writing->signal_row[k]];
    TRY(archive_add_step(writing->writer, time, signals, error));
    for (size_t k = 0; k < writing->layout.part_count; k++)
        TRY(add_part(writing, k, snapshot, error));
    return archive_end_snapshot(writing->writer, time, error);
}

/* As many whole snapshots at once as fit, since each batch reads all of the modes. */
static Status add_snapshots(const Writing *writing, Error *error) {
    const Model *model = writing->model;
    const Snapshots *data = writing->data;
    const size_t rows = data->source->layout.rows, times = model->coefficients.columns;
    const size_t bytes = size_min(data->matrix_memory / 2, 4 * data->block_memory);
    const size_t batch = size_min(size_max(bytes / (8 * writing->layout.rows), 1), times);
    const size_t step = size_max(data->block_memory / (32 * (batch + model->coefficients.rows)), 1);
    for (size_t first = 0; first < times; first += batch) {
        SCOPED_POOL(scratch);
        Matrix snapshots;
        TRY(matrix_new(rows, size_min(batch, times - first), data->source->is_complex, &scratch,
                       &snapshots, error));
        for (size_t row = 0; row < rows; row += step) {
            const Span span = {row, size_min(step, rows - row)};
            TRY(model_add(model, 1, span, first, matrix_rows(snapshots, row, span.count), error));
        }
        for (size_t j = 0; j < snapshots.columns; j++)
            TRY(add_snapshot(writing, matrix_column(snapshots, j), model->time[first + j], error));
        TRY(archive_commit(writing->writer, error));
    }
    return STATUS_OK;
}

Status model_archive_write(const char *path, const Model *model, const Snapshots *data,
                           const char *command, bool force, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    const Source *source = data->source;
    Writing writing = {.model = model, .data = data, .layout = source->layout};
    if (source->is_complex)
        TRY(split_complex_parts(&source->layout, &scratch, &writing.layout, error));
    TRY(list_signals(&writing, &scratch, error));
    const ArchivePlan plan = {.case_text = "; Snapshots that were reconstructed from modes.\n",
                              .command = command,
                              .layout = &writing.layout,
                              .signals = writing.signals,
                              .signal_count = writing.signal_count,
                              .double_precision = source->rounding != FLT_EPSILON,
                              .expected_snapshots = model->coefficients.columns,
                              .expected_steps = model->coefficients.columns};
    TRY(archive_create(path, &plan, force, &writing.writer, notes, error));
    if (source->dropped)
        notes_add(notes, "points that were dropped are 0 in %s", path);
    const Status status = add_snapshots(&writing, error);
    if (status == STATUS_OK)
        return archive_finish(writing.writer, RUN_COMPLETE, error);
    Error ignored;
    archive_finish(writing.writer, RUN_FAILED, &ignored);
    return status;
}
