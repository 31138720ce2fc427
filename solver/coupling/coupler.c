/* The block-LU iteration of Goza and Colonius (2017, equations 28 to 33), for the change of the
 * force f. With J K^-1 L the bodies' compliance, each iteration solves
 *
 *     (B + give + J K^-1 L W) df = body's velocity after its own Newton step - fluid's velocity
 *
 * and moves the bodies. The fluid is predicted once, with the last step's force. When the bodies
 * have settled it takes the change, and its true slip is measured; if that is too large, the
 * iteration goes on from there. So an inexact B costs iterations, never accuracy.
 *
 * Cai and Ouahsine's scheme is the same iteration before the projection, with their M for B. Their
 * fixed point, between the bodies and a solve with M, is accelerated by GMRES. */
#include "solver/coupling/coupler.h"

#include <omp.h>
#include <string.h>

#include "core/machine.h"

enum { DEPTH_WITH_FACTORS = 30, DEPTH_WITHOUT = 200, SOLVES_PER_DEPTH = 5 };

/* Newton's method leaves a small part of its last correction, so that may exceed the tolerance. */
static const double CORRECTION_PER_TOLERANCE = 20;

static bool forces_first(const Coupler *coupler) {
    return coupler->spec->coupling == COUPLING_MOVING_FORCE;
}

static bool has_matrix(const Coupler *coupler) {
    return coupler->spec->coupling != COUPLING_REFERENCE && !forces_first(coupler);
}

Status coupler_init(Coupler *coupler, Pool *pool, Fluid *fluid, Structure *structure, double speed,
                    Error *error) {
    const size_t n = structure->markers;
    *coupler = (Coupler){.fluid = fluid,
                         .structure = structure,
                         .spec = &structure->spec->solver,
                         .speed = speed,
                         .threads = machine_threads(),
                         .pushed_stencils = POOL_NEW(pool, Stencil, n)};
    Vec **arrays[] = {&coupler->force, &coupler->pushed, &coupler->flow,
                      &coupler->gain,  &coupler->rhs,    &coupler->step,
                      &coupler->load,  &coupler->change, &coupler->free_change};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        *arrays[k] = POOL_NEW(pool, Vec, n);
    TRY(surface_init(&coupler->surface, pool, fluid, structure, error));
    TRY(surface_place(&coupler->surface, (Vec){0, 0}, error));
    memcpy(coupler->pushed_stencils, coupler->surface.stencils, n * sizeof(Stencil));
    if (has_matrix(coupler))
        TRY(schur_init(&coupler->schur, pool, &coupler->surface, error));
    if (forces_first(coupler))
        TRY(moving_force_init(&coupler->moving_force, pool, &coupler->surface, error));
    return gmres_init(&coupler->gmres, pool, 2 * n,
                      has_matrix(coupler) ? DEPTH_WITH_FACTORS : DEPTH_WITHOUT, error);
}

static void charge(Coupler *coupler, Phase phase, double since) {
    const double seconds = machine_seconds() - since;
    coupler->seconds[phase] += seconds;
    coupler->seconds[PHASE_COUPLING] -= seconds;
}

static void update_fluid(Coupler *coupler, bool whole) {
    const double since = machine_seconds();
    coupler->fluid->ops->update(coupler->fluid, coupler->surface.stencils,
                                coupler->structure->markers, whole);
    charge(coupler, PHASE_POISSON, since);
}

static void find_flow(const Coupler *coupler, Vec *flow) {
    coupler->fluid->ops->velocity(coupler->fluid, coupler->surface.stencils,
                                  coupler->structure->markers, flow);
}

static void note_pushed(Coupler *coupler) {
    const size_t still = coupler->structure->still_markers, n = coupler->structure->markers;
    memcpy(coupler->pushed_stencils + still, coupler->surface.stencils + still,
           (n - still) * sizeof(Stencil));
    memset(coupler->gain, 0, n * sizeof(Vec));
    memcpy(coupler->pushed, coupler->force, n * sizeof(Vec));
}

/* Replaces the force that the fluid has by the present one. */
static void push_force(Coupler *coupler) {
    Fluid *fluid = coupler->fluid;
    const size_t n = coupler->structure->markers;
    fluid->ops->push(fluid, coupler->pushed_stencils, coupler->pushed, n, -1);
    fluid->ops->push(fluid, coupler->surface.stencils, coupler->force, n, 1);
    note_pushed(coupler);
}

