#include "analysis/bifurcation/section.h"

#include <math.h>

/* Ripples below this share of the range are not turns. */
static const double LEAST_SWING = 0.002;

typedef struct {
    size_t count;
    double *at;
} Places;

bool section_records_rate(SectionRule rule, bool has_trigger) {
    return !has_trigger && (rule.kind == SECTION_RISING || rule.kind == SECTION_FALLING);
}

static Moments moments_from(Sampled signal, size_t first) {
    return moments_of(signal.value + first, signal.count - first);
}

static Status place_turns(const Smoothed *trigger, size_t first, SectionKind kind, Pool *pool,
                          Places *places, Error *error) {
    const Moments m = moments_from(trigger->signal, first);
    Turns turns;
    TRY(smoothing_turns(trigger, LEAST_SWING * (m.high - m.low), pool, &turns, error));
    for (size_t k = 0; k < turns.count; k++)
        if (turns.at[k].place >= (double)first &&
            kind != (turns.at[k].is_maximum ? SECTION_MINIMA : SECTION_MAXIMA))
            places->at[places->count++] = turns.at[k].place;
    return STATUS_OK;
}

static double crossing_after(Sampled signal, size_t k, double level, double sign) {
    double low = (double)k, high = low + 1;
    for (int pass = 0; pass < 40; pass++) {
        const double middle = 0.5 * (low + high);
        *(sign * (sampled_at(signal, middle) - level) < 0 ? &low : &high) = middle;
    }
    return high;
}

/* The signal must go back clear of the noise before it can cross again. */
static void place_crossings(const Smoothed *trigger, size_t first, SectionRule rule,
                            Places *places) {
    const Sampled signal = trigger->signal;
    const double level = rule.has_level ? rule.level : moments_from(signal, first).mean;
    const double sign = rule.kind == SECTION_RISING ? 1 : -1;
    bool is_armed = false;
    for (size_t k = 0; (double)k + 1 + trigger->edge < (double)signal.count; k++) {
        is_armed = is_armed || sign * (signal.value[k] - level) < -5 * trigger->noise;
        if (!is_armed || sign * (signal.value[k + 1] - level) < 0)
            continue;
        is_armed = false;
        if ((double)k >= fmax((double)first, trigger->edge))
            places->at[places->count++] = crossing_after(signal, k, level, sign);
    }
}

static Status place_instants(const Smoothed *smoothed, size_t first, SectionRule rule,
                             Places *places, Error *error) {
    const Sampled signal = smoothed->signal;
    const double slack = 1e-6, spacing = rule.period / signal.step;
    if (spacing < 1 - slack)
        return BAD_INPUT(error, "--period must be at least the time between samples, %g",
                         signal.step);
    const double origin = fmod(rule.phase - signal.start, rule.period) / signal.step;
    const double skipped = ceil((fmax((double)first, smoothed->edge) - origin) / spacing - slack);
    while (places->count < signal.count) {
        const double place = origin + (skipped + (double)places->count) * spacing;
        if (place > (double)(signal.count - 1) - smoothed->edge + slack)
            break;
        places->at[places->count++] = place;
    }
    return STATUS_OK;
}

Status section_cut(const Smoothed *signal, const Smoothed *trigger, size_t first, SectionRule rule,
                   Pool *pool, Section *section, Error *error) {
    SCOPED_POOL(scratch);
    const Smoothed *watched = trigger ? trigger : signal;
    Places places = {0, POOL_NEW(&scratch, double, signal->signal.count)};
    TRY(pool_check(&scratch, error));
    if (rule.kind == SECTION_PERIOD)
        TRY(place_instants(signal, first, rule, &places, error));
    else if (rule.kind == SECTION_RISING || rule.kind == SECTION_FALLING)
        place_crossings(watched, first, rule, &places);
    else
        TRY(place_turns(watched, first, rule.kind, &scratch, &places, error));
    *section =
        (Section){places.count, POOL_NEW(pool, double, places.count),
                  POOL_NEW(pool, double, places.count), rule.kind == SECTION_ZERO_VELOCITY ? 2 : 1};
    TRY(pool_check(pool, error));
    const bool records_rate = section_records_rate(rule, trigger != NULL);
    for (size_t k = 0; k < places.count; k++) {
        section->time[k] = sampled_time(signal->signal, places.at[k]);
        section->value[k] =
            (records_rate ? sampled_rate : sampled_at)(signal->signal, places.at[k]);
    }
    return STATUS_OK;
}
