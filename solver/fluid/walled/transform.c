/* FFTW's real transforms cover every line, but use no vector code. So the common lines go through
 * its complex FFT instead, which takes about half the time. */
#include "solver/fluid/walled/transform.h"

#include <fftw3.h>
#include <omp.h>

#include "core/machine.h"
#include "solver/fluid/sine.h"

typedef enum {
    BY_LIBRARY,
    BY_HARTLEY, /* a line that wraps, with two rows in one FFT */
    BY_SINE,    /* faces, odd at both ends */
    BY_COSINE,  /* cells, alike at both ends: Makhoul (1980), with two rows in one FFT */
    BY_QUARTER  /* cells, unlike at the two ends: the DCT-IV, as an FFT of half the length */
} Method;

struct Transform {
    Pool pool;
    Line line;
    Method method;
    Index span;      /* room for one row of complex numbers */
    double *turns;   /* complex factors: one span before the FFT, one after */
    double *scratch; /* two spans and a gap for each thread */
    Sine *sine;
    fftw_plan plan[2];
};

static Method method_for(const Line *line) {
    const bool even_count = line->cells % 2 == 0, alike = line->parity[0] == line->parity[1];
    if (line_wraps(line))
        return BY_HARTLEY;
    if (line->on_faces)
        return alike && line->parity[0] == ODD && even_count && line->cells >= 8 ? BY_SINE
                                                                                 : BY_LIBRARY;
    return alike ? BY_COSINE : even_count ? BY_QUARTER : BY_LIBRARY;
}

static fftw_r2r_kind library_kind(const Line *line, Direction direction) {
    /* [on faces][low end odd][high end odd][direction] */
    static const fftw_r2r_kind kinds[2][2][2][2] = {
        {{{FFTW_REDFT10, FFTW_REDFT01}, {FFTW_REDFT11, FFTW_REDFT11}},
         {{FFTW_RODFT11, FFTW_RODFT11}, {FFTW_RODFT10, FFTW_RODFT01}}},
        {{{FFTW_REDFT00, FFTW_REDFT00}, {FFTW_REDFT01, FFTW_REDFT10}},
         {{FFTW_RODFT01, FFTW_RODFT10}, {FFTW_RODFT00, FFTW_RODFT00}}}};
    return kinds[line->on_faces][line->parity[0] == ODD][line->parity[1] == ODD][direction];
}

