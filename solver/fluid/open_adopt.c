/* Takes over the flow of another fluid, on any grid. */
#include <string.h>

#include "solver/fluid/open.h"

/* From as many samples about each node as keep a finer flow's circulation. */
void open_mean_vorticity(const OpenFluid *open, const Fluid *other, Vec shift, size_t level,
                         size_t j, double *row) {
    enum { BATCH = 256 };
    const Nest *nest = &open->nest;
    const int across = (int)fmin(4, ceil(nest->spacing / other->grid.spacing - 1e-6));
    Vec points[BATCH];
    FlowSample samples[BATCH];
    memset(row, 0, nest->mesh.nx * sizeof *row);
    for (size_t first = 1; first < nest->mesh.nx; first += BATCH) {
        const size_t count = size_min(BATCH, nest->mesh.nx - first);
        for (int b = 0; b < across; b++)
            for (int a = 0; a < across; a++) {
                const Vec within = {(a + 0.5) / across - 0.5, (b + 0.5) / across - 0.5};
                for (size_t k = 0; k < count; k++)
                    points[k] = vec_step(vec_sub(nest_node(nest, level, first + k, j), shift),
                                         nest->spacing, within);
                other->ops->sample(other, points, count, samples);
                for (size_t k = 0; k < count; k++)
                    row[first + k] += samples[k].vorticity;
            }
    }
    for (size_t i = 1; i < nest->mesh.nx; i++)
        row[i] /= across * across;
}

void open_follow_vorticity(OpenFluid *open) {
    for (size_t l = open->nest.levels - 1; l-- > 0;)
        nest_take_border(&open->nest, &open->omega, l);
    open->predicted = true;
    open_update_rows(open, (Box){0}, true);
}

void open_adopt(Fluid *fluid, const Fluid *other, Vec shift) {
    OpenFluid *open = (OpenFluid *)fluid;
    const Mesh *mesh = &open->nest.mesh;
    for (size_t l = 0; l < open->nest.levels; l++)
        for (size_t j = 1; j < mesh->ny; j++)
            open_mean_vorticity(open, other, shift, l, j, open->omega.level[l] + j * mesh->stride);
    open_follow_vorticity(open);
}
