/* FFTW's own sine transform uses no vector code, so two rows share one complex FFT of length n.
 * Each row, continued as an odd function, is folded to y[j] = x[2j] + x[2j+1] - x[2j-1] (Cooley,
 * Lewis and Welch 1970). The first term is odd in j and the rest even, so they come apart as the
 * imaginary and real parts of the spectrum: S[k] = Re Y[k] / (4 sin(pi k / n)) - Im Y[k] / 2. */
#include "solver/fluid/sine.h"

#include <fftw3.h>
#include <math.h>
#include <omp.h>

#include "core/machine.h"
#include "core/pool.h"

struct Sine {
    Pool pool;
    size_t n, span;  /* span is n rounded up to whole cache lines */
    double *factor;  /* 1 / (8 sin(pi k / n)) */
    double *scratch; /* six spans for each thread */
    fftw_plan plan;
};

size_t sine_fast_size(size_t n) {
    static const size_t primes[] = {2, 3, 5, 7};
    for (n = (n + 3) / 4 * 4;; n += 4) {
        size_t rest = n;
        for (size_t k = 0; k < sizeof primes / sizeof *primes; k++)
            while (rest % primes[k] == 0)
                rest /= primes[k];
        if (rest == 1 || rest == 11 || rest == 13)
            return n;
    }
}

Status sine_create(size_t n, int threads, Sine **sine, Error *error) {
    SCOPED_POOL(pool);
    const size_t span = (n / 8 + 1) * 8;
    Sine *fresh = POOL_NEW(&pool, Sine, 1);
    double *factor = POOL_NEW(&pool, double, n);
    double *scratch = POOL_NEW(&pool, double, 6 * span * (size_t)threads);
    TRY(pool_check(&pool, error));
    for (size_t k = 1; k < n; k++)
        factor[k] = 1 / (8 * sin(M_PI * (double)(2 * k < n ? k : n - k) / (double)n));
    /* A measured plan could differ from run to run, and with it the last bits of every result. */
    fftw_plan plan =
        fftw_plan_dft_1d((int)n, (fftw_complex *)scratch, (fftw_complex *)(scratch + 2 * span),
                         FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    if (!plan)
        return FAILURE(error, "FFTW cannot plan a transform of %zu points", n);
    *fresh = (Sine){pool, n, span, factor, scratch, plan};
    pool = (Pool){0};
    *sine = fresh;
    return STATUS_OK;
}

static inline void fold(size_t n, const double *restrict x, double *restrict y) {
    y[0] = 2 * x[1];
    y[n / 2] = -2 * x[n - 1];
#pragma omp simd
    for (size_t j = 1; j < n / 2; j++) {
        const double even = x[2 * j + 1] - x[2 * j - 1];
        y[j] = even + x[2 * j];
        y[n - j] = even - x[2 * j];
    }
}

VECTORISED static void pack(size_t n, const double *a, const double *b, double *restrict re,
                            double *restrict im, double *restrict z) {
    fold(n, a, re);
    fold(n, b, im);
#pragma omp simd
    for (size_t j = 0; j < n; j++) {
        z[2 * j] = re[j];
        z[2 * j + 1] = im[j];
    }
}

VECTORISED static void unpack(size_t n, const double *restrict factor, const double *restrict z,
                              double *restrict re, double *restrict im, double *a, double *b) {
#pragma omp simd
    for (size_t k = 0; k < n; k++) {
        re[k] = z[2 * k];
        im[k] = z[2 * k + 1];
    }
#pragma omp simd
    for (size_t k = 1; k < n; k++) {
        a[k] = factor[k] * (re[k] + re[n - k]) - 0.25 * (im[k] - im[n - k]);
        b[k] = factor[k] * (im[k] + im[n - k]) + 0.25 * (re[k] - re[n - k]);
    }
}

void sine_pair(const Sine *sine, const double *a, const double *b, double *to_a, double *to_b) {
    double *in = sine->scratch + 6 * sine->span * (size_t)omp_get_thread_num();
    double *out = in + 2 * sine->span, *re = out + 2 * sine->span, *im = re + sine->span;
    pack(sine->n, a, b, re, im, in);
    fftw_execute_dft(sine->plan, (fftw_complex *)in, (fftw_complex *)out);
    unpack(sine->n, sine->factor, out, re, im, to_a, to_b);
}

void sine_destroy(Sine *sine) {
    if (!sine)
        return;
    fftw_destroy_plan(sine->plan);
    pool_release(&sine->pool);
}
