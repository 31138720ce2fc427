/* Overlapping, windowed blocks of snapshots, and their cross-spectra. */
#ifndef IBFSI_ANALYSIS_SPOD_WELCH_H
#define IBFSI_ANALYSIS_SPOD_WELCH_H

#include "analysis/modal/snapshots.h"
#include "core/notes.h"

typedef struct {
    size_t length, blocks, bins;
    size_t *start;  /* [blocks]: the first snapshot of each */
    double *window; /* [length]: Hann's, with squares that sum to 1 */
    double step;
    double effective_blocks;
    bool two_sided;
} Welch;

/* No block reaches across a gap in time. A length of 0 is chosen to suit the data. */
Status welch_plan(const Snapshots *data, size_t length, double overlap, Pool *pool, Welch *welch,
                  Notes *notes, Error *error);
/* Whole cycles in a block, with their sign, at a bin. */
double welch_cycles(const Welch *welch, size_t bin);
/* True where the transforms of real data are real: at zero and at the Nyquist frequency. */
bool welch_is_real(const Welch *welch, size_t bin);
/* The factors that take an estimate from so many independent complex samples to its 95 % bounds. */
void welch_confidence(double samples, double *low, double *high);

/* How many bins one pass has memory for. */
Status spectra_bins_at_once(const Snapshots *data, const Welch *welch, size_t *bins, Error *error);
/* One pass. For each of the bins, roots[k] has one column for each block, and the inner products
 * of the blocks' weighted transforms. `size` gets the squared norm of the data, mean included. */
Status spectra_gather(const Snapshots *data, const Welch *welch, Span bins, Pool *pool,
                      Matrix *roots, double *size, Error *error);
/* The other ranks' part in that pass. */
Status spectra_serve(const Snapshots *data, Error *error);

#endif
