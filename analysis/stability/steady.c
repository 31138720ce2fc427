/* The ways to a steady state. On the coarsest grid that resolves the case, the bodies are held
 * while the Reynolds number rises, and then take their load by degrees. Each finer grid starts
 * from the one before. */
#include "analysis/stability/steady.h"

#include <string.h>

#include "analysis/stability/path.h"
#include "analysis/stability/relax.h"

/* A grid with fewer unknowns is solved directly. A coarser one needs this many markers on the
 * smallest body, and at most this cell Reynolds number. */
enum { UNKNOWNS_TO_COARSEN = 40000, LEAST_MARKERS = 8, LEAST_LEVELS = 4 };
static const double MOST_CELL_REYNOLDS = 10;
/* Up to this Reynolds number, Newton's method converges from a uniform stream. */
static const double EASY_REYNOLDS = 30;
/* Further than this from rest, bodies get there sooner by time steps than by continuation. */
static const double NEAR_CELLS = 2.5;
static const double NO_DEFLECTION = 0.03; /* in cells, on average; the grid alone can give less */
/* The push ripples as markers cross cells, so it counts for little in the length of a path. */
static const double PUSH_SCALE = 20;

static const NewtonAim FROM_AFAR = {.tolerance = 2e-3, .iterations = 16, .setbacks = 3};

/* p is the logarithm of the Reynolds number over the case's. */
static Status tune_viscosity(Family *family, double p, Error *error) {
    (void)error;
    family->system->knobs.viscosity = family->system->structure->spec->flow.viscosity * exp(-p);
    return STATUS_OK;
}

static Status tune_load(Family *family, double p, Error *error) {
    (void)error;
    family->system->knobs.load = p;
    return STATUS_OK;
}

static Status tune_push(Family *family, double p, Error *error) {
    (void)error;
    family->system->knobs.push = PUSH_SCALE * p;
    return STATUS_OK;
}

static Status raise_reynolds(Steady *steady, Error *error) {
    SCOPED_POOL(scratch);
    Family by_viscosity = {steady->system, tune_viscosity, NULL};
    Path path;
    TRY(newton_solve(&steady->newton, &by_viscosity, steady->y, &FROM_AFAR, error));
    if (steady->y[steady->system->size] == 0)
        return STATUS_OK;
    TRY(path_init(&path, &scratch, &steady->newton, &by_viscosity, steady->y, error));
    TRY(path_head(&path, 1, error));
    return path_follow(&path, 0, error);
}

/* Whether the bodies lie across the stream from where they are drawn. */
static bool is_deflected(const Steady *steady) {
    const System *system = steady->system;
    double *pattern = steady->newton.rhs, work = 0;
    system_push_pattern(system, pattern);
    for (size_t dof = 0; dof < system->structure->dofs; dof++)
        work += pattern[dof] * steady->y[system->q + dof];
    return fabs(work) >
           NO_DEFLECTION * steady->spec.grid.spacing * system->length * pow(system->speed, 2);
}

/* Makes path->normal measure the motion along the push, times `sign`. */
static Status watch_push(Path *path, double sign, Error *error) {
    System *system = path->family->system;
    TRY(system_place(system, path->point, error));
    memset(path->normal, 0, (system->size + 1) * sizeof(double));
    system_push_pattern(system, path->normal + system->q);
    for (size_t k = system->q; k < system->w; k++)
        path->normal[k] *= sign;
    return STATUS_OK;
}

/* From a guess of the whole state: a push holds the bodies' deflection while the flow settles, and
 * then lets them go by degrees. Fails if they would go further than `most_cells`. */
static Status hold_and_let_go(Steady *steady, double most_cells, Error *error) {
    SCOPED_POOL(scratch);
    System *system = steady->system;
    Family by_push = {system, tune_push, NULL};
    Path path;
    double *push = steady->y + system->size;
    *push = 0;
    TRY(path_init(&path, &scratch, &steady->newton, &by_push, steady->y, error));
    TRY(watch_push(&path, 1, error));
    NewtonAim aim = FROM_AFAR;
    aim.normal = is_deflected(steady) ? path.normal : NULL;
    TRY(newton_solve(&steady->newton, &by_push, steady->y, &aim, error));
    if (*push == 0)
        return STATUS_OK;
    TRY(watch_push(&path, -*push, error));
    TRY(path_head_by_normal(&path, error));
    const double reach =
        system_reach(system, path.tangent) * fabs(*push / path.tangent[system->size]);
    if (reach > most_cells * steady->spec.grid.spacing)
        return FAILURE(error, "the bodies are far from their place of rest");
    return path_follow(&path, 0, error);
}

static Status settle(Steady *steady, Error *error) {
    newton_forget(&steady->newton);
    TRY(relax(steady->system, steady->y, error));
    return hold_and_let_go(steady, INFINITY, error);
}

