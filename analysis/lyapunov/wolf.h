/* The method of Wolf et al. (1985). Follow a neighbour of the trajectory and add up the log of the
 * growth of its distance. When it is too far away, take a near one in about the same direction. */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_WOLF_H
#define IBFSI_ANALYSIS_LYAPUNOV_WOLF_H

#include "analysis/lyapunov/tree.h"

enum { WOLF_MARKS = 240 };

typedef struct {
    size_t evolve;   /* samples between checks of the distance */
    double nearest;  /* smaller distances are noise */
    double farthest; /* larger ones no longer grow exponentially */
    double angle;    /* in radians, by which a new neighbour's direction may differ */
} WolfRules;

typedef struct {
    double exponent; /* per sample */
    size_t checks, replacements;
    /* The sum of the logs, at even intervals from the start. */
    double mark_place[WOLF_MARKS], mark_sum[WOLF_MARKS];
} WolfRun;

/* Follows the trajectory through its first `points` points, with neighbours from all of it. */
void wolf_follow(const Tree *tree, WolfRules rules, size_t points, WolfRun *run);
/* The best neighbour of point `own`, in the direction of `old` unless that is null. */
bool wolf_neighbour(const Tree *tree, WolfRules rules, size_t own, const Separation *old,
                    Separation *chosen);
/* Moves a pair on by one check, to point `own`. False if the neighbour runs out of data. */
bool wolf_evolve(const Embedding *embedding, WolfRules rules, size_t own, Separation *separation);

#endif
