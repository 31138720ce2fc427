#include "cli/sweep/child.h"

#include <errno.h>
#include <omp.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "core/machine.h"
#include "core/ranks.h"

Status children_map(size_t count, Child **children, Error *error) {
    *children = mmap(NULL, count * sizeof **children, PROT_READ | PROT_WRITE,
                     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (*children == MAP_FAILED)
        return FAILURE(error, "out of memory for %zu jobs. Lower --jobs", count);
    signal(SIGCHLD, SIG_DFL); /* an inherited SIG_IGN would hide how the children ended */
    return STATUS_OK;
}

void children_unmap(size_t count, Child *children) {
    munmap(children, count * sizeof *children);
}

/* Where OpenMP binds threads, every child would inherit the parent's one core. */
static void take_own_place(int place) {
    int processors[CPU_SETSIZE];
    if (omp_get_place_num_procs(place) > CPU_SETSIZE)
        return;
    omp_get_place_proc_ids(place, processors);
    cpu_set_t set;
    CPU_ZERO(&set);
    for (int k = 0; k < omp_get_place_num_procs(place); k++)
        CPU_SET((size_t)processors[k], &set);
    sched_setaffinity(0, sizeof set, &set);
}

static void share_progress(void *watcher, const RunProgress *progress) {
    ((Child *)watcher)->progress = *progress;
}

/* A neighbour outside this call, as with --index, must have been run by another. */
static Status check_neighbour(const Member *neighbour, Error *error) {
    Archive *archive = NULL;
    const bool complete = archive_open(neighbour->path, &archive, error) == STATUS_OK &&
                          archive_summary(archive)->state == RUN_COMPLETE;
    if (archive)
        archive_close(archive);
    return complete ? STATUS_OK
                    : BAD_INPUT(error,
                                "it starts from the end of %s, which is not complete. Run "
                                "the index before this one first",
                                neighbour->path);
}

static Status run_member(Child *child, const Sweep *sweep, const Task *task, RunRequest request) {
    Member *member = &sweep->members[task->member];
    const Member *before = task->before < sweep->count ? &sweep->members[task->before] : NULL;
    request.file = &member->file;
    request.output = member->path;
    request.resume = !request.force && access(member->path, F_OK) == 0;
    request.watch = share_progress;
    request.watcher = child;
    if (before != member->before && !request.resume)
        notes_add(&child->notes, "its neighbour failed, so it starts from %s",
                  before ? before->name : "rest");
    if (before && task->check_before)
        TRY(check_neighbour(before, &child->error));
    request.start_from = before ? before->path : NULL;
    RunProgress progress;
    const Status status = run_case(&request, &progress, &child->notes, &child->error);
    child->progress = progress;
    return status;
}

void child_start(Child *child, const Sweep *sweep, const Task *task, const RunRequest *common,
                 int threads, int place) {
    *child = (Child){.progress = task->progress};
    const pid_t parent = getpid(), process = fork();
    if (process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        if (getppid() != parent)
            _exit(STATUS_FAILED);
        ranks_detach();
        machine_set_threads(threads);
        if (place >= 0)
            take_own_place(place);
        _exit((int)run_member(child, sweep, task, *common));
    }
    child->process = process;
    if (process < 0) {
        error_format(&child->error, "cannot start a process: %s. Lower --jobs", strerror(errno));
        child->has_ended = child->has_failed = true;
    }
}

void child_tend(Child *child, bool must_stop) {
    int how;
    if (child->has_ended)
        return;
    if (waitpid(child->process, &how, WNOHANG) != child->process) {
        if (must_stop)
            kill(child->process, SIGTERM);
        return;
    }
    if (WIFSIGNALED(how))
        error_format(&child->error,
                     "its process was ended (%s). Run the sweep again to go on, with "
                     "fewer --jobs if memory ran out",
                     strsignal(WTERMSIG(how)));
    child->has_failed = !WIFEXITED(how) || WEXITSTATUS(how) != STATUS_OK;
    child->has_ended = true;
}

void children_wait(void) {
    nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
}
