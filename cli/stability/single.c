/* One steady state: its modes, its result, its archive and its report. */
#include <stdio.h>
#include <string.h>

#include "analysis/stability/shape.h"
#include "cli/stability/study.h"
#include "io/archive/archive.h"
#include "plots/modes.h"
#include "plots/stability_figure.h"

static const double USUAL_AMPLITUDE = 1e-3, STRETCH_TO_NOTE = 0.005;

typedef struct {
    Study *study;
    System *system;
    const double *y;
    EigenSet set;
    size_t count;   /* of the modes that are reported: all that grow, at least */
    Complex smooth; /* the first mode's eigenvalue without the ripple, or NaN */
    double misfits[NEWTON_ITERATIONS_MAX + 1];
    size_t iterations;
} Single;

static Status store_shapes(Single *single, Error *error) {
    SCOPED_POOL(scratch);
    ResultWriter *writer = single->study->writer;
    const Span rows = {0, simulation_layout(single->system->simulation)->rows};
    Complex *snapshot = POOL_NEW(&scratch, Complex, rows.count);
    TRY(pool_check(&scratch, error));
    for (size_t k = 0; k < single->count; k++) {
        Eigenpair *mode = &single->set.modes[k];
        TRY(shape_normalise(single->system, single->y, mode, error));
        TRY(shape_snapshot(single->system, single->y, mode, snapshot, error));
        TRY(result_put_modes(writer, rows, (Span){k, 1}, (double *)snapshot, rows.count, error));
    }
    TRY(system_snapshot(single->system, single->y, (double *)snapshot, error));
    return result_put_base(writer, rows, (double *)snapshot, error);
}

static Status store_result(Single *single, Error *error) {
    static const char *const names[] = {"growth_rate", "frequency", "residual"};
    Study *study = single->study;
    const ResultPlan plan = {.layout = simulation_layout(single->system->simulation),
                             .modes = single->count,
                             .is_complex = true,
                             .has_base = true};
    TRY(study_open_result(study, plan, error));
    TRY(store_shapes(single, error));
    double columns[3][EIGEN_MAX];
    for (size_t k = 0; k < single->count; k++) {
        columns[0][k] = creal(single->set.modes[k].value);
        columns[1][k] = mode_frequency(&single->set.modes[k]);
        columns[2][k] = single->set.modes[k].residual;
    }
    for (size_t k = 0; k < 3; k++)
        TRY(result_put_array(study->writer, names[k], 1, &single->count, false, columns[k], error));
    return study_close_result(study, error);
}

static Status add_snapshot(ArchiveWriter *writer, const Layout *layout, const double *snapshot,
                           Error *error) {
    for (const Part *part = layout->parts; part < layout->parts + layout->part_count; part++)
        TRY(archive_add_part(writer, part, snapshot + part->first, error));
    return archive_end_snapshot(writer, 0, error);
}

/* As a run leaves it before its first step. */
static Status store_archive(Single *single, const char *path, Error *error) {
    SCOPED_POOL(scratch);
    Call *call = single->study->call;
    Simulation *simulation = single->system->simulation;
    const size_t added = call_whole(call, "--add-mode", 0);
    if (added > single->count)
        return BAD_INPUT(error, "there is no mode %zu to add: %zu were found. Choose one of those",
                         added, single->count);
    ArchivePlan plan = {.command = call->line,
                        .layout = simulation_layout(simulation),
                        .double_precision = single->study->file.spec.output.double_precision,
                        .compression = single->study->file.spec.output.compression,
                        .expected_snapshots = 1,
                        .expected_steps = case_schedule(&single->study->file.spec).steps};
    plan.signals = simulation_signal_names(simulation, &plan.signal_count);
    plan.state = simulation_state(simulation, &plan.state_count);
    double *state = pool_copy(&scratch, single->y, single->system->size, sizeof *state);
    double *snapshot = POOL_NEW(&scratch, double, plan.layout->rows);
    TRY(case_write(&single->study->file, &scratch, &plan.case_text, error));
    TRY(pool_check(&scratch, error));
    if (added > 0)
        TRY(shape_add(single->system, single->y, &single->set.modes[added - 1],
                      call_number(call, "--amplitude", USUAL_AMPLITUDE), state, error));
    TRY(system_snapshot(single->system, state, snapshot, error));
    ArchiveWriter *writer;
    TRY(archive_create(path, &plan, call_has(call, "--force"), &writer, &call->notes, error));
    const Status status = add_snapshot(writer, plan.layout, snapshot, error);
    if (status == STATUS_OK)
        return archive_finish(writer, RUN_COMPLETE, error);
    Error later; /* the first failure is the one to report */
    archive_finish(writer, RUN_FAILED, &later);
    return status;
}

