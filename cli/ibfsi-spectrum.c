#include "cli/input_options.h"
#include "cli/series/common.h"
#include "plots/spectrum_figure.h"

static const Option OPTIONS[] = {
    {"--segment", OPTION_POSITIVE, "T", "the duration of Welch's segments; shorter is smoother",
     false},
    {"-o", OPTION_TEXT, "FILE", "also write the power spectrum as CSV", false},
    {0}};

static json_t *to_json(const Series *series, const Motion *motion, const Spectrum *s) {
    json_t *object = json_pack(
        "{so so so ss sb so so so so so si}", "mean", report_number(s->mean), "amplitude",
        report_number(s->amplitude), "frequency", report_number(s->frequency), "regime",
        regime_name(motion->regime), "settled", motion->regime != REGIME_TRANSIENT, "minimum",
        report_number(s->raw.low), "maximum", report_number(s->raw.high), "standard_deviation",
        report_number(s->raw.deviation), "peaks", series_report_peaks(s->peaks, s->peak_count),
        "segment", report_number(s->segment), "segments", (int)s->segments);
    series_report_window(object, series, s->used);
    return object;
}

static void print_table(const Series *series, const Motion *motion, const Spectrum *s) {
    series_print_window(series, s->used);
    if (motion->regime == REGIME_TRANSIENT)
        printf("%-14stransient: %s\n", "regime", trend_phrase(motion->trend));
    else
        printf("%-14s%s\n", "regime", regime_name(motion->regime));
    printf("%-14s%.6g\n%-14s%.6g\n", "mean", s->mean, "amplitude", s->amplitude);
    if (s->peak_count == 0) {
        printf("%-14snone\n", "frequency");
        return;
    }
    printf("%-14s%.6g cycles %s\n", "frequency", s->frequency,
           series_rate_unit(series->per_sample));
    printf("\n%4s %12s %12s %9s\n", "peak", "frequency", "amplitude", "energy");
    for (size_t k = 0; k < s->peak_count; k++)
        printf("%4zu %12.6g %12.4g %7.1f %%\n", k + 1, s->peaks[k].frequency, s->peaks[k].amplitude,
               100 * s->peaks[k].share);
}

static Status run(Call *call, Error *error) {
    Series series;
    Motion motion;
    Spectrum spectrum;
    TRY(series_read_motion(call, &series, &motion, error));
    TRY(spectrum_find(&motion, series_window(call), call_number(call, "--segment", 0), &call->pool,
                      &spectrum, &call->notes, error));
    const ExportRequest csv = series_export_request(call, call_text(call, "-o", NULL));
    if (csv.output)
        TRY(export_spectrum(&csv, &spectrum, error));
    const Sheet sheet = {.path = call_text(call, "--plot", NULL)};
    if (sheet.path)
        TRY(spectrum_figure_draw(&sheet, &series, &motion, &spectrum, error));
    if (call->json)
        return report_print(call, to_json(&series, &motion, &spectrum), error);
    call_show_notes(call);
    print_table(&series, &motion, &spectrum);
    return STATUS_OK;
}

static const Command COMMAND = {
    .name = "ibfsi-spectrum",
    .operands = "INPUT",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "Mean, amplitude, frequency and power spectrum of a signal",
    .details =
        "The transient is found and dropped unless --from is given. A signal that has not "
        "settled is described by its last cycles, with a note. The amplitude is half of peak "
        "to peak, with noise filtered out. A steady signal has the frequency 0.",
    .example = "ibfsi-spectrum flag.h5 --signal flag/tip_y --plot spectrum.png",
    .options = {SIGNAL_OPTIONS, WINDOW_OPTIONS, OPTIONS, SERIES_INPUT_OPTIONS, PLOT_OPTIONS},
    .run = run};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
