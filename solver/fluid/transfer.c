#include "solver/fluid/transfer.h"

#include <string.h>

#include "core/machine.h"
#include "core/ranks.h"

/* The frame is the two coarse rows and two coarse columns under the fine border, each with one
 * more node at both ends. */
size_t transfer_frame_size(const Mesh *mesh) {
    return mesh->nx + mesh->ny + 12;
}

/* At fine node k of a side. */
static double along(const double *side, size_t k) {
    const double *at = side + 1 + k / 2;
    return k % 2 ? (9 * (at[0] + at[1]) - (at[-1] + at[2])) / 16 : at[0];
}

/* The frame's two rows follow each other, and then its two columns. */
static size_t frame_across(const Mesh *mesh) {
    return mesh->nx / 2 + 3;
}

static size_t frame_up(const Mesh *mesh) {
    return mesh->ny / 2 + 3;
}

static void read_frame(const Mesh *mesh, const double *coarse, double *frame) {
    const size_t nx = mesh->nx, low = mesh->ny / 4, across = frame_across(mesh);
    double *west = frame + 2 * across, *east = west + frame_up(mesh);
    const Span rows = span_overlap((Span){low - 1, frame_up(mesh)}, mesh->own);
#pragma omp for schedule(static)
    for (size_t j = rows.first; j < span_end(rows); j++) {
        const double *row = coarse + j * mesh->stride;
        if (j == low || j == 3 * low)
            memcpy(frame + (j > low) * across, row + nx / 4 - 1, across * sizeof *frame);
        west[j + 1 - low] = row[nx / 4];
        east[j + 1 - low] = row[3 * nx / 4];
    }
}

static void write_border(const Mesh *mesh, const double *frame, double *fine) {
    const size_t nx = mesh->nx, across = frame_across(mesh);
    const double *west = frame + 2 * across, *east = west + frame_up(mesh);
#pragma omp for schedule(static) nowait
    for (size_t j = mesh->held.first; j < span_end(mesh->held); j++) {
        double *row = fine + j * mesh->stride;
        for (size_t i = 1; i < nx && (j == 0 || j == mesh->ny); i++)
            row[i] = along(frame + (j > 0) * across, i);
        row[0] = along(west, j);
        row[nx] = along(east, j);
    }
}

static void carry_border(const Mesh *mesh, const double *coarse, double *frame, double *fine) {
    read_frame(mesh, coarse, frame);
    if (mesh->ranks > 1) {
#pragma omp single
        ranks_sum(frame, transfer_frame_size(mesh));
    }
    write_border(mesh, frame, fine);
}

/* There is little to do, but one thread would take two cache lines of every row from the others. */
void transfer_border(const Mesh *mesh, const double *coarse, double *frame, double *fine) {
    if (mesh->ranks > 1)
        memset(frame, 0, transfer_frame_size(mesh) * sizeof *frame);
    ON_THREADS(mesh_threads(mesh, mesh->own.count), carry_border(mesh, coarse, frame, fine));
}

/* `fine` is at the node under coarse[0]. */
VECTORISED static void weigh_row(const double *fine, size_t stride, size_t count,
                                 double *restrict coarse) {
    const double *south = fine - stride - 1, *middle = fine - 1, *north = fine + stride - 1;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double west = (south[2 * i] + north[2 * i]) + 2 * middle[2 * i];
        const double centre = (south[2 * i + 1] + north[2 * i + 1]) + 2 * middle[2 * i + 1];
        const double east = (south[2 * i + 2] + north[2 * i + 2]) + 2 * middle[2 * i + 2];
        coarse[i] = ((west + east) + 2 * centre) / 16;
    }
}

/* The rows of a box of coarse nodes that lie over a rank's fine rows. */
static Span made_by(const Mesh *mesh, Box box, size_t rank) {
    const Span fine = mesh_own_by(mesh, rank);
    const size_t first = (fine.first + 1) / 2, end = (span_end(fine) + 1) / 2;
    return span_overlap((Span){mesh->ny / 4 + first, end - first}, (Span){box.j0, box.j1 - box.j0});
}

/* A coarse row that another rank owns waits in `work`, in the fine row under it. */
static double *waiting_row(const Mesh *mesh, double *work, size_t j) {
    return work + 2 * (j - mesh->ny / 4) * mesh->stride;
}

static void weigh_rows(const Mesh *mesh, const double *fine, Box box, double *work,
                       double *coarse) {
    const Span made = made_by(mesh, box, mesh->rank);
    const size_t stride = mesh->stride, i = 2 * (box.i0 - mesh->nx / 4);
#pragma omp for schedule(static) nowait
    for (size_t j = made.first; j < span_end(made); j++) {
        double *row = span_has(mesh->own, j) ? coarse + j * stride : waiting_row(mesh, work, j);
        weigh_row(fine + 2 * (j - mesh->ny / 4) * stride + i, stride, box.i1 - box.i0,
                  row + box.i0);
    }
}

/* A slab covers half as many coarse rows, so it sends to two ranks at most and hears from four. */
static void send_to_owners(const Mesh *mesh, Box box, double *work, double *coarse) {
    const size_t bytes = (box.i1 - box.i0) * sizeof(double), pitch = mesh->stride * sizeof(double);
    Parcel out[PARCELS_MAX], in[PARCELS_MAX];
    size_t out_count = 0, in_count = 0;
    for (size_t rank = 0; rank < mesh->ranks; rank++) {
        const Span to = span_overlap(made_by(mesh, box, mesh->rank), mesh_own_by(mesh, rank));
        const Span from = span_overlap(made_by(mesh, box, rank), mesh->own);
        if (rank != mesh->rank && to.count > 0)
            out[out_count++] = (Parcel){rank, waiting_row(mesh, work, to.first) + box.i0, bytes,
                                        to.count, 2 * pitch};
        if (rank != mesh->rank && from.count > 0)
            in[in_count++] = (Parcel){rank, coarse + from.first * mesh->stride + box.i0, bytes,
                                      from.count, pitch};
    }
    ranks_swap(out, out_count, in, in_count);
}

Box transfer_coarsen(const Mesh *mesh, const double *fine, Box box, double *work, double *coarse) {
    const Mesh half = {.nx = mesh->nx / 2, .ny = mesh->ny / 2};
    const Box felt = {box.i0 / 2, box.i1 / 2 + 1, box.j0 / 2, box.j1 / 2 + 1};
    const Box in = mesh_widen(&half, felt, 0);
    const size_t di = mesh->nx / 4, dj = mesh->ny / 4;
    const Box set = {in.i0 + di, in.i1 + di, in.j0 + dj, in.j1 + dj};
    ON_THREADS(mesh_threads(mesh, in.j1 - in.j0), weigh_rows(mesh, fine, set, work, coarse));
    if (mesh->ranks > 1)
        send_to_owners(mesh, set, work, coarse);
    return set;
}
