#include "analysis/stability/newton.h"

#include <cblas.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Factoring costs about as much as 20 solves. */
enum { KRYLOV_DEPTH = 14, STALE_AFTER = 9 };
static const double LOOSEST = 3e-2, FINAL_TOLERANCE = 1e-10, PARAMETER_STEP = 1e-6;
/* Corrections below this that no longer shrink are rounding errors. */
static const double ROUNDING = 1e-6;
/* The equations are far from linear once a marker has moved by more than this many cells. */
static const double MOST_CELLS = 1;

void effort_tell(const Effort *effort, const char *format, ...) {
    char text[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (effort->watch)
        effort->watch(effort->watcher, text);
}

Status newton_init(Newton *newton, const System *system, Effort *effort, Error *error) {
    *newton = (Newton){.effort = effort, .size = system->size};
    double **arrays[] = {&newton->residual,  &newton->slope,     &newton->response,
                         &newton->rhs,       &newton->scaled,    &newton->step,
                         &newton->last_step, &newton->last_point};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        *arrays[k] = POOL_NEW(&newton->pool, double, system->size + 1);
    return gmres_init(&newton->gmres, &newton->pool, system->size + 1, KRYLOV_DEPTH, error);
}

void newton_forget(Newton *newton) {
    factors_destroy(newton->factors);
    newton->factors = NULL;
}

void newton_release(Newton *newton) {
    newton_forget(newton);
    sparse_release(&newton->jacobian);
    sparse_release(&newton->inertia);
    pool_release(&newton->pool);
}

Status family_tune(Family *family, double p, Error *error) {
    return family->tune ? family->tune(family, p, error) : STATUS_OK;
}

/* The bodies' unknowns come last in the order, so it holds wherever they move. */
Status newton_linearise(Newton *newton, Family *family, const double *point, Error *error) {
    TRY(family_tune(family, point[newton->size], error));
    TRY(system_evaluate(family->system, point, newton->residual, &newton->jacobian, error));
    if (newton->place)
        return STATUS_OK;
    int *place = POOL_NEW(&newton->pool, int, newton->size);
    TRY(pool_check(&newton->pool, error));
    TRY(sparse_order(&newton->jacobian, family->system->q, place, error));
    newton->place = place;
    return STATUS_OK;
}

/* Also finds dr/dp, if p is to change. Its error slows the iteration but does not move its end. */
static Status linearise(Newton *newton, Family *family, const double *point, bool with_slope,
                        Error *error) {
    if (with_slope) {
        TRY(family_tune(family, point[newton->size] + PARAMETER_STEP, error));
        TRY(system_evaluate(family->system, point, newton->slope, NULL, error));
    }
    TRY(newton_linearise(newton, family, point, error));
    for (size_t k = 0; with_slope && k < newton->size; k++)
        newton->slope[k] = (newton->slope[k] - newton->residual[k]) / PARAMETER_STEP;
    return STATUS_OK;
}

/* The matrix [J, dr/dp; normal]. GMRES sees it preconditioned from the left and weighted, so that
 * its residual is the error of the correction, however stiff some equations are. */
typedef struct {
    Newton *newton;
    const double *weight, *normal;
} Bordered;

static double dot(size_t count, const double *a, const double *b) {
    return cblas_ddot((int)count, a, 1, b, 1);
}

static void solve_once(Newton *newton, double *x) {
    factors_solve(newton->factors, x);
    newton->effort->solves++;
}

/* Block elimination, and then the weights. */
static void precondition(const Bordered *bordered, double *x) {
    Newton *newton = bordered->newton;
    const size_t n = newton->size;
    const double *normal = bordered->normal;
    solve_once(newton, x);
    if (normal) {
        x[n] = (x[n] - dot(n, normal, x)) / (normal[n] - dot(n, normal, newton->response));
        cblas_daxpy((int)n, -x[n], newton->response, 1, x, 1);
    }
    for (size_t k = 0; k < n; k++)
        x[k] *= bordered->weight[k];
}

static void unweigh(const Bordered *bordered, const double *in, double *out) {
    const size_t n = bordered->newton->size;
    for (size_t k = 0; k < n; k++)
        out[k] = in[k] / bordered->weight[k];
    out[n] = in[n];
}

static void apply(void *context, const double *in, double *out) {
    const Bordered *bordered = context;
    Newton *newton = bordered->newton;
    const size_t n = newton->size;
    unweigh(bordered, in, newton->step);
    for (size_t k = 0; k < n; k++)
        out[k] = bordered->normal ? in[n] * newton->slope[k] : 0;
    sparse_multiply(&newton->jacobian, 1, newton->step, out);
    out[n] = bordered->normal ? dot(n + 1, bordered->normal, newton->step) : in[n];
    precondition(bordered, out);
}

/* Leaves the weighted solution in `scaled`. A Newton correction is as exact as it is small, which
 * keeps the convergence quadratic. False if the factors are too old for it. */
static bool iterate(Bordered *bordered, bool is_tangent, bool fresh, double floor) {
    Newton *newton = bordered->newton;
    const size_t n = newton->size;
    if (bordered->normal) {
        memcpy(newton->response, newton->slope, n * sizeof(double));
        solve_once(newton, newton->response);
    }
    for (size_t k = 0; k < n; k++)
        newton->rhs[k] = is_tangent ? 0 : -newton->residual[k];
    newton->rhs[n] = is_tangent;
    precondition(bordered, newton->rhs);
    if (fresh) {
        memcpy(newton->scaled, newton->rhs, (n + 1) * sizeof(double));
        return true;
    }
    const double length = sqrt(dot(n + 1, newton->rhs, newton->rhs));
    const double tolerance =
        is_tangent ? 1e-3 * length : fmin(LOOSEST * length, fmax(length * length, floor));
    const GmresOutcome outcome = gmres_solve(&newton->gmres, apply, NULL, bordered, newton->rhs,
                                             newton->scaled, tolerance, KRYLOV_DEPTH);
    /* Factors from near a bifurcation inflate the right-hand side, and so the tolerance. */
    if (sqrt(dot(n + 1, newton->scaled, newton->scaled)) < length / 4)
        return false;
    if (outcome.iterations > STALE_AFTER && length > 1e-4)
        newton_forget(newton);
    return outcome.residual <= tolerance || outcome.residual <= 1e-3 * length;
}

/* Leaves the solution in `step`, and its weighted length in *length. */
static Status solve_linear(Bordered bordered, bool is_tangent, double floor, double *length,
                           Error *error) {
    Newton *newton = bordered.newton;
    if (!newton->factors || !iterate(&bordered, is_tangent, false, floor)) {
        const Pencil pencil = {
            .a = &newton->jacobian, .place = newton->place, .memory = newton->effort->memory};
        newton_forget(newton);
        TRY(factors_create(&pencil, &newton->factors, error));
        newton->effort->factorisations++;
        iterate(&bordered, is_tangent, true, floor);
    }
    unweigh(&bordered, newton->scaled, newton->step);
    *length = sqrt(dot(newton->size + 1, newton->scaled, newton->scaled));
    return isfinite(*length) ? STATUS_OK : FAILURE(error, "the Jacobian is singular");
}

static void take_step(const Newton *newton, System *system, double share, double *point) {
    memcpy(point, newton->last_point, (newton->size + 1) * sizeof *point);
    system_advance(system, point, share, newton->last_step);
    point[newton->size] += share * newton->last_step[newton->size];
}

/* A correction did harm if the next one is longer (Deuflhard's test of monotonicity). */
Status newton_solve(Newton *newton, Family *family, double *point, const NewtonAim *aim,
                    Error *error) {
    const size_t bytes = (newton->size + 1) * sizeof *point;
    double last = INFINITY, share = 1, length;
    size_t setbacks = 0;
    for (newton->iterations = 0; newton->iterations < aim->iterations;) {
        TRY(linearise(newton, family, point, aim->normal, error));
        System *system = family->system;
        const double misfit = system_misfit(system, newton->residual);
        newton->misfit[newton->iterations++] = misfit;
        TRY(solve_linear((Bordered){newton, system->weight, aim->normal}, false,
                         1e-3 * aim->tolerance, &length, error));
        const bool at_rounding = length < ROUNDING && length > last / 2;
        if (length > 1.5 * last && !at_rounding) {
            if (setbacks++ == aim->setbacks)
                return FAILURE(error, "Newton's corrections grow");
            take_step(newton, system, share /= 2, point);
            continue;
        }
        memcpy(newton->last_point, point, bytes);
        memcpy(newton->last_step, newton->step, bytes);
        share = fmin(1, MOST_CELLS * system->spacing / system_reach(system, newton->step));
        if (aim->timid && share < 1)
            return FAILURE(error, "the bodies are far from their place of rest");
        take_step(newton, system, share, point);
        /* A false tension in a beam makes a correction small, but shows in the residual. */
        if ((length <= aim->tolerance && misfit <= 100 * aim->tolerance) || at_rounding)
            return STATUS_OK;
        last = length;
    }
    return FAILURE(error, "Newton's method did not converge in %zu iterations", aim->iterations);
}

Status newton_polish(Newton *newton, Family *family, double *point, Error *error) {
    const NewtonAim aim = {.tolerance = FINAL_TOLERANCE, .iterations = 20, .setbacks = 3};
    TRY(newton_solve(newton, family, point, &aim, error));
    TRY(newton_linearise(newton, family, point, error));
    newton->misfit[newton->iterations] = system_misfit(family->system, newton->residual);
    return STATUS_OK;
}

Status newton_tangent(Newton *newton, Family *family, const double *point, const double *normal,
                      double *tangent, Error *error) {
    double length;
    TRY(linearise(newton, family, point, true, error));
    TRY(solve_linear((Bordered){newton, family->system->weight, normal}, true, 0, &length, error));
    memcpy(tangent, newton->step, (newton->size + 1) * sizeof *tangent);
    return STATUS_OK;
}
