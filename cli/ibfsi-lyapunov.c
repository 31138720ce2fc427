#include "cli/input_options.h"
#include "cli/series/common.h"
#include "plots/lyapunov_figure.h"

static const Option OPTIONS[] = {
    {"--delay", OPTION_POSITIVE, "T", "the time between delay coordinates", false},
    {"--dimension", OPTION_COUNT, "N", "the number of delay coordinates", false},
    {"--exclusion", OPTION_POSITIVE, "T", "points this near in time are not neighbours", false},
    {"--evolve", OPTION_POSITIVE, "T", "the time between checks of a neighbour's distance", false},
    {"--min-distance", OPTION_POSITIVE, "D", "smaller distances are noise; in the signal's units",
     false},
    {"--max-distance", OPTION_POSITIVE, "D", "a neighbour that is farther away is replaced", false},
    {"--angle", OPTION_POSITIVE, "DEGREES", "how far a new neighbour's direction may differ",
     false},
    {"-o", OPTION_TEXT, "FILE", "also write the running estimate as CSV", false},
    {0}};

static json_t *trace_to_json(Trace trace, const char *name) {
    return json_pack("{so so}", "time", report_numbers(trace.time, trace.count), name,
                     report_numbers(trace.value, trace.count));
}

static json_t *to_json(const Series *series, const Lyapunov *r) {
    const LyapunovSettings *s = &r->settings;
    const double interval[] = {r->low, r->high};
    json_t *object = json_pack(
        "{so so sf ss ss so so so so sf si sf sf sf sf sf sf sf sf so so so}", "exponent",
        report_number(r->exponent), "interval", report_numbers(interval, 2), "confidence", 0.95,
        "verdict", verdict_name(r->verdict), "reason", r->reason, "units",
        json_sprintf("nats %s", series_rate_unit(series->per_sample)), "rosenstein",
        report_number(r->rosenstein), "sampling_error", report_number(r->sampling_error),
        "settings_error", report_number(r->settings_error), "delay", s->delay, "dimension",
        (int)s->dimension, "exclusion", s->exclusion, "evolve", s->evolve, "min_distance",
        s->min_distance, "max_distance", s->max_distance, "angle", s->angle, "orbit", r->orbit,
        "noise", r->noise, "replaced_fraction", r->replaced_share, "prediction_ratio",
        report_number(r->prediction_ratio), "running", trace_to_json(r->running, "exponent"),
        "divergence", trace_to_json(r->divergence, "log_distance"));
    series_report_window(object, series, r->used);
    return object;
}

static void print_table(const Series *series, const Lyapunov *r) {
    const LyapunovSettings *s = &r->settings;
    series_print_window(series, r->used);
    printf("%-14s%.4g nats %s\n", "exponent", r->exponent, series_rate_unit(series->per_sample));
    printf("%-14s%.4g to %.4g (95 %%; sampling %.2g, settings %.2g)\n", "interval", r->low, r->high,
           r->sampling_error, r->settings_error);
    printf("%-14s%.4g\n", "Rosenstein", r->rosenstein);
    printf("%-14s%s: %s\n", "verdict", verdict_name(r->verdict), r->reason);
    printf("%-14s", "running");
    for (size_t k = 1; k <= 4; k++)
        printf("%.4g%s", r->running.value[k * (r->running.count - 1) / 4],
               k < 4 ? ", " : " after each quarter\n");
    printf("%-14s--delay %.4g --dimension %zu --exclusion %.4g --evolve %.4g\n", "settings",
           s->delay, s->dimension, s->exclusion, s->evolve);
    printf("%-14s--min-distance %.4g --max-distance %.4g --angle %g\n", "", s->min_distance,
           s->max_distance, s->angle);
}

static Status run(Call *call, Error *error) {
    const LyapunovSettings request = {.delay = call_number(call, "--delay", 0),
                                      .exclusion = call_number(call, "--exclusion", 0),
                                      .evolve = call_number(call, "--evolve", 0),
                                      .dimension = call_whole(call, "--dimension", 0),
                                      .min_distance = call_number(call, "--min-distance", 0),
                                      .max_distance = call_number(call, "--max-distance", 0),
                                      .angle = call_number(call, "--angle", 0)};
    Series series;
    Motion motion;
    Lyapunov result;
    TRY(series_read_motion(call, &series, &motion, error));
    TRY(lyapunov_find(&motion, &request, &call->pool, &result, &call->notes, error));
    const ExportRequest csv = series_export_request(call, call_text(call, "-o", NULL));
    if (csv.output)
        TRY(export_running_estimate(&csv, &result, error));
    const Sheet sheet = {.path = call_text(call, "--plot", NULL)};
    if (sheet.path)
        TRY(lyapunov_figure_draw(&sheet, &result, series.per_sample, error));
    if (call->json)
        return report_print(call, to_json(&series, &result), error);
    call_show_notes(call);
    print_table(&series, &result);
    return STATUS_OK;
}

static const Command COMMAND = {
    .name = "ibfsi-lyapunov",
    .operands = "INPUT",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "The largest Lyapunov exponent of a signal, by Wolf's method",
    .details = "Every setting is chosen from the data unless it is given, and the transient is "
               "dropped unless --from is given. The exponent is a natural-log rate. Its interval "
               "covers sampling and other reasonable settings. The verdict is chaotic, regular, "
               "noise or undecided.",
    .example = "ibfsi-lyapunov flag.h5 --signal flag/tip_y --plot lyapunov.png",
    .options = {SIGNAL_OPTIONS, WINDOW_OPTIONS, OPTIONS, SERIES_INPUT_OPTIONS, PLOT_OPTIONS},
    .run = run};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
