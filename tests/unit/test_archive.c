/* Archives and results, written and read back. Tests run in a folder of their own. */
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/random.h"
#include "io/archive/archive.h"
#include "io/result.h"
#include "tests/unit/check.h"

enum { STATE_VALUES = 3000, WIDE = 2500 };

static const char *const SIGNALS[] = {"flag/tip_y", "solver/slip", "probes/a b/u"};

typedef struct {
    Pool pool;
    Layout layout;
    double memory[STATE_VALUES], *snapshot;
    StateArray state[2];
    ArchivePlan plan;
} Rig;

/* Exact in single precision, and different for each row and time. */
static double value_at(size_t row, size_t time) {
    return (double)(row * 128 + time % 128) / 4;
}

static void add_parts(Layout *layout, Pool *pool) {
    Error error;
    const Part parts[] = {{PART_FIELD, 0, .quantity = "v"},
                          {PART_BODY, 1, .quantity = "pose"},
                          {PART_FIELD, 1, .quantity = "x"},
                          {PART_BODY, 0, .quantity = "position"},
                          {PART_PLAIN, .quantity = "offset", .rank = 1, .shape = {2}},
                          {PART_PLAIN, .quantity = "time"},
                          {PART_PLAIN, .quantity = "../a%2F:é", .rank = 3, .shape = {3, 2, WIDE}},
                          {PART_BODY, 1, .quantity = "rate"}};
    for (size_t k = 0; k < sizeof parts / sizeof *parts; k++)
        assert_ok(layout_add_part(layout, pool, &parts[k], &error));
}

static int set_up(void **state) {
    Error error;
    Pool pool = {0};
    Rig *rig = *state = POOL_NEW(&pool, Rig, 1);
    double ramp[128];
    for (size_t k = 0; k < 128; k++)
        ramp[k] = 0.1 * (double)k;
    const LayoutGrid grids[] = {{"level0", 61, 47, ramp, ramp + 1}, {"a/b", 3, 2, ramp + 5, ramp}};
    const LayoutBody bodies[] = {
        {"flag", BODY_BEAM, 7, false, ramp, ramp + 1, ramp + 2, ramp + 3, {0}, {0}},
        {"disc", BODY_FREE, 5, true, ramp + 4, ramp + 5, NULL, NULL, {1, 2, 3}, {4, 5, 6}},
        {"bare", BODY_FIXED, 3, .rest = NULL}};
    for (size_t k = 0; k < 2; k++)
        assert_ok(layout_add_grid(&rig->layout, &pool, &grids[k], &error));
    for (size_t k = 0; k < 3; k++)
        assert_ok(layout_add_body(&rig->layout, &pool, &bodies[k], &error));
    add_parts(&rig->layout, &pool);
    rig->snapshot = POOL_NEW(&pool, double, rig->layout.rows);
    rig->state[0] = (StateArray){"step", rig->memory, 1};
    rig->state[1] = (StateArray){"fluid/level0", rig->memory + 1, STATE_VALUES - 1};
    rig->plan = (ArchivePlan){
        "[time]\nend = 1\n",      "ibfsi-test",         &rig->layout, SIGNALS, 3, rig->state, 2,
        .expected_snapshots = 10, .expected_steps = 100};
    rig->pool = pool;
    return 0;
}

static int tear_down(void **state) {
    pool_release(&((Rig *)*state)->pool);
    remove("a.h5");
    return 0;
}

/* Step k of a run: a row of history, a snapshot, and the state after it. */
static Status advance(Rig *rig, ArchiveWriter *writer, size_t k, Error *error) {
    const double time = (double)k / 2;
    TRY(archive_add_step(writer, time, (double[]){time + 1, time + 2, time + 3}, error));
    for (size_t row = 0; row < rig->layout.rows; row++)
        rig->snapshot[row] = value_at(row, k);
    for (const Part *part = rig->layout.parts; part < rig->layout.parts + rig->layout.part_count;
         part++)
        TRY(archive_add_part(writer, part, rig->snapshot + part->first, error));
    for (size_t i = 0; i < STATE_VALUES; i++)
        rig->memory[i] = (double)(k + 1 + i);
    return archive_end_snapshot(writer, time, error);
}

