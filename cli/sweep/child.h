/* One member's run, in a child process, so that even a crash ends only that one. */
#ifndef IBFSI_CLI_SWEEP_CHILD_H
#define IBFSI_CLI_SWEEP_CHILD_H

#include <sys/types.h>

#include "cli/sweep/sweep.h"

/* What to run. It has no pointers, so it can go to another rank. */
typedef struct {
    size_t member;
    size_t before;     /* the member that it starts from; the sweep's count for none */
    bool check_before; /* that one was to be run by another call */
    RunProgress progress;
} Task;

/* It lies in memory that the child shares with its parent. */
typedef struct {
    pid_t process;
    bool has_ended, has_failed;
    /* The child writes these. While it lives they serve only the progress line. */
    RunProgress progress;
    Notes notes;
    Error error;
} Child;

Status children_map(size_t count, Child **children, Error *error);
void children_unmap(size_t count, Child *children);

/* `place` is that of OpenMP to bind it to, or negative. One that cannot start has ended. */
void child_start(Child *child, const Sweep *sweep, const Task *task, const RunRequest *common,
                 int threads, int place);
/* Sees whether it has ended, and if not, may ask it to stop. */
void child_tend(Child *child, bool must_stop);
/* The pause between two looks at the children. */
void children_wait(void);

/* ranks.c: the leader's side of a child on another rank, which has one at a time. */
Status remote_begin(const Sweep *sweep, Error *error);
void remote_start(size_t rank, Child *child, const Task *task);
void remote_tend(size_t rank, Child *child, bool must_stop);
void remote_end(void);

#endif
