#include "cli/report.h"
#include "io/archive/archive.h"
#include "io/case/case.h"
#include "io/export/output.h"
#include "io/export/stress.h"
#include "plots/chart.h"
#include "plots/stress_figure.h"

static const Option OPTIONS[] = {
    {"--body", OPTION_TEXT, "NAME", "the body; may be left out if there is only one", false},
    {"--time", OPTION_NUMBER, "T", "use the snapshot nearest to this time; by default the last",
     false},
    {"--mean", OPTION_FLAG, NULL, "the mean over the window, and the RMS about it", false},
    {"--all-times", OPTION_FLAG, NULL,
     "every snapshot, with a time column; --from or --to alone does the same", false},
    {"--raw", OPTION_FLAG, NULL, "do not filter", false},
    {0}};

/* What was asked for, raw or filtered. */
typedef struct {
    StressProfile *profiles, mean, rms;
    size_t count;
} Profiles;

static bool wants_all_times(const Call *call) {
    const bool window = call_has(call, "--from") || call_has(call, "--to");
    return call_has(call, "--all-times") || (window && !call_has(call, "--mean"));
}

static Status choose_snapshots(Call *call, const ExportRequest *request, const Source *source,
                               Span *span, Error *error) {
    const bool one = call_has(call, "--time"), mean = call_has(call, "--mean"),
               all = wants_all_times(call);
    if (one + mean + all > 1)
        return BAD_INPUT(
            error,
            "give only one of --time, --mean and --all-times; a window does not go with --time");
    TRY(export_window(request, source->time, source->times, "snapshots", span, error));
    if (mean && span->count > 1 && source->time[span->first] == 0) /* before the first force */
        *span = (Span){span->first + 1, span->count - 1};
    if (mean || all)
        return STATUS_OK;
    const double *times = source->time, last = times[source->times - 1],
                 time = call_number(call, "--time", last);
    const double slack = fmax(source->times > 1 ? (times[1] - times[0]) / 2 : 0, 1e-3 * fabs(last));
    if (time < times[0] - slack || time > last + slack)
        return BAD_INPUT(error, "there is no snapshot near t = %g. Give a time from %g to %g", time,
                         times[0], last);
    *span = (Span){0, 1};
    for (size_t k = 1; k < source->times; k++)
        if (fabs(times[k] - time) < fabs(times[span->first] - time))
            span->first = k;
    if (fabs(times[span->first] - time) > 1e-9 * fabs(last))
        notes_add(&call->notes, "the nearest snapshot is at t = %g", times[span->first]);
    return STATUS_OK;
}

static Status read_profiles(Call *call, StressReader *reader, Span span, bool filtered,
                            Profiles *read, Error *error) {
    *read = (Profiles){.profiles = POOL_NEW(&call->pool, StressProfile, span.count),
                       .count = span.count};
    TRY(pool_check(&call->pool, error));
    for (size_t k = 0; k < span.count; k++)
        TRY(stress_read(reader, span.first + k, filtered, &call->pool, &read->profiles[k], error));
    return stress_average(read->profiles, span.count, &call->pool, &read->mean, &read->rms, error);
}

static Status draw(Call *call, StressReader *reader, Span span, const Profiles *read,
                   Error *error) {
    const bool raw = call_has(call, "--raw");
    Profiles other;
    TRY(read_profiles(call, reader, span, raw, &other, error));
    const char *title = span.count == 1
                            ? pool_format(&call->pool, "t = %g", read->mean.time)
                            : pool_format(&call->pool, "mean, t = %g to %g", read->profiles->time,
                                          read->profiles[span.count - 1].time);
    const Sheet sheet = {.path = call_text(call, "--plot", NULL)};
    return stress_figure_draw(&sheet, title, raw ? &read->mean : &other.mean,
                              raw ? &other.mean : &read->mean, error);
}

static json_t *totals_json(const StressProfile *profile) {
    json_t *object =
        json_pack("{so so}", "force", report_numbers((const double *)&profile->total.linear, 2),
                  "moment", report_number(profile->total.angular));
    if (profile->column[STRESS_ENERGY])
        json_object_set_new(object, "strain_energy", report_number(profile->strain_energy));
    return object;
}

