/* Turns are counted back from the last one. With a lag of L, turn j belongs to class j mod L, and
 * a periodic signal has one value in each class. */
#include "analysis/spectrum/repeat.h"

#include <math.h>

#include "analysis/spectrum/waveform.h"

/* A period may stray by this share of itself, for rigs whose speed wanders. */
static const double TIMING = 0.1;

static const Turn *back(Turns turns, size_t j) {
    return &turns.at[turns.count - 1 - j];
}

static double period_at(Turns turns, size_t lag, size_t j) {
    return back(turns, j)->place - back(turns, j + lag)->place;
}

/* The distance that noise takes one of these turns in one record of some hundreds. */
static double reach(Turns turns, Leeway leeway) {
    return leeway.exact + leeway.noise * sqrt(2 * log(200 * (double)turns.count));
}

/* How many turns stay near the mean of the later ones of their class. */
static size_t run_length(Turns turns, size_t lag, double distance) {
    double mean[REPEAT_TURNS_MAX] = {0};
    for (size_t j = 0; j < turns.count; j++) {
        const size_t later = j / lag;
        const double miss = back(turns, j)->value - mean[j % lag];
        if (later > 0 && fabs(miss) > distance * sqrt(1 + 1 / (double)later))
            return j;
        mean[j % lag] += miss / (double)(later + 1);
    }
    return turns.count;
}

typedef struct {
    double mean[REPEAT_TURNS_MAX];
    double squares; /* of the turns' distances from their classes' means */
    double drift;   /* the larger of the maxima's and the minima's fitted change over the run */
} Pattern;

static Pattern pattern_of(Turns turns, size_t lag, size_t run) {
    Pattern pattern = {0};
    for (size_t j = 0; j < run; j++) {
        const size_t seen = j / lag + 1;
        pattern.mean[j % lag] += (back(turns, j)->value - pattern.mean[j % lag]) / (double)seen;
    }
    double moment[2] = {0};
    for (size_t j = 0; j < run; j++) {
        const double miss = back(turns, j)->value - pattern.mean[j % lag];
        pattern.squares += miss * miss;
        moment[j % 2] += miss * ((double)j / (double)run - 0.5);
    }
    pattern.drift = 24 * fmax(fabs(moment[0]), fabs(moment[1])) / (double)run;
    return pattern;
}

/* Noise lets single turns stray far, so the run is cut until it fits as a whole too. */
static size_t sound_run(Turns turns, size_t lag, Leeway leeway) {
    size_t run = run_length(turns, lag, reach(turns, leeway));
    for (; run > 2 * lag; run -= 1 + run / 16) {
        const Pattern pattern = pattern_of(turns, lag, run);
        const double freedom = (double)(run - lag);
        const double scatter = leeway.exact + leeway.noise * (1.2 + 2 / sqrt(freedom));
        const double drift = 2 * leeway.exact + 3.5 * leeway.noise * sqrt(24 / (double)run);
        if (pattern.squares <= freedom * scatter * scatter && pattern.drift <= drift)
            break;
    }
    return run;
}

static double mean_period(Turns turns, size_t lag, size_t run) {
    double sum = 0;
    for (size_t j = 0; j + lag < run; j++)
        sum += period_at(turns, lag, j);
    return sum / (double)(run - lag);
}

static bool keeps_time(Turns turns, size_t lag, size_t run) {
    const double period = mean_period(turns, lag, run);
    double stray = 0;
    for (size_t j = 0; j + lag < run; j++)
        stray += fabs(period_at(turns, lag, j) - period);
    return stray <= TIMING * period * (double)(run - lag);
}

static double mismatch(Turns turns, size_t lag, size_t first, size_t count) {
    double squares = 0;
    for (size_t j = first; j < first + count; j++)
        squares += pow(back(turns, j)->value - back(turns, j + lag)->value, 2);
    return squares / (double)count;
}

/* Under a steady drift, three times the leeway gives three times the run. On an exponential
 * approach it gives twice the run only while more than the leeway is still to come. A drift differs
 * from jitter in that each turn is nearer to the one a period away than to its class's mean, and
 * from a spiral into a cycle in that its steps do not shrink. */
static bool is_creeping(Turns turns, size_t lag, size_t run, Leeway leeway) {
    const size_t wide = run_length(turns, lag, 3 * reach(turns, leeway));
    if (wide < 2 * run || wide < 3 * lag)
        return false;
    const Pattern pattern = pattern_of(turns, lag, wide);
    const size_t half = (wide - lag) / 2;
    const double late = mismatch(turns, lag, 0, half), early = mismatch(turns, lag, half, half);
    const bool wanders = (late + early) / 2 < pattern.squares / (double)(wide - lag);
    return pattern.drift > reach(turns, leeway) || (wanders && late > early / 3);
}

