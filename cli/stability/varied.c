/* Branches over a key: their cases, their result and their report. */
#include <stdio.h>
#include <string.h>

#include "analysis/stability/branch.h"
#include "cli/run/run.h"
#include "cli/stability/range.h"
#include "cli/stability/study.h"
#include "io/branches.h"
#include "plots/stability_figure.h"

typedef struct {
    Study *study;
    KeyRange range[2];
    size_t keys;
    const char *text; /* of the case at the first values, so that what was planned stays put */
    const char *const *names;
    size_t signal_count, shown; /* the signal in tables and figures */
    Branches branches;
} Varied;

static Status make_case(void *context, const double value[2], Pool *pool, Case *spec,
                        Error *error) {
    const Varied *varied = context;
    const char *settings[2];
    for (size_t k = 0; k < varied->keys; k++)
        settings[k] = key_range_setting(&varied->range[k], value[k], pool);
    TRY(pool_check(pool, error));
    const CaseSource source = {varied->study->call->operands[0], varied->text, true, settings,
                               varied->keys};
    CaseFile file;
    Plan plan;
    TRY(case_parse(&source, pool, &file, NULL, error));
    TRY(case_plan(&file, &plan, NULL, error));
    *spec = file.spec;
    return STATUS_OK;
}

static Status read_ranges(Varied *varied, Error *error) {
    Call *call = varied->study->call;
    TRY(key_range_read(call, "--vary", &varied->range[0], error));
    TRY(key_range_read(call, "--follow-hopf", &varied->range[1], error));
    varied->keys = varied->range[1].key ? 2 : 1;
    if (varied->keys == 2 && strcmp(varied->range[0].key, varied->range[1].key) == 0)
        return BAD_INPUT(error, "--follow-hopf needs another key than that of --vary");
    const char *settings[2];
    for (size_t k = 0; k < varied->keys; k++)
        settings[k] = key_range_setting(&varied->range[k], varied->range[k].values[0], &call->pool);
    TRY(pool_check(&call->pool, error));
    TRY(study_read_case(varied->study, settings, varied->keys, error));
    return case_write(&varied->study->file, &call->pool, &varied->text, error);
}

/* A symmetric steady state has no lift, so the drag says more. */
static Status choose_signal(Varied *varied, const Simulation *simulation, Error *error) {
    Call *call = varied->study->call;
    const char *usual = run_telling_signal(&varied->study->file.spec, &call->pool);
    const char *const *names = simulation_signal_names(simulation, &varied->signal_count);
    if (!usual || strcmp(strchr(usual, '/'), "/cl") == 0)
        usual = names[0];
    const char *wanted = call_text(call, "--signal", usual);
    for (varied->shown = 0; varied->shown < varied->signal_count; varied->shown++)
        if (strcmp(names[varied->shown], wanted) == 0 && study_shows_signal(wanted))
            return STATUS_OK;
    return BAD_INPUT(error, "the case has no signal '%.128s'. Name one such as %s", wanted, usual);
}

/* The case must hold at the far end of each range too. */
static Status check_ends(Varied *varied, const CaseMaker *maker, Error *error) {
    const KeyRange *range = varied->range;
    const double first[2] = {range[0].values[0], varied->keys == 2 ? range[1].values[0] : 0};
    Parameters parameters;
    TRY(system_check_size(&varied->study->file.spec, varied->study->effort.memory, error));
    Status status = parameters_init(&parameters, maker, first, error);
    if (status == STATUS_OK)
        status = choose_signal(varied, parameters.family.system->simulation, error);
    double value[2] = {first[0], first[1]};
    for (size_t k = 0; k < varied->keys && status == STATUS_OK; k++) {
        value[k] = range[k].values[range[k].count - 1];
        status = parameters_set(&parameters, value, error);
    }
    parameters_release(&parameters);
    return status;
}

static Status store(Varied *varied, Error *error) {
    Study *study = varied->study;
    TRY(study_open_result(study, (ResultPlan){0}, error));
    TRY(branches_write(study->writer, &varied->branches, varied->range[0].key, varied->range[1].key,
                       error));
    for (size_t k = 0; k < varied->signal_count; k++)
        if (study_shows_signal(varied->names[k]))
            TRY(branches_write_signal(study->writer, &varied->branches, varied->names[k], k,
                                      error));
    return study_close_result(study, error);
}

static Status draw(const Varied *varied, const char *path, Error *error) {
    SCOPED_POOL(scratch);
    BranchFigure figure = {.branches = &varied->branches,
                           .second_key = varied->range[1].key,
                           .listed = varied->study->listed};
    TRY(branches_read(varied->study->output, varied->names[varied->shown], &scratch, &figure.lines,
                      error));
    return stability_draw_branches(path, &figure, error);
}

