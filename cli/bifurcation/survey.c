#include "cli/bifurcation/survey.h"

#include "cli/bifurcation/members.h"
#include "cli/input_options.h"
#include "cli/series/common.h"

const Option SECTION_OPTIONS[] = {
    {"--section", OPTION_CHOICE, "zero-velocity|maxima|minima|rising|falling|period",
     "where to cut; by default at zero velocity", false},
    {"--level", OPTION_NUMBER, "L", "cut where the signal crosses this; by default, its mean",
     false},
    {"--period", OPTION_POSITIVE, "T", "cut at this fixed period, such as that of a forcing",
     false},
    {"--phase", OPTION_NUMBER, "T", "the time of one of those cuts; default 0", false},
    {"--trigger", OPTION_TEXT, "S", "another signal, whose turns or crossings time the cuts",
     false},
    {0}};

static Status read_rule(const Call *call, SectionRule *rule, Error *error) {
    *rule = (SectionRule){.has_level = call_has(call, "--level"),
                          .level = call_number(call, "--level", 0),
                          .period = call_number(call, "--period", 0),
                          .phase = call_number(call, "--phase", 0)};
    const SectionKind implied = rule->period > 0  ? SECTION_PERIOD
                                : rule->has_level ? SECTION_RISING
                                                  : SECTION_ZERO_VELOCITY;
    rule->kind = (SectionKind)call_whole(call, "--section", implied);
    if (rule->has_level && rule->kind != SECTION_RISING && rule->kind != SECTION_FALLING)
        return BAD_INPUT(error, "--level is for --section rising or falling");
    if (rule->kind != SECTION_PERIOD && (rule->period > 0 || call_has(call, "--phase")))
        return BAD_INPUT(error, "--period and --phase are for --section period");
    if (rule->kind == SECTION_PERIOD && (rule->period == 0 || call_has(call, "--trigger")))
        return BAD_INPUT(error, "--section period needs --period T, and takes no --trigger");
    return STATUS_OK;
}

static Status survey_one(Call *call, const BifurcationRequest *request, Diagram *diagram,
                         DiagramRun *run, Error *error) {
    SCOPED_POOL(scratch);
    Notes *notes = POOL_NEW(&scratch, Notes, 1);
    TRY(pool_check(&scratch, error));
    const InputRequest input = input_options_request(call);
    const char *trigger_name = call_text(call, "--trigger", NULL);
    Series signal, trigger;
    TRY(input_read_series(run->file, call_text(call, "--signal", NULL), &input, &scratch, &signal,
                          notes, error));
    /* The last note says what was read, which is worth saying for the first file alone. */
    const size_t read_notes = notes->count;
    for (size_t k = 0; k + (diagram->run_count > 0) < read_notes; k++)
        notes_add(&call->notes, "%s", notes->text[k]);
    if (trigger_name)
        TRY(input_read_series(run->file, trigger_name, &input, &scratch, &trigger, NULL, error));
    const Status status = bifurcation_attractor(&signal, trigger_name ? &trigger : NULL, request,
                                                &call->pool, &run->attractor, notes, error);
    if (status != STATUS_OK) {
        error_prefix(error, "%s: ", run->file);
        return status;
    }
    for (size_t k = read_notes; k < notes->count; k++)
        notes_add(&call->notes, "%s: %s", run->file, notes->text[k]);
    diagram->signal_name = pool_format(&call->pool, "%s", signal.name);
    diagram->per_sample = diagram->per_sample || signal.per_sample;
    return pool_check(&call->pool, error);
}

Status survey_runs(Call *call, Diagram *diagram, Error *error) {
    BifurcationRequest request = {.window = series_window(call),
                                  .tolerance = call_number(call, "--tolerance", 0)};
    Members members;
    TRY(read_rule(call, &request.rule, error));
    TRY(members_list(call, &members, error));
    *diagram =
        (Diagram){.parameter_name = members.parameter_name,
                  .records_rate = section_records_rate(request.rule, call_has(call, "--trigger")),
                  .runs = members.runs,
                  .groups = call->operands,
                  .group_count = members.are_swept ? call->operand_count : 1};
    const size_t notes_before = call->notes.count;
    for (size_t k = 0; k < members.count; k++) {
        const Status status = survey_one(call, &request, diagram, &members.runs[k], error);
        if (status == STATUS_OK)
            diagram->runs[diagram->run_count++] = members.runs[k];
        else if (members.are_swept && status == STATUS_BAD_INPUT)
            notes_add(&call->notes, "a run is left out: %s", error->message);
        else
            return status;
    }
    if (diagram->run_count > 0)
        return STATUS_OK;
    call->notes.count = notes_before; /* the error says it once */
    return STATUS_BAD_INPUT;
}
