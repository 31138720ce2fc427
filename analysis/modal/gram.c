/* The Gram pass, where most of the time goes. Only one thread can read, so it reads the next block
 * while the others multiply the last one, panel by panel, and joins them when it is done. Each
 * panel of the sum gets the blocks in order, so the answer does not depend on who does what. */
#include "analysis/modal/coordinates.h"

#include <math.h>

#include "analysis/modal/pass.h"
#include "core/machine.h"

enum { PANELS_PER_THREAD = 4, NARROWEST_PANEL = 24, CACHE_LINE = 8 };

/* Edges at square roots make the panels' shares of the triangle equal. */
static size_t panel_edge(size_t columns, size_t panel, size_t panels) {
    const double edge = (double)columns * sqrt((double)panel / (double)panels);
    return panel == panels ? columns : (size_t)edge / CACHE_LINE * CACHE_LINE;
}

static void add_panel(Matrix block, size_t panel, size_t panels, Matrix gram) {
    const size_t first = panel_edge(gram.columns, panel, panels);
    const size_t width = panel_edge(gram.columns, panel + 1, panels) - first;
    const Matrix own = matrix_columns(block, first, width),
                 sum = matrix_columns(gram, first, width);
    matrix_add_product(1, ADJOINT, matrix_columns(block, 0, first), own,
                       matrix_rows(sum, 0, first));
    matrix_add_gram(ADJOINT, own, matrix_rows(sum, first, width));
}

/* A block of no rows marks the end. */
static Status read_next(Pass *pass, Matrix *block, Error *error) {
    block->rows = 0;
    return pass_next(pass) ? pass_read_centred(pass, block, error) : STATUS_OK;
}

static Status gather_while_reading(const Snapshots *data, size_t panels, Matrix gram,
                                   Error *error) {
    SCOPED_POOL(scratch);
    Pass pass;
    Matrix spare, next;
    TRY(pass_create(data, ROWS_IN_NORM, gram.columns, 0, &scratch, &pass, error));
    TRY(matrix_new(pass.buffer.rows, gram.columns, gram.is_complex, &scratch, &spare, error));
    pass_rewind(&pass);
    Status status = read_next(&pass, &next, error);
    while (status == STATUS_OK && next.rows > 0) {
        const Matrix block = next, used = pass.buffer;
        pass.buffer = spare;
        spare = used;
#pragma omp parallel
        {
#pragma omp master
            status = read_next(&pass, &next, error);
#pragma omp for schedule(dynamic)
            for (size_t panel = 0; panel < panels; panel++)
                add_panel(block, panel, panels, gram);
        }
    }
    return status;
}

Status gram_gather(const Snapshots *data, Matrix gram, Error *error) {
    const size_t threads = (size_t)machine_threads();
    const size_t panels = size_min(PANELS_PER_THREAD * threads, gram.columns / NARROWEST_PANEL / 2);
    if (threads > 1 && panels >= threads)
        return gather_while_reading(data, panels, gram, error);
    SCOPED_POOL(scratch);
    Pass pass;
    Matrix block;
    TRY(pass_create(data, ROWS_IN_NORM, gram.columns, 0, &scratch, &pass, error));
    for (pass_rewind(&pass); pass_next(&pass);) {
        TRY(pass_read_centred(&pass, &block, error));
        matrix_add_gram(ADJOINT, block, gram);
    }
    return STATUS_OK;
}
