/* Chooses between one thread and all of them by timing steps. Threads that wait for each other
 * many times a step are far slower than one when other programs hold the cores. No result depends
 * on the choice. */
#ifndef IBFSI_SOLVER_PACE_H
#define IBFSI_SOLVER_PACE_H

#include <stdbool.h>

typedef struct {
    int most;       /* threads */
    bool together;  /* the choice in force */
    bool trying;    /* the other choice, for one round */
    int steps;      /* in this round */
    double seconds; /* likewise */
    double cost[2]; /* of a step alone and together, when last timed */
    double rest;    /* seconds until the next trial */
} Pace;

Pace pace_start(int most_threads);
int pace_threads(const Pace *pace);
void pace_record(Pace *pace, double step_seconds);

#endif
