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
    double *scratch; /* four spans and a gap for each thread */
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
    double *scratch = POOL_NEW(&pool, double, (4 * span + THREAD_GAP) * (size_t)threads);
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

/* The two loops below walk forward and backward at once, which compilers do not vectorise. */
typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
#if defined(__clang__) || __GNUC__ >= 12
#define PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef long long FourPlaces __attribute__((vector_size(32)));
#define PICK(a, b, ...) __builtin_shuffle(a, b, (FourPlaces){__VA_ARGS__})
#endif
#define FOUR(at) (*(Four *)(at))

/* z = y of row a + i y of row b. Meanwhile the rows that will take the result are fetched. */
VECTORISED static void pack(size_t n, const double *a, const double *b, double *z,
                            const double *to_a, const double *to_b) {
    size_t j = 1;
    for (; j + 2 <= n / 2; j += 2) {
        PREFETCH((j & 2 ? to_b : to_a) + 2 * j);
        const Four a0 = FOUR(a + 2 * j - 1), b0 = FOUR(b + 2 * j - 1);
        const Four a1 = FOUR(a + 2 * j), b1 = FOUR(b + 2 * j);
        const Four odd = PICK(a1, b1, 0, 4, 2, 6);
        const Four even = PICK(a1, b1, 1, 5, 3, 7) - PICK(a0, b0, 0, 4, 2, 6), back = even - odd;
        FOUR(z + 2 * j) = even + odd;
        FOUR(z + 2 * (n - j - 1)) = PICK(back, back, 2, 3, 0, 1);
    }
    for (size_t part = 0; part < 2; part++) {
        const double *x = part ? b : a;
        z[part] = 2 * x[1];
        z[n + part] = -2 * x[n - 1];
        if (j < n / 2) {
            z[2 * j + part] = (x[2 * j + 1] - x[2 * j - 1]) + x[2 * j];
            z[2 * (n - j) + part] = (x[2 * j + 1] - x[2 * j - 1]) - x[2 * j];
        }
    }
}

/* Finds S[k] and S[n - k] together. The last four overlap those before them. Meanwhile the 2 n
 * values from `ahead` on are fetched. */
VECTORISED static void unpack(size_t n, const double *factor, const double *z, double *a, double *b,
                              const double *ahead) {
    for (size_t next = 1; next <= n / 2; next += 4) {
        const size_t k = next + 3 <= n / 2 ? next : n / 2 - 3, m = n - k - 3;
        PREFETCH(ahead + 4 * next);
        PREFETCH(ahead + 4 * next + 8);
        const Four z0 = FOUR(z + 2 * k), z1 = FOUR(z + 2 * k + 4);
        const Four w0 = FOUR(z + 2 * m), w1 = FOUR(z + 2 * m + 4);
        const Four re = PICK(z0, z1, 0, 2, 4, 6), re_back = PICK(w0, w1, 6, 4, 2, 0);
        const Four im = PICK(z0, z1, 1, 3, 5, 7), im_back = PICK(w0, w1, 7, 5, 3, 1);
        const Four a_even = FOUR(factor + k) * (re + re_back), a_odd = 0.25 * (im - im_back);
        const Four b_even = FOUR(factor + k) * (im + im_back), b_odd = 0.25 * (re - re_back);
        const Four a_back = a_even + a_odd, b_back = b_even - b_odd;
        FOUR(a + k) = a_even - a_odd;
        FOUR(a + m) = PICK(a_back, a_back, 3, 2, 1, 0);
        FOUR(b + k) = b_even + b_odd;
        FOUR(b + m) = PICK(b_back, b_back, 3, 2, 1, 0);
    }
}

void sine_pair(const Sine *sine, const double *a, const double *b, double *to_a, double *to_b) {
    double *in = sine->scratch + (4 * sine->span + THREAD_GAP) * (size_t)omp_get_thread_num();
    double *out = in + 2 * sine->span;
    pack(sine->n, a, b, in, to_a, to_b);
    fftw_execute_dft(sine->plan, (fftw_complex *)in, (fftw_complex *)out);
    unpack(sine->n, sine->factor, out, to_a, to_b,
           b + sine->span); /* as a rule the next two rows */
}

void sine_destroy(Sine *sine) {
    if (!sine)
        return;
    fftw_destroy_plan(sine->plan);
    pool_release(&sine->pool);
}
