#include "analysis/stability/shape.h"

#include <string.h>

#include "analysis/stability/terms.h"

static Complex larger(Complex a, Complex b) {
    return squared_modulus(b) > squared_modulus(a) * (1 + 1e-6) ? b : a;
}

static Complex largest_velocity(const System *system, const Complex *vector) {
    const Nest *nest = &system->fluid->nest;
    const size_t up = nest->mesh.nx + 1;
    Complex largest = 0;
    for (size_t level = 0; level < nest->levels; level++)
        for (size_t j = 1; j < nest->mesh.ny; j++)
            for (size_t i = 1; i < nest->mesh.nx; i++) {
                const Complex *psi = vector + system->psi + system_node(system, level, i, j);
                const double scale = 0.5 / nest_spacing(nest, level);
                largest = larger(largest, scale * (psi[up] - *(psi - up)));
                largest = larger(largest, scale * (psi[-1] - psi[1]));
            }
    return largest;
}

static Complex largest_motion(const System *system, const Complex *vector) {
    Complex largest = 0;
    for (size_t m = 0; m < system->structure->markers; m++)
        for (size_t c = 0; c < 2; c++) {
            const Node *node = system->carriers[m];
            Complex motion = 0;
            for (const Link *link = node->links; link < node->links + node->link_count; link++)
                motion += vector[system->q + link->dof] *
                          vec_component(marker_motion(system, m, link), c);
            largest = larger(largest, motion);
        }
    return largest;
}

Status shape_normalise(System *system, const double *y, Eigenpair *mode, Error *error) {
    TRY(system_place(system, y, error));
    const Complex velocity = largest_velocity(system, mode->vector);
    const Complex motion = largest_motion(system, mode->vector);
    const Complex lead = motion != 0 ? motion : velocity;
    const Complex factor = system->speed / cabs(velocity) * cabs(lead) / lead;
    for (size_t k = 0; k < system->size; k++) {
        mode->vector[k] *= factor;
        if (cimag(mode->value) == 0)
            mode->vector[k] = creal(mode->vector[k]);
    }
    return STATUS_OK;
}

/* The share is 1 for a pure zigzag, and about 0.05 for a cylinder's shedding mode. */
bool shape_is_rough(const System *system, const Complex *vector) {
    const Nest *nest = &system->fluid->nest;
    double rough = 0, all = 0;
    for (size_t level = 0; level < nest->levels; level++) {
        const double area = pow(nest_spacing(nest, level), 2);
        for (size_t j = 1; j < nest->mesh.ny; j++)
            for (size_t i = 1; i < nest->mesh.nx; i++) {
                const Complex *omega = vector + system_node(system, level, i, j);
                if (!flow_is_active(nest, level, i, j))
                    continue;
                const Complex along = omega[1] + omega[-1] - 2 * *omega;
                const Complex across = omega[system->width] + *(omega - system->width) - 2 * *omega;
                all += area * squared_modulus(*omega);
                if (level > 0)
                    rough += area * (squared_modulus(along) + squared_modulus(across)) / 16;
            }
    }
    return rough > 0.15 * all;
}

Status shape_add(System *system, const double *y, const Eigenpair *mode, Complex amplitude,
                 double *sum, Error *error) {
    SCOPED_POOL(scratch);
    double *change = POOL_NEW(&scratch, double, system->size);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < system->size; k++)
        change[k] = creal(amplitude * mode->vector[k]);
    memcpy(sum, y, system->size * sizeof *y);
    system_advance(system, sum, 1, change);
    return STATUS_OK;
}

/* Positions and pressure are not linear in the state, so it is a central difference. */
Status shape_snapshot(System *system, const double *y, const Eigenpair *mode, Complex *snapshot,
                      Error *error) {
    static const double step = 1e-5;
    SCOPED_POOL(scratch);
    const size_t rows = simulation_layout(system->simulation)->rows;
    double *state = POOL_NEW(&scratch, double, system->size);
    double *values = POOL_NEW(&scratch, double, rows);
    TRY(pool_check(&scratch, error));
    memset(snapshot, 0, rows * sizeof *snapshot);
    const Complex directions[4] = {1, -1, I, -I};
    for (size_t k = 0; k < 4; k++) {
        TRY(shape_add(system, y, mode, step * conj(directions[k]), state, error));
        TRY(system_snapshot(system, state, values, error));
        for (size_t row = 0; row < rows; row++)
            snapshot[row] += directions[k] * values[row] / (2 * step);
    }
    return STATUS_OK;
}