/* A measured plan could differ from run to run, and with it the last bits of every result. */
static fftw_plan plan_for(const Transform *transform, Direction direction) {
    const Line *line = &transform->line;
    double *in = transform->scratch, *out = in + transform->span;
    if (transform->method == BY_LIBRARY)
        return fftw_plan_r2r_1d((int)(line->last - line->first), in, in,
                                library_kind(line, direction), FFTW_ESTIMATE | FFTW_UNALIGNED);
    const bool cosine = transform->method == BY_COSINE;
    return fftw_plan_dft_1d((int)(transform->method == BY_QUARTER ? line->cells / 2 : line->cells),
                            (fftw_complex *)in, (fftw_complex *)out,
                            cosine && direction == BACKWARD ? FFTW_BACKWARD : FFTW_FORWARD,
                            FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
}

static Status build(Transform *transform, int threads, Error *error) {
    const Index n = transform->line.cells;
    if (transform->method == BY_SINE)
        return sine_create((size_t)n, threads, &transform->sine, error);
    transform->span = (n / 4 + 1) * 8;
    transform->turns = POOL_NEW(&transform->pool, double, 2 * (size_t)transform->span);
    transform->scratch =
        POOL_NEW(&transform->pool, double, (size_t)((2 * transform->span + THREAD_GAP) * threads));
    TRY(pool_check(&transform->pool, error));
    for (Index k = 0; k < n; k++) {
        const double unit = -M_PI / (double)n, before = unit * ((double)k + 0.25);
        const double after = unit * (double)k / (transform->method == BY_COSINE ? 2 : 1);
        ((Vec *)transform->turns)[k] = (Vec){cos(before), sin(before)};
        ((Vec *)(transform->turns + transform->span))[k] =
            transform->method == BY_HARTLEY ? (Vec){0.5, 0.5} : (Vec){cos(after), sin(after)};
    }
    transform->plan[FORWARD] = plan_for(transform, FORWARD);
    transform->plan[BACKWARD] = plan_for(transform, BACKWARD);
    if (!transform->plan[FORWARD] || !transform->plan[BACKWARD])
        return FAILURE(error, "FFTW cannot plan a transform of %td points", n);
    return STATUS_OK;
}

Status transform_create(const Line *line, int threads, Transform **transform, Error *error) {
    Pool pool = {0};
    Transform *fresh = POOL_NEW(&pool, Transform, 1);
    TRY(pool_check(&pool, error));
    *fresh = (Transform){.pool = pool, .line = *line, .method = method_for(line)};
    const Status status = build(fresh, threads, error);
    if (status == STATUS_OK)
        *transform = fresh;
    else
        transform_destroy(fresh);
    return status;
}

void transform_destroy(Transform *transform) {
    if (!transform)
        return;
    sine_destroy(transform->sine);
    for (int k = 0; k < 2; k++)
        if (transform->plan[k])
            fftw_destroy_plan(transform->plan[k]);
    pool_release(&transform->pool);
}

double transform_eigenvalue(const Transform *transform, Index k) {
    const Line *line = &transform->line;
    double half_waves = (double)k + ((line->parity[0] == ODD) + (line->parity[1] == ODD)) / 2.0;
    if (line_wraps(line))
        half_waves = 2 * (double)k;
    else if (transform->method == BY_COSINE && line->parity[0] == ODD)
        half_waves = (double)(line->cells - k);
    const double root = 2 * sin(M_PI_2 * half_waves / (double)line->cells);
    return root * root;
}

double transform_gain(const Transform *transform) {
    const double n = (double)transform->line.cells;
    if (transform->method == BY_HARTLEY)
        return n;
    return transform->method == BY_LIBRARY || transform->method == BY_COSINE ? 2 * n : n / 2;
}

/* Even places go up the front of z and odd ones down its back. A change of sign at the odd places
 * makes a sine series of the cosine series. */
VECTORISED static void shuffle(Index n, double sign, const double *a, const double *b,
                               double *restrict z) {
#pragma omp simd
    for (Index j = 0; j < n / 2; j++) {
        z[2 * j] = a[2 * j];
        z[2 * j + 1] = b[2 * j];
    }
    for (Index j = 0; j < n / 2; j++) {
        z[2 * (n - 1 - j)] = sign * a[2 * j + 1];
        z[2 * (n - 1 - j) + 1] = sign * b[2 * j + 1];
    }
    if (n % 2) {
        z[n - 1] = a[n - 1];
        z[n] = b[n - 1];
    }
}

VECTORISED static void unshuffle(Index n, double sign, const double *restrict z, double *a,
                                 double *b) {
    for (Index j = 0; j < n / 2; j++) {
        a[2 * j] = z[2 * j];
        a[2 * j + 1] = sign * z[2 * (n - 1 - j)];
        b[2 * j] = z[2 * j + 1];
        b[2 * j + 1] = sign * z[2 * (n - 1 - j) + 1];
    }
    if (n % 2) {
        a[n - 1] = z[n - 1];
        b[n - 1] = z[n];
    }
}

/* a + i b = w Z[k] + conj(w) Z[n - k]. The spectrum is first parted into `re` and `im`. */
VECTORISED static void spectrum_to_rows(Index n, const double *restrict w, const double *restrict z,
                                        double *restrict re, double *a, double *b) {
    double *restrict im = re + n;
#pragma omp simd
    for (Index k = 0; k < n; k++) {
        re[k] = z[2 * k];
        im[k] = z[2 * k + 1];
    }
    a[0] = 2 * w[0] * re[0];
    b[0] = 2 * w[0] * im[0];
#pragma omp simd
    for (Index k = 1; k < n; k++) {
        a[k] = w[2 * k] * (re[k] + re[n - k]) - w[2 * k + 1] * (im[k] - im[n - k]);
        b[k] = w[2 * k] * (im[k] + im[n - k]) + w[2 * k + 1] * (re[k] - re[n - k]);
    }
}

/* Z[k] = conj(w) (X[k] - i X[n - k]), with X = a + i b. */
VECTORISED static void cosines_to_spectrum(Index n, const double *restrict w, const double *a,
                                           const double *b, double *restrict z) {
    z[0] = a[0];
    z[1] = b[0];
#pragma omp simd
    for (Index k = 1; k < n; k++) {
        const double re = a[k] + b[n - k], im = b[k] - a[n - k];
        z[2 * k] = w[2 * k] * re + w[2 * k + 1] * im;
        z[2 * k + 1] = w[2 * k] * im - w[2 * k + 1] * re;
    }
}

static void cosine_pair(const Transform *transform, Direction direction, double *a, double *b,
                        double *in) {
    const Index n = transform->line.cells;
    const double sign = transform->line.parity[0], *turns = transform->turns + transform->span;
    double *out = in + transform->span;
    if (direction == FORWARD)
        shuffle(n, sign, a, b, in);
    else
        cosines_to_spectrum(n, turns, a, b, in);
    fftw_execute_dft(transform->plan[direction], (fftw_complex *)in, (fftw_complex *)out);
    if (direction == FORWARD)
        spectrum_to_rows(n, turns, out, in, a, b);
    else
        unshuffle(n, sign, out, a, b);
}

/* Hartley's transform is its own inverse. */
VECTORISED static void hartley_pair(const Transform *transform, double *a, double *b, double *in) {
    const Index n = transform->line.cells;
    double *out = in + transform->span;
#pragma omp simd
    for (Index j = 0; j < n; j++) {
        in[2 * j] = a[j];
        in[2 * j + 1] = b[j];
    }
    fftw_execute_dft(transform->plan[FORWARD], (fftw_complex *)in, (fftw_complex *)out);
    spectrum_to_rows(n, transform->turns + transform->span, out, in, a, b);
}

/* z[j] = w[j] (x[2j] + i x[n - 1 - 2j]), or the same of x read backward. */
VECTORISED static void quarter_in(Index n, bool backward, const double *restrict w,
                                  const double *restrict x, double *restrict z) {
    for (Index j = 0; j < n / 2; j++) {
        const double re = x[backward ? n - 1 - 2 * j : 2 * j];
        const double im = x[backward ? 2 * j : n - 1 - 2 * j];
        z[2 * j] = w[2 * j] * re - w[2 * j + 1] * im;
        z[2 * j + 1] = w[2 * j] * im + w[2 * j + 1] * re;
    }
}

VECTORISED static void quarter_out(Index n, bool backward, const double *restrict w,
                                   const double *restrict z, double *restrict x) {
    for (Index k = 0; k < n / 2; k++) {
        x[backward ? n - 1 - 2 * k : 2 * k] = w[2 * k] * z[2 * k] - w[2 * k + 1] * z[2 * k + 1];
        x[backward ? 2 * k : n - 1 - 2 * k] = -w[2 * k] * z[2 * k + 1] - w[2 * k + 1] * z[2 * k];
    }
}

/* The DCT-IV is its own inverse. A row that is odd at its low end is read from the high one. */
static void quarter_row(const Transform *transform, Direction direction, double *x, double *in) {
    const Index n = transform->line.cells;
    const bool turned = transform->line.parity[0] == ODD;
    double *out = in + transform->span;
    quarter_in(n, turned && direction == FORWARD, transform->turns, x, in);
    fftw_execute_dft(transform->plan[direction], (fftw_complex *)in, (fftw_complex *)out);
    quarter_out(n, turned && direction == BACKWARD, transform->turns + transform->span, out, x);
}

void transform_pair(const Transform *transform, Direction direction, double *a, double *b) {
    if (transform->method == BY_SINE) {
        sine_pair(transform->sine, a - 1, b - 1, a - 1, b - 1);
        return;
    }
    double *in = transform->scratch + (2 * transform->span + THREAD_GAP) * omp_get_thread_num();
    if (transform->method == BY_COSINE) {
        cosine_pair(transform, direction, a, b, in);
        return;
    }
    if (transform->method == BY_HARTLEY) {
        hartley_pair(transform, a, b, in);
        return;
    }
    double *rows[2] = {a, b};
    for (int k = 0; k < (a == b ? 1 : 2); k++)
        if (transform->method == BY_QUARTER)
            quarter_row(transform, direction, rows[k], in);
        else
            fftw_execute_r2r(transform->plan[direction], rows[k], rows[k]);
}