/* The papers' matrix-free B: the fluid takes the force, is solved, and gives the force back. */
static void multiply_by_solving(Coupler *coupler, const Vec *in, Vec *out) {
    Fluid *fluid = coupler->fluid;
    const size_t n = coupler->structure->markers;
    const double scale = coupler->speed / coupler->surface.self_mobility;
    fluid->ops->push(fluid, coupler->surface.stencils, in, n, scale);
    update_fluid(coupler, false);
    find_flow(coupler, out);
    fluid->ops->push(fluid, coupler->surface.stencils, in, n, -scale);
    for (size_t m = 0; m < n; m++)
        out[m] = vec_scale(1 / scale, vec_sub(out[m], coupler->flow[m]));
}

/* Leaves in `change` how the bodies' velocities answer a change of the force on the fluid. */
static void respond(Coupler *coupler, const Vec *force_change) {
    if (coupler->structure->dofs == 0)
        return;
    surface_load(&coupler->surface, force_change, coupler->load);
    structure_respond(coupler->structure, coupler->load, coupler->change);
}

static void add_all_but_mobility(Coupler *coupler, const Vec *in, Vec *out) {
    respond(coupler, in);
    for (size_t m = 0; m < coupler->structure->markers; m++)
        out[m] = vec_sub(vec_step(out[m], coupler->surface.give[m], in[m]), coupler->change[m]);
}

static void apply_all_but_mobility(void *context, const double *in, double *out) {
    memset(out, 0, ((Coupler *)context)->structure->markers * sizeof(Vec));
    add_all_but_mobility(context, (const Vec *)in, (Vec *)out);
}

static void apply(void *context, const double *in, double *out) {
    Coupler *coupler = context;
    if (has_matrix(coupler))
        schur_multiply(&coupler->schur, in, out);
    else if (forces_first(coupler))
        moving_force_multiply(&coupler->moving_force, (const Vec *)in, (Vec *)out);
    else
        multiply_by_solving(coupler, (const Vec *)in, (Vec *)out);
    add_all_but_mobility(coupler, (const Vec *)in, (Vec *)out);
}

static void precondition(void *context, const double *in, double *out) {
    Coupler *coupler = context;
    if (forces_first(coupler))
        moving_force_solve(&coupler->moving_force, (const Vec *)in, (Vec *)out);
    else
        schur_precondition(&coupler->schur, in, out);
}

/* Fluid less body, beyond the marker's give. */
static Vec slip_at(const Coupler *coupler, size_t m) {
    const Vec flow = vec_add(coupler->flow[m], coupler->gain[m]);
    return vec_step(vec_sub(flow, coupler->structure->velocity[m]), coupler->surface.give[m],
                    coupler->force[m]);
}

/* A slip left in one step is a force error of slip / dt in the next, so the linear solve goes far
 * below the tolerance. It always gains three digits, so that small motions are followed too. */
static void solve(Coupler *coupler) {
    double slip = 0;
    for (size_t m = 0; m < coupler->structure->markers; m++) {
        coupler->rhs[m] = vec_sub(coupler->free_change[m], slip_at(coupler, m));
        slip += vec_dot(coupler->rhs[m], coupler->rhs[m]);
    }
    const double tolerance =
        fmax(1e-13 * coupler->speed,
             fmin(1e-3 * sqrt(slip), 1e-2 * coupler->spec->tolerance * coupler->speed));
    Schur *schur = has_matrix(coupler) ? &coupler->schur : NULL;
    if (schur && schur_is_stale(schur))
        schur_refresh(schur, apply_all_but_mobility, coupler, coupler->threads);
    const GmresOutcome outcome =
        gmres_solve(&coupler->gmres, apply, schur || forces_first(coupler) ? precondition : NULL,
                    coupler, (double *)coupler->rhs, (double *)coupler->step, tolerance,
                    SOLVES_PER_DEPTH * coupler->gmres.depth);
    if (schur)
        schur_count_iterations(schur, outcome.iterations);
    else
        update_fluid(coupler, false);
}

/* One iteration. Returns the largest change of a marker's velocity. */
static double iterate(Coupler *coupler) {
    Structure *structure = coupler->structure;
    if (structure->dofs > 0) {
        surface_load(&coupler->surface, coupler->force, coupler->load);
        structure_linearise(structure, coupler->load, coupler->free_change);
    }
    solve(coupler);
    respond(coupler, coupler->step);
    double largest = 0;
    for (size_t m = 0; m < structure->markers; m++) {
        const Vec change = vec_add(coupler->free_change[m], coupler->change[m]);
        coupler->force[m] = vec_add(coupler->force[m], coupler->step[m]);
        /* The solve has made the slip zero, which tells what B gave without another product. */
        coupler->gain[m] = vec_add(coupler->gain[m], vec_sub(change, slip_at(coupler, m)));
        largest = vec_dot(change, change) <= largest ? largest : vec_dot(change, change);
    }
    if (structure->dofs > 0)
        structure_correct(structure);
    return sqrt(largest);
}

