#include "cli/stability/study.h"

#include <string.h>
#include <unistd.h>

#include "cli/run/run.h"
#include "plots/chart.h"

enum { USUAL_MODES = 6, LEAST_CLEARANCE = 8 };
enum { RIPPLE_KEEP, RIPPLE_REMOVE };
enum { BRANCH_UNDEFORMED, BRANCH_DEFORMED, BRANCH_UNSAID };

static void show_progress(void *watcher, const char *doing) {
    if (meter_due(watcher))
        meter_show(watcher, 0, 0, "%s", doing);
}

static Status check_company(Call *call, Error *error) {
    static const char *const needs[][2] = {{"--add-mode", "--equilibrium"},
                                           {"--amplitude", "--add-mode"},
                                           {"--follow-hopf", "--vary"},
                                           {"--signal", "--vary"}};
    static const char *const single_only[] = {"--equilibrium", "--plot-modes"};
    for (size_t k = 0; k < sizeof needs / sizeof *needs; k++)
        if (call_has(call, needs[k][0]) && !call_has(call, needs[k][1]))
            return BAD_INPUT(error, "%s goes with %s. Give that too", needs[k][0], needs[k][1]);
    for (size_t k = 0; k < sizeof single_only / sizeof *single_only; k++)
        if (call_has(call, single_only[k]) && call_has(call, "--vary"))
            return BAD_INPUT(error, "%s is for one steady state. Choose it with --set, not --vary",
                             single_only[k]);
    if (call_has(call, "--add-mode") && call_whole(call, "--ripple", RIPPLE_KEEP) == RIPPLE_REMOVE)
        notes_add(&call->notes, "a run has the ripple, so at first the added mode will not grow at "
                                "the rate that --ripple remove gives");
    if (call_number(call, "--frequency", 0) < 0)
        return BAD_INPUT(error,
                         "--frequency is in cycles per unit time, from 0. Leave out the sign");
    return STATUS_OK;
}

static Status check_archive_path(const Study *study, const char *path, Error *error) {
    const char *slash = strrchr(path, '/');
    const char *folder =
        slash ? pool_format(&study->call->pool, "%.*s", (int)(slash - path + 1), path) : ".";
    TRY(pool_check(&study->call->pool, error));
    if (strcmp(path, study->output) == 0)
        return BAD_INPUT(error, "--equilibrium and the result would both be %s. Rename one", path);
    if (access(folder, W_OK) != 0)
        return BAD_INPUT(error, "cannot write %s. Choose a folder that exists and is yours", path);
    if (access(path, F_OK) == 0 && !call_has(study->call, "--force"))
        return BAD_INPUT(error, "%s exists. Replace it with --force, or choose another name", path);
    return STATUS_OK;
}

static Status create_result(Study *study, ResultPlan plan, Error *error) {
    const Call *call = study->call;
    const char *inputs[2] = {call->operands[0], call_text(call, "--start-from", NULL)};
    plan.kind = "stability";
    plan.command = call->line;
    plan.inputs = inputs;
    plan.input_count = inputs[1] ? 2 : 1;
    return result_create(study->output, &plan, call_has(call, "--force"), &study->writer, error);
}

Status study_begin(Study *study, Call *call, Error *error) {
    const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    *study = (Study){.call = call,
                     .frequency = call_number(call, "--frequency", NAN),
                     .listed = call_whole(call, "--modes", USUAL_MODES),
                     .meter = meter_start(call)};
    study->effort =
        (Effort){(double)call_whole(call, "--memory", (size_t)(0.7 * memory)),
                 .watch = show_progress, .watcher = &study->meter,
                 .without_ripple = call_whole(call, "--ripple", RIPPLE_KEEP) == RIPPLE_REMOVE};
    TRY(check_company(call, error));
    TRY(call_output_path(call, call->operands[0], ".stability.h5", &study->output, error));
    if (call_has(call, "--plot"))
        TRY(chart_check(call_text(call, "--plot", NULL), error));
    if (call_has(call, "--plot-modes"))
        TRY(chart_check(call_text(call, "--plot-modes", NULL), error));
    if (call_has(call, "--equilibrium"))
        TRY(check_archive_path(study, call_text(call, "--equilibrium", NULL), error));
    TRY(create_result(study, (ResultPlan){0}, error));
    result_discard(study->writer);
    study->writer = NULL;
    return STATUS_OK;
}

void study_end(Study *study) {
    meter_clear(&study->meter);
    result_discard(study->writer);
    steady_destroy(study->steady);
}

/* The push would move a run off the steady state, the state is the first snapshot, and a small mode
 * would be lost in single precision. */
