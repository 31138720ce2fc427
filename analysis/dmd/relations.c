/* Harmonics and triads. A quadratic nonlinearity makes sums and differences of the frequencies
 * that are present (Goza 2018, section 5.4), so a mode is explained by more important ones. */
#include "analysis/dmd/dmd.h"

#include <math.h>

/* Frequencies match within half of the window's resolution, and within a share of the lowest. */
static const double RESOLUTIONS = 0.5, SHARE_OF_LOWEST = 0.02;
static const double DOUBTFUL_RESIDUAL = 0.5;

typedef struct {
    const DmdMode *modes;
    double duration;
} Search;

/* It makes at least half a cycle in the window, and it is no mere noise. */
static bool oscillates(const Search *search, size_t k) {
    const DmdMode *mode = &search->modes[k];
    return fabs(mode->frequency) * search->duration >= 0.5 && mode->residual < DOUBTFUL_RESIDUAL;
}

static double frequency(const Search *search, size_t k) {
    return fabs(search->modes[k].frequency);
}

static bool matches(const Search *search, double mismatch, double lowest) {
    return fabs(mismatch) <= fmin(RESOLUTIONS / search->duration, SHARE_OF_LOWEST * lowest);
}

/* The second harmonic may outweigh its fundamental, as in a drag; higher ones may not. */
static Relation find_harmonic(const Search *search, size_t count, size_t k, bool of_harmonics) {
    for (size_t a = 0; a < count; a++) {
        if (!oscillates(search, a) ||
            (search->modes[a].relation.kind == RELATION_HARMONIC) != of_harmonics)
            continue;
        const double base = frequency(search, a), multiple = round(frequency(search, k) / base);
        const double mismatch = frequency(search, k) - multiple * base;
        if (multiple >= 2 && multiple <= (a < k ? DMD_LEADING + 1 : 2) &&
            matches(search, mismatch, base))
            return (Relation){RELATION_HARMONIC, a, a, (size_t)multiple, mismatch};
    }
    return (Relation){0};
}

static Relation find_triad(const Search *search, size_t k) {
    for (size_t second = 1; second < k; second++)
        for (size_t first = 0; first < second; first++) {
            if (!oscillates(search, first) || !oscillates(search, second))
                continue;
            const size_t a = frequency(search, first) > frequency(search, second) ? first : second;
            const size_t b = first + second - a;
            const double f = frequency(search, k), fa = frequency(search, a);
            const double fb = frequency(search, b), lowest = fmin(f, fb);
            if (matches(search, f - (fa + fb), lowest))
                return (Relation){RELATION_SUM, first, second, 0, f - (fa + fb)};
            if (matches(search, f - (fa - fb), lowest))
                return (Relation){RELATION_DIFFERENCE, a, b, 0, f - (fa - fb)};
        }
    return (Relation){0};
}

/* A mode as a multiple of its fundamental, which may be itself. */
static Relation as_harmonic(const Search *search, size_t k) {
    const Relation own = search->modes[k].relation;
    return own.kind == RELATION_HARMONIC ? own : (Relation){RELATION_HARMONIC, k, k, 1, 0};
}

/* A triad within one family of harmonics makes one more of them. */
static Relation simplified(const Search *search, size_t k, Relation triad) {
    const Relation a = as_harmonic(search, triad.a), b = as_harmonic(search, triad.b);
    if (triad.kind == RELATION_NONE || a.a != b.a)
        return triad;
    const double base = frequency(search, a.a), multiple = round(frequency(search, k) / base);
    if (multiple < 2)
        return (Relation){0};
    return (Relation){RELATION_HARMONIC, a.a, a.a, (size_t)multiple,
                      frequency(search, k) - multiple * base};
}

void dmd_relate(DmdMode *modes, size_t count, double duration) {
    const Search search = {modes, duration};
    count = size_min(count, DMD_LEADING);
    for (size_t k = 0; k < count; k++) {
        if (!oscillates(&search, k))
            continue;
        modes[k].relation = find_harmonic(&search, count, k, false);
        if (modes[k].relation.kind == RELATION_NONE)
            modes[k].relation = simplified(&search, k, find_triad(&search, k));
        /* A weak subharmonic must not hide the harmonics of the main mode. */
        if (modes[k].relation.kind == RELATION_NONE)
            modes[k].relation = find_harmonic(&search, count, k, true);
    }
}
