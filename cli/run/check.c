/* What a case comes to, and what it will cost, before it is run. */
#include <libgen.h>
#include <limits.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

#include "cli/report.h"
#include "cli/run/meter.h"
#include "cli/run/run.h"
#include "core/machine.h"
#include "core/ranks.h"

/* A case up to this size is timed over a few steps, which are thrown away. */
#define TRIAL_CELLS_MAX 4e6
#define TRIAL_MARKERS_MAX 1000
#define TRIAL_SECONDS 0.3
/* Rough costs on one core, for a larger case. */
#define SECONDS_PER_CELL 25e-9
#define SECONDS_PER_MARKER_PAIR 20e-9
/* The archive's two copies of the restart state. */
#define STATE_BYTES_PER_CELL (2 * 3 * 8)

typedef struct {
    Schedule schedule;
    double archive_bytes, seconds;
    bool timed;
} Cost;

/* The first steps are left out, since they iterate longest and touch new memory. */
static Status time_steps(Simulation *simulation, double *seconds, Notes *notes, Error *error) {
    for (int k = 0; k < 2; k++)
        TRY(simulation_step(simulation, notes, error));
    const double start = machine_seconds();
    int steps = 0;
    for (*seconds = 0; steps < 50 && *seconds < TRIAL_SECONDS; steps++) {
        TRY(simulation_step(simulation, NULL, error));
        *seconds = machine_seconds() - start;
    }
    *seconds /= steps;
    return STATUS_OK;
}

static bool try_steps(const Case *spec, double *seconds, Notes *notes) {
    Simulation *simulation = NULL;
    Error error;
    const bool timed = simulation_create(spec, &simulation, &error) == STATUS_OK &&
                       time_steps(simulation, seconds, notes, &error) == STATUS_OK;
    simulation_destroy(simulation);
    if (!timed)
        notes_add(notes, "a trial of the first steps failed: %s", error.message);
    return timed;
}

static double cell_count(const Case *spec, const Plan *plan) {
    return (double)plan->nx * (double)plan->ny * spec->grid.levels;
}

/* Before compression. */
static double archive_bytes(const Case *spec, const Plan *plan) {
    const Schedule schedule = case_schedule(spec);
    const double values = (double)schedule.snapshots * (double)plan->snapshot_values;
    return values * (spec->output.double_precision ? 8 : 4) +
           8 * (double)schedule.steps * (double)(plan->signal_count + 1) +
           STATE_BYTES_PER_CELL * cell_count(spec, plan);
}

void run_note_disk(const Case *spec, const Plan *plan, const char *output, Notes *notes) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s", output);
    struct statvfs disk;
    struct stat old;
    if (statvfs(dirname(folder), &disk) != 0 || disk.f_blocks == 0)
        return;
    const double needed = archive_bytes(spec, plan);
    const double room = (double)disk.f_bavail * (double)disk.f_frsize +
                        (stat(output, &old) == 0 ? (double)old.st_size : 0);
    if (needed > room)
        notes_add(notes,
                  "%s will take about %s%s, and its disk has room for %s. Raise output.every or "
                  "output.from, or lower output.levels",
                  output, phrase_bytes(needed).text,
                  spec->output.compression ? " before compression" : "", phrase_bytes(room).text);
}

static Cost find_cost(const Case *spec, const Plan *plan, Notes *notes) {
    Cost cost = {.schedule = case_schedule(spec), .archive_bytes = archive_bytes(spec, plan)};
    const double cells = cell_count(spec, plan);
    const double steps = (double)cost.schedule.steps, markers = (double)plan->markers;
    double step;
    cost.timed =
        cells <= TRIAL_CELLS_MAX && markers <= TRIAL_MARKERS_MAX && try_steps(spec, &step, notes);
    if (!cost.timed)
        step = SECONDS_PER_CELL * cells + SECONDS_PER_MARKER_PAIR * markers * markers;
    cost.seconds = steps * step;
    return cost;
}

static json_t *range_json(Range range) {
    return report_numbers((const double[]){range.low, range.high}, 2);
}

static json_t *plan_json(const Case *spec, const Plan *plan, const Cost *cost, const char *text) {
    json_t *grid =
        json_pack("{sI sI si sf so so so so}", "nx", (json_int_t)plan->nx, "ny",
                  (json_int_t)plan->ny, "levels", spec->grid.levels, "spacing", spec->grid.spacing,
                  "x", range_json(plan->x), "y", range_json(plan->y), "outer_x",
                  range_json(plan->outer_x), "outer_y", range_json(plan->outer_y));
    return json_pack(
        "{so sI sf sI sI so so so so so so sb so}", "grid", grid, "markers",
        (json_int_t)plan->markers, "time_step", spec->time.step, "steps",
        (json_int_t)cost->schedule.steps, "snapshots", (json_int_t)cost->schedule.snapshots, "cfl",
        report_number(plan->cfl), "cell_reynolds", report_number(plan->cell_reynolds), "blockage",
        report_number(plan->blockage), "memory_bytes", report_number(round(plan->memory)),
        "archive_bytes", report_number(cost->archive_bytes), "estimated_seconds",
        report_number(cost->seconds), "timed", cost->timed, "case", report_text(text));
}

static void print_extent(const char *label, Range x, Range y) {
    printf("%-14s x %g to %g, y %g to %g\n", label, x.low, x.high, y.low, y.high);
}

static void print_plan(const Case *spec, const Plan *plan, const Cost *cost) {
    printf("grid           %zu x %zu cells of %g, %d level%s\n", plan->nx, plan->ny,
           spec->grid.spacing, spec->grid.levels, spec->grid.levels == 1 ? "" : "s");
    print_extent(case_has_walls(spec) ? "box" : "finest level", plan->x, plan->y);
    if (!case_has_walls(spec))
        print_extent("whole domain", plan->outer_x, plan->outer_y);
    printf("bodies         %zu, with %zu markers\n", spec->body_count, plan->markers);
    printf("time step      %.10g, %zu steps to t = %g\n", spec->time.step, cost->schedule.steps,
           spec->time.end);
    printf("CFL            %.3g, at a speed of %.3g\n", plan->cfl, plan->speed);
    printf("cell Reynolds  %.3g\n", plan->cell_reynolds);
    printf("blockage       %.3g %%\n", 100 * plan->blockage);
    printf("memory         %s\n", phrase_bytes(plan->memory).text);
    printf("archive size   %s%s, with %zu snapshots\n", phrase_bytes(cost->archive_bytes).text,
           spec->output.compression ? " before compression" : "", cost->schedule.snapshots);
    printf("run time       about %s, %s\n", phrase_duration(cost->seconds).text,
           cost->timed ? "from a few trial steps" : "as a rough guess from the size");
}

Status run_report_plan(Call *call, const CaseFile *file, const Plan *plan, Error *error) {
    Error warning;
    if (run_check_memory(plan, ranks_count(), &warning) != STATUS_OK)
        notes_add(&call->notes, "%s", warning.message);
    const Cost cost = find_cost(&file->spec, plan, &call->notes);
    if (!call->json) {
        print_plan(&file->spec, plan, &cost);
        return STATUS_OK;
    }
    const char *text;
    TRY(case_write(file, &call->pool, &text, error));
    return report_print(call, plan_json(&file->spec, plan, &cost, text), error);
}
