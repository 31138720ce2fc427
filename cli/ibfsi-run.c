#include "cli/run/meter.h"
#include "cli/run/run.h"
#include "cli/run/shipped.h"
#include "core/machine.h"
#include "core/ranks.h"

static const Option OPTIONS[] = {
    {"--check", OPTION_FLAG, NULL,
     "check the case and report its grid, CFL, memory, archive size and time; write nothing",
     false},
    {"--resume", OPTION_FLAG, NULL,
     "continue the archive to time.end, which may be later than before; start it if there is none",
     false},
    {"--start-from", OPTION_TEXT, "ARCHIVE",
     "start at t = 0 from another run's last state, whatever its parameters, step and grid", false},
    {"--list-cases", OPTION_FLAG, NULL, "list the cases that come with the program", false},
    {"--print-case", OPTION_TEXT, "NAME", "print one of those cases, to save and edit", false},
    {"--list-keys", OPTION_FLAG, NULL, "print every key of a case file", false},
    {0}};

static void show_progress(void *watcher, const RunProgress *progress) {
    Meter *meter = watcher;
    if (progress->steps == progress->first_step)
        *meter = meter_start(meter->call);
    if (meter_due(meter))
        meter_show(meter, (double)(progress->steps - progress->first_step),
                   (double)(progress->all_steps - progress->steps),
                   "t = %.6g, step %zu of %zu (%zu %%)", progress->time, progress->steps,
                   progress->all_steps, 100 * progress->steps / progress->all_steps);
}

static Status simulate(Call *call, CaseFile *file, const char *output, Error *error) {
    const double start = machine_seconds();
    RunRequest request;
    TRY(run_request_from_options(call, &request, error));
    Meter meter = meter_start(call);
    request.file = file;
    request.output = output;
    request.resume = call_has(call, "--resume");
    request.start_from = call_text(call, "--start-from", NULL);
    request.watch = show_progress;
    request.watcher = &meter;
    if (request.resume && request.force)
        return BAD_INPUT(error, "--resume keeps the archive and --force replaces it. Give one");
    RunProgress progress;
    const Status status = run_case(&request, &progress, &call->notes, error);
    meter_clear(&meter);
    TRY(status);
    call_show_notes(call);
    return run_report_end(call, &request, &progress, machine_seconds() - start, error);
}

static Status list_keys(const Call *call, Error *error) {
    if (call->json)
        return BAD_INPUT(error, "--list-keys prints Markdown. Leave out --json");
    case_print_keys(stdout);
    return STATUS_OK;
}

static Status run(Call *call, Error *error) {
    if (call_has(call, "--list-cases"))
        return shipped_list(call, error);
    if (call_has(call, "--print-case"))
        return shipped_print(call, call_text(call, "--print-case", NULL), error);
    if (call_has(call, "--list-keys"))
        return list_keys(call, error);
    if (call->operand_count == 0)
        return BAD_INPUT(error, "missing CASE. For example: %s", call->command->example);
    size_t count;
    const char *const *settings = call_texts(call, "--set", &count);
    CaseFile file;
    Plan plan;
    TRY(case_read(call->operands[0], settings, count, &call->pool, &file, &call->notes, error));
    const bool chooses_step = file.spec.time.step == 0;
    TRY(case_plan(&file, &plan, &call->notes, error));
    if (ranks_count() > 1 && case_has_walls(&file.spec))
        return BAD_INPUT(error, "a case with [walls] runs on one rank. Start it without mpirun, "
                                "and use --threads");
    if (chooses_step && !call_has(call, "--resume"))
        notes_add(&call->notes, "chose time.step = %.10g, for a CFL of %.2g", file.spec.time.step,
                  plan.cfl);
    const char *output = call_text(call, "-o", call->operands[0]);
    if (!call_has(call, "--resume") || !archive_recognise(call->operands[0]))
        TRY(call_output_path(call, call->operands[0], ".h5", &output, error));
    run_note_disk(&file.spec, &plan, output, &call->notes);
    if (call_has(call, "--check"))
        return run_report_plan(call, &file, &plan, error);
    TRY(run_check_memory(&plan, ranks_count(), error));
    return simulate(call, &file, output, error);
}

static void serve(Call *call) {
    (void)call;
    simulation_serve();
}

int main(int argc, char **argv) {
    static const Command command = {
        .name = "ibfsi-run",
        .operands = "CASE",
        .most_operands = 1,
        .summary = "Simulate a case and write its archive.",
        .details =
            "CASE is a case file, or an archive, which holds its own case. Ctrl-C, SIGTERM and\n"
            "--wall-time stop the run at a step, and --resume goes on from there bit for bit.",
        .example = "ibfsi-run --print-case inverted-flag-coarse > flag.ini && ibfsi-run flag.ini",
        .options = {OUTPUT_OPTIONS, RUN_OPTIONS, OPTIONS},
        .run = run,
        .serve = serve};
    return command_main(&command, argc, argv);
}
