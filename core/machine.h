/* Threads, the clock, and code chosen for the CPU. */
#ifndef IBFSI_CORE_MACHINE_H
#define IBFSI_CORE_MACHINE_H

#include <stdint.h> /* for __GLIBC__ */

/* Compiles a function once for each vector width; the loader picks the widest that the CPU has. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define VECTORISED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define VECTORISED
#endif

/* Asks for a cache line that will soon be used. It goes to the second-level cache, since the first
 * is too small for long rows. Many requests at once are dropped, so spread them over a loop. An
 * address past the end of an array does no harm. */
#define PREFETCH(address) __builtin_prefetch(address, 0, 2)

/* Doubles to leave between the scratch of two threads. A core fetches ahead of what it reads, and
 * would keep taking the first lines of the next thread's. */
enum { THREAD_GAP = 1024 };

/* Has a team of threads make a call, which shares out its loops with `#pragma omp for`. A team of
 * one is no team, since OpenMP would allocate one each time. */
#define ON_THREADS(threads, call)                                                                  \
    do {                                                                                           \
        const int team_ = (threads);                                                               \
        if (team_ > 1) {                                                                           \
            _Pragma("omp parallel num_threads(team_)")(call);                                      \
        } else {                                                                                   \
            (call);                                                                                \
        }                                                                                          \
    } while (0)

/* Starts the program again, with other kernels, if BLAS has chosen some that this CPU lacks. */
void machine_mend_blas(char **argv);
/* Sets the threads of OpenMP and of BLAS together. */
void machine_set_threads(int count);
int machine_threads(void);
/* Makes every thread take subnormal numbers as zero. Vorticity decays into them far from a body,
 * and some CPUs then run a hundred times slower. */
void machine_flush_subnormals(void);
/* Seconds on a clock that only runs forward. */
double machine_seconds(void);

#endif
