/* Pressure from the rotational form of its Poisson equation. The head H = p + (|u|^2 - |U|^2) / 2
 * has Laplacian H = div(u x omega + f), which is zero wherever the flow is irrotational. The
 * outermost border is at the ambient pressure, 0. */
#include "solver/fluid/open.h"

/* -div(u x omega), with u x omega = (v omega, -u omega). */
static void vortex_source(OpenFluid *open, size_t l) {
    const Mesh *mesh = &open->nest.mesh;
    const double scale = -1 / (2 * nest_spacing(&open->nest, l));
    const Box own = mesh_own_inside(mesh);
    for (size_t j = own.j0; j < own.j1; j++)
        for (size_t i = 1; i < mesh->nx; i++) {
            const double *omega = open->omega.level[l] + j * mesh->stride + i;
            open->head.level[l][j * mesh->stride + i] =
                scale * (open_node_velocity(open, l, i + 1, j).y * omega[1] -
                         open_node_velocity(open, l, i - 1, j).y * omega[-1] -
                         open_node_velocity(open, l, i, j + 1).x * omega[mesh->stride] +
                         open_node_velocity(open, l, i, j - 1).x * *(omega - mesh->stride));
        }
}

static void add_to_head(OpenFluid *open, size_t i, size_t j, double amount) {
    if (span_has(open->nest.mesh.own, j))
        open->head.level[0][j * open->nest.mesh.stride + i] += amount;
}

/* -div f, with each face's force averaged to the two nodes at its ends. */
static void add_force_source(OpenFluid *open, const Stencil *stencil, Vec force) {
    const size_t width = (size_t)stencil->width;
    const double h = open->nest.spacing;
    for (size_t c = 0; c < 2; c++) {
        const Taps *taps = stencil->taps[c];
        const double size = (c == 0 ? force.x : force.y) / (4 * h * h * h);
        const size_t i0 = (size_t)taps[0].first, j0 = (size_t)taps[1].first;
        for (size_t j = 0; j < width; j++)
            for (size_t i = 0; i < width; i++) {
                const double share = size * taps[0].weight[i] * taps[1].weight[j];
                for (size_t end = 0; end < 2; end++) {
                    const size_t x = i0 + i + end * c, y = j0 + j + end * (1 - c);
                    add_to_head(open, x - (1 - c), y - c, -share);
                    add_to_head(open, x + (1 - c), y + c, share);
                }
            }
    }
}

static void set_ambient_border(OpenFluid *open) {
    const Mesh *mesh = &open->nest.mesh;
    const size_t l = open->nest.levels - 1;
    for (size_t j = mesh->own.first; j < span_end(mesh->own); j++)
        for (size_t i = 0; i <= mesh->nx; i += j == 0 || j == mesh->ny ? 1 : mesh->nx) {
            const Vec u = open_node_velocity(open, l, i, j);
            open->head.level[l][j * mesh->stride + i] =
                (vec_dot(u, u) - vec_dot(open->stream, open->stream)) / 2;
        }
}

void open_begin_pressure(OpenFluid *open) {
    for (size_t l = 0; l < open->nest.levels; l++)
        vortex_source(open, l);
}

void open_press(OpenFluid *open, const Stencil *stencils, const Vec *force, size_t count) {
    for (size_t m = 0; m < count; m++)
        add_force_source(open, &stencils[m], force[m]);
}

void open_end_pressure(OpenFluid *open) {
    nest_set_source(&open->nest, &open->head, (Box){0}, true);
    set_ambient_border(open);
    nest_solve(&open->nest, &open->head);
}

void open_find_pressure(Fluid *fluid, const Stencil *stencils, const Vec *force, size_t count) {
    open_begin_pressure((OpenFluid *)fluid);
    open_press((OpenFluid *)fluid, stencils, force, count);
    open_end_pressure((OpenFluid *)fluid);
}