static json_t *to_json(const Call *call, const Case *spec, const Profiles *read, const char *path) {
    json_t *object = totals_json(&read->mean), *each = json_array();
    for (size_t k = 0; k < read->count; k++) {
        json_t *totals = totals_json(&read->profiles[k]);
        json_object_set_new(totals, "time", report_number(read->profiles[k].time));
        json_array_append_new(each, totals);
    }
    json_object_update_new(object,
                           json_pack("{so so so sb so so}", "time", report_number(read->mean.time),
                                     "rms", totals_json(&read->rms), "snapshots", each, "filtered",
                                     !call_has(call, "--raw"), "reference_speed",
                                     report_number(stress_reference_speed(spec)), "output",
                                     report_text(path)));
    return object;
}

static void print_table(const Profiles *read, const char *path) {
    const StressProfile *mean = &read->mean, *rms = &read->rms;
    const char *const names[] = {"force in x", "force in y", "moment", "strain energy"};
    const double values[][2] = {{mean->total.linear.x, rms->total.linear.x},
                                {mean->total.linear.y, rms->total.linear.y},
                                {mean->total.angular, rms->total.angular},
                                {mean->strain_energy, rms->strain_energy}};
    if (read->count == 1)
        printf("%-14s %g\n", "time", mean->time);
    else
        printf("%-14s %g to %g, %zu snapshots\n", "time", read->profiles->time,
               read->profiles[read->count - 1].time, read->count);
    for (size_t k = 0; k < (mean->column[STRESS_ENERGY] ? 4 : 3); k++)
        if (read->count == 1)
            printf("%-14s %.6g\n", names[k], values[k][0]);
        else
            printf("%-14s mean %.6g, RMS about it %.4g\n", names[k], values[k][0], values[k][1]);
    printf("Wrote %s\n", path);
}

static Status analyse(Call *call, StressReader *reader, const Case *spec, const Source *source,
                      Error *error) {
    ExportRequest request = {.input = call->operands[0],
                             .command = call->line,
                             .force = call_has(call, "--force"),
                             .from = call_number(call, "--from", -INFINITY),
                             .to = call_number(call, "--to", INFINITY)};
    Span span;
    Profiles read;
    TRY(call_output_path(call, request.input, ".stress.csv", &request.output, error));
    TRY(choose_snapshots(call, &request, source, &span, error));
    TRY(read_profiles(call, reader, span, !call_has(call, "--raw"), &read, error));
    const StressTable table =
        call_has(call, "--mean")
            ? (StressTable){&read.mean, 1, false, &read.rms}
            : (StressTable){read.profiles, read.count, wants_all_times(call), NULL};
    TRY(export_stress(&request, &table, error));
    if (call_has(call, "--plot"))
        TRY(draw(call, reader, span, &read, error));
    if (call->json)
        return report_print(call, to_json(call, spec, &read, request.output), error);
    call_show_notes(call);
    print_table(&read, request.output);
    return STATUS_OK;
}

static Status run(Call *call, Error *error) {
    if (call_has(call, "--plot"))
        TRY(chart_check(call_text(call, "--plot", NULL), error));
    Archive *archive;
    TRY(archive_open(call->operands[0], &archive, error));
    archive_note_writer(archive, &call->notes);
    Case spec;
    StressReader *reader = NULL;
    Status status = case_from_text(archive_summary(archive)->case_text, &call->pool, &spec, error);
    if (status == STATUS_OK)
        status = stress_open(archive_source(archive), &spec, call_text(call, "--body", NULL),
                             &reader, &call->notes, error);
    if (status == STATUS_OK)
        status = analyse(call, reader, &spec, archive_source(archive), error);
    stress_close(reader);
    archive_close(archive);
    return status;
}

static const Command COMMAND = {.name = "ibfsi-stress",
                                .operands = "ARCHIVE",
                                .least_operands = 1,
                                .most_operands = 1,
                                .summary = "Filtered surface stress along a body, with its totals",
                                .details = "Writes CSV with s, x, y, fx, fy, normal and "
                                           "tangential: fluid on body, both sides summed.\n"
                                           "Closed bodies also get cp and cf of the outer side; "
                                           "beams get bending_moment and strain_energy.",
                                .example =
                                    "ibfsi-stress flag.h5 --body flag --time 60 --plot stress.png",
                                .options = {OPTIONS, WINDOW_OPTIONS, OUTPUT_OPTIONS, PLOT_OPTIONS},
                                .run = run};

int main(int argc, char **argv) {
    return command_main(&COMMAND, argc, argv);
}
