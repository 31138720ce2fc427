/* The open-domain flow as others see it: on nodes and at points. */
#include <float.h>
#include <string.h>

#include "core/ranks.h"
#include "solver/fluid/open.h"

/* Second-order differences at node k of n, one-sided at the ends. */
static double slope(const double *at, size_t step, size_t k, size_t n) {
    if (k == 0)
        return (4 * at[step] - 3 * at[0] - at[2 * step]) / 2;
    if (k == n)
        return (3 * at[0] - 4 * *(at - step) + *(at - 2 * step)) / 2;
    return (at[step] - *(at - step)) / 2;
}

static Vec node_velocity(const OpenFluid *open, const double *psi, double inverse_h, size_t i,
                         size_t j) {
    const Mesh *mesh = &open->nest.mesh;
    psi += j * mesh->stride + i;
    const Vec curl = {slope(psi, mesh->stride, j, mesh->ny), -slope(psi, 1, i, mesh->nx)};
    return vec_step(open->stream, inverse_h, curl);
}

Vec open_node_velocity(const OpenFluid *open, size_t level, size_t i, size_t j) {
    return node_velocity(open, open->psi.level[level], 1 / nest_spacing(&open->nest, level), i, j);
}

/* Bilinear, on the finest level that has the point; the free stream outside them all. It is this
 * rank's part of that sum. */
static FlowSample sample_at(const OpenFluid *open, Vec point) {
    const Nest *nest = &open->nest;
    const double nx = (double)nest->mesh.nx, ny = (double)nest->mesh.ny;
    for (size_t l = 0; l < nest->levels; l++) {
        const double inverse_h = 1 / nest_spacing(nest, l);
        const Vec at = vec_step((Vec){nx / 2, ny / 2}, inverse_h, vec_sub(point, nest->centre));
        if (!(at.x >= 0 && at.x < nx && at.y >= 0 && at.y < ny))
            continue;
        const size_t i0 = (size_t)at.x, j0 = (size_t)at.y;
        FlowSample sum = {0};
        for (size_t j = j0; j <= j0 + 1; j++)
            for (size_t i = i0; i <= i0 + 1 && span_has(nest->mesh.own, j); i++) {
                const double weight = (1 - fabs(at.x - (double)i)) * (1 - fabs(at.y - (double)j));
                sum.velocity = vec_step(sum.velocity, weight,
                                        node_velocity(open, open->psi.level[l], inverse_h, i, j));
                sum.vorticity += weight * open->omega.level[l][j * nest->mesh.stride + i];
            }
        return sum;
    }
    return nest->mesh.rank == 0 ? (FlowSample){open->stream, 0} : (FlowSample){0};
}

void open_sample(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples) {
    for (size_t k = 0; k < count; k++)
        samples[k] = sample_at((const OpenFluid *)fluid, points[k]);
    ranks_sum_for_leader((double *)samples, count * sizeof *samples / sizeof(double));
}

/* Vorticity stays local when a step fails, while the streamfunction is spoilt everywhere. So the
 * worst of all is a vorticity that is not finite, and on a finer level more than on a coarser. */
static double find_worst(const OpenFluid *open, Vec *worst) {
    const Nest *nest = &open->nest;
    const Box own = mesh_own_inside(&nest->mesh);
    double largest = 0;
    for (size_t l = 0; l < nest->levels; l++)
        for (size_t j = own.j0; j < own.j1; j++)
            for (size_t i = own.i0; i < own.i1; i++) {
                if (!isfinite(open->omega.level[l][j * nest->mesh.stride + i])) {
                    *worst = nest_node(nest, l, i, j);
                    return DBL_MAX / (double)(l + 1);
                }
                const Vec u = open_node_velocity(open, l, i, j);
                const double rate = (fabs(u.x) + fabs(u.y)) / nest_spacing(nest, l);
                if (rate > largest) {
                    largest = rate;
                    *worst = nest_node(nest, l, i, j);
                }
            }
    return largest;
}

Vec open_worst_point(const Fluid *fluid) {
    const OpenFluid *open = (const OpenFluid *)fluid;
    Vec worst = open->nest.centre;
    const double badness = find_worst(open, &worst), rank = (double)open->nest.mesh.rank;
    const double claim = badness == ranks_max(badness) ? -rank : -INFINITY;
    if (claim != ranks_max(claim))
        worst = (Vec){0, 0};
    ranks_sum_for_leader((double *)&worst, 2);
    return worst;
}

/* One row of u, or of v, which is the same as open_node_velocity but vectorises. */
static void fill_velocity(const OpenFluid *open, size_t level, size_t j, bool is_u, double *row) {
    const Mesh *mesh = &open->nest.mesh;
    const size_t nx = mesh->nx, step = is_u ? mesh->stride : 1;
    const bool inner = j > 0 && j < mesh->ny;
    for (size_t i = 0; i <= nx; i += inner ? nx : 1) {
        const Vec velocity = open_node_velocity(open, level, i, j);
        row[i] = is_u ? velocity.x : velocity.y;
    }
    if (!inner)
        return;
    const double *behind = open->psi.level[level] + j * mesh->stride - step;
    const double stream = is_u ? open->stream.x : open->stream.y;
    const double gain = (is_u ? 0.5 : -0.5) / nest_spacing(&open->nest, level);
#pragma omp simd
    for (size_t i = 1; i < nx; i++)
        row[i] = stream + gain * (behind[i + 2 * step] - behind[i]);
}

void open_fill(const Fluid *fluid, size_t level, unsigned field, Span lines, double *values) {
    const OpenFluid *open = (const OpenFluid *)fluid;
    const Mesh *mesh = &open->nest.mesh;
    for (size_t j = lines.first; j < span_end(lines); j++) {
        double *row = values + (j - lines.first) * (mesh->nx + 1);
        if (field == FIELD_U || field == FIELD_V)
            fill_velocity(open, level, j, field == FIELD_U, row);
        else if (field == FIELD_VORTICITY)
            memcpy(row, open->omega.level[level] + j * mesh->stride, (mesh->nx + 1) * sizeof *row);
        else
            for (size_t i = 0; i <= mesh->nx; i++) {
                const Vec u = open_node_velocity(open, level, i, j);
                row[i] = open->head.level[level][j * mesh->stride + i] -
                         (vec_dot(u, u) - vec_dot(open->stream, open->stream)) / 2;
            }
    }
}
