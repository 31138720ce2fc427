/* One run of a case into an archive, as ibfsi-run and each job of ibfsi-sweep make it. */
#ifndef IBFSI_CLI_RUN_RUN_H
#define IBFSI_CLI_RUN_RUN_H

#include "cli/command.h"
#include "io/archive/archive.h"
#include "io/case/case.h"

/* How far a run has come. */
typedef struct {
    RunState state;
    size_t first_step; /* where this call took it up */
    size_t steps, all_steps, snapshots;
    double time;
} RunProgress;

typedef struct {
    CaseFile *file; /* planned */
    const char *output, *command;
    const char *start_from; /* an archive whose last state a new run starts from, or null */
    bool resume, force;
    double deadline;     /* on the clock of machine_seconds */
    double commit_every; /* seconds; 0 for often, but at little cost */
    /* Called, if not null, before the first step and after each one. */
    void (*watch)(void *watcher, const RunProgress *progress);
    void *watcher;
} RunRequest;

extern const Option RUN_OPTIONS[]; /* --set, --wall-time, --commit-every */

/* Fills in the command, force, deadline and commit_every, and starts to catch signals. */
Status run_request_from_options(Call *call, RunRequest *request, Error *error);
/* From then on, SIGINT, SIGTERM and the like only make this true. So does the deadline. */
bool run_must_stop(const RunRequest *request);

/* A run that is stopped is no failure: it returns STATUS_OK with the state RUN_STOPPED. */
Status run_case(const RunRequest *request, RunProgress *progress, Notes *notes, Error *error);
/* Takes the steps that are left, with their rows, snapshots and commits. */
Status run_march(const RunRequest *request, Simulation *simulation, ArchiveWriter *writer,
                 bool is_new, RunProgress *progress, Notes *notes, Error *error);

/* A simulation in an archive's last state, with its case in the pool. simulation_destroy follows,
 * even on failure. */
Status run_restore(const char *path, Pool *pool, Simulation **other, Notes *notes, Error *error);

/* Refuses a plan that this machine's memory cannot hold, when so many ranks share each run. */
Status run_check_memory(const Plan *plan, size_t ranks, Error *error);
/* Adds a note if the archive will not fit on its disk. */
void run_note_disk(const Case *spec, const Plan *plan, const char *output, Notes *notes);
/* What --check prints. */
Status run_report_plan(Call *call, const CaseFile *file, const Plan *plan, Error *error);
/* The signal that shows best what the bodies did, or null. */
const char *run_telling_signal(const Case *spec, Pool *pool);
/* What a run prints at its end. */
Status run_report_end(Call *call, const RunRequest *request, const RunProgress *progress,
                      double seconds, Error *error);

#endif