static void assert_same_array(const double *a, const double *b, size_t count) {
    assert_int_equal(!a, !b);
    if (a)
        assert_memory_equal(a, b, count * sizeof *a);
}

static void assert_same_layout(const Layout *a, const Layout *b) {
    assert_true(a->grid_count == b->grid_count && a->body_count == b->body_count &&
                a->part_count == b->part_count && a->rows == b->rows);
    for (size_t k = 0; k < a->grid_count; k++) {
        assert_string_equal(a->grids[k].name, b->grids[k].name);
        assert_same_array(a->grids[k].x, b->grids[k].x, a->grids[k].nx);
        assert_same_array(a->grids[k].y, b->grids[k].y, a->grids[k].ny);
    }
    for (const LayoutBody *p = a->bodies, *q = b->bodies; p < a->bodies + a->body_count; p++, q++) {
        assert_string_equal(p->name, q->name);
        assert_true(p->type == q->type && p->points == q->points && p->closed == q->closed);
        assert_same_array(p->rest, q->rest, 2 * p->points);
        assert_same_array(p->length, q->length, p->points);
        assert_same_array(p->line_mass, q->line_mass, p->points);
        assert_same_array(p->line_rigid, q->line_rigid, p->points);
        assert_same_array(p->inertia, q->inertia, 3);
        assert_same_array(p->spring, q->spring, 3);
    }
    for (const Part *p = a->parts, *q = b->parts; p < a->parts + a->part_count; p++, q++) {
        assert_string_equal(p->name, q->name);
        assert_true(p->kind == q->kind && p->owner == q->owner && p->rank == q->rank);
        assert_memory_equal(p->shape, q->shape, p->rank * sizeof *p->shape);
    }
}

/* The whole of a source, and then blocks at random. Imaginary parts are the real ones negated. */
static void assert_values(Source *source, size_t blocks) {
    Error error;
    Random random = {7};
    const size_t all = source->layout.rows, width = source->is_complex ? 2 : 1;
    Span rows = {0, all}, times = {0, source->times};
    for (size_t trial = 0; trial <= blocks; trial++) {
        SCOPED_POOL(scratch);
        const size_t stride = rows.count + trial % 3;
        double *values = POOL_NEW(&scratch, double, width *stride *times.count);
        assert_ok(source->read(source, rows, times, values, stride, &error));
        size_t wrong = 0;
        for (size_t t = 0; t < times.count; t++)
            for (size_t k = 0; k < width * rows.count; k++)
                wrong += values[width * t * stride + k] !=
                         (k % width ? -1 : 1) * value_at(rows.first + k / width, times.first + t);
        assert_int_equal(wrong, 0);
        if (source->times == 0)
            return;
        rows.first = random_below(&random, all);
        rows.count = 1 + random_below(&random, all - rows.first) / (trial % 2 ? 100 : 1);
        times.first = random_below(&random, source->times);
        times.count = 1 + random_below(&random, source->times - times.first);
    }
}

/* Checks all of a.h5 and returns its summary's numbers. */
static ArchiveSummary assert_sound(const Rig *rig, size_t blocks) {
    Error error;
    Archive *archive;
    SCOPED_POOL(scratch);
    assert_ok(archive_open("a.h5", &archive, &error));
    const ArchiveSummary summary = *archive_summary(archive);
    assert_ok(archive_verify(archive, NULL, &error));
    assert_same_layout(&archive_source(archive)->layout, &rig->layout);
    assert_values(archive_source(archive), blocks);
    Series series;
    assert_ok(archive_read_signal(archive, SIGNALS[2], &scratch, &series, &error));
    for (size_t k = 0; k < series.count; k++)
        assert_true(series.time[k] == (double)k / 2 && series.value[k] == series.time[k] + 3);
    archive_close(archive);
    return summary;
}

