#include "analysis/spectrum/envelope.h"

#include <math.h>

#include "analysis/spectrum/turns.h"

enum { BLOCKS_LEAST = 6, BLOCKS_MAX = 200 };

/* White's (1997) rule: drop the first blocks if that makes the mean of the rest more certain. */
static size_t truncation(const double *top, const double *bottom, size_t count, double negligible) {
    size_t best = 0;
    double least = INFINITY;
    for (size_t first = 0; first <= count / 2; first++) {
        const double scatter = hypot(moments_of(top + first, count - first).deviation,
                                     moments_of(bottom + first, count - first).deviation);
        const double variance =
            (scatter * scatter + negligible * negligible) / pow((double)(count - first), 1.5);
        if (variance < least) {
            least = variance;
            best = first;
        }
    }
    return best;
}

/* Settled values come back to where they have been. These go from one end of their range to the
 * other and stay there. Returns that change, or 0. */
static double lasting_change(const double *values, size_t count, double negligible) {
    const Moments all = moments_of(values, count);
    const size_t end = 1 + count / 12;
    const double range = all.high - all.low;
    const double change = moments_of(values + count - end, end).mean - moments_of(values, end).mean;
    const bool lasts = fabs(change) > fmax(0.5 * range, negligible) &&
                       turns_scan(values, count, (count < 12 ? 0.2 : 0.35) * range, NULL) <= 1;
    return lasts ? change : 0;
}

Settling envelope_judge(Sampled signal, double cycle, double negligible) {
    /* A block a little longer than a cycle is sure to hold both of its extremes. */
    const double blocks = (double)signal.count / fmax(1.1 * cycle, 4);
    size_t count = (size_t)fmin(blocks, BLOCKS_MAX);
    if (count < 2)
        count = 2;
    double top[BLOCKS_MAX], bottom[BLOCKS_MAX];
    for (size_t k = 0; k < count; k++) {
        const size_t first = k * signal.count / count, end = (k + 1) * signal.count / count;
        const Moments block = moments_of(signal.value + first, end - first);
        top[k] = block.high;
        bottom[k] = block.low;
    }
    const size_t first = truncation(top, bottom, count, negligible);
    const double up = lasting_change(top + first, count - first, negligible);
    const double down = -lasting_change(bottom + first, count - first, negligible);
    const Trend trend = count < BLOCKS_LEAST                    ? TREND_TOO_SHORT
                        : up == 0 && down == 0                  ? TREND_NONE
                        : fabs(up - down) > 3 * fabs(up + down) ? TREND_DRIFTING
                        : up + down > 0                         ? TREND_GROWING
                                                                : TREND_DECAYING;
    return (Settling){first * signal.count / count, trend};
}
