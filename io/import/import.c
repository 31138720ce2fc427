#include "io/import/import.h"

#include <float.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/archive/archive.h"
#include "io/foreign/gaps.h"
#include "io/import/flow.h"
#include "io/import/track.h"

enum { BLOCK_VALUES = 1 << 22, SIGNALS = 4 };

typedef struct {
    const ImportPlan *plan;
    Pool *pool;
    Foreign *fluid;
    Flow flow;
    Track track;        /* has no points if there is no body */
    const double *time; /* of the fluid's snapshots */
    Span kept;
    Layout layout;
    Vec *position, *velocity; /* the body at one time */
} Import;

static Status check_output(const char *output, const ImportInput *input, Error *error) {
    struct stat out, in;
    for (size_t k = 0; k < input->count && stat(output, &out) == 0; k++)
        if (stat(input->paths[k], &in) == 0 && in.st_dev == out.st_dev && in.st_ino == out.st_ino)
            return BAD_INPUT(error,
                             "%s is an input, and is still being read while the archive is "
                             "written. Give -o another name",
                             output);
    return STATUS_OK;
}

/* Whichever of fluid and body has no times of its own takes the other's. */
static Status share_times(Import *import, Error *error) {
    const Source *fluid = &import->fluid->source;
    Track *track = &import->track;
    const size_t last = fluid->times - 1;
    import->time = fluid->time;
    if (track->points > 0 && track->times == fluid->times) {
        const bool is_counted = import->plan->fluid.request.dt > 0 && fluid->time[0] == 0 &&
                                track->time &&
                                fabs(track->time[last] - track->time[0] - fluid->time[last]) <=
                                    1e-3 * fluid->time[last];
        import->time = fluid->time && !is_counted ? fluid->time : track->time;
        track->time = track->time ? track->time : import->time;
    }
    if (!import->time)
        return BAD_INPUT(error, "%s has no times, and an archive needs them. Give --dt",
                         import->fluid->name);
    if (track->points > 0 && !track->time)
        return BAD_INPUT(error,
                         "the body has %zu samples with no times, and the fluid has %zu. Give "
                         "--body-dt or --body-time-column",
                         track->times, fluid->times);
    return STATUS_OK;
}

static Status keep_shared_times(Import *import, Notes *notes, Error *error) {
    const InputRequest *request = &import->plan->fluid.request;
    const Track *track = &import->track;
    const size_t count = import->fluid->source.times;
    const double *time = import->time, slack = 1e-3 * (time[count - 1] - time[0]) / (double)count;
    const double start = track->points ? track->time[0] : -INFINITY;
    const double end = track->points ? track->time[track->times - 1] : INFINITY;
    size_t untracked = 0;
    for (size_t k = 0; k < count; k++) {
        if (request->has_window &&
            (time[k] < request->from - slack || time[k] > request->to + slack))
            continue;
        if (time[k] < start - slack || time[k] > end + slack)
            untracked++;
        else if (import->kept.count++ == 0)
            import->kept.first = k;
    }
    if (import->kept.count == 0 && untracked == 0)
        return BAD_INPUT(error, "no snapshot lies between --from and --to. They run from %g to %g",
                         time[0], time[count - 1]);
    if (import->kept.count == 0)
        return BAD_INPUT(error,
                         "the fluid's times, %g to %g, and the body's, %g to %g, do not overlap. "
                         "Put both on one clock",
                         time[0], time[count - 1], start, end);
    if (untracked > 0)
        notes_add(notes, "left out %zu snapshot%s outside the body's times, %g to %g", untracked,
                  plural(untracked), start, end);
    return STATUS_OK;
}

static void check_units(const LayoutGrid *grid, const LayoutBody *body, Notes *notes) {
    const Vec low = {grid->x[0], grid->y[0]}, high = {grid->x[grid->nx - 1], grid->y[grid->ny - 1]};
    const Vec *rest = (const Vec *)body->rest;
    const double size = vec_distance(low, high),
                 length = vec_distance(rest[0], rest[body->points - 1]);
    if (length > 5 * size || length < size / 200 ||
        vec_distance(rest[0], vec_scale(0.5, vec_add(low, high))) > 5 * size)
        notes_add(notes,
                  "the body, of length %g at (%g, %g), does not suit the grid from (%g, %g) to "
                  "(%g, %g). Check that both have the same unit and origin",
                  length, rest[0].x, rest[0].y, low.x, low.y, high.x, high.y);
}

static Status lay_out(Import *import, Notes *notes, Error *error) {
    static const char *const fields[] = {"u", "v", "vorticity"};
    Layout *layout = &import->layout;
    TRY(layout_add_grid(layout, import->pool, &import->flow.grid, error));
    for (size_t k = 0; k < sizeof fields / sizeof *fields; k++)
        TRY(layout_add_quantity(layout, import->pool, PART_FIELD, 0, fields[k], error));
    if (import->track.points == 0)
        return STATUS_OK;
    LayoutBody body;
    TRY(track_body(&import->track, import->plan, import->pool, &body, error));
    check_units(&import->flow.grid, &body, notes);
    import->position = POOL_NEW(import->pool, Vec, body.points);
    import->velocity = POOL_NEW(import->pool, Vec, body.points);
    TRY(layout_add_body(layout, import->pool, &body, error));
    TRY(layout_add_quantity(layout, import->pool, PART_BODY, 0, "position", error));
    return layout_add_quantity(layout, import->pool, PART_BODY, 0, "velocity", error);
}