Status study_read_case(Study *study, const char *const *settings, size_t count, Error *error) {
    Call *call = study->call;
    size_t given;
    const char *const *sets = call_texts(call, "--set", &given);
    const char **all = POOL_NEW(&call->pool, const char *, given + count);
    TRY(pool_check(&call->pool, error));
    for (size_t k = 0; k < given + count; k++)
        all[k] = k < given ? sets[k] : settings[k - given];
    TRY(case_read(call->operands[0], all, given + count, &call->pool, &study->file, &call->notes,
                  error));
    study->file.spec.perturbation.strength = 0;
    study->file.spec.output.from = 0;
    study->file.spec.output.double_precision |= call_has(call, "--add-mode");
    Plan plan;
    return case_plan(&study->file, &plan, &call->notes, error);
}

/* An archive in place of the case is also the start, unless the undeformed branch is asked for. */
static Status choose_start(Call *call, const char **path, Error *error) {
    *path = call_text(call, "--start-from", NULL);
    if (*path || !archive_recognise(call->operands[0]) ||
        call_whole(call, "--branch", BRANCH_UNSAID) == BRANCH_UNDEFORMED)
        return STATUS_OK;
    Archive *archive;
    TRY(archive_open(call->operands[0], &archive, error));
    *path = archive_summary(archive)->has_state ? call->operands[0] : NULL;
    archive_note_writer(archive, &call->notes);
    archive_close(archive);
    return STATUS_OK;
}

Status study_find_steady(Study *study, Error *error) {
    SCOPED_POOL(scratch);
    Call *call = study->call;
    SteadyRequest request = {call_whole(call, "--branch", BRANCH_UNSAID) == BRANCH_DEFORMED, NULL,
                             &study->effort};
    const char *start;
    TRY(choose_start(call, &start, error));
    Status status = start ? run_restore(start, &scratch, &request.start, NULL, error) : STATUS_OK;
    if (status == STATUS_OK)
        status = steady_find(&study->file.spec, &request, &study->steady, &call->notes, error);
    simulation_destroy(request.start);
    if (status == STATUS_OK && system_clearance(study->steady->system) < LEAST_CLEARANCE)
        notes_add(&call->notes,
                  "a body that can move is within %d cells of the finest level's edge, which can "
                  "spoil its modes. Widen grid.x or grid.y",
                  LEAST_CLEARANCE);
    if (status == STATUS_OK && study_has_ripple(study) && call_has(call, "--vary"))
        notes_add(&call->notes, "markers that cross cells add a ripple to these growth rates, and "
                                "move the critical points. Compare with --ripple remove");
    if (status == STATUS_OK && study->effort.without_ripple && call_has(call, "--vary") &&
        study->steady->system->structure->dofs > 0)
        notes_add(&call->notes, "the branch keeps its ripple, so its forks and folds are not quite "
                                "where these eigenvalues cross zero, and no fork is followed. "
                                "--branch deformed follows the other branch");
    if (call_has(call, "--frequency") && call_has(call, "--vary"))
        notes_add(&call->notes,
                  "only modes near --frequency are found and counted; others may grow");
    return status;
}

Status study_open_result(Study *study, ResultPlan plan, Error *error) {
    const char *text;
    TRY(create_result(study, plan, error));
    TRY(case_write(&study->file, &study->call->pool, &text, error));
    return result_put_text(study->writer, "case", text, error);
}

Status study_close_result(Study *study, Error *error) {
    ResultWriter *writer = study->writer;
    study->writer = NULL;
    meter_clear(&study->meter);
    call_show_notes(study->call);
    return result_finish(writer, error);
}

json_t *study_report_modes(const Study *study, const Eigenpair *modes, size_t count) {
    json_t *list = json_array();
    for (size_t k = 0; k < count && (k < study->listed || creal(modes[k].value) > 0); k++)
        json_array_append_new(list, json_pack("{so so so}", "growth_rate",
                                              report_number(creal(modes[k].value)), "frequency",
                                              report_number(mode_frequency(&modes[k])), "residual",
                                              report_number(modes[k].residual)));
    return list;
}

bool study_has_ripple(const Study *study) {
    return study->steady->system->structure->dofs > 0 && !study->effort.without_ripple &&
           study->file.spec.grid.delta != DELTA_GAUSSIAN;
}

bool study_shows_signal(const char *name) {
    return strncmp(name, "solver/", strlen("solver/")) != 0;
}

json_t *study_report_signals(const Study *study, const double *values) {
    size_t count;
    const char *const *names = simulation_signal_names(study->steady->system->simulation, &count);
    json_t *signals = json_object();
    for (size_t k = 0; k < count; k++)
        if (study_shows_signal(names[k]))
            json_object_set_new(signals, names[k], report_number(values[k]));
    return signals;
}

Status study_report(const Study *study, json_t *report, Error *error) {
    json_object_update_new(report,
                           json_pack("{so ss sI sI sI}", "result", report_text(study->output),
                                     "ripple", study->effort.without_ripple ? "remove" : "keep",
                                     "unknowns", (json_int_t)study->steady->system->size,
                                     "factorisations", (json_int_t)study->effort.factorisations,
                                     "solves", (json_int_t)study->effort.solves));
    return report_print(study->call, report, error);
}
