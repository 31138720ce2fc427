#include "analysis/spod/spod.h"

#include <math.h>

#include "analysis/modal/coordinates.h"
#include "analysis/spod/welch.h"

enum { MODES_AT_ONCE = 96 };
/* A mode weaker than this against the leading one at its frequency is lost in rounding. */
static const double WEAKEST = 1e-6;

typedef struct {
    const Snapshots *data;
    Welch welch;
    Matrix *vectors; /* [bins]: blocks by modes; only the modes that stand above rounding */
} Decomposition;

static Status solve_bin(Decomposition *d, size_t bin, Matrix root, double floor, Pool *pool,
                        Spod *spod, Error *error) {
    SCOPED_POOL(scratch);
    const Welch *welch = &d->welch;
    const bool single = welch->two_sided || welch_is_real(welch, bin);
    const double density = (single ? 1 : 2) * welch->step / (double)welch->blocks;
    Singular singular;
    TRY(singular_values(root, 0, 0, &scratch, &singular, error));
    size_t sound = 0;
    for (size_t k = 0; k < size_min(spod->rank, singular.count); k++) {
        spod->energy[k * spod->bins + bin] = density * pow(singular.value[k], 2);
        sound += singular.value[k] > fmax(floor, WEAKEST * singular.value[0]);
    }
    spod->total[bin] = density * matrix_energy(root);
    spod->frequency[bin] = welch_cycles(welch, bin) / ((double)welch->length * welch->step);
    return singular_vectors(&singular, sound, pool, &d->vectors[bin], error);
}

static Status solve_bins(Decomposition *d, Pool *pool, Spod *spod, Error *error) {
    const Welch *welch = &d->welch;
    size_t at_once;
    TRY(spectra_bins_at_once(d->data, welch, &at_once, error));
    for (size_t first = 0; first < welch->bins; first += at_once) {
        SCOPED_POOL(scratch);
        const Span bins = {first, size_min(at_once, welch->bins - first)};
        Matrix *roots = POOL_NEW(&scratch, Matrix, bins.count);
        TRY(pool_check(&scratch, error));
        double size;
        TRY(spectra_gather(d->data, welch, bins, &scratch, roots, &size, error));
        /* Rounding is white, so a bin has as much of it from each block as a snapshot has. */
        const double floor = coordinates_rounding(d->data, size) *
                             sqrt((double)welch->blocks / (double)d->data->count);
        for (size_t k = 0; k < bins.count; k++)
            TRY(solve_bin(d, first + k, roots[k], floor, pool, spod, error));
    }
    return STATUS_OK;
}

static void set_bounds(const Welch *welch, Spod *spod) {
    double low[2], high[2];
    welch_confidence(welch->effective_blocks, &low[0], &high[0]);
    welch_confidence(welch->effective_blocks / 2, &low[1], &high[1]);
    for (size_t bin = 0; bin < spod->bins; bin++) {
        spod->low[bin] = low[welch_is_real(welch, bin)];
        spod->high[bin] = high[welch_is_real(welch, bin)];
    }
}

static bool is_peak(const Spod *spod, size_t bin) {
    const double *energy = spod->energy;
    return (bin == 0 || energy[bin] > energy[bin - 1]) &&
           (bin + 1 == spod->bins || energy[bin] >= energy[bin + 1]);
}

static void note_unresolved(const Welch *welch, const Spod *spod, Notes *notes) {
    size_t top = 0;
    for (size_t bin = 1; bin < spod->bins; bin++)
        top = spod->energy[bin] > spod->energy[top] ? bin : top;
    if (fabs(welch_cycles(welch, top)) < 3)
        notes_add(notes,
                  "the highest peak has under three cycles in a block of %zu snapshots, so it is "
                  "not resolved, and may hide others. Raise --block, or use ibfsi-dmd",
                  welch->length);
}

static Status mark_bins(const SpodRequest *request, const Spod *spod, bool *marked, Error *error) {
    const double *frequency = spod->frequency, spacing = frequency[1] - frequency[0];
    for (size_t bin = 0; bin < spod->bins; bin++)
        marked[bin] = request->all_frequencies || (!request->frequency_count && is_peak(spod, bin));
    for (size_t k = 0; k < request->frequency_count; k++) {
        const double bin = round((request->frequencies[k] - frequency[0]) / spacing);
        if (!(bin >= 0 && bin < (double)spod->bins))
            return BAD_INPUT(error,
                             "--frequency %g is outside the spectrum. Give one from %g to %g",
                             request->frequencies[k], frequency[0], frequency[spod->bins - 1]);
        marked[(size_t)bin] = true;
    }
    return STATUS_OK;
}

/* Takes the marked bins by falling energy. */
static void list_modes(const Decomposition *d, size_t most_bins, bool *marked, Spod *spod) {
    while (spod->count < most_bins) {
        size_t best = spod->bins;
        for (size_t bin = 0; bin < spod->bins; bin++)
            if (marked[bin] && d->vectors[bin].columns > 0 &&
                (best == spod->bins || spod->energy[bin] > spod->energy[best]))
                best = bin;
        if (best == spod->bins)
            break;
        marked[best] = false;
        spod->modes[spod->count++] = (SpodMode){best, 0};
    }
    const size_t leading = spod->count;
    for (size_t order = 1; order < spod->rank; order++)
        for (size_t k = 0; k < leading; k++)
            if (order < d->vectors[spod->modes[k].bin].columns)
                spod->modes[spod->count++] = (SpodMode){spod->modes[k].bin, order};
}

