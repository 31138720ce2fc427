#include "analysis/stability/sparse.h"

#include <metis.h>
#include <stdlib.h>

void sparse_clear(Sparse *matrix, size_t size) {
    matrix->size = size;
    matrix->count = 0;
}

void sparse_add(Sparse *matrix, size_t row, size_t column, double value) {
    if (matrix->count == matrix->room) {
        const size_t room = 2 * matrix->room + 1024;
        SparseEntry *entries =
            matrix->refused ? NULL : realloc(matrix->entries, room * sizeof *entries);
        matrix->refused = !entries;
        if (!entries)
            return;
        matrix->entries = entries;
        matrix->room = room;
    }
    matrix->entries[matrix->count++] = (SparseEntry){(int)row, (int)column, value};
}

Status sparse_check(const Sparse *matrix, Error *error) {
    if (matrix->refused)
        return FAILURE(error, "there is no memory for the Jacobian. Raise grid.spacing");
    return STATUS_OK;
}

void sparse_release(Sparse *matrix) {
    free(matrix->entries);
    *matrix = (Sparse){0};
}

void sparse_multiply(const Sparse *matrix, double factor, const double *in, double *out) {
    for (size_t k = 0; k < matrix->count; k++) {
        const SparseEntry entry = matrix->entries[k];
        out[entry.row] += factor * entry.value * in[entry.column];
    }
}

void sparse_multiply_complex(const Sparse *matrix, Complex factor, const Complex *in,
                             Complex *out) {
    for (size_t k = 0; k < matrix->count; k++) {
        const SparseEntry entry = matrix->entries[k];
        out[entry.row] += factor * entry.value * in[entry.column];
    }
}

/* Vertex v has the neighbours from start[v] up to start[v + 1]. */
typedef struct {
    idx_t size, *start, *neighbours;
} Graph;

static bool joins(SparseEntry entry, idx_t size) {
    return entry.row != entry.column && entry.row < size && entry.column < size;
}

/* `seen` is scratch. */
static void drop_repeats(Graph *graph, idx_t *seen) {
    idx_t kept = 0;
    for (idx_t v = 0; v < graph->size; v++)
        seen[v] = -1;
    for (idx_t v = 0, k = 0; v < graph->size; v++) {
        for (; k < graph->start[v + 1]; k++) {
            const idx_t other = graph->neighbours[k];
            if (seen[other] != v)
                graph->neighbours[kept++] = other;
            seen[other] = v;
        }
        graph->start[v + 1] = kept;
    }
}

/* The counts are kept one place ahead, so that filling moves each start to where it belongs. */
static void connect(const Sparse *matrix, Graph *graph) {
    const SparseEntry *end = matrix->entries + matrix->count;
    for (const SparseEntry *entry = matrix->entries; entry < end; entry++)
        if (joins(*entry, graph->size)) {
            graph->start[entry->row + 2]++;
            graph->start[entry->column + 2]++;
        }
    for (idx_t v = 0; v < graph->size; v++)
        graph->start[v + 2] += graph->start[v + 1];
    for (const SparseEntry *entry = matrix->entries; entry < end; entry++)
        if (joins(*entry, graph->size)) {
            graph->neighbours[graph->start[entry->row + 1]++] = entry->column;
            graph->neighbours[graph->start[entry->column + 1]++] = entry->row;
        }
}

Status sparse_order(const Sparse *matrix, size_t dissected, int *place, Error *error) {
    SCOPED_POOL(scratch);
    Graph graph = {(idx_t)dissected, POOL_NEW(&scratch, idx_t, dissected + 2),
                   POOL_NEW(&scratch, idx_t, 2 * matrix->count)};
    idx_t *order = POOL_NEW(&scratch, idx_t, dissected);
    idx_t *inverse = POOL_NEW(&scratch, idx_t, dissected);
    TRY(pool_check(&scratch, error));
    connect(matrix, &graph);
    drop_repeats(&graph, order);
    if (METIS_NodeND(&graph.size, graph.start, graph.neighbours, NULL, NULL, order, inverse) !=
        METIS_OK)
        return FAILURE(error, "there is no memory to order the Jacobian. Raise grid.spacing");
    for (size_t k = 0; k < matrix->size; k++)
        place[k] = 1 + (k < dissected ? (int)inverse[k] : (int)k);
    return STATUS_OK;
}
