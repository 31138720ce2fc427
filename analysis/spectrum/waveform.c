/* Each of the last periods is laid on the one before, in the better of two ways: turn on turn,
 * which allows for a rig whose speed wanders, or by one shift, which allows for flat turns whose
 * places are vague. */
#include "analysis/spectrum/waveform.h"

#include <math.h>

#include "core/span.h"

enum { PERIODS = 8, POINTS_A_SWING = 24, SHIFTS = 40 };
/* The misfit that is allowed, in leeways of a turn. The shifts reach this share of a swing. */
static const double EXACT_LEEWAYS = 10, NOISE_LEEWAYS = 3, REACH = 0.5;

/* The mean squared misfit of the period that starts at this turn. A NaN shift is turn on turn. */
static double misfit(Sampled signal, const Turn *start, size_t lag, double shift) {
    double squares = 0;
    for (const Turn *turn = start; turn < start + lag; turn++) {
        const Turn *like = turn - lag;
        const double length = turn[1].place - turn->place;
        for (int k = 0; k < POINTS_A_SWING; k++) {
            const double place = round(turn->place + length * k / POINTS_A_SWING);
            const double share = length > 0 ? (place - turn->place) / length : 0;
            const double earlier =
                isnan(shift) ? like->place + share * (like[1].place - like->place) : place - shift;
            squares += pow(signal.value[(size_t)place] - sampled_at(signal, fmax(earlier, 0)), 2);
        }
    }
    return squares / (double)(lag * POINTS_A_SWING);
}

static double least_misfit(Sampled signal, const Turn *start, size_t lag) {
    const double period = start[lag].place - start->place, reach = REACH * period / (double)lag;
    double least = misfit(signal, start, lag, NAN);
    for (int k = -SHIFTS; k <= SHIFTS; k++)
        least = fmin(least, misfit(signal, start, lag, period + reach * k / SHIFTS));
    return least;
}

/* Only the later half of the run counts, since such turns do not show the transient either. */
bool waveform_repeats(Sampled signal, Turns turns, size_t lag, size_t run, Leeway leeway) {
    const size_t periods = size_min(size_max((run - 1) / lag / 2, 1), PERIODS);
    double squares = 0;
    for (size_t k = 1; k <= periods; k++)
        squares += least_misfit(signal, &turns.at[turns.count - 1 - k * lag], lag);
    return sqrt(squares / (double)periods) <=
           EXACT_LEEWAYS * leeway.exact + NOISE_LEEWAYS * leeway.noise;
}
