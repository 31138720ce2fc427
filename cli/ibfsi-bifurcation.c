#include <stdint.h>

#include "cli/bifurcation/equilibria.h"
#include "cli/bifurcation/listing.h"
#include "cli/bifurcation/members.h"
#include "cli/bifurcation/survey.h"
#include "cli/input_options.h"
#include "cli/series/common.h"
#include "cli/sheet_options.h"

static const Option OPTIONS[] = {
    {"-o", OPTION_TEXT, "FILE", "the points as CSV; by default INPUT's name with .bifurcation.csv",
     false},
    {"--figure", OPTION_CHOICE, "diagram|frequency|portraits|returns",
     "what --plot draws; by default the diagram", false},
    {"--inverse", OPTION_FLAG, NULL, "draw against the inverse of the parameter", false},
    {"--branches", OPTION_TEXT, "RESULT",
     "draw the equilibria of ibfsi-stability --vary under the points", true},
    {0}};

static Status draw(const Call *call, Diagram *diagram, Error *error) {
    diagram->inverse = call_has(call, "--inverse");
    for (size_t k = 0; diagram->inverse && k < diagram->run_count; k++)
        if (diagram->runs[k].parameter == 0)
            return BAD_INPUT(error,
                             "%s has the parameter 0, which has no inverse. Leave out --inverse",
                             diagram->runs[k].file);
    Sheet sheet = {.path = call_text(call, "--plot", NULL)};
    TRY(sheet_options_read(call, &sheet, error));
    return bifurcation_figure_draw(
        &sheet, diagram, (DiagramFigure)call_whole(call, "--figure", FIGURE_DIAGRAM), error);
}

static Status run(Call *call, Error *error) {
    const char *output;
    Diagram diagram;
    if (call_has(call, "--figure") && !call_has(call, "--plot"))
        return BAD_INPUT(error, "--figure chooses what to draw. Say where, with --plot FILE");
    if (call_has(call, "--branches") &&
        (!call_has(call, "--plot") ||
         call_whole(call, "--figure", FIGURE_DIAGRAM) != FIGURE_DIAGRAM))
        return BAD_INPUT(error,
                         "--branches are drawn in the diagram. Ask for that with --plot FILE");
    TRY(series_check_plot(call, error));
    TRY(call_output_path(call, call->operands[0], ".bifurcation.csv", &output, error));
    TRY(survey_runs(call, &diagram, error));
    TRY(equilibria_underlay(call, &diagram, error));
    const ExportRequest csv = series_export_request(call, output);
    TRY(export_sections(&csv, diagram.runs, diagram.run_count, error));
    if (call_has(call, "--plot"))
        TRY(draw(call, &diagram, error));
    return listing_print(call, &diagram, output, error);
}

static const Command COMMAND = {
    .name = "ibfsi-bifurcation",
    .operands = "INPUT...",
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .summary = "Poincaré sections and regimes of a family of runs",
    .details =
        "The inputs are folders that ibfsi-sweep made, or files with --values or --parameter. "
        "Each run is classed as steady, period-n, aperiodic or transient, and its transient "
        "is dropped unless --from is given. At a crossing of a level, the section holds the "
        "signal's rate of change, or with --trigger its value.",
    .example = "ibfsi-bifurcation stiffness --signal flag/tip_y --inverse --plot diagram.png",
    .options = {SIGNAL_OPTIONS, MEMBER_OPTIONS, SECTION_OPTIONS, WINDOW_OPTIONS,
                SERIES_INPUT_OPTIONS, PLOT_OPTIONS, OPTIONS, SHEET_OPTIONS},
    .run = run};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