/* Whether this change of the state, or the state itself, moves a marker by a good part of a cell.
 */
static bool is_far(const Steady *steady, const double *change) {
    return system_reach(steady->system, change) > steady->spec.grid.spacing / 2;
}

/* From bodies that are held. */
static Status release(Steady *steady, Error *error) {
    SCOPED_POOL(scratch);
    System *system = steady->system;
    Family by_load = {system, tune_load, NULL};
    Path path;
    const double *held = pool_copy(&scratch, steady->y, system->size + 1, sizeof(double));
    TRY(path_init(&path, &scratch, &steady->newton, &by_load, steady->y, error));
    TRY(path_head(&path, 1, error));
    for (size_t k = system->q; k < system->w; k++)
        path.trial[k] = path.tangent[k] / path.tangent[system->size];
    if (is_far(steady, path.trial)) {
        system->knobs.load = 1;
        const Status status = settle(steady, error);
        if (status != STATUS_FAILED)
            return status;
        memcpy(steady->y, held, (system->size + 1) * sizeof(double));
        system->knobs.push = 0;
    }
    const Status status = path_follow(&path, 1, error);
    if (status == STATUS_FAILED)
        error_prefix(error, "with %.3g %% of the load on the bodies, ",
                     100 * steady->y[system->size]);
    return status;
}

static Status start_from_rest(Steady *steady, Error *error) {
    System *system = steady->system;
    double *y = steady->y, *p = y + system->size;
    const double reynolds = system->speed * system->length / steady->spec.flow.viscosity;
    memset(y, 0, system->size * sizeof *y);
    system->knobs = (Knobs){0};
    *p = fmin(0, log(EASY_REYNOLDS / reynolds));
    Status status = raise_reynolds(steady, error);
    if (status == STATUS_FAILED)
        error_prefix(error, "at a Reynolds number of %.4g, on the way to %.4g, ",
                     reynolds * exp(*p), reynolds);
    if (status == STATUS_OK && system->structure->dofs > 0)
        status = release(steady, error);
    system->knobs.load = 1;
    *p = 0;
    return status;
}

/* Bodies that diverge need a pull to hold them aside. They are let go from there; failing that,
 * they are moved on until the pull is zero again. */
static Status deflect(Steady *steady, Error *error) {
    SCOPED_POOL(scratch);
    System *system = steady->system;
    Family by_push = {system, tune_push, NULL};
    Path path;
    const double *straight = pool_copy(&scratch, steady->y, system->size + 1, sizeof(double));
    TRY(path_init(&path, &scratch, &steady->newton, &by_push, steady->y, error));
    TRY(watch_push(&path, 1, error));
    TRY(path_head_by_normal(&path, error));
    if (path.tangent[system->size] > 0)
        return STATUS_OK;
    system_advance(system, steady->y,
                   steady->spec.grid.spacing / system_reach(system, path.tangent), path.tangent);
    const Status status = settle(steady, error);
    if (status == STATUS_BAD_INPUT || (status == STATUS_OK && is_deflected(steady)))
        return status;
    memcpy(steady->y, straight, (system->size + 1) * sizeof(double));
    path.step = 0.01;
    TRY(path_step(&path, NULL, 0, error));
    return path_follow(&path, 0, error);
}

/* From the state of a run, or of another grid. Newton's method comes first, since it is faster
 * from nearby and also finds a state that diverges. */
static Status start_from_other(Steady *steady, Simulation *other, Notes *notes, Error *error) {
    TRY(system_adopt(steady->system, other, steady->y, notes, error));
    const Status status = hold_and_let_go(steady, NEAR_CELLS, error);
    if (status != STATUS_FAILED)
        return status;
    TRY(system_adopt(steady->system, other, steady->y, NULL, error));
    return settle(steady, error);
}

/* The outermost level is dropped where enough remain, since its cells would be too wide. */
static bool coarsen(const Steady *steady, Case *coarse) {
    const System *system = steady->system;
    *coarse = steady->spec;
    GridSpec *grid = &coarse->grid;
    const double h = grid->spacing *= 2;
    grid->x = (Range){grid->x.low - 3 * h, grid->x.high + 3 * h};
    grid->y = (Range){grid->y.low - 3 * h, grid->y.high + 3 * h};
    if (system->structure->dofs > 0 && grid->delta == DELTA_ROMA)
        grid->delta = DELTA_ROMA_SMOOTH;
    grid->levels -= grid->levels > LEAST_LEVELS;
    coarse->output = (OutputSpec){0};
    Plan plan;
    Error ignored;
    return system->size > UNKNOWNS_TO_COARSEN &&
           system->speed * h / coarse->flow.viscosity <= MOST_CELL_REYNOLDS &&
           system->least_length >= LEAST_MARKERS * grid->marker_spacing * h &&
           simulation_plan(coarse, &plan, NULL, &ignored) == STATUS_OK;
}