/* Sets `slip`, which is NaN if any is, and returns the marker that has it. */
static size_t measure_slip(Coupler *coupler) {
    size_t worst = 0;
    double largest = 0;
    find_flow(coupler, coupler->flow);
    for (size_t m = 0; m < coupler->structure->markers && !isnan(largest); m++) {
        const Vec slip = slip_at(coupler, m);
        if (!(vec_dot(slip, slip) <= largest)) {
            largest = vec_dot(slip, slip);
            worst = m;
        }
    }
    coupler->slip = sqrt(largest);
    return worst;
}

static void linearise_fluid(Coupler *coupler) {
    surface_weigh(&coupler->surface);
    if (has_matrix(coupler))
        schur_assemble(&coupler->schur);
    if (forces_first(coupler))
        moving_force_assemble(&coupler->moving_force);
}

static Status explain_failure(const Coupler *coupler, size_t worst, Error *error) {
    const Structure *structure = coupler->structure;
    const Body *body = structure->bodies;
    while (worst < body->first_marker || worst >= body->first_marker + body->outline.count)
        body++;
    return FAILURE(error,
                   "the coupling did not converge in %zu iterations; the slip is %.3g on '%s' at "
                   "(%.4g, %.4g). Lower time.step, or raise solver.max_iterations or "
                   "grid.marker_spacing",
                   coupler->iterations, coupler->slip, body->spec->name,
                   structure->position[worst].x, structure->position[worst].y);
}

/* Nair and Goza's method accepts the slip that its dropped entries leave, and Cai and Ouahsine's
 * that which the projection does. */
static double slip_accepted(const Coupler *coupler) {
    if (forces_first(coupler))
        return INFINITY;
    return coupler->speed * (coupler->surface.subdomain ? 1 : coupler->spec->tolerance);
}

static Status converge(Coupler *coupler, Vec offset, Error *error) {
    const double tolerance = coupler->spec->tolerance * coupler->speed;
    const double cell_speed = coupler->fluid->grid.spacing / coupler->structure->spec->time.step;
    double moved = 0; /* in cells, since the fluid was last solved */
    linearise_fluid(coupler);
    for (coupler->iterations = 1;; coupler->iterations++) {
        find_flow(coupler, coupler->flow);
        const double correction = iterate(coupler);
        TRY(surface_place(&coupler->surface, offset, error));
        moved += correction / cell_speed;
        const bool settled = correction <= CORRECTION_PER_TOLERANCE * tolerance;
        const bool last = coupler->iterations >= (size_t)coupler->spec->max_iterations;
        if (!settled && !last && moved < 0.25)
            continue;
        push_force(coupler);
        update_fluid(coupler, settled || !forces_first(coupler));
        const size_t worst = measure_slip(coupler);
        if (settled && coupler->slip <= slip_accepted(coupler))
            return STATUS_OK;
        if (last || isnan(coupler->slip))
            return explain_failure(coupler, worst, error);
        linearise_fluid(coupler);
        moved = 0;
    }
}

static Status step(Coupler *coupler, const StepFrame *frame, Error *error) {
    Fluid *fluid = coupler->fluid;
    const size_t n = coupler->structure->markers;
    structure_predict(coupler->structure, frame->time, frame->number > 3);
    TRY(surface_place(&coupler->surface, frame->offset, error));
    /* The impulse of the first step is no guess for the second. Nair and Goza, and Cai and
     * Ouahsine, solve for the whole force, not for its change. */
    if (frame->number == 2 || coupler->surface.subdomain || forces_first(coupler))
        memset(coupler->force, 0, n * sizeof(Vec));
    fluid->ops->push(fluid, coupler->surface.stencils, coupler->force, n, 1);
    note_pushed(coupler);
    const double since = machine_seconds();
    fluid->ops->predict(fluid, frame->drift, frame->number == 1);
    charge(coupler, PHASE_PREDICT, since);
    update_fluid(coupler, n == 0);
    return n > 0 ? converge(coupler, frame->offset, error) : STATUS_OK;
}

Status coupler_step(Coupler *coupler, const StepFrame *frame, Error *error) {
    /* The products here are too small for BLAS's threads; the fluid asks for its own. */
    const double since = machine_seconds();
    const int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    const Status status = step(coupler, frame, error);
    omp_set_num_threads(threads);
    coupler->seconds[PHASE_COUPLING] += machine_seconds() - since;
    return status;
}

void coupler_list_state(Coupler *coupler, StateList *list) {
    state_list_add(list, coupler->force, coupler->structure->markers * sizeof(Vec),
                   "coupling/force");
    if (has_matrix(coupler))
        schur_list_state(&coupler->schur, list);
}

Status coupler_restored(Coupler *coupler, Vec offset, Error *error) {
    schur_restored(&coupler->schur);
    return surface_place(&coupler->surface, offset, error);
}
