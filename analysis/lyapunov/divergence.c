#include "analysis/lyapunov/divergence.h"

#include <math.h>

#include "analysis/spectrum/sampled.h"

enum { PAIRS = 1000 };

static void follow_pair(const Embedding *embedding, WolfRules rules, size_t own, Separation pair,
                        Divergence *divergence) {
    double distance = pair.distance;
    bool has_pair = true;
    for (size_t k = 0; k < divergence->count; k++) {
        divergence->level[k] += log(fmax(distance, rules.nearest));
        has_pair = has_pair && wolf_evolve(embedding, rules, own + (k + 1) * rules.evolve, &pair);
        distance = has_pair ? pair.distance : distance;
    }
}

/* While a point shares samples with the first one, the pair is near because it was chosen so.
 * The fit starts after that, and ends when the faster pairs begin to run out of room. */
static void fit_line(const Embedding *embedding, WolfRules rules, Divergence *d) {
    const size_t third = d->count / 3 + 1;
    d->final_level = moments_of(d->level + d->count - third, third).mean;
    const size_t shared = (embedding_window(embedding) + rules.evolve / 2) / rules.evolve;
    size_t first = 0;
    while (first < shared && first + 2 < third &&
           d->level[first + 1] - d->level[0] < 0.4 * (d->final_level - d->level[0]))
        first++;
    d->growth = d->final_level - d->level[first];
    size_t last = d->growth < 1 ? d->count - 1 : first + 1;
    while (last + 1 < d->count && d->level[last + 1] < d->level[first] + 0.55 * d->growth)
        last++;
    const double middle = 0.5 * (double)(first + last);
    double moment = 0, squares = 0;
    for (size_t k = first; k <= last; k++) {
        moment += ((double)k - middle) * d->level[k];
        squares += ((double)k - middle) * ((double)k - middle);
    }
    d->fit_first = first;
    d->fit_last = last;
    d->exponent = moment / squares / (double)rules.evolve;
    d->intercept = moments_of(d->level + first, last - first + 1).mean - middle * moment / squares;
}

Status divergence_find(const Embedding *embedding, WolfRules rules, Divergence *divergence,
                       Error *error) {
    const size_t checks = embedding_points(embedding) / (4 * rules.evolve);
    *divergence = (Divergence){.count = checks < DIVERGENCE_CHECKS ? checks : DIVERGENCE_CHECKS};
    SCOPED_POOL(scratch);
    Tree tree;
    TRY(tree_build(embedding, divergence->count * rules.evolve, &scratch, &tree, error));
    const size_t trials = tree.count < PAIRS ? tree.count : PAIRS;
    double pairs = 0;
    for (size_t trial = 0; trial < trials; trial++) {
        const size_t own = trial * tree.count / trials;
        Separation pair;
        if (!wolf_neighbour(&tree, rules, own, NULL, &pair))
            continue;
        follow_pair(embedding, rules, own, pair, divergence);
        pairs++;
    }
    if (pairs == 0 || divergence->count < 3) {
        divergence->count = 0;
        return STATUS_OK;
    }
    for (size_t k = 0; k < divergence->count; k++)
        divergence->level[k] /= pairs;
    fit_line(embedding, rules, divergence);
    return STATUS_OK;
}
