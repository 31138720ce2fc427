/* Real transforms on FFTW, Welch's spectrum, and frequencies between its bins.
 * Frequencies here are cycles per sample. */
#ifndef IBFSI_ANALYSIS_SPECTRUM_FOURIER_H
#define IBFSI_ANALYSIS_SPECTRUM_FOURIER_H

#include <complex.h>

#include "analysis/spectrum/sampled.h"

typedef struct {
    size_t count;    /* bins, from 0 to the Nyquist frequency */
    double width;    /* of a bin */
    size_t segments; /* that were averaged */
    double *density; /* one-sided; its sum times the width is the variance */
} Power;

/* The largest length, at most `count`, whose only factors are 2, 3 and 5. */
size_t fourier_fast_length(size_t count);
/* `bins` has count / 2 + 1 entries. Neither way is scaled, and the way back spoils `bins`. */
Status fourier_forward(double *values, size_t count, double complex *bins, Error *error);
Status fourier_backward(double complex *bins, size_t count, double *values, Error *error);

/* Hann-windowed segments that overlap by half or more and cover the signal, each less its mean.
 * Zeros pad them to at least `padding` times their length. */
Status fourier_welch(Sampled signal, size_t segment, size_t padding, Pool *pool, Power *power,
                     Error *error);
/* The tallest bin between two frequencies, moved to the top of a Gaussian through its sides. */
double power_peak(const Power *power, double low, double high);
/* The frequency of the tallest peak of the whole signal's periodogram. */
Status fourier_dominant(Sampled signal, double *frequency, Error *error);
/* Corrects the frequency of harmonic `cycles` of a periodic signal, free of leakage. */
double fourier_lock(Sampled signal, double frequency, size_t cycles);

#endif
