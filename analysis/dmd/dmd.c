#include "analysis/dmd/steps.h"

#include <math.h>

static const double SIGMAS_FOR_95_PERCENT = 1.96;
/* A fit is poor if it misses this much of the fluctuation beyond what its rank must miss. */
static const double POOR_EXCESS = 0.02, POOR_RATIO = 2, POOR_ANYHOW = 0.5;
/* A mode with this many times the data's energy must be cancelled by others. */
static const double CANCELLING = 5;
static const double LEVEL_CHANGE = 2;

const char *dmd_method_name(DmdMethod method) {
    static const char *const names[] = {"exact", "tls", "optimized"};
    return names[method];
}

Complex dmd_coefficient(const DmdMode *mode, double elapsed) {
    const Complex rate = mode->growth_rate + I * 2 * M_PI * mode->frequency;
    return (mode->paired ? 2 : 1) * cexp(mode->log_amplitude + rate * elapsed);
}

static Status check_times(const DmdProblem *problem, Notes *notes, Error *error) {
    const Cadence *cadence = &problem->cadence;
    if (!cadence->even && problem->request->method != DMD_OPTIMIZED)
        return BAD_INPUT(error,
                         "the times are uneven: the usual step is %g, but not the one that ends at "
                         "t = %g. Use --method optimized, which takes uneven times, or a window "
                         "of even ones",
                         cadence->step, cadence->odd_time);
    if (cadence->missing > 0)
        notes_add(notes,
                  "%zu frame%s missing from the even times, first before t = %g. No step is taken "
                  "across a gap",
                  cadence->missing, cadence->missing == 1 ? " is" : "s are", cadence->odd_time);
    return STATUS_OK;
}

/* The energy of some snapshots about their own mean. */
static Status variance_of(Matrix snapshots, double *variance, Error *error) {
    SCOPED_POOL(scratch);
    Matrix mean, difference;
    TRY(matrix_new(snapshots.rows, 1, snapshots.is_complex, &scratch, &mean, error));
    TRY(matrix_new(snapshots.rows, 1, snapshots.is_complex, &scratch, &difference, error));
    for (size_t j = 0; j < snapshots.columns; j++)
        matrix_add(1 / (double)snapshots.columns, matrix_column(snapshots, j), mean);
    *variance = 0;
    for (size_t j = 0; j < snapshots.columns; j++) {
        matrix_copy(mean, difference);
        matrix_add(-1, matrix_column(snapshots, j), difference);
        *variance += matrix_energy(difference);
    }
    return STATUS_OK;
}

static Status explain_poor_fit(const DmdProblem *problem, const Dmd *dmd, double least_error,
                               Notes *notes, Error *error) {
    const Matrix snapshots = problem->coordinates.values;
    const size_t third = snapshots.columns / 3;
    double early, late;
    TRY(variance_of(matrix_columns(snapshots, 0, third), &early, error));
    TRY(variance_of(matrix_columns(snapshots, snapshots.columns - third, third), &late, error));
    const bool changing = early > LEVEL_CHANGE * late || late > LEVEL_CHANGE * early;
    notes_add(notes,
              "warning: the fit is poor. It misses %.2g %% of the fluctuation, where the best "
              "basis of this rank misses %.2g %%. %s: move --from or --to. A standing wave, or "
              "more frequencies than independent values, needs delays: try --delays %zu. %s",
              100 * dmd->fluctuation_error, 100 * least_error,
              changing ? "The fluctuation changes in size, so the window seems to span a transient"
                       : "The window may span a transient",
              2 * problem->request->delays + 4,
              problem->request->method == DMD_OPTIMIZED
                  ? "Or raise --rank; broadband data suit ibfsi-spod"
                  : "Noisy data need --method optimized, and rich data a higher --rank");
    return STATUS_OK;
}

static void note_cancelling(const Dmd *dmd, Notes *notes) {
    size_t largest = 0;
    for (size_t k = 0; k < dmd->count; k++)
        if (dmd->modes[k].share > dmd->modes[largest].share)
            largest = k;
    if (dmd->modes[largest].share > CANCELLING)
        notes_add(notes,
                  "warning: mode %zu has %.2g times the data's energy, and other modes cancel it, "
                  "so its amplitude means little. The rank may be too high, or the window may "
                  "span a transient",
                  largest + 1, dmd->modes[largest].share);
}

static Status judge_fit(const DmdProblem *problem, const Operator *map, double misfit, Dmd *dmd,
                        Notes *notes, Error *error) {
    const Coordinates *coordinates = &problem->coordinates;
    const double floor = coordinates->floor;
    dmd->error = sqrt(misfit / coordinates->total);
    dmd->fluctuation_error = sqrt(misfit / coordinates->fluctuation);
    if (coordinates->fluctuation <= floor * floor)
        return STATUS_OK;
    if (pairs_start_blank(problem) && dmd->fluctuation_error > POOR_EXCESS)
        notes_add(notes, "the first snapshot is zero. If it is a blank frame and no part of the "
                         "motion, leave it out with --from");
    const double least = sqrt(map->left_out / coordinates->fluctuation);
    if (dmd->fluctuation_error > fmin(hypot(POOR_RATIO * least, POOR_EXCESS), POOR_ANYHOW))
        return explain_poor_fit(problem, dmd, least, notes, error);
    note_cancelling(dmd, notes);
    return STATUS_OK;
}

