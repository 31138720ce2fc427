#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/input_options.h"
#include "cli/plot/kinds.h"
#include "cli/report.h"
#include "cli/sheet_options.h"
#include "core/words.h"
#include "plots/field.h"
#include "plots/gnuplot.h"
#include "plots/html.h"

#define SHEET " --title --x-label --y-label --width --script "
#define WINDOW " --x-range --y-range "
#define SCENE WINDOW " --field --slice --range "
#define TIMES " --from --to "
#define SERIES " --time-column --time-axis --dt --gaps "
#define SNAPSHOTS SERIES " --variable --valid-column --invalid-column "

typedef struct {
    const char *name;
    Status (*draw)(Request *request, Error *error);
    Status (*check)(const char *path, Error *error);
    const char *suffix; /* of the usual output */
    bool several_inputs;
    const char *options; /* those that it takes, each between spaces */
} Kind;

static const Kind KINDS[] = {
    {"field", plot_field, chart_check, ".field.png", true,
     SHEET SCENE SNAPSHOTS TIMES " --time --label "},
    {"history", plot_history, chart_check, ".history.png", true,
     SHEET WINDOW TIMES SERIES " --variable --signal --against --log --label --reference "
                               "--reference-columns --reference-scale "},
    {"spectrum", plot_spectrum, chart_check, ".spectrum.png", false, SHEET " --singular-values "},
    {"modes", plot_modes, chart_check, ".modes.png", false, SHEET SCENE " --mode "},
    {"animation", plot_animation, chart_check, ".gif", true,
     SHEET SCENE SNAPSHOTS TIMES " --every --frame-rate "},
    {"timelapse", plot_timelapse, chart_check, ".timelapse.png", true,
     SHEET WINDOW TIMES " --every --label "},
    {"report", plot_report, html_check, ".html", false, SCENE TIMES " --title --signal "},
};

static const Option OPTIONS[] = {
    {"--field", OPTION_TEXT, "NAME", "vorticity (the default), u, v, speed or any stored field",
     false},
    {"--time", OPTION_NUMBER, "T", "the snapshot nearest to T, not the last; may repeat", true},
    {"--range", OPTION_TEXT, "A,B", "the ends of the colour bar; one number A means -A,A", false},
    {"--x-range", OPTION_TEXT, "A,B", "the ends of the x axis", false},
    {"--y-range", OPTION_TEXT, "A,B", "the ends of the y axis", false},
    {"--slice", OPTION_COUNT, "N", "which plane of an array with more than two axes", false},
    {"--mode", OPTION_COUNT, "N", "a mode to draw, from 1; may repeat", true},
    {"--singular-values", OPTION_FLAG, NULL,
     "a POD's singular values, in place of its usual spectrum", false},
    {"--signal", OPTION_TEXT, "S", "an archive's signal, or a column by name or number; may repeat",
     true},
    {"--against", OPTION_TEXT, "S", "a signal for the x axis, in place of time", false},
    {"--log", OPTION_FLAG, NULL, "a logarithmic y axis", false},
    {"--reference", OPTION_TEXT, "FILE", "a table to draw as points over a history; may repeat",
     true},
    {"--reference-columns", OPTION_TEXT, "X,Y", "its columns, by name or number; by default 1,2",
     false},
    {"--reference-scale", OPTION_TEXT, "X,Y", "factors for those two columns", false},
    {"--label", OPTION_TEXT, "TEXT", "a name for each input, then each reference; may repeat",
     true},
    {"--every", OPTION_COUNT, "N", "use every Nth snapshot in an animation or a time-lapse", false},
    {"--frame-rate", OPTION_POSITIVE, "R", "frames a second in a GIF; by default 20", false},
    {"--script", OPTION_TEXT, "FOLDER", "leave the gnuplot script and its data there, to edit",
     false},
    {0}};

static Status find_kind(const char *name, const Kind **kind, Error *error) {
    Nearest nearest = {.word = name};
    char names[200] = "";
    for (size_t k = 0; k < sizeof KINDS / sizeof *KINDS; k++) {
        *kind = &KINDS[k];
        if (strcmp(KINDS[k].name, name) == 0)
            return STATUS_OK;
        nearest_offer(&nearest, KINDS[k].name);
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", k ? ", " : "", KINDS[k].name);
    }
    if (nearest.best)
        return BAD_INPUT(error, "there is no kind '%s'. Did you mean %s?", name, nearest.best);
    return BAD_INPUT(error, "there is no kind '%s'. The kinds are %s", name, names);
}

