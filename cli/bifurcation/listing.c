#include "cli/bifurcation/listing.h"

#include <string.h>

#include "cli/series/common.h"

static json_t *run_to_json(const DiagramRun *run) {
    const Attractor *a = &run->attractor;
    return json_pack("{so so ss so so so so so so so so}", "parameter",
                     report_number(run->parameter), "file", report_text(run->file), "regime",
                     regime_name(a->regime), "period",
                     a->period > 0 ? json_integer((json_int_t)a->period) : json_null(), "from",
                     report_number(a->from), "mean", report_number(a->mean), "amplitude",
                     report_number(a->amplitude), "frequency", report_number(a->frequency), "peaks",
                     series_report_peaks(a->peaks, a->peak_count), "section",
                     report_numbers(a->section.value, a->section.count), "times",
                     report_numbers(a->section.time, a->section.count));
}

static json_t *to_json(const Diagram *diagram, const char *output) {
    json_t *runs = json_array();
    for (size_t k = 0; k < diagram->run_count; k++)
        json_array_append_new(runs, run_to_json(&diagram->runs[k]));
    return json_pack("{so so ss sb so so}", "parameter_name", report_text(diagram->parameter_name),
                     "signal", report_text(diagram->signal_name), "recorded",
                     diagram->records_rate ? "rate" : "value", "per_sample", diagram->per_sample,
                     "output", report_text(output), "runs", runs);
}

static void print_table(const Diagram *diagram, const char *output, bool names_files) {
    const size_t length = strlen(diagram->parameter_name);
    const int width = length > 10 && length < 60 ? (int)length : 10;
    printf("%*s  %-10s %11s %11s %11s %9s %7s\n", width, diagram->parameter_name, "regime", "mean",
           "amplitude", "frequency", "from", "points");
    for (size_t k = 0; k < diagram->run_count; k++) {
        const DiagramRun *run = &diagram->runs[k];
        const Attractor *a = &run->attractor;
        if (diagram->group_count > 1 && (k == 0 || run->group != run[-1].group))
            printf("%s:\n", diagram->groups[run->group]);
        printf("%*g  ", width, run->parameter);
        if (a->period > 0)
            printf("period-%-3zu", a->period);
        else
            printf("%-10s", regime_name(a->regime));
        printf(" %11.4g %11.4g %11.4g %9.4g %7zu%s%s\n", a->mean, a->amplitude, a->frequency,
               a->from, a->section.count, names_files ? "  " : "", names_files ? run->file : "");
    }
    printf("Frequencies are cycles %s. The points are in %s\n",
           series_rate_unit(diagram->per_sample), output);
}

Status listing_print(Call *call, const Diagram *diagram, const char *output, Error *error) {
    if (call->json)
        return report_print(call, to_json(diagram, output), error);
    call_show_notes(call);
    print_table(diagram, output, call_has(call, "--values"));
    return STATUS_OK;
}
