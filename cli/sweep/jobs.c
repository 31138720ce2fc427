/* Deals the members of a sweep out to jobs: side by side on this machine, and one on each other
 * rank. */
#include <omp.h>
#include <stdio.h>

#include "cli/run/meter.h"
#include "cli/sweep/child.h"
#include "core/machine.h"
#include "core/ranks.h"

/* The slots of this rank come first. */
typedef struct {
    Call *call;
    Sweep *sweep;
    const RunRequest *common;
    Child *children;
    Member **members; /* null while a slot is free */
    size_t slot_count, own_slots;
    int threads; /* of each job */
    Meter meter;
} Jobs;

static bool shares_bound_cores(const Jobs *jobs) {
    return jobs->own_slots > 1 && omp_get_proc_bind() != omp_proc_bind_false &&
           omp_get_num_places() > 0;
}

/* The nearest member before this one in its chain that has not failed, or null. */
static const Member *forerunner(const Member *member) {
    const Member *before = member->before;
    while (before && before->state == MEMBER_FAILED)
        before = before->before;
    return before;
}

static void fail_member(Jobs *jobs, Member *member, const char *message) {
    member->state = MEMBER_FAILED;
    member->message = pool_format(&jobs->call->pool, "%s", message);
    meter_clear(&jobs->meter);
    if (!jobs->call->quiet)
        fprintf(stderr, "%s: %s failed: %s\n", jobs->call->command->name, member->name, message);
}

static size_t rank_of(const Jobs *jobs, size_t slot) {
    return slot < jobs->own_slots ? 0 : slot + 1 - jobs->own_slots;
}

static void start_job(Jobs *jobs, size_t slot, Member *member) {
    const Sweep *sweep = jobs->sweep;
    const Member *before = forerunner(member);
    const Task task = {(size_t)(member - sweep->members),
                       before ? (size_t)(before - sweep->members) : sweep->count,
                       before && before->state == MEMBER_WAITING, member->progress};
    jobs->members[slot] = member;
    member->state = MEMBER_RUNNING;
    if (rank_of(jobs, slot) > 0)
        remote_start(rank_of(jobs, slot), &jobs->children[slot], &task);
    else
        child_start(&jobs->children[slot], sweep, &task, jobs->common, jobs->threads,
                    shares_bound_cores(jobs) ? (int)slot % omp_get_num_places() : -1);
}

static void tend_job(Jobs *jobs, size_t slot, bool must_stop) {
    Member *member = jobs->members[slot];
    Child *child = &jobs->children[slot];
    if (rank_of(jobs, slot) > 0)
        remote_tend(rank_of(jobs, slot), child, must_stop);
    else
        child_tend(child, must_stop);
    member->progress = child->progress;
    if (!child->has_ended)
        return;
    jobs->members[slot] = NULL;
    meter_clear(&jobs->meter);
    for (size_t k = 0; k < child->notes.count; k++)
        notes_add(&jobs->call->notes, "%s: %s", member->name, child->notes.text[k]);
    if (child->has_failed)
        fail_member(jobs, member, child->error.message);
    else
        member->state = child->progress.state == RUN_COMPLETE ? MEMBER_COMPLETE : MEMBER_STOPPED;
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
    for (size_t slot = 0; slot < jobs->slot_count; slot++)
        if (jobs->members[slot])
            tend_job(jobs, slot, stopping);
    bool busy = false;
    for (size_t slot = 0; slot < jobs->slot_count; slot++) {
        Member *member = jobs->members[slot] || stopping ? NULL : next_ready(jobs->sweep);
        if (member)
            start_job(jobs, slot, member);
        busy |= jobs->members[slot] != NULL;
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
    const size_t asked =
        ranks_count() > 1 ? 1 : call_whole(jobs->call, "--jobs", (size_t)sweep->threads);
    jobs->own_slots = asked > 0 && asked < chains ? asked : chains;
    const bool single = shares_bound_cores(jobs) || jobs->own_slots > (size_t)sweep->threads;
    jobs->threads = single ? 1 : sweep->threads / (int)jobs->own_slots;
    jobs->slot_count = jobs->own_slots + ranks_count() - 1;
}

/* OpenMP's threads do not survive a fork, so this process must start none. */
Status sweep_prepare(Call *call, Sweep *sweep, RunRequest *common, Error *error) {
    const int threads = machine_threads();
    machine_set_threads(1);
    if (ranks_count() > 1 && call_has(call, "--jobs"))
        return BAD_INPUT(error, "under MPI each rank is one job. Leave out --jobs");
    TRY(run_request_from_options(call, common, error));
    TRY(sweep_plan(call, sweep, error));
    sweep->threads = threads;
    return STATUS_OK;
}

static void run_jobs(Jobs *jobs) {
    Sweep *sweep = jobs->sweep;
    sweep->jobs = jobs->slot_count;
    sweep->job_threads = jobs->threads;
    for (Member *member = sweep->members; member < sweep->members + sweep->count; member++)
        if (member->state == MEMBER_FAILED)
            fail_member(jobs, member, member->message);
    while (tend_slots(jobs)) {
        if (meter_due(&jobs->meter))
            show_progress(jobs);
        children_wait();
    }
    meter_clear(&jobs->meter);
    remote_end();
}

Status sweep_run(Call *call, Sweep *sweep, const RunRequest *common, Error *error) {
    Jobs jobs = {.call = call, .sweep = sweep, .common = common, .meter = meter_start(call)};
    share_threads(&jobs);
    jobs.members = POOL_NEW(&call->pool, Member *, jobs.slot_count);
    TRY(pool_check(&call->pool, error));
    TRY(children_map(jobs.slot_count, &jobs.children, error));
    const Status status = remote_begin(sweep, error);
    if (status == STATUS_OK)
        run_jobs(&jobs);
    children_unmap(jobs.slot_count, jobs.children);
    TRY(status);
    return pool_check(&call->pool, error);
}
