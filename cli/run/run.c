/* How a run begins, whether new, resumed or from another's end, and how it is closed. */
#include "cli/run/run.h"

#include <string.h>
#include <unistd.h>

#include "core/ranks.h"

typedef enum { BEGIN_NEW, BEGIN_AGAIN, BEGIN_RESUMED, BEGIN_FINISHED } Beginning;

static Status parse_stored(const char *path, const Archive *archive, Pool *pool, CaseFile *file,
                           Error *error) {
    const CaseSource source = {
        .path = path, .text = archive_summary(archive)->case_text, .stored = true};
    return case_parse(&source, pool, file, NULL, error);
}

static Status judge_archive(const RunRequest *request, const Archive *archive, Beginning *beginning,
                            RunProgress *progress, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    CaseFile before;
    TRY(parse_stored(request->output, archive, &scratch, &before, error));
    TRY(case_continue(request->file, &before, notes, error));
    const ArchiveSummary *summary = archive_summary(archive);
    const size_t all_steps = case_schedule(&request->file->spec).steps;
    *progress = (RunProgress){RUN_STOPPED, summary->steps,     summary->steps,
                              all_steps,   summary->snapshots, summary->time};
    if (summary->state == RUN_COMPLETE && !summary->killed && summary->steps >= all_steps) {
        progress->state = RUN_COMPLETE;
        *beginning = BEGIN_FINISHED;
    } else if (summary->steps > all_steps) {
        return BAD_INPUT(error,
                         "%s has already reached t = %.10g, which is past time.end. Raise "
                         "time.end",
                         request->output, summary->time);
    } else if (summary->has_state) {
        *beginning = BEGIN_RESUMED;
    } else if (summary->steps > 0) {
        return BAD_INPUT(error, "%s holds no state to resume from. Run it again with --force",
                         request->output);
    } else if (!request->start_from && strstr(summary->command, " --start-from")) {
        return BAD_INPUT(error, "%s ended before its start was stored. Give --start-from again",
                         request->output);
    } else {
        *beginning = BEGIN_AGAIN;
    }
    return STATUS_OK;
}

/* The archive's own refusal knows nothing of --resume. That of a live writer is left to it. */
static Status refuse_old_archive(const char *path, Error *error) {
    Archive *archive;
    if (!archive_recognise(path) || archive_open(path, &archive, error) != STATUS_OK)
        return STATUS_OK;
    const ArchiveSummary summary = *archive_summary(archive);
    archive_close(archive);
    if (summary.state == RUN_RUNNING && !summary.writer_unknown)
        return STATUS_OK;
    return BAD_INPUT(error,
                     "%s exists, with a run up to t = %.10g. Continue it with --resume, replace it "
                     "with --force, or choose another name with -o",
                     path, summary.time);
}

static Status find_beginning(const RunRequest *request, Beginning *beginning, RunProgress *progress,
                             Notes *notes, Error *error) {
    *beginning = BEGIN_NEW;
    if (!request->resume)
        return request->force ? STATUS_OK : refuse_old_archive(request->output, error);
    if (access(request->output, F_OK) != 0) {
        notes_add(notes, "there is no %s to resume, so the run starts at t = 0", request->output);
        return STATUS_OK;
    }
    Archive *archive;
    TRY(archive_open(request->output, &archive, error));
    const Status status = judge_archive(request, archive, beginning, progress, notes, error);
    archive_close(archive);
    return status;
}

static Status restore(const char *path, Archive *archive, Pool *pool, Simulation **other,
                      Notes *notes, Error *error) {
    CaseFile *file = POOL_NEW(pool, CaseFile, 1);
    Plan plan;
    size_t count;
    TRY(pool_check(pool, error));
    TRY(parse_stored(path, archive, pool, file, error));
    if (!archive_summary(archive)->has_state)
        return BAD_INPUT(error, "%s holds no state to start from. Run it further first", path);
    TRY(case_plan(file, &plan, NULL, error));
    TRY(simulation_create(&file->spec, other, error));
    const StateArray *state = simulation_state(*other, &count);
    TRY(archive_read_state(archive, state, count, error));
    TRY(simulation_restored(*other, error));
    if (archive_summary(archive)->state != RUN_COMPLETE)
        notes_add(notes, "%s is not complete, so the run starts from its state at t = %g", path,
                  simulation_time(*other));
    return STATUS_OK;
}