/* The two halves of a doubled period differ by less and less, or by more and more. That
 * difference may be small beside the leeway, so it is judged by its own size. */
static bool is_split_changing(Turns turns, size_t lag, size_t run, Leeway leeway) {
    const size_t part = lag * (run < 8 * lag ? 1 : run / (4 * lag));
    if (lag % 4 != 0 || 2 * part + lag / 2 > run)
        return false;
    const double late = sqrt(mismatch(turns, lag / 2, 0, part));
    const double early = sqrt(mismatch(turns, lag / 2, part, part));
    return fabs(early - late) > 0.05 * late + 8 * leeway.noise / sqrt((double)part);
}

/* Fisher's test: a doubling that is smaller than the noise still shows in the classes' means. */
static bool doubles(Turns turns, size_t lag, size_t run, Leeway leeway) {
    if (2 * lag > REPEAT_TURNS_MAX || run < 5 * lag ||
        is_split_changing(turns, 2 * lag, run, leeway))
        return false;
    const double within = pattern_of(turns, 2 * lag, run).squares;
    const double between = pattern_of(turns, lag, run).squares - within;
    const double freedom = (double)(run - 2 * lag), critical = 4 + 12 / (double)lag;
    return between > 0.1 * leeway.exact * leeway.exact * (double)run &&
           between / (double)lag > critical * fmax(within / freedom, 0.5 * pow(leeway.noise, 2));
}

static bool is_enough(size_t run, size_t lag) {
    return 2 * run >= 5 * lag;
}

static Repeat describe(Turns turns, size_t lag, size_t run, Leeway leeway) {
    Repeat repeat = {lag, run, run, 0, 0, INFINITY, -INFINITY};
    const size_t close = sound_run(turns, lag, (Leeway){leeway.exact / 10, leeway.noise});
    repeat.close_run = (size_t)fmin((double)run, fmax((double)close, 4 * (double)lag + 1));
    if (pattern_of(turns, lag, run).drift < leeway.exact / 10)
        repeat.close_run = run;
    repeat.period = mean_period(turns, lag, repeat.close_run);
    const Pattern pattern = pattern_of(turns, lag, repeat.close_run);
    for (size_t j = 0; j < lag; j++) {
        repeat.low = fmin(repeat.low, pattern.mean[j]);
        repeat.high = fmax(repeat.high, pattern.mean[j]);
    }
    const double distance = reach(turns, leeway);
    for (size_t j = run; j < turns.count; j++)
        repeat.revisits += fabs(back(turns, j)->value - pattern.mean[j % lag]) <= distance;
    return repeat;
}

Repeat repeat_find(Sampled signal, Turns turns, Leeway leeway) {
    size_t best_lag = 0, best_run = 0;
    for (size_t lag = 2; lag <= REPEAT_TURNS_MAX && is_enough(turns.count, lag); lag += 2) {
        const size_t run = sound_run(turns, lag, leeway);
        /* A longer pattern must explain far more, since a multiple of the period fits too. */
        if (is_enough(run, lag) && run > 2 * best_run && keeps_time(turns, lag, run) &&
            !is_creeping(turns, lag, run, leeway) && !is_split_changing(turns, lag, run, leeway) &&
            (best_lag == 0 || best_run < 8 * best_lag) &&
            waveform_repeats(signal, turns, lag, run, leeway)) {
            best_lag = lag;
            best_run = run;
        }
    }
    if (best_lag == 0)
        return (Repeat){0};
    /* The later half alone must show a long run's doubling: a transient may alternate too. */
    while (doubles(turns, best_lag, best_run >= 24 * best_lag ? best_run / 2 : best_run, leeway))
        best_lag *= 2;
    return describe(turns, best_lag, best_run, leeway);
}

/* Whether the mismatch falls by `factor` from each of the last stretches to the next. */
static bool keeps_shrinking(Turns turns, size_t lag, size_t stretches, size_t length,
                            double factor) {
    for (size_t k = 1; k < stretches; k++)
        if (mismatch(turns, lag, k * length, length) <=
            factor * mismatch(turns, lag, (k - 1) * length, length))
            return false;
    return true;
}

/* Slowly over many cycles, or fast over a few. */
bool repeat_is_nearing(Turns turns) {
    for (size_t lag = 2; lag <= 16 && 4 * lag <= turns.count; lag += 2) {
        const size_t sixth = turns.count / 6, third = (turns.count - lag) / 3;
        if ((2 * lag <= sixth && keeps_shrinking(turns, lag, 5, sixth, 1.6)) ||
            (third >= 6 && keeps_shrinking(turns, lag, 3, third, 6)))
            return true;
    }
    return false;
}
