#include "solver/coupling/triangle.h"

#include "core/machine.h"

enum { LINE = 8 };

size_t triangle_pitch(size_t markers) {
    return (2 * markers + LINE - 1) / LINE * LINE;
}

size_t triangle_marker(const Triangle *triangle, size_t k) {
    return triangle->rank + k * triangle->ranks;
}

size_t triangle_own_before(const Triangle *triangle, size_t m) {
    return (m + triangle->ranks - 1 - triangle->rank) / triangle->ranks;
}

static size_t panel_end(const Triangle *triangle, size_t panel) {
    return size_min((panel + 1) * PANEL_MARKERS, triangle->own);
}

static size_t panel_height(const Triangle *triangle, size_t panel) {
    return triangle_pitch(triangle_marker(triangle, panel_end(triangle, panel) - 1) + 1);
}

static size_t panel_size(const Triangle *triangle, size_t panel) {
    return 2 * (panel_end(triangle, panel) - panel * PANEL_MARKERS) * panel_height(triangle, panel);
}

Status triangle_init(Triangle *triangle, Pool *pool, size_t markers, size_t rank, size_t ranks,
                     Error *error) {
    *triangle = (Triangle){.rank = rank, .ranks = ranks};
    triangle->own = triangle_own_before(triangle, markers);
    const size_t panels = (triangle->own + PANEL_MARKERS - 1) / PANEL_MARKERS;
    size_t values = 0;
    for (size_t p = 0; p < panels; p++)
        values += panel_size(triangle, p);
    triangle->panels = POOL_NEW(pool, double *, panels);
    pool_reserve(pool, values * sizeof(double));
    double *next = POOL_NEW(pool, double, values);
    TRY(pool_check(pool, error));
    for (size_t p = 0; p < panels; next += panel_size(triangle, p++))
        triangle->panels[p] = next;
    return STATUS_OK;
}

ColumnPair triangle_columns(const Triangle *triangle, size_t k) {
    const size_t height = panel_height(triangle, k / PANEL_MARKERS);
    double *x = triangle->panels[k / PANEL_MARKERS] + 2 * (k % PANEL_MARKERS) * height;
    return (ColumnPair){x, x + height, triangle_pitch(triangle_marker(triangle, k) + 1)};
}

VECTORISED static Vec dot(ColumnPair columns, const double *in) {
    double x = 0, y = 0;
#pragma omp simd reduction(+ : x, y)
    for (size_t i = 0; i < columns.length; i++) {
        x += columns.x[i] * in[i];
        y += columns.y[i] * in[i];
    }
    return (Vec){x, y};
}

VECTORISED static void add(ColumnPair columns, Vec weight, double *restrict sum) {
#pragma omp simd
    for (size_t i = 0; i < columns.length; i++)
        sum[i] += weight.x * columns.x[i] + weight.y * columns.y[i];
}

VECTORISED static Vec dot_and_add(ColumnPair columns, const double *in, Vec weight,
                                  double *restrict sum) {
    double x = 0, y = 0;
#pragma omp simd reduction(+ : x, y)
    for (size_t i = 0; i < columns.length; i++) {
        x += columns.x[i] * in[i];
        y += columns.y[i] * in[i];
        sum[i] += weight.x * columns.x[i] + weight.y * columns.y[i];
    }
    return (Vec){x, y};
}

Vec columns_dot(ColumnPair columns, const double *in) {
    return dot(columns, in);
}

void columns_add(ColumnPair columns, Vec weight, double *sum) {
    add(columns, weight, sum);
}

Vec columns_dot_and_add(ColumnPair columns, const double *in, Vec weight, double *sum) {
    return dot_and_add(columns, in, weight, sum);
}