/* An option that would change nothing is a mistake, and is not passed over in silence. */
static Status check_options(const Call *call, const Kind *kind, Error *error) {
    const Option *const tables[] = {OPTIONS, SHEET_OPTIONS, WINDOW_OPTIONS, SNAPSHOT_INPUT_OPTIONS};
    if (kind->draw == plot_spectrum && call_has(call, "--signal"))
        return BAD_INPUT(error, "the kind spectrum draws a result of POD, DMD, SPOD or stability. "
                                "For a signal's spectrum, use ibfsi-spectrum --plot");
    for (size_t t = 0; t < sizeof tables / sizeof(const Option *); t++)
        for (const Option *option = tables[t]; option->name; option++) {
            char word[64];
            snprintf(word, sizeof word, " %s ", option->name);
            if (call_has(call, option->name) && !strstr(kind->options, word))
                return BAD_INPUT(error, "%s means nothing for the kind %s. Leave it out",
                                 option->name, kind->name);
        }
    if (call->operand_count > 2 && !kind->several_inputs)
        return BAD_INPUT(error, "the kind %s draws one input at a time", kind->name);
    return STATUS_OK;
}

static Status spare_inputs(const Request *request, Error *error) {
    struct stat output, input;
    if (stat(request->sheet.path, &output) != 0)
        return STATUS_OK;
    for (size_t k = 0; k < request->input_count; k++)
        if (stat(request->inputs[k], &input) == 0 && input.st_dev == output.st_dev &&
            input.st_ino == output.st_ino)
            return BAD_INPUT(error, "%s is an input. Choose another output, or give --force",
                             request->sheet.path);
    return STATUS_OK;
}

/* An earlier script may have been edited by hand. */
static Status spare_script(const Request *request, Error *error) {
    const char *folder = request->sheet.script_folder;
    if (!folder)
        return STATUS_OK;
    const char *script = pool_format(&request->call->pool, "%s/" GNUPLOT_SCRIPT, folder);
    TRY(pool_check(&request->call->pool, error));
    struct stat facts;
    if (stat(script, &facts) == 0)
        return BAD_INPUT(error, "%s is there already. Choose another folder, or give --force",
                         script);
    return STATUS_OK;
}

static Status report(const Request *request, const Kind *kind, Error *error) {
    Call *call = request->call;
    const size_t frames = request->frames;
    const char *path = request->sheet.path, *script = request->sheet.script_folder;
    if (call->json) {
        json_t *files = json_array();
        for (size_t k = 0; k == 0 || k < frames; k++)
            json_array_append_new(
                files, report_text(frames ? field_frame_path(&call->pool, path, k, frames) : path));
        return report_print(call,
                            json_pack("{ss so so}", "kind", kind->name, "files", files, "script",
                                      report_text(script)),
                            error);
    }
    const char *first = field_frame_path(&call->pool, path, 0, frames);
    TRY(pool_check(&call->pool, error));
    call_show_notes(call);
    if (frames > 0)
        printf("Wrote %zu frames, from %s\n", frames, first);
    else
        printf("Wrote %s\n", path);
    if (script)
        printf("To edit and redraw it: cd %s && gnuplot " GNUPLOT_SCRIPT "\n",
               shell_quoted(&call->pool, script));
    return STATUS_OK;
}

static Status run(Call *call, Error *error) {
    const Kind *kind;
    TRY(find_kind(call->operands[0], &kind, error));
    TRY(check_options(call, kind, error));
    __attribute__((cleanup(request_release))) Request request = {
        .call = call, .inputs = call->operands + 1, .input_count = call->operand_count - 1};
    TRY(call_output_path(call, request.inputs[0], kind->suffix, &request.sheet.path, error));
    TRY(request_read(&request, error));
    TRY(kind->check(request.sheet.path, error));
    if (!call_has(call, "--force")) {
        TRY(spare_inputs(&request, error));
        TRY(spare_script(&request, error));
    }
    TRY(kind->draw(&request, error));
    return report(&request, kind, error);
}

int main(int argc, char **argv) {
    static const Command command = {
        .name = "ibfsi-plot",
        .operands = "KIND INPUT...",
        .first_words = "field|history|spectrum|modes|animation|timelapse|report",
        .least_operands = 2,
        .most_operands = SIZE_MAX,
        .summary = "Draw a figure from an archive, a result or your own data.",
        .details = "The output's extension picks PNG, SVG or PDF. The kinds are:\n\n"
                   "- field: a snapshot, with the bodies on it\n"
                   "- history: signals against time; several inputs are laid over each other\n"
                   "- spectrum: the values in a result of POD, DMD, SPOD or stability\n"
                   "- modes: a result's modes, with the bodies' mode shapes\n"
                   "- animation: a field through time, as a GIF or as numbered frames\n"
                   "- timelapse: the bodies' shapes through one swing\n"
                   "- report: one HTML page about a run",
        .example = "ibfsi-plot field flag.h5 --time 60 -o flag.pdf",
        .options = {OUTPUT_OPTIONS, OPTIONS, SHEET_OPTIONS, WINDOW_OPTIONS, SNAPSHOT_INPUT_OPTIONS},
        .run = run};
    return command_main(&command, argc, argv);
}
