/* A sweep: one run for each combination of the values of some keys. */
#ifndef IBFSI_CLI_SWEEP_SWEEP_H
#define IBFSI_CLI_SWEEP_SWEEP_H

#include "cli/run/run.h"
#include "cli/vary.h"

typedef enum { CONTINUE_UP, CONTINUE_DOWN, CONTINUE_NOT } Continuation;
typedef enum {
    MEMBER_WAITING,
    MEMBER_RUNNING,
    MEMBER_COMPLETE,
    MEMBER_STOPPED,
    MEMBER_FAILED
} MemberState;

typedef struct Member {
    const char **values; /* one for each axis */
    const char *name;    /* "flag.mass_ratio=2.h5" */
    const char *path;
    const struct Member *before; /* the neighbour whose end it starts from, or null */
    CaseFile file;
    MemberState state;
    const char *message; /* why it failed */
    RunProgress progress;
    double step_cost; /* in cells */
} Member;

typedef struct {
    const char *folder;
    Varied *axes;
    size_t axis_count;
    Continuation continuation;
    Member *members; /* the last axis varies fastest, in the order of a continuation */
    size_t count;
    size_t first, end; /* the members that this call is to run */
    int threads;       /* for all jobs together */
    size_t jobs;       /* as sweep_run chose them, with the threads of each */
    int job_threads;
} Sweep;

/* Lists the members, and reads and plans the case of each that is to run. One that is refused has
 * failed; if all are, so is the sweep. */
Status sweep_plan(Call *call, Sweep *sweep, Error *error);
/* The same, and reads the options that all runs have in common. */
Status sweep_prepare(Call *call, Sweep *sweep, RunRequest *common, Error *error);
/* Runs them in processes of their own, side by side. A member's failure is not this call's. */
Status sweep_run(Call *call, Sweep *sweep, const RunRequest *common, Error *error);
/* The other ranks' part in that. */
void sweep_serve(Call *call);

Status sweep_write_list(Call *call, const Sweep *sweep, Error *error);
/* Prints each member and its state, and fails if any member has. */
Status sweep_report(Call *call, const Sweep *sweep, Error *error);

#endif
