/* The method of Rosenstein et al. (1993): the mean log distance of many pairs that start as
 * nearest neighbours and are never replaced. Under chaos it rises in a straight line, until the
 * pairs are as far apart as any. */
#ifndef IBFSI_ANALYSIS_LYAPUNOV_DIVERGENCE_H
#define IBFSI_ANALYSIS_LYAPUNOV_DIVERGENCE_H

#include "analysis/lyapunov/wolf.h"

enum { DIVERGENCE_CHECKS = 400 };

typedef struct {
    size_t count;                    /* of checks; 0 if no pair was found */
    double level[DIVERGENCE_CHECKS]; /* the mean log distance at each */
    double final_level;              /* its mean over the last third */
    double growth;                   /* from the start of the fit to that level */
    size_t fit_first, fit_last;
    double exponent, intercept; /* of the fitted line; per sample */
} Divergence;

Status divergence_find(const Embedding *embedding, WolfRules rules, Divergence *divergence,
                       Error *error);

#endif
