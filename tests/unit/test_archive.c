/* Archives and results, written and read back. */
#include <string.h>
#include <unistd.h>

#include "io/result.h"
#include "tests/unit/archive_rig.h"

static void an_archive_gives_back_all_that_it_was_given(void **state) {
    Rig *rig = *state;
    Error error;
    for (int form = 0; form < 4; form++) {
        rig->plan.double_precision = form % 2;
        rig->plan.compression = form / 2;
        ArchiveWriter *writer;
        assert_ok(archive_create("a.h5", &rig->plan, true, &writer, NULL, &error));
        for (size_t k = 0; k < 12; k++)
            assert_ok(rig_advance(rig, writer, k, &error));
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
        assert_ok(rig_advance(rig, writer, k, &error));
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
    assert_ok(rig_advance(rig, writer, 3, &error));
    assert_ok(archive_finish(writer, RUN_STOPPED, &error));
    summary = assert_sound(rig, 0);
    assert_true(summary.state == RUN_STOPPED && summary.snapshots == 4 && !summary.killed);
    Archive *archive;
    assert_ok(archive_open("a.h5", &archive, &error));
    assert_string_equal(archive_summary(archive)->case_text, rig->plan.case_text);
    archive_close(archive);
}

static void a_result_gives_back_all_that_it_was_given(void **state) {
    Rig *rig = *state;
    Error error;
    const size_t rows = rig->layout.rows, cut = 1234;
    const ResultPlan plan = {"dmd", "ibfsi-dmd x", (const char *[]){"x", "yy"}, 2, &rig->layout, 3,
                             true,  true};
    double *modes = POOL_NEW(&rig->pool, double, 2 * 3 * rows);
    for (size_t k = 0; k < 2 * 3 * rows; k++)
        modes[k] = (k % 2 ? -1 : 1) * rig_value(k / 2 % rows, k / 2 / rows);
    for (size_t row = 0; row < rows; row++)
        rig->snapshot[row] = rig_value(row, 0);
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
    assert_ok(rig_run_to(*state, 1, &error));
    assert_int_equal(result_create("a.h5", &(ResultPlan){.kind = "pod"}, false, &writer, &error),
                     STATUS_BAD_INPUT);
    assert_non_null(strstr(error.message, "--force"));
    assert_int_equal(assert_sound(*state, 0).snapshots, 1);
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(an_archive_gives_back_all_that_it_was_given, rig_set_up,
                                        rig_tear_down),
        cmocka_unit_test_setup_teardown(a_failed_run_keeps_its_rows_and_resumes_from_its_commit,
                                        rig_set_up, rig_tear_down),
        cmocka_unit_test_setup_teardown(a_result_gives_back_all_that_it_was_given, rig_set_up,
                                        rig_tear_down),
        cmocka_unit_test_setup_teardown(a_result_does_not_replace_an_archive, rig_set_up,
                                        rig_tear_down)};
    return run_unit_tests(tests, argc, argv);
}
