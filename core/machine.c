#include "core/machine.h"

#include <cblas.h>
#include <omp.h>
#include <time.h>
#ifdef __SSE2__
#include <pmmintrin.h>
#endif

void machine_set_threads(int count) {
    openblas_set_num_threads(count);
    omp_set_num_threads(count);
}

int machine_threads(void) {
    return omp_get_max_threads();
}

void machine_flush_subnormals(void) {
#ifdef __SSE2__
#pragma omp parallel
    _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
#endif
}

double machine_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
