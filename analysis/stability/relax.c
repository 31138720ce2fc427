/* The bodies are made light and get dampers. The flow is drawn towards its own running mean, which
 * is the selective frequency damping of Akervik et al. (2006). Neither moves a steady state. */
#include "analysis/stability/relax.h"

#include <string.h>

/* In units of the flow's speed and the bodies' size. */
static const double DAMPER = 5, PULL = 0.5, MEMORY = 2, INTERVAL = 0.1, LIGHT = 0.2;
enum { INTERVALS_PER_CHECK = 20, CHECKS_MAX = 30 };
/* Between two checks: the markers' motion in cells, and the flow's weighted change. */
static const double STILL_BODIES = 0.15, STILL_FLOW = 3e-3;

/* Under gravity, mass is also load, and has to stay. */
static void lighten(BodySpec *body, double size) {
    const double share = fmin(1, LIGHT * pow(size, 4) / body->inertia);
    body->mass_ratio = fmin(body->mass_ratio, LIGHT * size);
    body->density_ratio = fmin(body->density_ratio, 2);
    body->inertia *= share;
    body->mass *= share;
}

static Status make_case(const System *system, Pool *pool, Case *spec, Error *error) {
    *spec = *system->structure->spec;
    spec->bodies = pool_copy(pool, spec->bodies, spec->body_count, sizeof(BodySpec));
    TRY(pool_check(pool, error));
    for (size_t b = 0; vec_length(spec->flow.gravity) == 0 && b < spec->body_count; b++)
        lighten(&spec->bodies[b], system->structure->bodies[b].outline.size);
    const double h = spec->grid.spacing;
    spec->time.step = fmin(0.3 * h / system->speed, 4 * h * h / spec->flow.viscosity);
    spec->perturbation.strength = 0;
    spec->output = (OutputSpec){0};
    spec->solver = (SolverSpec){COUPLING_LATTICE, .tolerance = 1e-4, .max_iterations = 40};
    return STATUS_OK;
}

static void add_dampers(const System *system) {
    const Structure *structure = system->structure;
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++)
        for (size_t k = 0, m = body->first_marker; k < body->outline.count; k++, m++) {
            const Node *node = system->carriers[m];
            for (const Link *link = node->links; link < node->links + node->link_count; link++) {
                const Vec motion = twist_at(link->now, structure->arm[m]);
                structure->restraints[link->dof].damper +=
                    (DAMPER + 2 * body->spec->mass_ratio / system->length) * system->speed *
                    body->outline.length[k] * vec_dot(motion, motion);
            }
        }
}

static void pull_to_mean(const System *system, double *mean) {
    const size_t width = system->width;
    for (size_t line = 0; line < system->q / width; line++, mean += width) {
        double *flow = system_flow_line(system, line);
        for (size_t i = 0; i < width; i++) {
            const double gap = flow[i] - mean[i];
            mean[i] += INTERVAL / MEMORY * gap;
            flow[i] -= INTERVAL * PULL * gap;
        }
    }
}

/* The flow lags behind the bodies, so they overshoot unless they are slow. Each time that they
 * turn back, the dampers are doubled. `motion` is that of the DOFs up to the check before. */
static void slow_down(const System *system, const double *change, double *motion) {
    const Structure *structure = system->structure;
    double product = 0;
    for (size_t dof = 0, k = system->q; dof < structure->dofs; dof++, k++) {
        product += system->weight[k] * system->weight[k] * change[k] * motion[dof];
        motion[dof] = change[k];
    }
    for (size_t dof = 0; product < 0 && dof < structure->dofs; dof++)
        structure->restraints[dof].damper *= 2;
}

/* Also brings `before` up to date. */
static bool is_still(const System *system, const double *mean, double *before, double *motion) {
    const double *q = system->structure->state.q;
    double square = 0;
    for (size_t k = system->psi; k < system->psi + system->nodes; k++)
        square += pow(system->weight[k] * (mean[k] - before[k]), 2);
    for (size_t dof = 0; dof < system->structure->dofs; dof++)
        before[system->q + dof] -= q[dof];
    const double cells = system_reach(system, before) / system->spacing;
    slow_down(system, before, motion);
    memcpy(before, mean, system->q * sizeof *mean);
    memcpy(before + system->q, q, system->structure->dofs * sizeof *q);
    return cells < STILL_BODIES && sqrt(square) < STILL_FLOW;
}

static Status march(System *damped, const double *y, Error *error) {
    SCOPED_POOL(scratch);
    double *mean = pool_copy(&scratch, y, damped->q, sizeof *y);
    double *before = pool_copy(&scratch, y, damped->size, sizeof *y);
    double *motion = POOL_NEW(&scratch, double, damped->structure->dofs);
    TRY(pool_check(&scratch, error));
    TRY(system_store(damped, y, error));
    add_dampers(damped);
    const double interval = INTERVAL * damped->length / damped->speed;
    const size_t steps = (size_t)ceil(interval / damped->structure->spec->time.step);
    for (int check = 0, still = 0; check < CHECKS_MAX && still < 2; check++) {
        for (size_t step = 0; step < INTERVALS_PER_CHECK * steps; step++) {
            if (step % steps == 0)
                pull_to_mean(damped, mean);
            TRY(simulation_step(damped->simulation, NULL, error));
        }
        still = is_still(damped, mean, before, motion) ? still + 1 : 0;
    }
    return STATUS_OK;
}

Status relax(System *system, double *y, Error *error) {
    SCOPED_POOL(scratch);
    Case spec;
    System *damped;
    TRY(make_case(system, &scratch, &spec, error));
    TRY(system_create(&spec, &damped, error));
    Status status = march(damped, y, error);
    if (status == STATUS_OK)
        status = system_adopt(system, damped->simulation, y, NULL, error);
    system_destroy(damped);
    return status;
}