static Status write_snapshot(Import *import, ArchiveWriter *writer, const double *snapshot,
                             double *vorticity, double time, Error *error) {
    flow_vorticity(&import->flow, snapshot, vorticity);
    if (import->track.points > 0)
        track_sample(&import->track, time, import->position, import->velocity);
    const double *const values[] = {snapshot + import->flow.u, snapshot + import->flow.v, vorticity,
                                    (const double *)import->position,
                                    (const double *)import->velocity};
    for (size_t k = 0; k < import->layout.part_count && k < sizeof values / sizeof *values; k++)
        TRY(archive_add_part(writer, &import->layout.parts[k], values[k], error));
    return archive_end_snapshot(writer, time, error);
}

static Status write_rows(Import *import, ArchiveWriter *writer, Error *error) {
    const Track *track = &import->track;
    for (size_t k = 0; track->points > 0 && k < track->times; k++) {
        track_sample(track, track->time[k], import->position, import->velocity);
        const Vec tip = import->position[track->points - 1],
                  speed = import->velocity[track->points - 1];
        TRY(archive_add_step(writer, track->time[k], (double[]){tip.x, tip.y, speed.x, speed.y},
                             error));
    }
    Source *source = &import->fluid->source;
    const size_t rows = source->layout.rows, most = 1 + BLOCK_VALUES / rows;
    const size_t end = import->kept.first + import->kept.count;
    double *block = POOL_NEW(import->pool, double, rows *(most < end ? most : end));
    double *vorticity = POOL_NEW(import->pool, double, import->layout.parts[0].rows);
    TRY(pool_check(import->pool, error));
    for (size_t first = import->kept.first; first < end; first += most) {
        const Span times = {first, end - first < most ? end - first : most};
        TRY(source->read(source, (Span){0, rows}, times, block, rows, error));
        for (size_t t = 0; t < times.count; t++)
            TRY(write_snapshot(import, writer, block + t * rows, vorticity, import->time[first + t],
                               error));
    }
    return STATUS_OK;
}

/* The archive's case is comment lines that say where its data came from. */
static const char *describe_origin(const Import *import, const Notes *notes) {
    const char *text = "; Imported data, not a run.\n";
    for (size_t k = 0; text && notes && k < notes->count; k++)
        text = pool_format(import->pool, "%s; %.*s\n", text, (int)strcspn(notes->text[k], "\r\n"),
                           notes->text[k]);
    return text;
}

static Status write_archive(Import *import, Notes *notes, Error *error) {
    static const char *const tips[SIGNALS] = {"tip_x", "tip_y", "tip_u", "tip_v"};
    const ImportPlan *plan = import->plan;
    const char *signals[SIGNALS];
    for (size_t k = 0; k < SIGNALS; k++)
        signals[k] = pool_format(import->pool, "%s/%s", plan->body_name, tips[k]);
    const ArchivePlan archive = {.case_text = describe_origin(import, notes),
                                 .command = plan->command,
                                 .layout = &import->layout,
                                 .signals = signals,
                                 .signal_count = import->track.points > 0 ? SIGNALS : 0,
                                 .double_precision = import->fluid->source.rounding < FLT_EPSILON,
                                 .expected_snapshots = import->kept.count,
                                 .expected_steps = import->track.times};
    TRY(pool_check(import->pool, error));
    ArchiveWriter *writer;
    TRY(archive_create(plan->output, &archive, plan->force, &writer, notes, error));
    const Status status = write_rows(import, writer, error);
    if (status == STATUS_OK)
        return archive_finish(writer, RUN_COMPLETE, error);
    Error later;
    (void)archive_finish(writer, RUN_FAILED, &later);
    unlink(plan->output);
    return status;
}

static Status join(Import *import, ImportSummary *summary, Notes *notes, Error *error) {
    const ImportPlan *plan = import->plan;
    TRY(flow_find(import->fluid, plan, import->pool, &import->flow, notes, error));
    if (plan->body.count > 0)
        TRY(track_read(plan, import->pool, &import->track, notes, error));
    TRY(share_times(import, error));
    TRY(keep_shared_times(import, notes, error));
    /* Before the output is touched. */
    import->fluid->window = import->kept;
    TRY(gaps_refuse(import->fluid, error));
    TRY(lay_out(import, notes, error));
    if (import->track.points > 0 && !import->track.velocity)
        notes_add(notes, "the body's velocities come from differences of its positions");
    *summary = (ImportSummary){import->kept.count,
                               import->flow.grid.nx,
                               import->flow.grid.ny,
                               import->track.points,
                               import->time[import->kept.first],
                               import->time[import->kept.first + import->kept.count - 1],
                               0};
    for (size_t k = 0; k < summary->points; k++)
        summary->body_length += import->layout.bodies[0].length[k];
    return write_archive(import, notes, error);
}

Status import_archive(const ImportPlan *plan, ImportSummary *summary, Notes *notes, Error *error) {
    TRY(check_output(plan->output, &plan->fluid, error));
    TRY(check_output(plan->output, &plan->body, error));
    if (archive_recognise(plan->fluid.paths[0]))
        return BAD_INPUT(error, "%s is an archive already. Give it to the other commands as it is",
                         plan->fluid.paths[0]);
    SCOPED_POOL(pool);
    Import import = {.plan = plan, .pool = &pool};
    TRY(foreign_open(plan->fluid.paths, plan->fluid.count, &plan->fluid.request, &import.fluid,
                     notes, error));
    const Status status = join(&import, summary, notes, error);
    source_destroy(&import.fluid->source);
    return status;
}
