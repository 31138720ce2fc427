/* Memory with one owner. A pool hands out zeroed blocks, aligned for vector code, and frees them
 * together. It remembers a refusal, so a run of allocations needs one check at its end:
 *
 *     SCOPED_POOL(scratch);
 *     double *a = POOL_NEW(&scratch, double, n), *b = POOL_NEW(&scratch, double, n);
 *     TRY(pool_check(&scratch, error));
 */
#ifndef IBFSI_CORE_POOL_H
#define IBFSI_CORE_POOL_H

#include <stddef.h>

#include "core/error.h"

/* All zeros is an empty pool. One thread at a time may use it. */
typedef struct {
    struct PoolBlock *last;
    size_t bytes; /* handed out so far */
    char *spare;  /* of pool_reserve */
    size_t spare_bytes;
    double refused; /* bytes of the first request that failed, or 0 */
} Pool;

#define POOL_NEW(pool, type, count) ((type *)pool_allocate(pool, count, sizeof(type)))
/* A pool that frees itself when its scope ends, by any path. */
#define SCOPED_POOL(name) __attribute__((cleanup(pool_release))) Pool name = {0}

/* Null when there is no memory. Large blocks cost nothing until they are touched. */
void *pool_allocate(Pool *pool, size_t count, size_t size);
void *pool_copy(Pool *pool, const void *data, size_t count, size_t size);
char *pool_format(Pool *pool, const char *format, ...) PRINTF_LIKE(2);
/* Takes the next `bytes` of blocks from one slab on huge pages, where the system has them. That
 * spares arrays which are swept over and over most of their page-table walks. */
void pool_reserve(Pool *pool, size_t bytes);
Status pool_check(const Pool *pool, Error *error);
/* Frees every block. The pool may itself lie in one of them. */
void pool_release(Pool *pool);

#endif
