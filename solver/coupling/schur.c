#include "solver/coupling/schur.h"

#include <omp.h>
#include <string.h>

#include "core/machine.h"
#include "solver/order.h"

/* A wide kernel or a closed body leaves forces that the fluid barely feels. This share of the
 * diagonal, added in the factors alone, keeps them from blowing up there. */
static const double SAFETY = 1e-7;

enum { ITERATIONS_WHEN_FRESH = 2 };

static double *wasted(const Schur *schur) {
    return schur->saved + schur->moving;
}

/* The time from an order to its end counts as shared. */
static void send_order(Schur *schur, DealtOrder order) {
    const SolverOrder letter = {.number = schur->surface->fluid->number, .coupling = order};
    schur->since = machine_seconds();
    if (schur->is_shared)
        ranks_order(&letter, sizeof letter);
}

static void end_order(Schur *schur) {
    schur->work.shared_seconds += machine_seconds() - schur->since;
}

static void assemble(Schur *schur, Span markers) {
    if (markers.count == 0)
        return;
    send_order(schur, (DealtOrder){DEALT_ASSEMBLE, .span = markers});
    dealt_assemble(&schur->dealt, markers, schur->surface->stencils);
    end_order(schur);
}

static bool invert_still(const Schur *schur, double safety, double *matrix) {
    const size_t still = schur->still;
    for (size_t m = 0; m < still / 2; m++) {
        double *x = matrix + 2 * m * still, *y = x + still;
        surface_mobility(schur->surface, m, (Vec *)x, (Vec *)y);
        x[2 * m] += schur->surface->give[m] + safety;
        y[2 * m + 1] += schur->surface->give[m] + safety;
    }
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', (int)still, matrix, (int)still) == 0 &&
           LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', (int)still, matrix, (int)still) == 0;
}

/* Far from the markers B is only a good estimate, so more safety is tried if it is not definite. */
static Status factor_still(Schur *schur, Error *error) {
    SCOPED_POOL(scratch);
    double *matrix = POOL_NEW(&scratch, double, schur->still * schur->still);
    TRY(pool_check(&scratch, error));
    for (int attempt = 0; attempt < 6; attempt++)
        if (invert_still(schur, SAFETY * pow(10, attempt) * schur->surface->self_mobility,
                         matrix)) {
            send_order(schur, (DealtOrder){.task = DEALT_TAKE_INVERSE});
            dealt_take_inverse(&schur->dealt, matrix);
            return STATUS_OK;
        }
    return FAILURE(error, "the fixed bodies' coupling matrix is singular. Raise "
                          "grid.marker_spacing, or lower solver.drop_tolerance");
}

/* U^-1, and beside it first the square that it is found in, then B, the border and the factors. */
size_t schur_bytes(size_t markers, size_t still_markers) {
    const size_t inverse = still_markers * still_markers;
    return 2 * sizeof(double) *
           (inverse + size_max(2 * inverse, markers * (3 * markers - 2 * still_markers)));
}

/* That square, or the factors. */
size_t schur_unshared_bytes(size_t markers, size_t still_markers) {
    const size_t rows = 2 * size_max(still_markers, markers - still_markers);
    return rows * rows * sizeof(double);
}

Status schur_init(Schur *schur, Pool *pool, const Surface *surface, Error *error) {
    const Structure *structure = surface->structure;
    const DealtPlan plan = {.markers = structure->markers,
                            .still = structure->still_markers,
                            .is_shared = surface->fluid->ops == &SPLIT_FLUID &&
                                         structure->markers >= DEALT_MARKERS_LEAST,
                            .delta = structure->spec->grid.delta,
                            .has_subdomain = surface->subdomain != NULL,
                            .drop_tolerance = structure->spec->solver.drop_tolerance};
    const size_t still = 2 * plan.still, moving = 2 * plan.markers - still;
    *schur = (Schur){.surface = surface,
                     .still = still,
                     .moving = moving,
                     .is_shared = plan.is_shared,
                     .factors = POOL_NEW(pool, double, moving *moving),
                     .saved = POOL_NEW(pool, double, moving + 2),
                     .pivots = POOL_NEW(pool, lapack_int, moving),
                     .unit = POOL_NEW(pool, double, still + moving),
                     .column = POOL_NEW(pool, double, still + moving)};
    TRY(pool_check(pool, error));
    send_order(schur, (DealtOrder){DEALT_INIT, .plan = plan});
    TRY(dealt_init(&schur->dealt, pool, surface->fluid, &plan, surface->subdomain, error));
    if (still > 0)
        TRY(factor_still(schur, error)); /* its scratch is gone before B takes any memory */
    assemble(schur, (Span){0, plan.still});
    return STATUS_OK;
}

