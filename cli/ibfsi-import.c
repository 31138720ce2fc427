#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "cli/input_options.h"
#include "cli/report.h"
#include "io/import/import.h"

static const Option GRID_OPTIONS[] = {
    {"--spacing", OPTION_POSITIVE, "H", "the grid spacing, for fields with no coordinates", false},
    {"--origin-x", OPTION_NUMBER, "X", "added to the grid's x; default 0", false},
    {"--origin-y", OPTION_NUMBER, "Y", "added to the grid's y; default 0", false},
    {"--length-scale", OPTION_POSITIVE, "S", "multiplies all positions, as 0.001 for mm to m",
     false},
    {0}};

/* The first of these is needed by all the others. */
static const Option BODY_OPTIONS[] = {
    {"--body", OPTION_TEXT, "FILE", "a beam's tracked points, support first; a file or a folder",
     true},
    {"--body-name", OPTION_TEXT, "NAME", "its name in the archive; default flag", false},
    {"--mass-ratio", OPTION_POSITIVE, "M", "its mass per length and per span", false},
    {"--bending-stiffness", OPTION_POSITIVE, "EI", "its bending stiffness per span", false},
    {"--density", OPTION_POSITIVE, "RHO", "the fluid's, which divides those two; default 1", false},
    {"--body-order", OPTION_CHOICE, "xyxy|xxyy", "how unnamed columns hold the points", false},
    {"--body-variable", OPTION_TEXT, "NAME", "as --variable, for the body: x, y, then any u, v",
     true},
    {"--body-time-axis", OPTION_CHOICE, "first|last", "as --time-axis, for the body", false},
    {"--body-time-column", OPTION_TEXT, "C", "as --time-column, for the body", false},
    {"--body-dt", OPTION_POSITIVE, "DT", "as --dt, for the body", false},
    {0}};

static Status check_options(const Call *call, const char *name, Error *error) {
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";
    const bool has_body = call_has(call, "--body");
    for (const Option *option = BODY_OPTIONS; option->name && !has_body; option++)
        if (call_has(call, option->name))
            return BAD_INPUT(error, "%s describes a body. Add --body FILE", option->name);
    if (has_body && !(call_has(call, "--mass-ratio") && call_has(call, "--bending-stiffness")))
        return BAD_INPUT(error, "the body's energy needs its mass and stiffness. Give --mass-ratio "
                                "and --bending-stiffness");
    if (call_has(call, "--weights"))
        return BAD_INPUT(error, "an archive takes its weights from its grid. Leave out --weights");
    if (!*name || name[strspn(name, letters)] || strlen(name) >= NAME_SIZE ||
        strcmp(name, "time") == 0 || strcmp(name, "solver") == 0)
        return BAD_INPUT(error,
                         "--body-name takes up to %d letters, digits, _ and -, other than "
                         "'time' and 'solver'",
                         NAME_SIZE - 1);
    return STATUS_OK;
}

static ImportInput body_input(const Call *call, GapRule gaps) {
    ImportInput body = {.request = {.time_column = call_text(call, "--body-time-column", NULL),
                                    .dt = call_number(call, "--body-dt", 0),
                                    .gaps = gaps}};
    body.paths = call_texts(call, "--body", &body.count);
    body.request.variables = call_texts(call, "--body-variable", &body.request.variable_count);
    if (call_has(call, "--body-time-axis"))
        body.request.time_axis =
            (TimeAxis)(TIME_AXIS_FIRST + call_whole(call, "--body-time-axis", 0));
    return body;
}

static Status report(const Call *call, const ImportPlan *plan, const ImportSummary *made,
                     Error *error) {
    if (call->json)
        return report_print(call,
                            json_pack("{so sI sI sI sI so so so}", "output",
                                      report_text(plan->output), "snapshots",
                                      (json_int_t)made->snapshots, "nx", (json_int_t)made->nx, "ny",
                                      (json_int_t)made->ny, "points", (json_int_t)made->points,
                                      "body_length", report_number(made->body_length), "from",
                                      report_number(made->from), "to", report_number(made->to)),
                            error);
    printf("archive    %s\nsnapshots  %zu, from time %g to %g\ngrid       %zu x %zu\n",
           plan->output, made->snapshots, made->from, made->to, made->nx, made->ny);
    if (made->points > 0)
        printf("body       %s: %zu points, length %g\n", plan->body_name, made->points,
               made->body_length);
    return STATUS_OK;
}

static Status run(Call *call, Error *error) {
    const double density = call_number(call, "--density", 1);
    ImportPlan plan = {
        .fluid = {call->operands, call->operand_count, input_options_request(call)},
        .command = call->line,
        .body_name = call_text(call, "--body-name", "flag"),
        .force = call_has(call, "--force"),
        .line_mass = call_number(call, "--mass-ratio", 0) / density,
        .line_rigid = call_number(call, "--bending-stiffness", 0) / density,
        .length_scale = call_number(call, "--length-scale", 1),
        .spacing = call_number(call, "--spacing", 0),
        .origin = {call_number(call, "--origin-x", 0), call_number(call, "--origin-y", 0)}};
    TRY(check_options(call, plan.body_name, error));
    plan.body = body_input(call, plan.fluid.request.gaps);
    if (call_has(call, "--body-order"))
        plan.order = (PointOrder)(ORDER_PAIRS + call_whole(call, "--body-order", 0));
    TRY(call_output_path(call, call->operands[0], ".import.h5", &plan.output, error));
    ImportSummary summary;
    TRY(import_archive(&plan, &summary, &call->notes, error));
    call_show_notes(call);
    return report(call, &plan, &summary, error);
}

int main(int argc, char **argv) {
    static const Command command = {
        .name = "ibfsi-import",
        .operands = "FLUID...",
        .least_operands = 1,
        .most_operands = SIZE_MAX,
        .summary = "Join velocity snapshots and a tracked beam into an archive.",
        .details =
            "FLUID is a file of arrays, or one text file for each snapshot, with u and v on a "
            "rectangular grid. With the beam's mass and stiffness, the modal commands then "
            "weigh fluid and structure by their energy. The beam's positions are interpolated "
            "to the fluid's times, and give its velocities if it has none.",
        .example =
            "ibfsi-import piv/*.vec --dt 0.002 --gaps fill --body track.csv --mass-ratio 0.5 "
            "--bending-stiffness 0.35 -o flag.h5",
        .options = {SNAPSHOT_INPUT_OPTIONS, GRID_OPTIONS, BODY_OPTIONS, WINDOW_OPTIONS,
                    OUTPUT_OPTIONS},
        .run = run};
    return command_main(&command, argc, argv);
}
