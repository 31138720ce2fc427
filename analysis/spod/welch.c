#include "analysis/spod/welch.h"

#include <math.h>

#include "analysis/modal/cadence.h"
#include "analysis/spod/spod.h"

enum { USUAL_LENGTHS_IN_RECORD = 5, SHORTEST_USUAL = 8, LONGEST_USUAL = 4096, FEW_BLOCKS = 5 };
enum { BISECTIONS = 60 };
static const double TAIL = 0.025;

static size_t usual_length(size_t snapshots) {
    size_t length = SHORTEST_USUAL;
    while (2 * length * USUAL_LENGTHS_IN_RECORD <= snapshots && length < LONGEST_USUAL)
        length *= 2;
    return length;
}

/* Welch (1967): the variance falls as for this many independent blocks. */
static double effective_blocks(const Welch *welch) {
    const double blocks = (double)welch->blocks;
    double sum = blocks;
    for (size_t a = 0; a < welch->blocks; a++)
        for (size_t b = a + 1; b < welch->blocks; b++) {
            const size_t shift = welch->start[b] - welch->start[a];
            if (shift >= welch->length)
                break;
            double correlation = 0;
            for (size_t j = shift; j < welch->length; j++)
                correlation += welch->window[j] * welch->window[j - shift];
            sum += 2 * correlation * correlation;
        }
    return blocks * blocks / sum;
}

static Status place_blocks(const Cadence *cadence, double overlap, Welch *welch, Error *error) {
    const size_t hop = size_max((size_t)round((1 - overlap) * (double)welch->length), 1);
    for (size_t first = 0; first < cadence->count;) {
        const bool fits = cadence_unbroken(cadence, first, welch->length - 1);
        if (fits)
            welch->start[welch->blocks++] = first;
        first += fits ? hop : 1;
    }
    if (welch->blocks >= 2)
        return STATUS_OK;
    return BAD_INPUT(error,
                     "the %zu snapshots hold %zu unbroken block%s of %zu, and at least 2 are "
                     "needed. Give a shorter --block, or a longer window",
                     cadence->count, welch->blocks, welch->blocks == 1 ? "" : "s", welch->length);
}

Status welch_plan(const Snapshots *data, size_t length, double overlap, Pool *pool, Welch *welch,
                  Notes *notes, Error *error) {
    Cadence cadence;
    TRY(cadence_read(data->time, data->count, pool, &cadence, error));
    if (!cadence.even)
        return BAD_INPUT(
            error,
            "the times are uneven: the usual step is %g, but not the one that ends at "
            "t = %g. Choose a window of even times, or use ibfsi-dmd --method optimized",
            cadence.step, cadence.odd_time);
    length = length ? length : usual_length(data->count);
    *welch = (Welch){.length = length,
                     .bins = data->source->is_complex ? length : length / 2 + 1,
                     .start = POOL_NEW(pool, size_t, data->count),
                     .window = POOL_NEW(pool, double, size_min(length, data->count)),
                     .step = cadence.step,
                     .two_sided = data->source->is_complex};
    TRY(pool_check(pool, error));
    TRY(place_blocks(&cadence, overlap, welch, error));
    for (size_t j = 0; j < length; j++)
        welch->window[j] =
            pow(sin(M_PI * (double)j / (double)length), 2) * sqrt(8 / (3 * (double)length));
    welch->effective_blocks = effective_blocks(welch);
    if (cadence.missing > 0)
        notes_add(notes, "frames are missing, first before t = %g. No block reaches across a gap",
                  cadence.odd_time);
    if (welch->blocks < FEW_BLOCKS)
        notes_add(notes, "only %zu blocks, so the bounds are wide. A shorter --block gives more",
                  welch->blocks);
    return STATUS_OK;
}

double welch_cycles(const Welch *welch, size_t bin) {
    const size_t negative = welch->two_sided ? welch->length / 2 : 0;
    return (double)bin - (double)negative;
}

bool welch_is_real(const Welch *welch, size_t bin) {
    return !welch->two_sided && (bin == 0 || 2 * bin == welch->length);
}

/* The chance that a gamma variable of this shape is below x, by its power series. */
static double gamma_probability(double shape, double x) {
    double term = 1 / shape, sum = term;
    for (int k = 1; term > 1e-16 * sum; k++) {
        term *= x / (shape + k);
        sum += term;
    }
    return sum * exp(shape * log(x) - x - lgamma(shape));
}

static double gamma_quantile(double shape, double probability) {
    double low = 0, high = shape + 4 * sqrt(shape) + 4;
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = (low + high) / 2;
        *(gamma_probability(shape, middle) < probability ? &low : &high) = middle;
    }
    return low;
}

/* The estimate over the truth is chi-squared with 2 samples degrees of freedom, over that number.
 */
void welch_confidence(double samples, double *low, double *high) {
    *low = samples / gamma_quantile(samples, 1 - TAIL);
    *high = samples / gamma_quantile(samples, TAIL);
}