void schur_assemble(Schur *schur) {
    assemble(schur, (Span){schur->still / 2, schur->moving / 2});
}

void schur_multiply(Schur *schur, const double *in, double *out) {
    send_order(schur, (DealtOrder){.task = DEALT_MULTIPLY});
    memcpy(out, dealt_multiply(&schur->dealt, in), (schur->still + schur->moving) * sizeof *out);
    end_order(schur);
    schur->work.products++;
}

/* Adds a batch of the columns of B - W^T W to the factors, and their mirror image. */
static void add_batch(Schur *schur, Span batch) {
    send_order(schur, (DealtOrder){DEALT_FIND_BORDER, .span = batch});
    const double *column = dealt_find_border(&schur->dealt, batch);
    end_order(schur);
    const size_t end = 2 * span_end(batch), moving = schur->moving;
    for (size_t j = 2 * batch.first; j < end; j++, column += end) {
        for (size_t i = 0; i < j; i++) {
            schur->factors[j * moving + i] += column[i];
            schur->factors[i * moving + j] += column[i];
        }
        schur->factors[j * moving + j] += column[j];
    }
}

void schur_refresh(Schur *schur, LinearMap *rest, void *context, int threads) {
    const size_t still = schur->still, moving = schur->moving;
    for (size_t j = 0; j < moving; j++) {
        schur->unit[still + j] = 1;
        rest(context, schur->unit, schur->column);
        schur->unit[still + j] = 0;
        schur->column[still + j] += SAFETY * schur->surface->self_mobility;
        memcpy(schur->factors + j * moving, schur->column + still, moving * sizeof(double));
    }
    omp_set_num_threads(pow((double)(still + moving), 2) * (double)moving > 2e8 ? threads : 1);
    for (size_t first = 0; first < moving / 2; first += DEALT_BATCH)
        add_batch(schur, (Span){first, size_min(DEALT_BATCH, moving / 2 - first)});
    /* An exactly zero pivot shows as a solve that does not converge. */
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, (int)moving, (int)moving, schur->factors, (int)moving,
                        schur->pivots);
    omp_set_num_threads(1);
    for (size_t k = 0; k < moving; k++)
        schur->saved[k] = schur->pivots[k];
    wasted(schur)[0] = 0;
    wasted(schur)[1] = 1;
    schur->work.refreshes++;
}

/* A refresh costs about as much as this many iterations, most of it in finding the compliance. */
bool schur_is_stale(const Schur *schur) {
    return schur->moving > 0 &&
           (wasted(schur)[1] == 0 || *wasted(schur) > 4 + (double)schur->moving / 3);
}

void schur_count_iterations(Schur *schur, size_t iterations) {
    if (iterations > ITERATIONS_WHEN_FRESH)
        *wasted(schur) += (double)(iterations - ITERATIONS_WHEN_FRESH);
}

void schur_precondition(Schur *schur, const double *in, double *out) {
    const size_t still = schur->still, moving = schur->moving;
    memcpy(out + still, in + still, moving * sizeof *out);
    if (still > 0) {
        send_order(schur, (DealtOrder){.task = DEALT_PRECONDITION});
        const double *known = dealt_forward(&schur->dealt, in);
        end_order(schur);
        for (size_t k = 0; k < moving; k++)
            out[still + k] -= known[k];
    }
    if (moving > 0)
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', (int)moving, 1, schur->factors, (int)moving,
                            schur->pivots, out + still, (int)moving);
    if (still > 0) {
        schur->since = machine_seconds();
        memcpy(out, dealt_backward(&schur->dealt, out + still), still * sizeof *out);
        end_order(schur);
    }
}

static void move_border(const StateArray *array, Span piece, double *values, bool restore) {
    Schur *schur = array->owner;
    send_order(schur, (DealtOrder){restore ? DEALT_RESTORE : DEALT_SAVE, .span = piece});
    dealt_move_border(&schur->dealt, piece, values, restore);
}

void schur_list_state(Schur *schur, StateList *list) {
    const size_t bytes = schur->moving * sizeof(double), first = list->count;
    state_list_add(list, NULL, schur->still * bytes, "coupling/border");
    state_list_spread(list, first, move_border, schur);
    state_list_add(list, schur->factors, schur->moving * bytes, "coupling/factors");
    state_list_add(list, schur->saved, bytes + 2 * sizeof(double), "coupling/pivots");
}

void schur_restored(Schur *schur) {
    for (size_t k = 0; k < schur->moving; k++)
        schur->pivots[k] = (lapack_int)fmin(fmax(schur->saved[k], 1), (double)schur->moving);
}
