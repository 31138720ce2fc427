/* The open-domain flow as others see it: on nodes, at points, and carried to another grid. */
#include <string.h>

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

/* Bilinear, on the finest level that has the point; the free stream outside them all. */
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
            for (size_t i = i0; i <= i0 + 1; i++) {
                const double weight = (1 - fabs(at.x - (double)i)) * (1 - fabs(at.y - (double)j));
                sum.velocity = vec_step(sum.velocity, weight,
                                        node_velocity(open, open->psi.level[l], inverse_h, i, j));
                sum.vorticity += weight * open->omega.level[l][j * nest->mesh.stride + i];
            }
        return sum;
    }
    return (FlowSample){open->stream, 0};
}

void open_sample(const Fluid *fluid, const Vec *points, size_t count, FlowSample *samples) {
    for (size_t k = 0; k < count; k++)
        samples[k] = sample_at((const OpenFluid *)fluid, points[k]);
}

Vec open_worst_point(const Fluid *fluid) {
    const OpenFluid *open = (const OpenFluid *)fluid;
    const Nest *nest = &open->nest;
    Vec worst = nest->centre;
    double largest = 0;
    /* Vorticity stays local when a step fails, while the streamfunction is spoilt everywhere. */
    for (size_t l = 0; l < nest->levels; l++)
        for (size_t j = 1; j < nest->mesh.ny; j++)
            for (size_t i = 1; i < nest->mesh.nx; i++) {
                if (!isfinite(open->omega.level[l][j * nest->mesh.stride + i]))
                    return nest_node(nest, l, i, j);
                const Vec u = open_node_velocity(open, l, i, j);
                const double rate = (fabs(u.x) + fabs(u.y)) / nest_spacing(nest, l);
                if (rate > largest) {
                    largest = rate;
                    worst = nest_node(nest, l, i, j);
                }
            }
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

void open_fill(const Fluid *fluid, size_t level, unsigned field, double *values) {
    const OpenFluid *open = (const OpenFluid *)fluid;
    const Mesh *mesh = &open->nest.mesh;
    for (size_t j = 0; j <= mesh->ny; j++) {
        double *row = values + j * (mesh->nx + 1);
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

/* The mean vorticity about a node, from as many samples as keep a finer flow's circulation. */
static double mean_vorticity(const Fluid *other, Vec node, double h) {
    const int across = (int)fmin(4, ceil(h / other->grid.spacing - 1e-6));
    double sum = 0;
    for (int b = 0; b < across; b++)
        for (int a = 0; a < across; a++) {
            const Vec within = {(a + 0.5) / across - 0.5, (b + 0.5) / across - 0.5};
            const Vec point = vec_step(node, h, within);
            FlowSample sample;
            other->ops->sample(other, &point, 1, &sample);
            sum += sample.vorticity;
        }
    return sum / (across * across);
}

void open_adopt(Fluid *fluid, const Fluid *other, Vec shift) {
    OpenFluid *open = (OpenFluid *)fluid;
    Nest *nest = &open->nest;
    for (size_t l = 0; l < nest->levels; l++)
        for (size_t j = 1; j < nest->mesh.ny; j++)
            for (size_t i = 1; i < nest->mesh.nx; i++)
                open->omega.level[l][j * nest->mesh.stride + i] =
                    mean_vorticity(other, vec_sub(nest_node(nest, l, i, j), shift), nest->spacing);
    for (size_t l = nest->levels - 1; l > 0; l--)
        nest_take_border(&nest->mesh, open->omega.level[l], open->omega.level[l - 1]);
    open->predicted = true;
    open_update(fluid, NULL, 0, true);
}
