#include "analysis/lyapunov/tree.h"

#include <math.h>

enum { LEAF = 12, SPREAD_SAMPLES = 24, VISITS_MAX = 3000 };

static unsigned char widest_axis(const Tree *tree, size_t first, size_t end) {
    const Embedding *embedding = &tree->embedding;
    const size_t stride = 1 + (end - first) / SPREAD_SAMPLES;
    size_t best = 0;
    double widest = 0;
    for (size_t axis = 0; axis < embedding->dimension; axis++) {
        double low = INFINITY, high = -INFINITY;
        for (size_t k = first; k < end; k += stride) {
            const double x = embedding->value[tree->index[k] + axis * embedding->delay];
            low = x < low ? x : low;
            high = x > high ? x : high;
        }
        best = high - low > widest ? axis : best;
        widest = fmax(widest, high - low);
    }
    return (unsigned char)best;
}

/* Hoare's selection: puts the entry of rank `middle` in its place, with none larger before it. */
static void select_rank(size_t *index, const double *key, ptrdiff_t low, ptrdiff_t high,
                        ptrdiff_t middle) {
    while (low < high) {
        const double pivot = key[index[middle]];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (key[index[i]] < pivot)
                i++;
            while (key[index[j]] > pivot)
                j--;
            if (i <= j) {
                const size_t kept = index[i];
                index[i++] = index[j];
                index[j--] = kept;
            }
        }
        low = j < middle ? i : low;
        high = middle < i ? j : high;
    }
}

static void split(Tree *tree, size_t first, size_t end) {
    if (end - first <= LEAF)
        return;
    const size_t middle = (first + end) / 2;
    tree->axis[middle] = widest_axis(tree, first, end);
    select_rank(tree->index, tree->embedding.value + tree->axis[middle] * tree->embedding.delay,
                (ptrdiff_t)first, (ptrdiff_t)end - 1, (ptrdiff_t)middle);
    split(tree, first, middle);
    split(tree, middle + 1, end);
}

Status tree_build(const Embedding *embedding, size_t future, Pool *pool, Tree *tree, Error *error) {
    const size_t count = embedding_points(embedding) - future;
    *tree = (Tree){*embedding, count, POOL_NEW(pool, size_t, count),
                   POOL_NEW(pool, unsigned char, count)};
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < count; k++)
        tree->index[k] = k;
    split(tree, 0, count);
    return STATUS_OK;
}

typedef struct {
    const Tree *tree;
    const double *target;
    size_t own, wanted, visits;
    double bound;              /* on the squares of a point that is worth keeping */
    double gap[DIMENSION_MAX]; /* from the target to the cell being searched */
    Found *found;
} Search;

static void visit(Search *search, size_t index) {
    const Embedding *embedding = &search->tree->embedding;
    if ((index > search->own ? index - search->own : search->own - index) <= embedding->exclusion)
        return;
    search->visits++;
    double squares = 0;
    for (size_t k = 0; k < embedding->dimension; k++) {
        const double gap = embedding->value[index + k * embedding->delay] - search->target[k];
        squares += gap * gap;
    }
    if (squares >= search->bound)
        return;
    Found *found = search->found;
    size_t k = found->count < search->wanted ? found->count++ : found->count - 1;
    for (; k > 0 && found->squares[k - 1] > squares; k--) {
        found->squares[k] = found->squares[k - 1];
        found->index[k] = found->index[k - 1];
    }
    found->squares[k] = squares;
    found->index[k] = index;
    if (found->count == search->wanted)
        search->bound = found->squares[found->count - 1];
}

/* `squares` is the least that a point of this cell can have. */
static void descend(Search *search, size_t first, size_t end, double squares) {
    const Tree *tree = search->tree;
    if (end - first <= LEAF) {
        for (size_t k = first; k < end; k++)
            visit(search, tree->index[k]);
        return;
    }
    const size_t middle = (first + end) / 2, axis = tree->axis[middle], node = tree->index[middle];
    const double gap =
        search->target[axis] - tree->embedding.value[node + axis * tree->embedding.delay];
    descend(search, gap < 0 ? first : middle + 1, gap < 0 ? middle : end, squares);
    const double old_gap = search->gap[axis], beyond = squares - old_gap * old_gap + gap * gap;
    if (beyond >= search->bound || search->visits > VISITS_MAX)
        return;
    visit(search, node);
    search->gap[axis] = gap;
    descend(search, gap < 0 ? middle + 1 : first, gap < 0 ? end : middle, beyond);
    search->gap[axis] = old_gap;
}

void tree_nearest(const Tree *tree, const double *target, size_t own, size_t wanted, Found *found) {
    Search search = {tree, target, own, wanted, 0, INFINITY, {0}, found};
    found->count = 0;
    descend(&search, 0, tree->count, 0);
}
