#include "cli/series/common.h"

#include "cli/input_options.h"
#include "io/archive/claim.h"
#include "plots/chart.h"

const Option SIGNAL_OPTIONS[] = {
    {"--signal", OPTION_TEXT, "S", "an archive's signal, or a column by name or by number from 1",
     false},
    {"--tolerance", OPTION_POSITIVE, "SHARE",
     "peaks that differ by this share of the amplitude are alike; default 0.005", false},
    {"--force", OPTION_FLAG, NULL, "let -o overwrite an input or an archive", false},
    {0}};

TimeWindow series_window(const Call *call) {
    return (TimeWindow){call_has(call, "--from"), call_has(call, "--to"),
                        call_number(call, "--from", 0), call_number(call, "--to", 0)};
}

Status series_check_plot(const Call *call, Error *error) {
    return call_has(call, "--plot") ? chart_check(call_text(call, "--plot", NULL), error)
                                    : STATUS_OK;
}

Status series_read_motion(Call *call, Series *series, Motion *motion, Error *error) {
    const InputRequest request = input_options_request(call);
    TRY(series_check_plot(call, error));
    TRY(input_read_series(call->operands[0], call_text(call, "--signal", NULL), &request,
                          &call->pool, series, &call->notes, error));
    return motion_find(series, series_window(call), call_number(call, "--tolerance", 0),
                       &call->pool, motion, &call->notes, error);
}

ExportRequest series_export_request(const Call *call, const char *path) {
    ExportRequest request = {
        .input = call->operands[0], .output = path, .force = call_has(call, "--force")};
    for (size_t k = 1; k < call->operand_count; k++)
        if (is_same_file(call->operands[k], path))
            request.input = call->operands[k];
    return request;
}

json_t *series_report_peaks(const Peak *peaks, size_t count) {
    json_t *array = json_array();
    for (size_t k = 0; k < count; k++)
        json_array_append_new(array, json_pack("{so so so}", "frequency",
                                               report_number(peaks[k].frequency), "energy_fraction",
                                               report_number(peaks[k].share), "amplitude",
                                               report_number(peaks[k].amplitude)));
    return array;
}

static double end_time(Sampled used) {
    return sampled_time(used, (double)(used.count - 1));
}

void series_report_window(json_t *object, const Series *series, Sampled used) {
    json_object_set_new(object, "signal", report_text(series->name));
    json_object_set_new(object, "per_sample", json_boolean(series->per_sample));
    json_object_set_new(object, "from", report_number(used.start));
    json_object_set_new(object, "to", report_number(end_time(used)));
    json_object_set_new(object, "samples", json_integer((json_int_t)used.count));
}

void series_print_window(const Series *series, Sampled used) {
    printf("%-14s%s\n", "signal", series->name);
    printf("%-14s%g to %g (%zu samples)\n", "window", used.start, end_time(used), used.count);
}

const char *series_rate_unit(bool per_sample) {
    return per_sample ? "per sample" : "per unit time";
}