static void add_notes(const Single *single) {
    Call *call = single->study->call;
    const Structure *structure = single->system->structure;
    if (single->set.doubtful > 0)
        notes_add(&call->notes, "a mode that may grow did not converge, so the list may lack it. "
                                "Search with --frequency");
    const Complex first = single->set.modes[0].value, change = single->smooth - first;
    const bool is_same = fabs(creal(change)) <= 0.02 * fabs(creal(first)) &&
                         fabs(cimag(change)) <= 0.02 * fabs(cimag(first));
    if (study_has_ripple(single->study) && !is_same)
        notes_add(&call->notes, "markers that cross cells move mode 1 by over 2 %%. These "
                                "eigenvalues are what a run on this grid shows at first; for "
                                "values to quote, use --ripple remove");
    for (size_t k = 0; k < single->count; k++) {
        const Complex value = single->set.modes[k].value;
        if (shape_is_rough(single->system, single->set.modes[k].vector))
            notes_add(&call->notes,
                      "mode %zu zigzags on the coarse levels, so it may belong to the "
                      "grid. See if it stays when grid.spacing or grid.levels changes",
                      k + 1);
        if (creal(value) > 0 && cimag(value) == 0 && structure->dofs > 0 &&
            !call_has(call, "--branch"))
            notes_add(&call->notes, "this state diverges; --branch deformed finds where to");
    }
    for (const Body *body = structure->bodies; body < structure->bodies + structure->body_count;
         body++)
        if (body->stretch > STRETCH_TO_NOTE)
            notes_add(&call->notes,
                      "'%s' stretches by %.2g %%. If it should not, raise %s.axial_stiffness",
                      body->spec->name, 100 * body->stretch, body->spec->name);
}

static bool is_telling(const char *name, double value) {
    return study_shows_signal(name) && fabs(value) > 1e-9;
}

static void print_table(const Single *single) {
    const Study *study = single->study;
    size_t count;
    const char *const *names = simulation_signal_names(single->system->simulation, &count);
    const double *values = simulation_signals(single->system->simulation);
    printf("Steady state of %s, with a residual of %.2g\n", study->call->operands[0],
           single->misfits[single->iterations]);
    for (size_t k = 0; k < count; k++)
        if (is_telling(names[k], values[k]))
            printf("  %-24s %.6g\n", names[k], values[k]);
    printf("mode %14s %14s %10s\n", "growth rate", "frequency", "residual");
    for (size_t k = 0; k < single->count; k++) {
        const Eigenpair *mode = &single->set.modes[k];
        printf("%4zu %14.6g %14.6g %10.1e\n", k + 1, creal(mode->value), mode_frequency(mode),
               mode->residual);
    }
    if (!isnan(creal(single->smooth)))
        printf("%4d %14.6g %14.6g   without the ripple of markers that cross cells\n", 1,
               creal(single->smooth), cimag(single->smooth) / (2 * M_PI));
    printf("%s, ", eigen_unstable(&single->set) > 0 ? "Unstable" : "No mode grows");
    if (isnan(study->frequency))
        printf("in a scan of frequencies up to %.3g\n", single->set.highest);
    else
        printf("in a search near the frequency %g only\n", study->frequency);
    printf("Modes that decay may be missing from the list.\nWrote %s\n", study->output);
}

static Status report(const Single *single, Error *error) {
    const Study *study = single->study;
    json_t *object = json_pack(
        "{so so sI so so so so}", "residual", report_number(single->misfits[single->iterations]),
        "modes", study_report_modes(study, single->set.modes, single->count), "unstable",
        (json_int_t)eigen_unstable(&single->set), "scanned_to",
        report_number(isnan(study->frequency) ? single->set.highest : NAN), "signals",
        study_report_signals(study, simulation_signals(single->system->simulation)),
        "newton_residuals", report_numbers(single->misfits, single->iterations + 1), "equilibrium",
        report_text(call_text(study->call, "--equilibrium", NULL)));
    json_object_set_new(object, "without_ripple",
                        isnan(creal(single->smooth))
                            ? json_null()
                            : json_pack("{sf sf}", "growth_rate", creal(single->smooth),
                                        "frequency", cimag(single->smooth) / (2 * M_PI)));
    return study_report(study, object, error);
}

static Status analyse(Single *single, Error *error) {
    Study *study = single->study;
    Call *call = study->call;
    TRY(eigen_of_steady(study->steady, study->frequency, &single->set, error));
    if (single->set.count == 0)
        return FAILURE(error, "no mode converged: all that are near lie in a cluster of damped "
                              "ones. Try another --frequency");
    while (single->count < single->set.count &&
           (single->count < study->listed || creal(single->set.modes[single->count].value) > 0))
        single->count++;
    single->smooth = NAN;
    if (study_has_ripple(study) && eigen_without_ripple(study->steady, &single->set.modes[0],
                                                        &single->smooth, error) != STATUS_OK)
        notes_add(&call->notes, "mode 1 was not found without the ripple: %s", error->message);
    add_notes(single);
    TRY(store_result(single, error));
    if (call_has(call, "--equilibrium"))
        TRY(store_archive(single, call_text(call, "--equilibrium", NULL), error));
    if (call_has(call, "--plot"))
        TRY(stability_draw_spectrum(call_text(call, "--plot", NULL), single->set.modes,
                                    single->count, error));
    if (call_has(call, "--plot-modes"))
        TRY(modes_draw(study->output, call_text(call, "--plot-modes", NULL), error));
    TRY(system_store(single->system, single->y, error));
    if (call->json)
        return report(single, error);
    print_table(single);
    return STATUS_OK;
}

Status study_single(Study *study, Error *error) {
    TRY(study_read_case(study, NULL, 0, error));
    TRY(study_find_steady(study, error));
    const Steady *steady = study->steady;
    Single single = {study, steady->system, steady->y, .iterations = steady->newton.iterations};
    memcpy(single.misfits, steady->newton.misfit, sizeof single.misfits);
    const Status status = analyse(&single, error);
    eigen_release(&single.set);
    return status;
}
