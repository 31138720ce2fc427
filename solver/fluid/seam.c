#include "solver/fluid/seam.h"

#include <string.h>

#include "core/ranks.h"

static const double NEGLIGIBLE = 1e-18;

static void find_decay(const Seam *seam, const double *pivot) {
    const size_t stride = seam->mesh->stride;
    const Box own = mesh_own_inside(seam->mesh);
    size_t reach = seam->mesh->nx;
    for (size_t j = own.j0; j < own.j1; j++) {
        double *row = seam->decay + j * stride;
        for (size_t k = 1; k < reach; k++)
            row[k] = pivot[j * stride + k] * (j == own.j0 ? 1 : (row - stride)[k]);
        while (reach > 1 && row[reach - 1] < NEGLIGIBLE)
            row[--reach] = 0;
        seam->reach[j - own.j0] = reach;
    }
}

static void find_couplings(const Seam *seam, double diagonal, size_t place) {
    const Mesh *mesh = seam->mesh;
    double pivot = 0;
    for (size_t rank = 0; rank < mesh->ranks; rank++) {
        const Box slab = box_within(mesh_inside(mesh), mesh_own_by(mesh, rank));
        double decay = 1, back = 0;
        for (size_t j = slab.j0; j < slab.j1; j++) {
            pivot = 1 / (diagonal - pivot);
            back += decay * decay * pivot;
            decay = decay * pivot < NEGLIGIBLE ? 0 : decay * pivot;
        }
        seam->through[rank * seam->hand + place] = decay;
        seam->back[rank * seam->hand + place] = back;
    }
}

Status seam_init(Seam *seam, Pool *pool, const Mesh *mesh, const double *diagonal,
                 const double *pivot, Error *error) {
    const size_t hand = (mesh->nx + mesh->ranks - 1) / mesh->ranks, all = hand * mesh->ranks;
    *seam = (Seam){.mesh = mesh,
                   .decay = mesh_array(mesh, pool),
                   .reach = POOL_NEW(pool, size_t, mesh->own.count),
                   .hand = hand,
                   .through = POOL_NEW(pool, double, all),
                   .back = POOL_NEW(pool, double, all),
                   .out = POOL_NEW(pool, double, 2 * all),
                   .in = POOL_NEW(pool, double, 2 * all),
                   .below = POOL_NEW(pool, double, all)};
    TRY(pool_check(pool, error));
    find_decay(seam, pivot);
    const Span dealt = span_overlap((Span){mesh->rank * hand, hand}, (Span){1, mesh->nx - 1});
    for (size_t k = dealt.first; k < span_end(dealt); k++)
        find_couplings(seam, diagonal[k], k - mesh->rank * hand);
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

/* The slab's first x, were its upward sweep right, and nothing above it but the top border. */
static void find_first(const Seam *seam, const double *swept, const double *top, double *first) {
    const Mesh *mesh = seam->mesh;
    const Box own = mesh_own_inside(mesh);
    memcpy(first, swept + own.j0 * mesh->stride, mesh->nx * sizeof *first);
    for (size_t j = own.j0; j < own.j1 && (j + 1 < own.j1 || own.j1 == mesh->ny); j++) {
        const double *decay = seam->decay + j * mesh->stride;
        const double *next = j + 1 < own.j1 ? swept + (j + 1) * mesh->stride : top;
#pragma omp simd
        for (size_t k = 1; k < seam->reach[j - own.j0]; k++)
            first[k] += decay[k] * next[k];
    }
}

/* From each slab's last s and first x, to the s below it and the x above it. */
static void solve_hand(const Seam *seam) {
    const size_t hand = seam->hand, last = seam->mesh->ranks - 1;
    const double *in = seam->in;
    double *out = seam->out;
    memset(out, 0, hand * sizeof *out);
    memset(out + (2 * last + 1) * hand, 0, hand * sizeof *out);
    for (size_t r = 0; r < last; r++)
        for (size_t k = 0, at = 2 * r * hand; k < hand; k++, at++)
            out[at + 2 * hand] = in[at] + seam->through[r * hand + k] * out[at];
    for (size_t r = last; r > 0; r--)
        for (size_t k = 0, at = 2 * r * hand; k < hand; k++, at++)
            out[at - hand] = in[at + hand] + seam->back[r * hand + k] * out[at] +
                             seam->through[r * hand + k] * out[at + hand];
}

void seam_join(const Seam *seam, double *swept, double *above) {
    const Mesh *mesh = seam->mesh;
    const Box own = mesh_own_inside(mesh);
    find_first(seam, swept, above, seam->below);
    copy_hands(seam, swept + (own.j1 - 1) * mesh->stride, seam->out, true);
    copy_hands(seam, seam->below, seam->out + seam->hand, true);
    ranks_deal(seam->out, seam->in, 2 * seam->hand);
    solve_hand(seam);
    ranks_deal(seam->out, seam->in, 2 * seam->hand);
    copy_hands(seam, seam->below, seam->in, false);
    if (own.j1 < mesh->ny)
        copy_hands(seam, above, seam->in + seam->hand, false);
    for (size_t j = own.j0; j < own.j1 && mesh->rank > 0; j++) {
        const double *decay = seam->decay + j * mesh->stride;
        double *row = swept + j * mesh->stride;
#pragma omp simd
        for (size_t k = 1; k < seam->reach[j - own.j0]; k++)
            row[k] += decay[k] * seam->below[k];
    }
}
