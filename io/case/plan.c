/* Planning a case: the solver's checks and choices, and the steps at which snapshots fall. */
#include <stdlib.h>
#include <string.h>

#include "io/case/sheet.h"

/* A time this near to a whole number of steps counts as that number. */
#define SLACK 1e-6
#define STEPS_MAX 1e12

static double steps_until(double time, double step) {
    return fmax(0, ceil(time / step * (1 - 1e-14) - SLACK));
}

Schedule case_schedule(const Case *spec) {
    const double step = spec->time.step, steps = fmax(1, steps_until(spec->time.end, step));
    Schedule schedule = {
        .steps = (size_t)steps,
        .first_snapshot = (size_t)fmin(steps_until(spec->output.from, step), 2 * STEPS_MAX),
        .stride = (size_t)fmin(fmax(1, round(spec->output.every / step)), 2 * STEPS_MAX)};
    if (schedule.first_snapshot <= schedule.steps)
        schedule.snapshots = 1 + (schedule.steps - schedule.first_snapshot) / schedule.stride;
    return schedule;
}

/* The largest of 1, 2, 5, 10, 20 ... that is not above `limit`, or 1. */
static double round_count(double limit) {
    double decade = 1;
    while (10 * decade <= limit)
        decade *= 10;
    return decade * (limit >= 5 * decade ? 5 : limit >= 2 * decade ? 2 : 1);
}

/* Takes off the rounding error of a product, so that the case as run reads 0.05. */
static double tidied(double value) {
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    return strtod(text, NULL);
}

static Status refuse(const CaseFile *file, const char *key, Error *error) {
    sheet_blame_path(file->sheet, key, error);
    return STATUS_BAD_INPUT;
}

static Status plan_solver(CaseFile *file, Plan *plan, Notes *notes, Error *error) {
    *plan = (Plan){0};
    const Status status = simulation_plan(&file->spec, plan, notes, error);
    if (status != STATUS_BAD_INPUT)
        return status;
    for (size_t k = 0; k < file->spec.output.probe_count; k++)
        if (strcmp(plan->culprit, file->spec.output.probes[k].name) == 0)
            return refuse(file, "output.probes", error);
    return refuse(file, plan->culprit, error);
}

static Status plan_output(CaseFile *file, Notes *notes, Error *error) {
    OutputSpec *output = &file->spec.output;
    const TimeSpec *time = &file->spec.time;
    if (!(time->end / time->step <= STEPS_MAX)) {
        error_format(error,
                     "the run would take %.3g steps, and the limit is %g. Lower time.end "
                     "or raise time.step",
                     time->end / time->step, STEPS_MAX);
        return refuse(file, "time.end", error);
    }
    if (output->every == 0) {
        const double steps = steps_until(time->end - output->from, time->step);
        output->every = tidied(time->step * round_count(steps / 100));
    }
    const Schedule schedule = case_schedule(&file->spec);
    if (schedule.snapshots == 0)
        notes_add(notes, "output.from is after time.end, so there will be no snapshot");
    else if (fabs(output->every / time->step - (double)schedule.stride) > SLACK)
        notes_add(notes,
                  "output.every = %g is not a whole number of steps, so snapshots come "
                  "every %.10g",
                  output->every, (double)schedule.stride * time->step);
    return STATUS_OK;
}

Status case_plan(CaseFile *file, Plan *plan, Notes *notes, Error *error) {
    Case *spec = &file->spec;
    if (spec->output.levels > spec->grid.levels) {
        error_format(error, "is %d, but the grid has %d levels. Lower it, or say all",
                     spec->output.levels, spec->grid.levels);
        return refuse(file, "output.levels", error);
    }
    if (spec->time.step == 0) {
        /* The solver's choice is shortened until it divides the time between snapshots. */
        const double spacing = spec->grid.spacing;
        TRY(plan_solver(file, plan, NULL, error));
        spec->grid.spacing = spacing; /* if a box changes it, the second plan says so */
        const double every = spec->output.every;
        if (every > 0 && every <= spec->time.end)
            spec->time.step = tidied(every / fmax(1, steps_until(every, spec->time.step)));
    }
    TRY(plan_solver(file, plan, notes, error));
    return plan_output(file, notes, error);
}
