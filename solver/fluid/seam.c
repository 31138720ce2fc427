#include "solver/fluid/seam.h"

#include <string.h>

#include "core/ranks.h"

static const double NEGLIGIBLE = 1e-18;

/* So many ranks sweep upward. */
static size_t lower_ranks(const Mesh *mesh) {
    return (mesh->ranks + 1) / 2;
}

Course seam_course(const Mesh *mesh, size_t rank) {
    const Box slab = box_within(mesh_inside(mesh), mesh_own_by(mesh, rank));
    if (rank < lower_ranks(mesh))
        return (Course){slab.j0, slab.j1 - slab.j0, 1, slab.j0 - 1};
    return (Course){slab.j1 - 1, slab.j1 - slab.j0, -1, mesh->ny - slab.j1};
}

static void find_decay(const Seam *seam, size_t steps, const double *pivot) {
    const size_t stride = seam->mesh->stride;
    size_t reach = seam->mesh->nx;
    for (size_t n = 0; n < steps; n++) {
        double *row = seam->decay + n * stride;
        for (size_t k = 1; k < reach; k++)
            row[k] = pivot[n * stride + k] * (n == 0 ? 1 : (row - stride)[k]);
        while (reach > 1 && row[reach - 1] < NEGLIGIBLE)
            row[--reach] = 0;
        seam->reach[n] = reach;
    }
}

/* The n-th rank from the bottom, or from the top. */
static size_t rank_from(const Mesh *mesh, bool top, size_t n) {
    return top ? mesh->ranks - 1 - n : n;
}

static size_t ranks_from(const Mesh *mesh, bool top) {
    return top ? mesh->ranks - lower_ranks(mesh) : lower_ranks(mesh);
}

static void find_couplings(const Seam *seam, bool top, double diagonal, size_t place) {
    const Mesh *mesh = seam->mesh;
    double pivot = 0;
    for (size_t n = 0; n < ranks_from(mesh, top); n++) {
        const size_t rank = rank_from(mesh, top, n), at = rank * seam->hand + place;
        double decay = 1, back = 0;
        for (size_t steps = seam_course(mesh, rank).count; steps > 0; steps--) {
            pivot = 1 / (diagonal - pivot);
            back += decay * decay * pivot;
            decay = decay * pivot < NEGLIGIBLE ? 0 : decay * pivot;
        }
        seam->through[at] = decay;
        seam->back[at] = back;
        seam->last_pivot[at] = pivot;
    }
}

Status seam_init(Seam *seam, Pool *pool, const Mesh *mesh, const double *diagonal,
                 const double *pivot, Error *error) {
    const size_t hand = (mesh->nx + mesh->ranks - 1) / mesh->ranks, all = hand * mesh->ranks;
    const Course course = seam_course(mesh, mesh->rank);
    const size_t steps = course.passed > 0 ? course.count : 0;
    const Mesh strip = mesh_make(mesh->nx, steps, 1);
    *seam = (Seam){.mesh = mesh,
                   .decay = mesh_array(&strip, pool),
                   .reach = POOL_NEW(pool, size_t, steps),
                   .hand = hand,
                   .through = POOL_NEW(pool, double, all),
                   .back = POOL_NEW(pool, double, all),
                   .last_pivot = POOL_NEW(pool, double, all),
                   .out = POOL_NEW(pool, double, 2 * all),
                   .in = POOL_NEW(pool, double, 2 * all),
                   .row = POOL_NEW(pool, double, all)};
    TRY(pool_check(pool, error));
    find_decay(seam, steps, pivot);
    const Span dealt = span_overlap((Span){mesh->rank * hand, hand}, (Span){1, mesh->nx - 1});
    for (size_t k = dealt.first; k < span_end(dealt); k++) {
        find_couplings(seam, false, diagonal[k], k - mesh->rank * hand);
        find_couplings(seam, true, diagonal[k], k - mesh->rank * hand);
    }
    return STATUS_OK;
}

