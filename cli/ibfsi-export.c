#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "cli/report.h"
#include "io/export/export.h"
#include "io/result.h"

enum { FORMAT_XDMF, FORMAT_CSV };

static const Option OPTIONS[] = {{"--format", OPTION_CHOICE, "xdmf|csv",
                                  .help = "what to write, where the extension of -o does not say"},
                                 {"--signal", OPTION_TEXT, "S",
                                  "a signal, or an array of a result, for CSV; the default is all",
                                  true},
                                 {0}};

static bool ends_with(const char *path, const char *extension) {
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

static Status choose_format(const Call *call, size_t *format, Error *error) {
    const char *output = call_text(call, "-o", NULL);
    *format = call_has(call, "--signal") ? FORMAT_CSV : FORMAT_XDMF;
    if (call_has(call, "--format"))
        *format = call_whole(call, "--format", 0);
    else if (output && (ends_with(output, ".xmf") || ends_with(output, ".xdmf")))
        *format = FORMAT_XDMF;
    else if (output && ends_with(output, ".csv"))
        *format = FORMAT_CSV;
    else if (output)
        return BAD_INPUT(
            error, "%s does not end in .xmf, .xdmf or .csv. Rename it, or give --format", output);
    if (*format == FORMAT_XDMF && call_has(call, "--signal"))
        return BAD_INPUT(error, "signals go to CSV, not to XDMF. Give -o FILE.csv");
    if ((call_has(call, "--from") || call_has(call, "--to")) && result_recognise(call->operands[0]))
        return BAD_INPUT(error, "%s is a result, which has no times. Leave out --from and --to",
                         call->operands[0]);
    return STATUS_OK;
}

static Status run(Call *call, Error *error) {
    signal(SIGXFSZ, SIG_IGN); /* so that a size limit is a failed write */
    size_t format;
    TRY(choose_format(call, &format, error));
    ExportRequest request = {.input = call->operands[0],
                             .command = call->line,
                             .force = call_has(call, "--force"),
                             .from = call_number(call, "--from", -INFINITY),
                             .to = call_number(call, "--to", INFINITY)};
    request.signals = call_texts(call, "--signal", &request.signal_count);
    TRY(call_output_path(call, request.input, format == FORMAT_CSV ? ".csv" : ".xmf",
                         &request.output, error));
    Exported done;
    TRY((format == FORMAT_CSV ? export_csv : export_xdmf)(&request, &call->pool, &done,
                                                          &call->notes, error));
    if (call->json)
        return report_print(call,
                            json_pack("{so ss sI so}", "output", report_text(request.output),
                                      "format", format == FORMAT_CSV ? "csv" : "xdmf", done.subject,
                                      (json_int_t)done.count, "data", report_text(done.data)),
                            error);
    if (!call->quiet)
        printf("Wrote %zu %s to %s.\n", done.count, done.subject, request.output);
    if (!call->quiet && done.data)
        printf("Keep it with %s, and open it in ParaView with the reader \"XDMF Reader\".\n",
               done.data);
    return STATUS_OK;
}

int main(int argc, char **argv) {
    static const Command command = {
        .name = "ibfsi-export",
        .operands = "INPUT",
        .least_operands = 1,
        .most_operands = 1,
        .summary = "Write an archive or a result as XDMF for ParaView, or as CSV.",
        .details =
            "XDMF (-o FILE.xmf, the default) has every level and body at every time, or every "
            "mode of a result. CSV (-o FILE.csv) has the history's signals, or a result's arrays.",
        .example = "ibfsi-export flag.h5 --signal flag/tip_y --from 100 -o tip.csv",
        .options = {OPTIONS, OUTPUT_OPTIONS, WINDOW_OPTIONS},
        .run = run};
    return command_main(&command, argc, argv);
}
