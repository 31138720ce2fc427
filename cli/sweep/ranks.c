/* A sweep's jobs on other ranks. Each rank plans the same sweep, and then runs the members that
 * the leader deals to it. It waits by sleeping, since MPI's own waits would take a core. */
#include <string.h>

#include "core/ranks.h"

#include "cli/sweep/child.h"
#include "core/machine.h"
#include "io/archive/checksum.h"

static const double SECONDS_BETWEEN_REPORTS = 1;

typedef struct {
    enum { WORD_START, WORD_STOP, WORD_END } kind;
    Task task;
} Word;

/* Of the cases that are to run, and of which have been refused. */
static Status fingerprint(const Sweep *sweep, Checksum *checksum, Error *error) {
    for (size_t k = sweep->first; k < sweep->end; k++) {
        SCOPED_POOL(scratch);
        const char *text = "refused";
        if (sweep->members[k].state != MEMBER_FAILED)
            TRY(case_write(&sweep->members[k].file, &scratch, &text, error));
        checksum_add(checksum, text, strlen(text));
    }
    return STATUS_OK;
}

static Status match_leader(const Sweep *sweep, Status status, Error *error) {
    Checksum checksum = {0};
    if (status == STATUS_OK && ranks_count() > 1)
        status = fingerprint(sweep, &checksum, error);
    TRY(ranks_agree(status, error));
    if (!ranks_have_same(checksum_value(checksum)))
        status = BAD_INPUT(error, "the case is not the one that rank 0 sees. Put it and its files "
                                  "on a file system that all ranks share");
    return ranks_agree(status, error);
}

Status remote_begin(const Sweep *sweep, Error *error) {
    ranks_order("", 1);
    return match_leader(sweep, STATUS_OK, error);
}

void remote_start(size_t rank, Child *child, const Task *task) {
    *child = (Child){.progress = task->progress};
    ranks_send(rank, &(Word){WORD_START, *task}, sizeof(Word));
}

void remote_tend(size_t rank, Child *child, bool must_stop) {
    while (!child->has_ended && ranks_has_mail(rank))
        ranks_receive(rank, child, sizeof *child);
    if (must_stop && !child->has_ended)
        ranks_send(rank, &(Word){.kind = WORD_STOP}, sizeof(Word));
}

void remote_end(void) {
    for (size_t rank = 1; rank < ranks_count(); rank++)
        ranks_send(rank, &(Word){.kind = WORD_END}, sizeof(Word));
}

/* A word to stop may cross the report that the child has ended, and then means nothing. */
static void run_tasks(const Sweep *sweep, const RunRequest *common, Child *child) {
    bool busy = false;
    for (double report_at = 0;; children_wait()) {
        bool must_stop = false;
        for (Word word; ranks_has_mail(0);) {
            ranks_receive(0, &word, sizeof word);
            if (word.kind == WORD_END)
                return;
            if (word.kind == WORD_START)
                child_start(child, sweep, &word.task, common, sweep->threads, -1);
            busy |= word.kind == WORD_START;
            must_stop = word.kind == WORD_STOP;
        }
        if (!busy)
            continue;
        child_tend(child, must_stop);
        busy = !child->has_ended;
        if (busy && machine_seconds() < report_at)
            continue;
        ranks_send(0, child, sizeof *child);
        report_at = machine_seconds() + SECONDS_BETWEEN_REPORTS;
    }
}

void sweep_serve(Call *call) {
    Sweep sweep;
    RunRequest common;
    Child *child = NULL;
    Error error;
    if (!ranks_await(NULL, 0))
        return;
    Status status = sweep_prepare(call, &sweep, &common, &error);
    if (status == STATUS_OK)
        status = children_map(1, &child, &error);
    if (match_leader(&sweep, status, &error) == STATUS_OK && child)
        run_tasks(&sweep, &common, child);
    if (status == STATUS_OK)
        children_unmap(1, child);
}
