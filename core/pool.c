#include "core/pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#endif

enum { ALIGNMENT = 64, HUGE_PAGE = 2 << 20 };

struct PoolBlock {
    struct PoolBlock *before;
};

static void *take_spare(Pool *pool, size_t bytes) {
    char *data = pool->spare;
    const size_t taken = (bytes / ALIGNMENT + 2) * ALIGNMENT;
    ASAN_POISON_MEMORY_REGION(data + bytes, taken - bytes);
    pool->spare += taken;
    pool->spare_bytes -= taken < pool->spare_bytes ? taken : pool->spare_bytes;
    return data;
}

void *pool_allocate(Pool *pool, size_t count, size_t size) {
    if (size > 0 && count < pool->spare_bytes / size)
        return take_spare(pool, count * size);
    const size_t overhead = sizeof(struct PoolBlock) + ALIGNMENT;
    struct PoolBlock *block = NULL;
    if (size == 0 || count <= (PTRDIFF_MAX - overhead) / size)
        block = calloc(1, count * size + overhead);
    if (!block) {
        if (pool->refused == 0)
            pool->refused = (double)count * (double)size + 1;
        return NULL;
    }
    block->before = pool->last;
    pool->last = block;
    pool->bytes += count * size;
    const size_t padding = ALIGNMENT - (uintptr_t)(block + 1) % ALIGNMENT;
    char *data = (char *)(block + 1) + padding;
    ASAN_POISON_MEMORY_REGION(block + 1, padding);
    ASAN_POISON_MEMORY_REGION(data + count * size, ALIGNMENT - padding);
    return data;
}

void pool_reserve(Pool *pool, size_t bytes) {
    if (bytes < HUGE_PAGE)
        return;
    bytes = (bytes / HUGE_PAGE + 1) * HUGE_PAGE;
    pool->spare_bytes = 0;
    char *slab = pool_allocate(pool, bytes + HUGE_PAGE + 2 * ALIGNMENT, 1);
    if (!slab)
        return;
    pool->spare = slab + (HUGE_PAGE - (uintptr_t)slab % HUGE_PAGE);
    pool->spare_bytes = bytes;
#ifdef MADV_HUGEPAGE
    madvise(pool->spare, bytes, MADV_HUGEPAGE); /* only advice, so a refusal is no failure */
#endif
}

void *pool_copy(Pool *pool, const void *data, size_t count, size_t size) {
    void *copy = pool_allocate(pool, count, size);
    if (copy && count > 0)
        memcpy(copy, data, count * size);
    return copy;
}

char *pool_format(Pool *pool, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = pool_allocate(pool, size, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

Status pool_check(const Pool *pool, Error *error) {
    if (pool->refused == 0)
        return STATUS_OK;
    return FAILURE(error,
                   "out of memory: %.3g MB more were needed. Make the problem smaller, or use a "
                   "machine with more memory",
                   pool->refused / 1e6);
}

void pool_release(Pool *pool) {
    struct PoolBlock *block = pool->last;
    *pool = (Pool){0};
    while (block) {
        struct PoolBlock *before = block->before;
        free(block);
        block = before;
    }
}