/* A mode is a sum over blocks of their transforms, and so a combination of snapshots. */
static void fill_mix(const Decomposition *d, SpodMode mode, Matrix mix) {
    const Welch *welch = &d->welch;
    const Matrix vector = matrix_column(d->vectors[mode.bin], mode.order);
    const Complex phase = modes_phase_rule(vector);
    const double turn = -2 * M_PI * welch_cycles(welch, mode.bin) / (double)welch->length;
    for (size_t j = 0; j < welch->length; j++) {
        const Complex factor = phase * welch->window[j] * cexp(I * turn * (double)j);
        for (size_t b = 0; b < welch->blocks; b++) {
            const size_t snapshot = welch->start[b] + j;
            matrix_set(mix, snapshot, 0,
                       matrix_get(mix, snapshot, 0) + factor * matrix_get(vector, b, 0));
        }
    }
}

static Status form_modes(const Decomposition *d, const Spod *spod, ModeSink *sink, Error *error) {
    const size_t rows = d->data->count + 1;
    const size_t at_once =
        size_min(size_max(d->data->matrix_memory / (96 * rows), 1), MODES_AT_ONCE);
    TRY(sink->open(sink, spod->count, true, error));
    for (size_t first = 0; first < spod->count; first += at_once) {
        SCOPED_POOL(scratch);
        Matrix mix, finish;
        RawModes raw;
        TRY(matrix_new(rows, size_min(at_once, spod->count - first), true, &scratch, &mix, error));
        for (size_t k = 0; k < mix.columns; k++)
            fill_mix(d, spod->modes[first + k], matrix_column(mix, k));
        TRY(modes_measure(d->data, mix, &scratch, &raw, error));
        TRY(modes_unit_scales(&raw, &scratch, &finish, error));
        TRY(modes_deliver(&raw, finish, first, sink, spod->split + first, error));
    }
    return STATUS_OK;
}

static Status allocate(const Welch *welch, size_t rank, Pool *pool, Spod *spod, Error *error) {
    const size_t bins = welch->bins;
    *spod = (Spod){.length = welch->length,
                   .blocks = welch->blocks,
                   .rank = rank,
                   .bins = bins,
                   .effective_blocks = welch->effective_blocks,
                   .frequency = POOL_NEW(pool, double, bins),
                   .energy = POOL_NEW(pool, double, rank *bins),
                   .total = POOL_NEW(pool, double, bins),
                   .low = POOL_NEW(pool, double, bins),
                   .high = POOL_NEW(pool, double, bins),
                   .modes = POOL_NEW(pool, SpodMode, rank * bins),
                   .split = POOL_NEW(pool, EnergySplit, rank * bins)};
    return pool_check(pool, error);
}

/* No frequency has more modes than the data have blocks, values or rank. */
static Status trim_rank(const Decomposition *d, size_t asked, Spod *spod, Notes *notes,
                        Error *error) {
    size_t rank = 0;
    for (size_t bin = 0; bin < spod->bins; bin++)
        rank = size_max(rank, d->vectors[bin].columns);
    if (rank == 0)
        return BAD_INPUT(error, "the snapshots do not change, to within rounding, so they have no "
                                "spectrum. Choose another window or other fields");
    if (asked > rank)
        notes_add(notes, "%zu modes were asked for, but no frequency has a rank above %zu", asked,
                  rank);
    spod->rank = rank;
    return STATUS_OK;
}

Status spod_compute(const Snapshots *data, const SpodRequest *request, ModeSink *sink, Pool *pool,
                    Spod *spod, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    Decomposition d = {.data = data};
    TRY(welch_plan(data, request->length, request->overlap, &scratch, &d.welch, notes, error));
    const size_t rank = size_min(request->rank ? request->rank : SPOD_USUAL_RANK, d.welch.blocks);
    TRY(allocate(&d.welch, rank, pool, spod, error));
    d.vectors = POOL_NEW(&scratch, Matrix, spod->bins);
    bool *marked = POOL_NEW(&scratch, bool, spod->bins);
    TRY(pool_check(&scratch, error));
    TRY(solve_bins(&d, &scratch, spod, error));
    TRY(trim_rank(&d, request->rank, spod, notes, error));
    set_bounds(&d.welch, spod);
    note_unresolved(&d.welch, spod, notes);
    TRY(mark_bins(request, spod, marked, error));
    const bool peaks_only = !request->all_frequencies && !request->frequency_count;
    list_modes(&d, peaks_only ? SPOD_USUAL_PEAKS : spod->bins, marked, spod);
    if (spod->count == 0)
        return BAD_INPUT(error, "the data have nothing above rounding at that --frequency. Leave "
                                "it out to get the highest peaks");
    return form_modes(&d, spod, sink, error);
}
