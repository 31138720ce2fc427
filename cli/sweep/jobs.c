/* Runs the members of a sweep in child processes, so that even a crash ends only one of them.
 * Each child reports through a page of memory that it shares with the parent. */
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

#include "cli/run/meter.h"
#include "cli/sweep/sweep.h"
#include "core/machine.h"

typedef struct {
    pid_t child;
    Member *member; /* null while the slot is free */
    /* The child writes these. While it lives they serve only the progress line. */
    RunProgress progress;
    Notes notes;
    Error error;
} Slot;

typedef struct {
    Call *call;
    Sweep *sweep;
    const RunRequest *common;
    Slot *slots;
    size_t slot_count;
    int threads; /* of each job */
    Meter meter;
} Jobs;

/* Where OpenMP binds threads, every child would inherit the parent's one core. */
static void take_own_place(size_t slot) {
    const int place = (int)(slot % (size_t)omp_get_num_places());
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

static bool shares_bound_cores(const Jobs *jobs) {
    return jobs->slot_count > 1 && omp_get_proc_bind() != omp_proc_bind_false &&
           omp_get_num_places() > 0;
}

static void share_progress(void *watcher, const RunProgress *progress) {
    ((Slot *)watcher)->progress = *progress;
}

/* The nearest member before this one in its chain that has not failed, or null. */
static const Member *forerunner(const Member *member) {
    const Member *before = member->before;
    while (before && before->state == MEMBER_FAILED)
        before = before->before;
    return before;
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

static Status run_member(const Jobs *jobs, Member *member, Slot *slot, Error *error) {
    RunRequest request = *jobs->common;
    request.file = &member->file;
    request.output = member->path;
    request.resume = !request.force && access(member->path, F_OK) == 0;
    request.watch = share_progress;
    request.watcher = slot;
    const Member *before = forerunner(member);
    if (before != member->before && !request.resume)
        notes_add(&slot->notes, "its neighbour failed, so it starts from %s",
                  before ? before->name : "rest");
    if (before && before->state == MEMBER_WAITING)
        TRY(check_neighbour(before, error));
    request.start_from = before ? before->path : NULL;
    RunProgress progress;
    const Status status = run_case(&request, &progress, &slot->notes, error);
    slot->progress = progress;
    return status;
}

static void fail_member(Jobs *jobs, Member *member, const char *message) {
    member->state = MEMBER_FAILED;
    member->message = pool_format(&jobs->call->pool, "%s", message);
    meter_clear(&jobs->meter);
    if (!jobs->call->quiet)
        fprintf(stderr, "%s: %s failed: %s\n", jobs->call->command->name, member->name, message);
}

static void start_job(Jobs *jobs, Slot *slot, Member *member) {
    *slot = (Slot){.member = member, .progress = member->progress};
    member->state = MEMBER_RUNNING;
    const pid_t parent = getpid(), child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        if (getppid() != parent)
            _exit(STATUS_FAILED);
        machine_set_threads(jobs->threads);
        if (shares_bound_cores(jobs))
            take_own_place((size_t)(slot - jobs->slots));
        _exit((int)run_member(jobs, member, slot, &slot->error));
    }
    slot->child = child;
    if (child < 0) {
        error_format(&slot->error, "cannot start a process: %s. Lower --jobs", strerror(errno));
        fail_member(jobs, member, slot->error.message);
        slot->member = NULL;
    }
}

static void end_job(Jobs *jobs, Slot *slot, int how) {
    Member *member = slot->member;
    slot->member = NULL;
    member->progress = slot->progress;
    meter_clear(&jobs->meter);
    for (size_t k = 0; k < slot->notes.count; k++)
        notes_add(&jobs->call->notes, "%s: %s", member->name, slot->notes.text[k]);
    if (WIFSIGNALED(how))
        error_format(&slot->error,
                     "its process was ended (%s). Run the sweep again to go on, with "
                     "fewer --jobs if memory ran out",
                     strsignal(WTERMSIG(how)));
    if (!WIFEXITED(how) || WEXITSTATUS(how) != STATUS_OK)
        fail_member(jobs, member, slot->error.message);
    else
        member->state = slot->progress.state == RUN_COMPLETE ? MEMBER_COMPLETE : MEMBER_STOPPED;
}

/* A continued member waits until its chain has ended up to it. */
static Member *next_ready(const Sweep *sweep) {
    for (Member *member = sweep->members + sweep->first; member < sweep->members + sweep->end;
         member++) {
        const Member *before = member->state == MEMBER_WAITING ? forerunner(member) : NULL;
        if (member->state == MEMBER_WAITING &&
            (!before || before->state == MEMBER_COMPLETE || before < sweep->members + sweep->first))
            return member;
    }
    return NULL;
}

static void show_progress(Jobs *jobs) {
    for (const Slot *slot = jobs->slots; slot < jobs->slots + jobs->slot_count; slot++)
        if (slot->member)
            slot->member->progress = slot->progress;
    size_t in_state[MEMBER_FAILED + 1] = {0};
    double done = 0, left = 0, all = 0;
    for (size_t k = jobs->sweep->first; k < jobs->sweep->end; k++) {
        const Member *member = &jobs->sweep->members[k];
        const RunProgress *progress = &member->progress;
        in_state[member->state]++;
        done += member->step_cost * ((double)progress->steps - (double)progress->first_step);
        if (member->state == MEMBER_FAILED)
            continue;
        left += member->step_cost * fmax(0, (double)progress->all_steps - (double)progress->steps);
        all += member->step_cost * (double)progress->all_steps;
    }
    meter_show(&jobs->meter, done, left, "%zu of %zu complete, %zu running, %zu failed (%.0f %%)",
               in_state[MEMBER_COMPLETE], jobs->sweep->end - jobs->sweep->first,
               in_state[MEMBER_RUNNING], in_state[MEMBER_FAILED],
               floor(100 * (1 - left / fmax(all, 1))));
}

/* Returns whether any job is running afterwards. */
static bool tend_slots(Jobs *jobs) {
    const bool stopping = run_must_stop(jobs->common);
    Slot *const end = jobs->slots + jobs->slot_count;
    int how;
    for (Slot *slot = jobs->slots; slot < end; slot++)
        if (slot->member && waitpid(slot->child, &how, WNOHANG) == slot->child)
            end_job(jobs, slot, how);
    bool busy = false;
    for (Slot *slot = jobs->slots; slot < end; slot++) {
        if (slot->member && stopping)
            kill(slot->child, SIGTERM);
        for (Member *member; !slot->member && !stopping && (member = next_ready(jobs->sweep));)
            start_job(jobs, slot, member);
        busy |= slot->member != NULL;
    }
    return busy;
}

/* The threads of a job follow from the sweep and not from what is left of it, so that a second
 * call continues each run with the thread count that it began with. */
static void share_threads(Jobs *jobs) {
    const Sweep *sweep = jobs->sweep;
    size_t chains = 1;
    for (size_t k = sweep->first + 1; k < sweep->end; k++)
        chains += !sweep->members[k].before;
    const size_t asked = call_whole(jobs->call, "--jobs", (size_t)sweep->threads);
    jobs->slot_count = asked > 0 && asked < chains ? asked : chains;
    const bool single = shares_bound_cores(jobs) || jobs->slot_count > (size_t)sweep->threads;
    jobs->threads = single ? 1 : sweep->threads / (int)jobs->slot_count;
}

Status sweep_run(Call *call, Sweep *sweep, const RunRequest *common, Error *error) {
    Jobs jobs = {.call = call, .sweep = sweep, .common = common, .meter = meter_start(call)};
    share_threads(&jobs);
    const size_t bytes = jobs.slot_count * sizeof *jobs.slots;
    jobs.slots = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (jobs.slots == MAP_FAILED)
        return FAILURE(error, "out of memory for %zu jobs. Lower --jobs", jobs.slot_count);
    sweep->jobs = jobs.slot_count;
    sweep->job_threads = jobs.threads;
    signal(SIGCHLD, SIG_DFL); /* an inherited SIG_IGN would hide how the children ended */
    for (Member *member = sweep->members; member < sweep->members + sweep->count; member++)
        if (member->state == MEMBER_FAILED)
            fail_member(&jobs, member, member->message);
    while (tend_slots(&jobs)) {
        if (meter_due(&jobs.meter))
            show_progress(&jobs);
        nanosleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    }
    meter_clear(&jobs.meter);
    munmap(jobs.slots, bytes);
    return pool_check(&call->pool, error);
}