static void an_archive_gives_back_all_that_it_was_given(void **state) {
    Rig *rig = *state;
    Error error;
    for (int form = 0; form < 4; form++) {
        rig->plan.double_precision = form % 2;
        rig->plan.compression = form / 2;
        ArchiveWriter *writer;
        assert_ok(archive_create("a.h5", &rig->plan, true, &writer, NULL, &error));
        for (size_t k = 0; k < 12; k++)
            assert_ok(advance(rig, writer, k, &error));
        assert_ok(archive_finish(writer, RUN_COMPLETE, &error));
        const ArchiveSummary summary = assert_sound(rig, 20);
        assert_true(summary.snapshots == 12 && summary.steps == 12 && summary.time == 5.5);
        assert_true(summary.state == RUN_COMPLETE && summary.has_state && !summary.killed);
    }
}

static void a_failed_run_keeps_its_rows_and_resumes_from_its_commit(void **state) {
    Rig *rig = *state;
    Error error;
    ArchiveWriter *writer;
    assert_ok(archive_create("a.h5", &rig->plan, false, &writer, NULL, &error));
    for (size_t k = 0; k < 5; k++) {
        assert_ok(advance(rig, writer, k, &error));
        if (k == 2)
            assert_ok(archive_commit(writer, &error));
    }
    assert_int_equal(archive_add_step(writer, 9, (double[]){0, NAN, 0}, &error), STATUS_FAILED);
    assert_ok(archive_add_part(writer, &rig->layout.parts[0], rig->snapshot, &error));
    assert_int_equal(
        archive_add_part(writer, &rig->layout.parts[1], (double[]){0, 1e39, 0}, &error),
        STATUS_FAILED);
    assert_ok(archive_finish(writer, RUN_FAILED, &error));
    ArchiveSummary summary = assert_sound(rig, 0);
    assert_true(summary.state == RUN_FAILED && summary.snapshots == 5 && summary.steps == 5);

    rig->plan.signal_count = 2;
    assert_int_equal(archive_resume("a.h5", &rig->plan, &writer, NULL, &error), STATUS_BAD_INPUT);
    rig->plan.signal_count = 3;
    rig->plan.case_text = "[time]\nend = 1000\n";
    assert_ok(archive_resume("a.h5", &rig->plan, &writer, NULL, &error));
    assert_true(rig->memory[0] == 3 && rig->memory[STATE_VALUES - 1] == STATE_VALUES + 2);
    assert_ok(advance(rig, writer, 3, &error));
    assert_ok(archive_finish(writer, RUN_STOPPED, &error));
    summary = assert_sound(rig, 0);
    assert_true(summary.state == RUN_STOPPED && summary.snapshots == 4 && !summary.killed);
    Archive *archive;
    assert_ok(archive_open("a.h5", &archive, &error));
    assert_string_equal(archive_summary(archive)->case_text, rig->plan.case_text);
    archive_close(archive);
}

/* Starts or resumes a.h5, and writes and commits until step `end`. */
static Status run_to(Rig *rig, size_t end, Error *error) {
    ArchiveWriter *writer;
    rig->memory[0] = 0;
    TRY(access("a.h5", F_OK) == 0
            ? archive_resume("a.h5", &rig->plan, &writer, NULL, error)
            : archive_create("a.h5", &rig->plan, false, &writer, NULL, error));
    for (size_t k = (size_t)rig->memory[0]; k < end; k++) {
        TRY(advance(rig, writer, k, error));
        if (k % 2)
            TRY(archive_commit(writer, error));
    }
    return archive_finish(writer, RUN_COMPLETE, error);
}

/* The writer does nothing but write, so kills fall in creation, commits, recovery and closing. */
static void slow_kills_at_any_moment_lose_no_commit(void **state) {
    Rig *rig = *state;
    Error error;
    Random random = {3};
    size_t committed = 0;
    rig->plan.expected_snapshots = 3000; /* several snapshots to a chunk */
    for (size_t trial = 0; trial < 60; trial++) {
        rig->plan.case_text = trial % 2 ? "end = 1" : "end = 22";
        const pid_t child = fork();
        if (child == 0)
            _exit((int)run_to(rig, committed + 8, &error));
        usleep((useconds_t)random_below(&random, 20000));
        kill(child, SIGKILL);
        int ending;
        waitpid(child, &ending, 0);
        assert_true(WIFSIGNALED(ending) ? WTERMSIG(ending) == SIGKILL : WEXITSTATUS(ending) == 0);
        if (committed == 0 && access("a.h5", F_OK) != 0)
            continue;
        const ArchiveSummary summary = assert_sound(rig, 0);
        assert_true(summary.snapshots >= committed && summary.state != RUN_RUNNING);
        committed = summary.snapshots;
    }
    assert_ok(run_to(rig, committed + 3, &error));
    assert_int_equal(assert_sound(rig, 0).snapshots, committed + 3);
    assert_int_not_equal(access("a.h5.partial", F_OK), 0);
}