Status run_restore(const char *path, Pool *pool, Simulation **other, Notes *notes, Error *error) {
    Archive *archive;
    *other = NULL;
    TRY(archive_open(path, &archive, error));
    const Status status = restore(path, archive, pool, other, notes, error);
    archive_close(archive);
    return status;
}

static Status start_from(Simulation *simulation, const char *path, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    Simulation *other;
    Status status = run_restore(path, &scratch, &other, notes, error);
    if (status == STATUS_OK)
        status = simulation_adopt(simulation, other, notes, error);
    simulation_destroy(other);
    return status;
}

static Status open_writer(const RunRequest *request, Beginning beginning, Simulation *simulation,
                          Pool *pool, ArchiveWriter **writer, Notes *notes, Error *error) {
    const Case *spec = &request->file->spec;
    const Schedule schedule = case_schedule(spec);
    ArchivePlan plan = {.command = request->command,
                        .layout = simulation_layout(simulation),
                        .double_precision = spec->output.double_precision,
                        .compression = spec->output.compression,
                        .expected_snapshots = schedule.snapshots,
                        .expected_steps = schedule.steps};
    plan.signals = simulation_signal_names(simulation, &plan.signal_count);
    plan.state = simulation_state(simulation, &plan.state_count);
    TRY(case_write(request->file, pool, &plan.case_text, error));
    if (beginning == BEGIN_RESUMED)
        return archive_resume(request->output, &plan, writer, notes, error);
    if (request->start_from)
        TRY(start_from(simulation, request->start_from, notes, error));
    return archive_create(request->output, &plan, request->force || beginning == BEGIN_AGAIN,
                          writer, notes, error);
}

static Status simulate(const RunRequest *request, Beginning beginning, Simulation *simulation,
                       RunProgress *progress, Notes *notes, Error *error) {
    SCOPED_POOL(scratch);
    ArchiveWriter *writer;
    TRY(open_writer(request, beginning, simulation, &scratch, &writer, notes, error));
    const bool is_new = beginning != BEGIN_RESUMED;
    Status status = is_new ? STATUS_OK : simulation_restored(simulation, error);
    if (status == STATUS_OK)
        status = run_march(request, simulation, writer, is_new, progress, notes, error);
    if (status == STATUS_OK) {
        const RunState state = progress->steps >= progress->all_steps ? RUN_COMPLETE : RUN_STOPPED;
        status = archive_finish(writer, state, error);
        progress->state = status == STATUS_OK ? state : RUN_FAILED;
        return status;
    }
    progress->state = RUN_FAILED;
    Error later; /* the first failure is the one to report */
    if (archive_finish(writer, RUN_FAILED, &later) == STATUS_OK)
        error_format(error, "%s. %s keeps what was written, up to t = %.10g", error->message,
                     request->output, progress->time);
    return STATUS_FAILED;
}

Status run_case(const RunRequest *request, RunProgress *progress, Notes *notes, Error *error) {
    Beginning beginning;
    *progress = (RunProgress){0};
    TRY(find_beginning(request, &beginning, progress, notes, error));
    if (beginning == BEGIN_FINISHED)
        return STATUS_OK;
    Simulation *simulation;
    TRY(simulation_create(&request->file->spec, &simulation, error));
    const Status status = simulate(request, beginning, simulation, progress, notes, error);
    simulation_destroy(simulation);
    return status;
}

Status run_check_memory(const Plan *plan, size_t ranks, Error *error) {
    const double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    const double share = (double)ranks_on_machine() / (double)ranks;
    const double needed = share * plan->memory + fmax(0, 1 - share) * plan->unshared_memory;
    if (memory > 0 && needed > memory)
        return BAD_INPUT(error,
                         "%zu x %zu cells and %zu markers need %.3g GB of memory, and this machine "
                         "has %.3g GB. Raise grid.spacing, or narrow grid.x and grid.y",
                         plan->nx, plan->ny, plan->markers, needed / 1e9, memory / 1e9);
    return STATUS_OK;
}
