/* The loop over time steps. */
#include "cli/run/run.h"
#include "core/machine.h"

typedef struct {
    const RunRequest *request;
    Simulation *simulation;
    ArchiveWriter *writer;
    Schedule schedule;
    double *values; /* room for the largest piece of a snapshot */
    double next_commit;
} March;

static size_t snapshots_until(const Schedule *schedule, size_t step) {
    return step < schedule->first_snapshot
               ? 0
               : 1 + (step - schedule->first_snapshot) / schedule->stride;
}

static Status add_snapshot(const March *march, Error *error) {
    const Layout *layout = simulation_layout(march->simulation);
    for (size_t k = 0; k < layout->part_count; k++) {
        const Part *part = &layout->parts[k];
        const size_t most = archive_piece_rows(march->writer, k);
        for (size_t first = 0; first < part->rows; first += most) {
            const Span rows = {first, size_min(most, part->rows - first)};
            simulation_fill(march->simulation, part, rows, march->values);
            TRY(archive_add_piece(march->writer, part, rows, march->values, error));
        }
    }
    return archive_end_snapshot(march->writer, simulation_time(march->simulation), error);
}

/* By default commits take at most a fiftieth of the time, unless that puts them 30 s apart. */
static Status commit(March *march, Error *error) {
    const double start = machine_seconds();
    TRY(archive_commit(march->writer, error));
    const double end = machine_seconds(), asked = march->request->commit_every;
    march->next_commit = end + (asked > 0 ? asked : fmin(fmax(1, 50 * (end - start)), 30));
    return STATUS_OK;
}

static Status record_step(March *march, RunProgress *progress, Error *error) {
    const size_t step = simulation_steps(march->simulation);
    const double time = simulation_time(march->simulation);
    TRY(archive_add_step(march->writer, time, simulation_signals(march->simulation), error));
    progress->steps = step;
    progress->time = time;
    if (snapshots_until(&march->schedule, step) > progress->snapshots) {
        TRY(add_snapshot(march, error));
        progress->snapshots++;
    }
    return machine_seconds() >= march->next_commit ? commit(march, error) : STATUS_OK;
}

Status run_march(const RunRequest *request, Simulation *simulation, ArchiveWriter *writer,
                 bool is_new, RunProgress *progress, Notes *notes, Error *error) {
    const Layout *layout = simulation_layout(simulation);
    size_t largest = 0;
    for (size_t k = 0; k < layout->part_count; k++)
        largest = size_max(largest, archive_piece_rows(writer, k));
    SCOPED_POOL(scratch);
    March march = {request,
                   simulation,
                   writer,
                   case_schedule(&request->file->spec),
                   POOL_NEW(&scratch, double, largest),
                   0};
    TRY(pool_check(&scratch, error));
    const size_t first = simulation_steps(simulation);
    *progress = (RunProgress){RUN_RUNNING,
                              first,
                              first,
                              march.schedule.steps,
                              snapshots_until(&march.schedule, first),
                              simulation_time(simulation)};
    if (is_new && progress->snapshots > 0)
        TRY(add_snapshot(&march, error));
    TRY(commit(&march, error));
    for (;;) {
        if (request->watch)
            request->watch(request->watcher, progress);
        /* Every call takes a step, so that even the shortest time limit makes headway. */
        if (progress->steps >= progress->all_steps ||
            (progress->steps > first && run_must_stop(request)))
            return STATUS_OK;
        TRY(simulation_step(simulation, notes, error));
        TRY(record_step(&march, progress, error));
    }
}
