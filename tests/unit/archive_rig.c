#include "tests/unit/archive_rig.h"

#include <stdio.h>
#include <unistd.h>

#include "core/random.h"

enum { WIDE = 2500 };

static const char *const SIGNALS[] = {"flag/tip_y", "solver/slip", "probes/a b/u"};

double rig_value(size_t row, size_t time) {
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

int rig_set_up(void **state) {
    Error error;
    Pool pool = {0};
    Rig *rig = *state = POOL_NEW(&pool, Rig, 1);
    remove("a.h5");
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
    rig->state[0] = (StateArray){"step", rig->memory, .count = 1};
    rig->state[1] = (StateArray){"fluid/level0", rig->memory + 1, .count = STATE_VALUES - 1};
    rig->plan = (ArchivePlan){
        "[time]\nend = 1\n",      "ibfsi-test",         &rig->layout, SIGNALS, 3, rig->state, 2,
        .expected_snapshots = 10, .expected_steps = 100};
    rig->pool = pool;
    return 0;
}

int rig_tear_down(void **state) {
    pool_release(&((Rig *)*state)->pool);
    remove("a.h5");
    return 0;
}

Status rig_advance(Rig *rig, ArchiveWriter *writer, size_t k, Error *error) {
    const double time = (double)k / 2;
    TRY(archive_add_step(writer, time, (double[]){time + 1, time + 2, time + 3}, error));
    for (size_t row = 0; row < rig->layout.rows; row++)
        rig->snapshot[row] = rig_value(row, k);
    for (const Part *part = rig->layout.parts; part < rig->layout.parts + rig->layout.part_count;
         part++)
        TRY(archive_add_part(writer, part, rig->snapshot + part->first, error));
    for (size_t i = 0; i < STATE_VALUES; i++)
        rig->memory[i] = (double)(k + 1 + i);
    return archive_end_snapshot(writer, time, error);
}

void assert_same_array(const double *a, const double *b, size_t count) {
    assert_int_equal(!a, !b);
    if (a)
        assert_memory_equal(a, b, count * sizeof *a);
}

void assert_same_layout(const Layout *a, const Layout *b) {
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

void assert_values(Source *source, size_t blocks) {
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
                         (k % width ? -1 : 1) * rig_value(rows.first + k / width, times.first + t);
        assert_int_equal(wrong, 0);
        if (source->times == 0)
            return;
        rows.first = random_below(&random, all);
        rows.count = 1 + random_below(&random, all - rows.first) / (trial % 2 ? 100 : 1);
        times.first = random_below(&random, source->times);
        times.count = 1 + random_below(&random, source->times - times.first);
    }
}

ArchiveSummary assert_sound(const Rig *rig, size_t blocks) {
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

Status rig_run_to(Rig *rig, size_t end, Error *error) {
    ArchiveWriter *writer;
    rig->memory[0] = 0;
    TRY(access("a.h5", F_OK) == 0
            ? archive_resume("a.h5", &rig->plan, &writer, NULL, error)
            : archive_create("a.h5", &rig->plan, false, &writer, NULL, error));
    Status status = STATUS_OK;
    for (size_t k = (size_t)rig->memory[0]; k < end && status == STATUS_OK; k++) {
        status = rig_advance(rig, writer, k, error);
        if (status == STATUS_OK && k % 2)
            status = archive_commit(writer, error);
    }
    if (status == STATUS_OK)
        return archive_finish(writer, RUN_COMPLETE, error);
    archive_finish(writer, RUN_FAILED, &(Error){{0}});
    return status;
}
