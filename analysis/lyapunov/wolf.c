#include "analysis/lyapunov/wolf.h"

#include <math.h>

enum { CANDIDATES = 16 };

typedef struct {
    const Tree *tree;
    WolfRules rules;
    size_t own;
    const Separation *old;
    double least_cost;
    Separation *chosen;
} Choice;

/* A direction and its opposite grow alike. */
static double angle_between(const Separation *a, const Separation *b, size_t dimension) {
    double dot = 0;
    for (size_t k = 0; k < dimension; k++)
        dot += a->offset[k] * b->offset[k];
    return acos(fmin(1, fabs(dot) / ((double)dimension * a->distance * b->distance)));
}

/* The nearest neighbour within the angle is best. Failing that, a wider angle is traded against
 * distance, and a neighbour within the noise comes last. */
static double cost_of(const Choice *choice, const Separation *candidate) {
    const WolfRules rules = choice->rules;
    if (candidate->distance < rules.nearest)
        return 1e6 - candidate->distance / rules.nearest;
    const double cost = log(candidate->distance / rules.nearest);
    if (!choice->old)
        return cost;
    const double angle = angle_between(candidate, choice->old, choice->tree->embedding.dimension);
    return cost + 4 * fmax(0, angle / rules.angle - 1);
}

static void try_near(Choice *choice, const double *target, size_t wanted) {
    const Embedding *embedding = &choice->tree->embedding;
    Found found;
    tree_nearest(choice->tree, target, choice->own, wanted, &found);
    for (size_t k = 0; k < found.count; k++) {
        Separation candidate;
        candidate.place = (double)found.index[k];
        if (!embedding_separate(embedding, choice->own, (double)choice->rules.evolve, &candidate) ||
            fabs(candidate.place - (double)choice->own) < (double)embedding->exclusion)
            continue;
        const double cost = cost_of(choice, &candidate);
        if (cost < choice->least_cost) {
            choice->least_cost = cost;
            *choice->chosen = candidate;
        }
    }
}

bool wolf_neighbour(const Tree *tree, WolfRules rules, size_t own, const Separation *old,
                    Separation *chosen) {
    Choice choice = {tree, rules, own, old, INFINITY, chosen};
    double point[DIMENSION_MAX], target[DIMENSION_MAX];
    embedding_point(&tree->embedding, own, point);
    if (!old)
        try_near(&choice, point, NEAREST_MAX);
    /* However many points lie within the noise, a search aimed just outside it costs the same. */
    for (int side = -1; old && side <= 1; side += 2) {
        const double reach = side * 1.5 * rules.nearest / old->distance;
        for (size_t k = 0; k < tree->embedding.dimension; k++)
            target[k] = point[k] + reach * old->offset[k];
        try_near(&choice, target, CANDIDATES);
    }
    return choice.least_cost < INFINITY;
}

bool wolf_evolve(const Embedding *embedding, WolfRules rules, size_t own, Separation *separation) {
    separation->place += (double)rules.evolve;
    return embedding_separate(embedding, own, 0.5 * (double)rules.evolve, separation);
}

static bool replace(const Tree *tree, WolfRules rules, size_t own, bool has_pair,
                    Separation *pair) {
    Separation fresh;
    const bool has_direction = pair->distance >= rules.nearest;
    if (!wolf_neighbour(tree, rules, own, has_direction ? pair : NULL, &fresh) ||
        (has_pair && fresh.distance >= pair->distance))
        return false;
    *pair = fresh;
    return true;
}

void wolf_follow(const Tree *tree, WolfRules rules, size_t points, WolfRun *run) {
    const size_t all = embedding_points(&tree->embedding);
    const size_t steps = ((points < all ? points : all) - 1) / rules.evolve;
    *run = (WolfRun){0};
    Separation pair = {0};
    bool has_pair = false;
    double sum = 0;
    size_t mark = 0;
    for (size_t step = 0; step < steps; step++) {
        const size_t own = step * rules.evolve;
        if ((!has_pair || pair.distance > rules.farthest) &&
            replace(tree, rules, own, has_pair, &pair)) {
            has_pair = true;
            run->replacements++;
        }
        Separation later = pair;
        has_pair = has_pair && wolf_evolve(&tree->embedding, rules, own + rules.evolve, &later);
        if (has_pair) {
            sum += log(fmax(later.distance, rules.nearest) / fmax(pair.distance, rules.nearest));
            pair = later;
            run->checks++;
        }
        for (; (mark + 1) * steps <= (step + 1) * WOLF_MARKS && mark < WOLF_MARKS; mark++) {
            run->mark_place[mark] = (double)(run->checks * rules.evolve);
            run->mark_sum[mark] = sum;
        }
    }
    run->exponent = sum / (double)(run->checks * rules.evolve);
}