static Status create(const Case *spec, Effort *effort, Steady **steady, Error *error) {
    Pool pool = {0};
    Steady *fresh = *steady = POOL_NEW(&pool, Steady, 1);
    TRY(pool_check(&pool, error));
    *fresh = (Steady){.pool = pool, .spec = *spec};
    TRY(system_check_size(spec, effort->memory, error));
    TRY(system_create(&fresh->spec, &fresh->system, error));
    TRY(newton_init(&fresh->newton, fresh->system, effort, error));
    fresh->y = POOL_NEW(&fresh->pool, double, fresh->system->size + 1);
    return pool_check(&fresh->pool, error);
}

static void drop_coarser(Steady *steady) {
    steady_destroy(steady->coarser);
    steady->coarser = NULL;
}

/* Solves one grid, from steady->coarser if there is one. */
static Status solve_grid(Steady *steady, bool deformed, Error *error) {
    Status status = STATUS_FAILED;
    effort_tell(steady->newton.effort, "equilibrium at a spacing of %g", steady->spec.grid.spacing);
    if (steady->coarser) {
        newton_forget(&steady->coarser->newton);
        TRY(system_store(steady->coarser->system, steady->coarser->y, error));
        status = start_from_other(steady, steady->coarser->system->simulation, NULL, error);
    }
    if (status == STATUS_FAILED) {
        drop_coarser(steady);
        status = start_from_rest(steady, error);
    }
    TRY(status);
    if (deformed && !(steady->coarser && is_deflected(steady)))
        TRY(deflect(steady, error));
    if (steady->coarser && is_deflected(steady) != is_deflected(steady->coarser))
        drop_coarser(steady);
    return STATUS_OK;
}

/* A coarse grid that fails is left out. */
static Status start_from_case(Steady *steady, bool deformed, Error *error) {
    Steady *grids[LEVELS_MAX] = {steady};
    size_t last = 0;
    for (Case coarse; last + 1 < LEVELS_MAX && coarsen(grids[last], &coarse); last++) {
        TRY(create(&coarse, steady->newton.effort, &grids[last]->coarser, error));
        grids[last + 1] = grids[last]->coarser;
    }
    for (; last > 0; last--) {
        const Status status = solve_grid(grids[last], deformed, error);
        if (status == STATUS_BAD_INPUT)
            return status;
        if (status == STATUS_FAILED)
            drop_coarser(grids[last - 1]);
    }
    return solve_grid(steady, deformed, error);
}

static Status find(Steady *steady, const SteadyRequest *request, Notes *notes, Error *error) {
    if (request->deformed && steady->system->structure->dofs == 0)
        return BAD_INPUT(error, "all bodies are fixed, so there is no deformed branch. Leave out "
                                "--branch");
    Status status = STATUS_FAILED;
    if (request->start) {
        effort_tell(request->effort, "equilibrium from the archive's state");
        status = start_from_other(steady, request->start, notes, error);
        if (status == STATUS_OK && request->deformed && !is_deflected(steady))
            status = deflect(steady, error);
        if (status == STATUS_FAILED)
            notes_add(notes,
                      "from the archive's state, %s; so the search began from the case alone",
                      error->message);
    }
    if (status == STATUS_FAILED)
        status = start_from_case(steady, request->deformed, error);
    if (status == STATUS_OK)
        status =
            newton_polish(&steady->newton, &(Family){.system = steady->system}, steady->y, error);
    if (status == STATUS_FAILED)
        return FAILURE(
            error,
            "found no steady state: %s. Try a finer grid or grid.delta = roma-smooth, "
            "come from an easier case with --vary, or start from a run with --start-from",
            error->message);
    TRY(status);
    if (request->deformed && !is_deflected(steady))
        return FAILURE(error, "found no deformed equilibrium, since the undeformed one does not "
                              "diverge. Lower the stiffness, or find where it does with --vary");
    Vec where;
    const Body *other,
        *body = structure_find_contact(steady->system->structure, false, &other, &where);
    if (body)
        return FAILURE(
            error,
            "in the steady state '%s' and '%s' meet near (%.4g, %.4g), and contact is not "
            "modelled. Set them further apart",
            other->spec->name, body->spec->name, where.x, where.y);
    return STATUS_OK;
}

Status steady_find(const Case *spec, const SteadyRequest *request, Steady **steady, Notes *notes,
                   Error *error) {
    Steady *fresh = NULL;
    Status status = create(spec, request->effort, &fresh, error);
    if (status == STATUS_OK)
        status = find(fresh, request, notes, error);
    if (status == STATUS_OK)
        *steady = fresh;
    else
        steady_destroy(fresh);
    return status;
}

void steady_destroy(Steady *steady) {
    while (steady) {
        Steady *coarser = steady->coarser;
        newton_release(&steady->newton);
        system_destroy(steady->system);
        pool_release(&steady->pool);
        steady = coarser;
    }
}