static void a_result_gives_back_all_that_it_was_given(void **state) {
    Rig *rig = *state;
    Error error;
    const size_t rows = rig->layout.rows, cut = 1234;
    const ResultPlan plan = {"dmd", "ibfsi-dmd x", (const char *[]){"x", "yy"}, 2, &rig->layout, 3,
                             true,  true};
    double *modes = POOL_NEW(&rig->pool, double, 2 * 3 * rows);
    for (size_t k = 0; k < 2 * 3 * rows; k++)
        modes[k] = (k % 2 ? -1 : 1) * value_at(k / 2 % rows, k / 2 / rows);
    for (size_t row = 0; row < rows; row++)
        rig->snapshot[row] = value_at(row, 0);
    ResultWriter *writer;
    assert_ok(result_create("a.h5", &plan, false, &writer, &error));
    assert_ok(result_put_modes(writer, (Span){cut, rows - cut}, (Span){0, 3}, modes + 2 * cut, rows,
                               &error));
    assert_ok(result_put_modes(writer, (Span){0, cut}, (Span){0, 3}, modes, rows, &error));
    assert_ok(result_put_base(writer, (Span){0, rows}, rig->snapshot, &error));
    assert_ok(result_put_array(writer, "amplitude", 2, (size_t[]){3, 2}, true, modes, &error));
    assert_ok(result_put_array(writer, "none", 1, (size_t[]){0}, false, modes, &error));
    assert_ok(result_put_text(writer, "norm", "energy", &error));
    assert_int_not_equal(access("a.h5", F_OK), 0);
    assert_ok(result_finish(writer, &error));

    assert_ok(result_create("a.h5", &plan, false, &writer, &error));
    result_discard(writer);
    assert_true(result_recognise("a.h5") && !archive_recognise("a.h5"));
    Result *result;
    assert_ok(result_open("a.h5", &result, &error));
    assert_ok(result_verify(result, &error));
    assert_same_layout(&result_modes(result)->layout, &rig->layout);
    assert_true(result_modes(result)->is_complex && result_modes(result)->times == 3);
    assert_values(result_modes(result), 20);
    assert_values(result_base(result), 5);
    ResultArray array;
    assert_ok(result_read_array(result, "amplitude", &rig->pool, &array, &error));
    assert_true(array.is_complex && array.rank == 2 && array.shape[1] == 2 && array.count == 6);
    assert_same_array(array.values, modes, 12);
    assert_string_equal(result_text(result, "norm"), "energy");
    assert_true(!result_text(result, "absent") && !result_has_array(result, "absent"));
    result_close(result);
}

static void a_result_does_not_replace_an_archive(void **state) {
    Error error;
    ResultWriter *writer;
    assert_ok(run_to(*state, 1, &error));
    assert_int_equal(result_create("a.h5", &(ResultPlan){.kind = "pod"}, false, &writer, &error),
                     STATUS_BAD_INPUT);
    assert_non_null(strstr(error.message, "--force"));
    assert_int_equal(assert_sound(*state, 0).snapshots, 1);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(an_archive_gives_back_all_that_it_was_given, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_failed_run_keeps_its_rows_and_resumes_from_its_commit,
                                        set_up, tear_down),
        cmocka_unit_test_setup_teardown(slow_kills_at_any_moment_lose_no_commit, set_up, tear_down),
        cmocka_unit_test_setup_teardown(a_result_gives_back_all_that_it_was_given, set_up,
                                        tear_down),
        cmocka_unit_test_setup_teardown(a_result_does_not_replace_an_archive, set_up, tear_down)};
    return run_unit_tests(tests, argc, argv);
}
