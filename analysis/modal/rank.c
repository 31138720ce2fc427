#include "analysis/modal/rank.h"

#include <math.h>

enum { WANTED_FOR_A_THRESHOLD = 60 };

bool rank_is_given(const RankRule *rule) {
    return rule->count > 0 || rule->share > 0 || rule->above_noise;
}

size_t rank_wanted(const RankRule *rule, size_t usual) {
    return rule->count ? rule->count : rank_is_given(rule) ? WANTED_FOR_A_THRESHOLD : usual;
}

static size_t count_above(const RankEvidence *evidence, double threshold) {
    size_t count = 0;
    while (count < evidence->count && evidence->value[count] > threshold)
        count++;
    return count;
}

size_t rank_above_rounding(const RankEvidence *evidence) {
    return count_above(evidence, evidence->coordinates->floor * sqrt(evidence->copies));
}

/* The threshold for noise that has all the energy beyond the first `signal` values (their eq. 11).
 */
static double threshold_from_energy(const RankEvidence *evidence, size_t signal, double shorter,
                                    double longer) {
    const double beta = shorter / longer, taken = (double)signal;
    double energy = evidence->copies * evidence->coordinates->left_out;
    for (size_t k = signal; k < evidence->count; k++)
        energy += evidence->value[k] * evidence->value[k];
    const double lambda_squared =
        2 * (beta + 1) + 8 * beta / (beta + 1 + sqrt(beta * beta + 14 * beta + 1));
    return sqrt(lambda_squared * longer * energy / ((shorter - taken) * (longer - taken)));
}

/* Where the median is not among the known values, those that fall under the threshold are counted
 * as noise, until no more do. */
static double noise_threshold(const RankEvidence *evidence) {
    const size_t shorter = size_min(evidence->rows, evidence->columns), middle = shorter / 2;
    const double longer = (double)size_max(evidence->rows, evidence->columns);
    const double beta = (double)shorter / longer;
    if (middle < evidence->count && !evidence->coordinates->truncated) {
        const double median = (evidence->value[middle] + evidence->value[(shorter - 1) / 2]) / 2;
        return (((0.56 * beta - 0.95) * beta + 1.82) * beta + 1.43) * median; /* their eq. 5 */
    }
    for (size_t signal = size_min(evidence->count, middle);;) {
        const double threshold = threshold_from_energy(evidence, signal, (double)shorter, longer);
        if (count_above(evidence, threshold) >= signal)
            return threshold;
        signal = count_above(evidence, threshold);
    }
}

size_t rank_above_noise(const RankEvidence *evidence) {
    return size_min(count_above(evidence, noise_threshold(evidence)),
                    rank_above_rounding(evidence));
}

/* Summed from the small end, so that a large mean costs no digits. */
static size_t rank_for_share(const RankEvidence *evidence, double share) {
    const Coordinates *coordinates = evidence->coordinates;
    const double allowed = (1 - share) * coordinates->fluctuation * evidence->copies;
    double lost = coordinates->left_out * evidence->copies;
    size_t rank = evidence->count;
    while (rank > 1 && (lost += evidence->value[rank - 1] * evidence->value[rank - 1]) <= allowed)
        rank--;
    return rank;
}

static void explain_shortfall(size_t asked, size_t rank, const RankEvidence *evidence,
                              Notes *notes) {
    const Coordinates *coordinates = evidence->coordinates;
    const bool hidden = coordinates->squared && rank + 1 < evidence->columns;
    notes_add(
        notes, "%zu modes were asked for, but the data have rank %zu above rounding%s", asked, rank,
        hidden ? ". To look for singular values below 2e-7 of the whole, use --algorithm qr" : "");
}

Status rank_choose(const RankRule *rule, size_t usual, const RankEvidence *evidence, size_t *rank,
                   Notes *notes, Error *error) {
    const size_t most = rank_above_rounding(evidence);
    if (most == 0)
        return BAD_INPUT(error,
                         "the snapshots %s, to within rounding, so they have no modes. Choose "
                         "another window or other fields",
                         evidence->coordinates->has_mean ? "are all zero" : "do not change");
    *rank = rule->count         ? rule->count
            : rule->share > 0   ? rank_for_share(evidence, rule->share)
            : rule->above_noise ? rank_above_noise(evidence)
                                : usual;
    if (*rank == 0) {
        notes_add(notes, "no mode stands above the noise; the first is kept all the same");
        *rank = 1;
    }
    if (rule->count > most)
        explain_shortfall(rule->count, most, evidence, notes);
    else if (rank_is_given(rule) && !rule->count && evidence->coordinates->truncated &&
             *rank + 1 >= evidence->count)
        notes_add(notes,
                  "the rule for the rank wants more than the %zu modes that were found. Give "
                  "--rank, or raise --memory",
                  evidence->count);
    *rank = size_min(*rank, most);
    return STATUS_OK;
}