/* Copies a row to or from one half of each rank's hand. */
static void copy_hands(const Seam *seam, double *row, double *hands, bool to_hands) {
    for (size_t first = 0; first < seam->mesh->nx; first += seam->hand) {
        const size_t bytes = size_min(seam->hand, seam->mesh->nx - first) * sizeof *row;
        if (to_hands)
            memcpy(hands + 2 * first, row + first, bytes);
        else
            memcpy(row + first, hands + 2 * first, bytes);
    }
}

/* The slab's first x, were its sweep right, and nothing beyond it. */
static void find_first(const Seam *seam, Course course, const double *swept, double *first) {
    const size_t stride = seam->mesh->stride;
    memcpy(first, swept + course.first * stride, seam->mesh->nx * sizeof *first);
    for (size_t n = 0; n + 1 < course.count; n++) {
        const double *decay = seam->decay + n * stride;
        const double *next = swept + course_row(course, n + 1) * stride;
#pragma omp simd
        for (size_t k = 1; k < seam->reach[n]; k++)
            first[k] += decay[k] * next[k];
    }
}

/* Gives each slab of one half the s before it, and makes its last s right. */
static void pass_inward(const Seam *seam, bool top) {
    const size_t hand = seam->hand;
    const double *before = NULL;
    for (size_t n = 0; n < ranks_from(seam->mesh, top); n++) {
        const size_t rank = rank_from(seam->mesh, top, n);
        double *last = seam->in + 2 * rank * hand, *given = seam->out + 2 * rank * hand;
        for (size_t k = 0; before && k < hand; k++) {
            given[k] = before[k];
            last[k] += seam->through[rank * hand + k] * before[k];
        }
        before = last;
    }
}

/* Gives each slab of one half the x beyond it. For the innermost, that is the other half's last. */
static void pass_outward(const Seam *seam, bool top) {
    const Mesh *mesh = seam->mesh;
    const size_t hand = seam->hand, count = ranks_from(mesh, top);
    const size_t own = rank_from(mesh, top, count - 1), other = rank_from(mesh, top, count);
    const double *in = seam->in, *p = seam->last_pivot + own * hand;
    const double *q = seam->last_pivot + other * hand;
    double *out = seam->out;
    for (size_t k = 0; k < hand; k++)
        out[(2 * own + 1) * hand + k] =
            (in[2 * other * hand + k] + q[k] * in[2 * own * hand + k]) / (1 - p[k] * q[k]);
    for (size_t n = count - 1; n > 0; n--) {
        const size_t rank = rank_from(mesh, top, n);
        double *next = out + (2 * rank_from(mesh, top, n - 1) + 1) * hand;
        for (size_t k = 0, at = 2 * rank * hand; k < hand; k++, at++)
            next[k] = in[at + hand] + seam->back[rank * hand + k] * out[at] +
                      seam->through[rank * hand + k] * out[at + hand];
    }
}

void seam_join(const Seam *seam, double *swept, double *beyond) {
    const Mesh *mesh = seam->mesh;
    const Course course = seam_course(mesh, mesh->rank);
    if (course.passed > 0)
        find_first(seam, course, swept, seam->row);
    copy_hands(seam, swept + course_row(course, course.count - 1) * mesh->stride, seam->out, true);
    copy_hands(seam, seam->row, seam->out + seam->hand, true);
    ranks_deal(seam->out, seam->in, 2 * seam->hand);
    pass_inward(seam, false);
    pass_inward(seam, true);
    pass_outward(seam, false);
    pass_outward(seam, true);
    ranks_deal(seam->out, seam->in, 2 * seam->hand);
    copy_hands(seam, beyond, seam->in + seam->hand, false);
    if (course.passed == 0)
        return;
    copy_hands(seam, seam->row, seam->in, false);
    for (size_t n = 0; n < course.count; n++) {
        const double *decay = seam->decay + n * mesh->stride;
        double *row = swept + course_row(course, n) * mesh->stride;
#pragma omp simd
        for (size_t k = 1; k < seam->reach[n]; k++)
            row[k] += decay[k] * seam->row[k];
    }
}
