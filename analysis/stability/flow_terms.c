/* The fluid's equations on the nested grids, as solver/fluid/open_step.c and nest.c have them. */
#include "analysis/stability/terms.h"

static bool on_border(const Mesh *mesh, size_t i, size_t j) {
    return i == 0 || j == 0 || i == mesh->nx || j == mesh->ny;
}

static bool is_covered(const Mesh *mesh, size_t level, size_t i, size_t j) {
    return level > 0 && 4 * i > mesh->nx && 4 * i < 3 * mesh->nx && 4 * j > mesh->ny &&
           4 * j < 3 * mesh->ny;
}

bool flow_is_active(const Nest *nest, size_t level, size_t i, size_t j) {
    return !on_border(&nest->mesh, i, j) && !is_covered(&nest->mesh, level, i, j);
}

/* A border value is the next level's, by a cubic between its nodes; on the outermost it is 0. */
static void add_border(const Terms *terms, size_t field, size_t level, size_t i, size_t j) {
    static const double cubic[4] = {-1.0 / 16, 9.0 / 16, 9.0 / 16, -1.0 / 16};
    const System *system = terms->system;
    const Mesh *mesh = &system->fluid->nest.mesh;
    const size_t row = field + system_node(system, level, i, j);
    terms_linear(terms, row, row, -1);
    if (level + 1 == system->fluid->nest.levels)
        return;
    const size_t under =
        field + system_node(system, level + 1, mesh->nx / 4 + i / 2, mesh->ny / 4 + j / 2);
    const size_t along = i % 2 + j % 2 * (mesh->nx + 1);
    if (along == 0)
        terms_linear(terms, row, under, 1);
    for (size_t k = 0; along > 0 && k < 4; k++)
        terms_linear(terms, row, under + k * along - along, cubic[k]);
}

static void add_full_weighting(const Terms *terms, size_t level, size_t i, size_t j) {
    static const double share[3] = {0.25, 0.5, 0.25};
    const System *system = terms->system;
    const Mesh *mesh = &system->fluid->nest.mesh;
    const size_t row = system_node(system, level, i, j);
    const size_t i0 = 2 * i - mesh->nx / 2 - 1, j0 = 2 * j - mesh->ny / 2 - 1;
    terms_linear(terms, row, row, -1);
    for (size_t b = 0; b < 3; b++)
        for (size_t a = 0; a < 3; a++)
            terms_linear(terms, row, system_node(system, level - 1, i0 + a, j0 + b),
                         share[a] * share[b]);
}

/* d omega / dt = viscosity L omega - div(u omega), with the flux taken at the four neighbours. */
static void add_transport(const Terms *terms, size_t node, double h) {
    const System *system = terms->system;
    const size_t up = system->width;
    const double *omega = terms->y, *psi = terms->y + system->psi;
    const Vec stream = system->fluid->stream;
    const double diffusion = system->knobs.viscosity / (h * h), scale = 1 / (4 * h * h);
    /* Counter-clockwise from the east; corner k follows side k. */
    const size_t side[4] = {node + 1, node + up, node - 1, node - up};
    const size_t corner[4] = {node + up + 1, node + up - 1, node - up - 1, node - up + 1};
    const double outward[4] = {stream.x, stream.y, -stream.x, -stream.y};
    terms_linear(terms, node, node, -4 * diffusion);
    for (size_t k = 0; k < 4; k++) {
        const double outflow = 2 * h * outward[k] + psi[corner[k]] - psi[corner[(k + 3) % 4]];
        terms_linear(terms, node, side[k], diffusion - scale * outflow);
        terms_slope(terms, node, system->psi + corner[k],
                    scale * (omega[side[(k + 1) % 4]] - omega[side[k]]));
    }
}

/* 0 = L psi + omega */
static void add_poisson(const Terms *terms, size_t node, double h) {
    const size_t up = terms->system->width, row = terms->system->psi + node;
    const size_t side[4] = {row + 1, row + up, row - 1, row - up};
    terms_linear(terms, row, node, 1);
    terms_linear(terms, row, row, -4 / (h * h));
    for (size_t k = 0; k < 4; k++)
        terms_linear(terms, row, side[k], 1 / (h * h));
}

static void add_node(const Terms *terms, size_t level, size_t i, size_t j) {
    const Nest *nest = &terms->system->fluid->nest;
    if (on_border(&nest->mesh, i, j)) {
        add_border(terms, 0, level, i, j);
        add_border(terms, terms->system->psi, level, i, j);
        return;
    }
    const size_t node = system_node(terms->system, level, i, j);
    const double h = nest_spacing(nest, level);
    if (is_covered(&nest->mesh, level, i, j))
        add_full_weighting(terms, level, i, j);
    else
        add_transport(terms, node, h);
    add_poisson(terms, node, h);
}

void flow_terms(const Terms *terms) {
    const Nest *nest = &terms->system->fluid->nest;
    for (size_t level = 0; level < nest->levels; level++)
        for (size_t j = 0; j <= nest->mesh.ny; j++)
            for (size_t i = 0; i <= nest->mesh.nx; i++)
                add_node(terms, level, i, j);
}
