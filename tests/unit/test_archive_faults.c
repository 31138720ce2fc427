/* A writer that meets kills, failing disks and missing locks. This program defines the system calls
 * that those come through, so that each fault falls at a chosen call and not at a chosen time. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/random.h"
#include "tests/unit/archive_rig.h"

enum { PAGE = 4096 };

static struct {
    size_t fatal_write; /* counts down to the write that goes wrong; 0 for never */
    bool kills;         /* else it and all later writes fail */
    bool has_failed, has_no_locks;
    off_t disk_size; /* of the file; 0 for any */
    size_t overruns; /* writes past that size */
} faults;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libc's names are reserved
ssize_t pwrite64(int file, const void *data, size_t bytes, off64_t at) {
    if (faults.fatal_write && --faults.fatal_write == 0) {
        const size_t torn = PAGE - (size_t)at % PAGE;
        if (torn < bytes)
            syscall(SYS_pwrite64, file, data, torn, at);
        if (faults.kills)
            raise(SIGKILL);
        faults.has_failed = true;
    }
    faults.overruns += faults.disk_size && at + (off_t)bytes > faults.disk_size;
    errno = EIO;
    return faults.has_failed ? -1 : syscall(SYS_pwrite64, file, data, bytes, at);
}

ssize_t pwrite(int file, const void *data, size_t bytes, off_t at) {
    return pwrite64(file, data, bytes, at);
}

int fallocate(int file, int mode, off_t at, off_t bytes) {
    errno = ENOSPC;
    if (faults.disk_size && at + bytes > faults.disk_size)
        return -1;
    return (int)syscall(SYS_fallocate, file, mode, at, bytes);
}

int fcntl(int file, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    errno = ENOLCK;
    if (faults.has_no_locks && (command == F_OFD_SETLK || command == F_OFD_GETLK))
        return -1;
    return (int)syscall(SYS_fcntl, file, command, argument);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

/* Returns the child's exit status, or minus its signal. */
static int run_until_write(Rig *rig, size_t end, size_t fatal_write, bool kills) {
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGSEGV, SIG_DFL);
        faults.fatal_write = fatal_write;
        faults.kills = kills;
        _exit((int)rig_run_to(rig, end, &(Error){{0}}));
    }
    int ending;
    waitpid(child, &ending, 0);
    return WIFSIGNALED(ending) ? -WTERMSIG(ending) : WEXITSTATUS(ending);
}

/* The faults fall in creation, snapshots, commits, recovery and closing. */
static void survive_faults(Rig *rig, size_t runs, bool kills) {
    Error error;
    Random random = {3};
    size_t struck = 0;
    for (size_t run = 0; run < runs; run++) {
        remove("a.h5");
        rig->plan.expected_snapshots = run % 2 ? 3000 : 10; /* several to a chunk, or one */
        rig->plan.compression = run % 3 == 2;
        size_t committed = 0;
        for (size_t trial = 0; trial < 6; trial++) {
            rig->plan.case_text = trial % 2 ? "end = 1" : "end = 22";
            const int status =
                run_until_write(rig, committed + 4, 1 + random_below(&random, 200), kills);
            struck += status != 0;
            assert_true(status == 0 || status == (kills ? -SIGKILL : STATUS_FAILED));
            if (committed == 0 && access("a.h5", F_OK) != 0)
                continue;
            const ArchiveSummary summary = assert_sound(rig, 0);
            assert_true(summary.snapshots >= committed && summary.state != RUN_RUNNING);
            committed = summary.snapshots;
        }
        assert_ok(rig_run_to(rig, committed + 3, &error));
        assert_int_equal(assert_sound(rig, 0).snapshots, committed + 3);
        assert_int_not_equal(access("a.h5.partial", F_OK), 0);
    }
    assert_true(struck > 2 * runs);
}

static void slow_a_kill_at_any_write_loses_no_commit(void **state) {
    survive_faults(*state, 12, true);
}

static void a_failed_write_loses_no_commit(void **state) {
    survive_faults(*state, 3, false);
}

static void a_full_disk_stops_the_writer_between_writes(void **state) {
    Rig *rig = *state;
    Error error;
    for (off_t size = 50000; size < 2000000; size += 170000) {
        remove("a.h5");
        faults.disk_size = size;
        assert_int_equal(rig_run_to(rig, 1000, &error), STATUS_FAILED);
        assert_non_null(strstr(error.message, "No space left"));
        faults.disk_size = 0;
        assert_int_equal(faults.overruns, 0);
        assert_int_not_equal(access("a.h5.partial", F_OK), 0);
        if (size < 500000 && access("a.h5", F_OK) != 0)
            continue;
        const ArchiveSummary summary = assert_sound(rig, 0);
        assert_true(summary.state == RUN_FAILED && !summary.killed);
        assert_ok(rig_run_to(rig, summary.snapshots + 2, &error));
        assert_int_equal(assert_sound(rig, 0).snapshots, summary.snapshots + 2);
    }
}

static void recovery_needs_no_free_space(void **state) {
    Error error;
    bool changed;
    assert_int_equal(run_until_write(*state, 1000, 200, true), -SIGKILL);
    faults.disk_size = 1;
    assert_ok(archive_recover("a.h5", &changed, NULL, &error));
    faults.disk_size = 0;
    assert_true(changed && !assert_sound(*state, 0).killed);
}

static void without_locks_a_run_works_and_says_so(void **state) {
    Rig *rig = *state;
    Error error;
    Notes *notes = POOL_NEW(&rig->pool, Notes, 1);
    ArchiveWriter *writer;
    faults.has_no_locks = true;
    assert_ok(archive_create("a.h5", &rig->plan, false, &writer, notes, &error));
    assert_non_null(strstr(notes->text[0], "has no locks"));
    assert_ok(archive_finish(writer, RUN_STOPPED, &error));
    assert_int_equal(run_until_write(rig, 1000, 200, true), -SIGKILL);
    const ArchiveSummary summary = assert_sound(rig, 0);
    assert_true(summary.state == RUN_RUNNING && summary.writer_unknown && summary.snapshots > 0);
    bool changed;
    assert_ok(archive_recover("a.h5", &changed, NULL, &error));
    assert_true(changed && assert_sound(rig, 0).state == RUN_STOPPED);
    faults.has_no_locks = false;
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(slow_a_kill_at_any_write_loses_no_commit, rig_set_up,
                                        rig_tear_down),
        cmocka_unit_test_setup_teardown(a_failed_write_loses_no_commit, rig_set_up, rig_tear_down),
        cmocka_unit_test_setup_teardown(a_full_disk_stops_the_writer_between_writes, rig_set_up,
                                        rig_tear_down),
        cmocka_unit_test_setup_teardown(recovery_needs_no_free_space, rig_set_up, rig_tear_down),
        cmocka_unit_test_setup_teardown(without_locks_a_run_works_and_says_so, rig_set_up,
                                        rig_tear_down)};
    return run_unit_tests(tests, argc, argv);
}