static void list_modes(const DmdProblem *problem, const Exponents *exponents,
                       const Amplitudes *amplitudes, const Complex *spread, Dmd *dmd) {
    for (size_t place = 0; place < dmd->count; place++) {
        const size_t k = amplitudes->order[place];
        const bool paired = exponents_paired(exponents, k);
        const double sigmas = place < DMD_LEADING ? SIGMAS_FOR_95_PERCENT : NAN;
        dmd->modes[place] = (DmdMode){
            .frequency = cimag(exponents->rate[k]) / (2 * M_PI),
            .growth_rate = creal(exponents->rate[k]),
            .log_amplitude = log(amplitudes->size[k]) + amplitudes->log_start[k],
            .residual = problem->request->method == DMD_OPTIMIZED ? amplitudes->doubt[k]
                                                                  : exponents->residual[k],
            .share = (paired ? 2 : 1) * pow(amplitudes->size[k], 2) / problem->coordinates.total,
            .frequency_margin = sigmas * cimag(spread[k]) / (2 * M_PI),
            .growth_margin = sigmas * creal(spread[k]),
            .paired = paired};
    }
    dmd_relate(dmd->modes, dmd->count, problem->cadence.elapsed[problem->cadence.count - 1]);
}

/* Everything but the shapes of the modes, which `mix` describes. The large matrices end here. */
static Status decompose(DmdProblem *problem, Pool *pool, Dmd *dmd, Matrix *mix, Notes *notes,
                        Error *error) {
    SCOPED_POOL(scratch);
    const DmdRequest *request = problem->request;
    const CoordinatesRequest reduction = {request->algorithm,
                                          rank_wanted(&request->rank, DMD_LARGEST_USUAL_RANK),
                                          request->keep_mean};
    Pairs pairs;
    Operator map;
    Exponents exponents;
    Amplitudes amplitudes;
    Matrix series = {0}, weights;
    TRY(coordinates_find(problem->data, &reduction, &scratch, &problem->coordinates, notes, error));
    TRY(pairs_create(problem, &scratch, &pairs, error));
    TRY(operator_fit(problem, &pairs, &scratch, &map, notes, error));
    TRY(exponents_of_operator(problem, &pairs, &map, &scratch, &exponents, error));
    if (request->method == DMD_OPTIMIZED)
        TRY(optimized_fit(problem, &pairs, &map, &scratch, &exponents, &series, notes, error));
    TRY(amplitudes_fit(problem, &exponents, &scratch, &amplitudes, error));
    *dmd = (Dmd){.algorithm = problem->coordinates.algorithm,
                 .rank = map.rank,
                 .count = amplitudes.count,
                 .modes = POOL_NEW(pool, DmdMode, amplitudes.count),
                 .split = POOL_NEW(pool, EnergySplit, amplitudes.count),
                 .step = problem->cadence.step};
    Complex *spread = POOL_NEW(pool, Complex, map.rank);
    TRY(pool_check(pool, error));
    TRY(bootstrap_spread(problem, &pairs, &map, series, &exponents, spread, error));
    list_modes(problem, &exponents, &amplitudes, spread, dmd);
    TRY(judge_fit(problem, &map, amplitudes.misfit, dmd, notes, error));
    TRY(matrix_pick(exponents.weights, amplitudes.order, dmd->count, &scratch, &weights, error));
    return coordinates_mix(&problem->coordinates, weights, pool, mix, error);
}

Status dmd_compute(const Snapshots *data, const DmdRequest *request, ModeSink *sink, Pool *pool,
                   Dmd *dmd, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    DmdProblem problem = {.data = data, .request = request};
    Matrix mix, finish;
    RawModes raw;
    TRY(cadence_read(data->time, data->count, &scratch, &problem.cadence, error));
    TRY(check_times(&problem, notes, error));
    TRY(decompose(&problem, pool, dmd, &mix, notes, error));
    TRY(sink->open(sink, dmd->count, true, error));
    TRY(modes_measure(data, mix, &scratch, &raw, error));
    TRY(modes_unit_scales(&raw, &scratch, &finish, error));
    for (size_t k = 0; k < dmd->count; k++) {
        /* Coordinates that hold only the leading directions make a mode a little too short. */
        if (*matrix_at(finish, k, k) > 0)
            dmd->modes[k].log_amplitude -= log(*matrix_at(finish, k, k));
        dmd->modes[k].amplitude = exp(dmd->modes[k].log_amplitude);
    }
    return modes_deliver(&raw, finish, 0, sink, dmd->split, error);
}
