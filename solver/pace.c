#include "solver/pace.h"

#include <math.h>

enum { ROUND = 6 };

/* A trial may cost this share of the time between trials. */
static const double TRIAL_SHARE = 0.01;

Pace pace_start(int most_threads) {
    return (Pace){.most = most_threads, .together = true};
}

int pace_threads(const Pace *pace) {
    return pace->together != pace->trying ? pace->most : 1;
}

void pace_record(Pace *pace, double step_seconds) {
    const bool together = pace->together != pace->trying;
    pace->seconds += step_seconds;
    pace->steps++;
    const bool lost = pace->cost[!together] > 0 && pace->seconds > ROUND * pace->cost[!together];
    if (pace->steps < ROUND && !lost)
        return;
    const double cost = pace->cost[together] = pace->seconds / pace->steps;
    if (pace->trying) {
        /* A win may be luck, so it is put to the test again soon. */
        const double loss = pace->steps * fmax(0, cost - pace->cost[!together]);
        pace->together = lost ? !together : together;
        pace->rest = fmax(loss / TRIAL_SHARE, 4 * pace->seconds);
        pace->trying = false;
    } else {
        pace->rest -= pace->seconds;
        pace->trying = pace->rest <= 0 || (together && lost);
    }
    pace->steps = 0;
    pace->seconds = 0;
}
