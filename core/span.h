/* A run of indexes. */
#ifndef IBFSI_CORE_SPAN_H
#define IBFSI_CORE_SPAN_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t first, count;
} Span;

static inline size_t size_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t size_max(size_t a, size_t b) {
    return a > b ? a : b;
}

static inline size_t span_end(Span span) {
    return span.first + span.count;
}

static inline bool span_has(Span span, size_t k) {
    return k - span.first < span.count;
}

/* What two spans have in common; its count may be 0. */
static inline Span span_overlap(Span a, Span b) {
    const size_t first = size_max(a.first, b.first), end = size_min(span_end(a), span_end(b));
    return (Span){first, end > first ? end - first : 0};
}

/* Part k of `parts` nearly equal ones. */
static inline Span span_part(Span whole, size_t k, size_t parts) {
    const size_t first = whole.count * k / parts;
    return (Span){whole.first + first, whole.count * (k + 1) / parts - first};
}

#endif
