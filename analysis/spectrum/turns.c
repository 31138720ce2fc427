#include "analysis/spectrum/turns.h"

#include <math.h>

size_t turns_scan(const double *values, size_t count, double swing, Turn *turns) {
    size_t found = 0, low = 0, high = 0;
    int heading = 0;
    for (size_t k = 1; k < count; k++) {
        low = values[k] < values[low] ? k : low;
        high = values[k] > values[high] ? k : high;
        const bool falls = heading >= 0 && values[high] - values[k] > swing;
        const bool rises = heading <= 0 && values[k] - values[low] > swing;
        if (!falls && !rises)
            continue;
        const size_t at = falls ? high : low;
        if (heading != 0 && turns)
            turns[found] = (Turn){(double)at, values[at], falls};
        found += heading != 0;
        heading = falls ? -1 : 1;
        low = high = k;
    }
    return found;
}

/* A flat top, as of a clipped or square wave, has its turn in the middle and no overshoot. */
static bool centre_on_plateau(Sampled signal, Turn *turn) {
    const size_t first = (size_t)turn->place;
    size_t last = first;
    while (last + 1 < signal.count && signal.value[last + 1] == turn->value)
        last++;
    if (last < first + 2)
        return false;
    turn->place = 0.5 * (double)(first + last);
    return true;
}

static void refine(Sampled signal, Turn *turn) {
    const double sign = turn->is_maximum ? 1 : -1;
    double low = turn->place - 1, high = turn->place + 1;
    for (int pass = 0; pass < 24; pass++) {
        const double middle = 0.5 * (low + high);
        *(sign * sampled_rate(signal, middle) > 0 ? &low : &high) = middle;
    }
    const double value = sampled_at(signal, low);
    if (sign * (value - turn->value) > 0)
        *turn = (Turn){low, value, turn->is_maximum};
}

Status turns_find(Sampled signal, double swing, bool is_map, Pool *pool, Turns *turns,
                  Error *error) {
    turns->count = turns_scan(signal.value, signal.count, swing, NULL);
    turns->at = POOL_NEW(pool, Turn, turns->count);
    TRY(pool_check(pool, error));
    turns_scan(signal.value, signal.count, swing, turns->at);
    for (size_t k = 0; k < turns->count && !is_map; k++)
        if (!centre_on_plateau(signal, &turns->at[k]))
            refine(signal, &turns->at[k]);
    return STATUS_OK;
}