static void print_table(const Varied *varied) {
    const Branches *branches = &varied->branches;
    printf("branch %24s %16s %13s %13s %9s\n", varied->range[0].key, varied->names[varied->shown],
           "growth rate", "frequency", "unstable");
    for (const BranchPoint *point = branches->points; point < branches->points + branches->count;
         point++) {
        const double signal = point->signals[varied->shown];
        if (point->mode_count == 0)
            continue;
        printf("%6zu %24.6g %16.6g %13.5g %13.5g ", point->branch + 1, point->parameter,
               fabs(signal) < 1e-9 ? 0 : signal, creal(point->modes->value),
               mode_frequency(point->modes));
        if (point->kind == POINT_PLAIN)
            printf("%9zu\n", point->unstable);
        else
            printf("%9s\n", point_kind_name(point->kind));
    }
    if (branches->boundary_count > 0)
        printf("\nHopf points\n%24s %24s %13s %15s\n", varied->range[1].key, varied->range[0].key,
               "frequency", "other unstable");
    for (size_t k = 0; k < branches->boundary_count; k++) {
        const BoundaryPoint point = branches->boundary[k];
        printf("%24.6g %24.6g %13.5g %15zu\n", point.second, point.parameter, point.frequency,
               point.unstable);
    }
    printf("Wrote %s\n", varied->study->output);
}

static json_t *report_point(const Varied *varied, const BranchPoint *point) {
    json_t *object =
        json_pack("{sI so so so}", "branch", (json_int_t)point->branch + 1, "parameter",
                  report_number(point->parameter), "residual", report_number(point->residual),
                  "signals", study_report_signals(varied->study, point->signals));
    json_object_update_new(
        object, point->kind == POINT_PLAIN
                    ? json_pack("{sI so}", "unstable", (json_int_t)point->unstable, "modes",
                                study_report_modes(varied->study, point->modes, point->mode_count))
                    : json_pack("{ss so}", "kind", point_kind_name(point->kind), "frequency",
                                report_number(mode_frequency(point->modes))));
    return object;
}

static Status report(const Varied *varied, Error *error) {
    const Branches *branches = &varied->branches;
    const BranchPoint *first = branches->points;
    json_t *points = json_array(), *critical = json_array(), *boundary = json_array();
    for (const BranchPoint *point = first; point < first + branches->count; point++)
        if (point->mode_count > 0)
            json_array_append_new(point->kind == POINT_PLAIN ? points : critical,
                                  report_point(varied, point));
    for (size_t k = 0; k < branches->boundary_count; k++) {
        const BoundaryPoint point = branches->boundary[k];
        json_array_append_new(boundary,
                              json_pack("{so so so sI}", "second", report_number(point.second),
                                        "parameter", report_number(point.parameter), "frequency",
                                        report_number(point.frequency), "unstable",
                                        (json_int_t)point.unstable));
    }
    json_t *object = json_pack(
        "{so so so so so so so}", "residual", report_number(first->residual), "modes",
        study_report_modes(varied->study, first->modes, first->mode_count), "key",
        report_text(varied->range[0].key), "second_key", report_text(varied->range[1].key),
        "points", points, "critical", critical, "boundary", boundary);
    return study_report(varied->study, object, error);
}

static Status present(Varied *varied, Error *error) {
    const Call *call = varied->study->call;
    TRY(store(varied, error));
    if (call_has(call, "--plot"))
        TRY(draw(varied, call_text(call, "--plot", NULL), error));
    if (call->json)
        return report(varied, error);
    print_table(varied);
    return STATUS_OK;
}

/* What was found before a failure is still stored and shown. */
Status study_varied(Study *study, Error *error) {
    Call *call = study->call;
    Varied varied = {.study = study};
    TRY(read_ranges(&varied, error));
    const KeyRange *range = varied.range;
    const CaseMaker maker = {make_case, &varied, {range[0].key, range[1].key}};
    TRY(check_ends(&varied, &maker, error));
    TRY(study_find_steady(study, error));
    varied.names = simulation_signal_names(study->steady->system->simulation, &varied.signal_count);
    const BranchRequest request = {&maker,
                                   range[0].values,
                                   range[0].count,
                                   range[1].values,
                                   range[1].count,
                                   study->frequency,
                                   !call_has(call, "--branch") && !study->effort.without_ripple};
    Error cause;
    const Status status = branches_follow(study->steady, &request, &call->pool, &varied.branches,
                                          &call->notes, &cause);
    if (varied.branches.count > 0)
        TRY(present(&varied, error));
    if (status != STATUS_OK)
        *error = cause;
    return status;
}
