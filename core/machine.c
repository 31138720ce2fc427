#include "core/machine.h"

#include <cblas.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>
#ifdef __x86_64__
#include <cpuid.h>
#endif
#ifdef __SSE2__
#include <pmmintrin.h>
#endif

/* QEMU's default CPU calls itself an Opteron, but lacks the 3DNow! of OpenBLAS's kernels for one.
 * The choice can only be changed before the library is loaded. */
void machine_mend_blas(char **argv) {
#ifdef __x86_64__
    unsigned a, b, c, d;
    if (strncasecmp(openblas_get_corename(), "Opteron", strlen("Opteron")) != 0 ||
        (__get_cpuid(0x80000001, &a, &b, &c, &d) && d & bit_3DNOW) || getenv("OPENBLAS_CORETYPE"))
        return;
    setenv("OPENBLAS_CORETYPE", "Prescott", 1);
    execv("/proc/self/exe", argv);
#else
    (void)argv;
#endif
}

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
