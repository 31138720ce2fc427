#include "analysis/stress/stress.h"

#include <string.h>

#include "analysis/stress/inner_side.h"
#include "solver/body/structure.h"
#include "solver/coupling/filter.h"

const char *const STRESS_COLUMN_NAMES[STRESS_COLUMNS] = {"s",
                                                         "x",
                                                         "y",
                                                         "fx",
                                                         "fy",
                                                         "normal",
                                                         "tangential",
                                                         "cp",
                                                         "cf",
                                                         "bending_moment",
                                                         "strain_energy"};

struct StressReader {
    Pool pool;
    const Case *spec;
    Notes *notes;
    Structure *structure;
    const Body *body;
    size_t owner; /* the body's number in the archive */
    Frame frame;
    Filter filter;
    Stencil *stencils;
    Vec *force, *filtered, *tangent;
    InnerSide inner;
};

static Status find_body(StressReader *reader, const Layout *layout, const char *name,
                        Error *error) {
    const char *names = "";
    for (size_t b = 0; b < layout->body_count; b++) {
        const char *own = layout->bodies[b].name;
        if (name ? strcmp(own, name) == 0 : layout->body_count == 1) {
            reader->owner = b;
            reader->body = structure_find(reader->structure, own);
        }
        names = pool_format(&reader->pool, "%s%s%s", names, b ? ", " : "", own);
        TRY(pool_check(&reader->pool, error));
    }
    if (layout->body_count == 0)
        return BAD_INPUT(error, "the archive has no body, and so no surface stress");
    if (!reader->body)
        return BAD_INPUT(error, "%s%.64s%s. Give --body with one of: %s",
                         name ? "there is no body '" : "there are several bodies", name ? name : "",
                         name ? "'" : "", names);
    if (layout->bodies[reader->owner].points != reader->body->outline.count ||
        !layout_find(layout, PART_BODY, reader->owner, "stress") ||
        !layout_find(layout, PART_BODY, reader->owner, "position"))
        return BAD_INPUT(error,
                         "the archive has no stress for '%s' that fits its case. Use an archive "
                         "that ibfsi-run wrote",
                         reader->body->spec->name);
    return STATUS_OK;
}

static Status build(StressReader *reader, Source *archive, const char *name, Notes *notes,
                    Error *error) {
    const Case *spec = reader->spec;
    Pool *pool = &reader->pool;
    char culprit[2 * NAME_SIZE];
    TRY(structure_create(spec, &reader->structure, culprit, error));
    TRY(find_body(reader, &archive->layout, name, error));
    TRY(frame_init(&reader->frame, pool, archive, spec, error));
    const Outline *outline = &reader->body->outline;
    reader->stencils = POOL_NEW(pool, Stencil, outline->count);
    reader->force = POOL_NEW(pool, Vec, outline->count);
    reader->filtered = POOL_NEW(pool, Vec, outline->count);
    reader->tangent = POOL_NEW(pool, Vec, outline->count);
    TRY(filter_init(&reader->filter, pool, outline->count, outline->closed, outline->length,
                    spec->grid.spacing, delta_get(spec->grid.delta)->width, error));
    if (spec->grid.delta != DELTA_GAUSSIAN)
        notes_add(notes, "the run's kernel is too rough for the stress at a point to converge, "
                         "though totals do. "
                         "For that, run with grid.delta = gaussian");
    if (!outline->closed)
        return STATUS_OK;
    return inner_side_init(&reader->inner, pool, &reader->frame, reader->body, notes, error);
}

Status stress_open(Source *archive, const Case *spec, const char *body, StressReader **reader,
                   Notes *notes, Error *error) {
    Pool pool = {0};
    StressReader *fresh = POOL_NEW(&pool, StressReader, 1);
    TRY(pool_check(&pool, error));
    *fresh = (StressReader){.pool = pool, .spec = spec, .notes = notes};
    const Status status = build(fresh, archive, body, notes, error);
    if (status == STATUS_OK)
        *reader = fresh;
    else
        stress_close(fresh);
    return status;
}

void stress_close(StressReader *reader) {
    if (!reader)
        return;
    frame_release(&reader->frame);
    structure_destroy(reader->structure);
    pool_release(&reader->pool);
}

double stress_reference_speed(const Case *spec) {
    return vec_length(spec->flow.velocity) > 0 ? vec_length(spec->flow.velocity) : 1;
}

static double turn_between(Vec a, Vec b) {
    return atan2(vec_cross(a, b), vec_dot(a, b));
}

/* How far a rigid body has turned from rest. */
static double turn_of(const Outline *outline, const Vec *position) {
    const size_t far = outline->count / 2;
    return turn_between(vec_sub(outline->points[far], outline->points[0]),
                        vec_sub(position[far], position[0]));
}

/* Arc length, place and tangent. The tangent at a corner halves it. */
static void trace(StressReader *reader, const Vec *position, StressProfile *profile) {
    const Outline *outline = &reader->body->outline;
    const size_t n = outline->count;
    for (size_t k = 0; k < n; k++) {
        const size_t before = k > 0 ? k - 1 : outline->closed ? n - 1 : 0;
        const size_t after = k + 1 < n ? k + 1 : outline->closed ? 0 : k;
        const Vec chord = vec_sub(position[after], position[before]);
        reader->tangent[k] = vec_scale(1 / vec_length(chord), chord);
        profile->column[STRESS_S][k] = outline->arc[k];
        profile->column[STRESS_X][k] = position[k].x;
        profile->column[STRESS_Y][k] = position[k].y;
    }
}

static void resolve(const StressReader *reader, const Vec *position, const Vec *force,
                    StressProfile *profile) {
    const Body *body = reader->body;
    const Vec about =
        vec_add(position[0], vec_turn(vec_sub(body->nodes[0].rest, body->outline.points[0]),
                                      turn_of(&body->outline, position)));
    for (size_t k = 0; k < profile->points; k++) {
        const Vec stress = vec_scale(1 / body->outline.length[k], force[k]);
        profile->column[STRESS_FX][k] = stress.x;
        profile->column[STRESS_FY][k] = stress.y;
        profile->column[STRESS_NORMAL][k] = vec_cross(stress, reader->tangent[k]);
        profile->column[STRESS_TANGENTIAL][k] = vec_dot(stress, reader->tangent[k]);
        profile->total = twist_step(
            profile->total, 1, (Twist){force[k], vec_cross(vec_sub(position[k], about), force[k])});
    }
}

static double turn_at(const Vec *points, size_t k) {
    return turn_between(vec_sub(points[k], points[k - 1]), vec_sub(points[k + 1], points[k]));
}

/* EI times the change of curvature. At a clamped end it is extrapolated; other ends have none. */
static void bend(const Body *body, const Vec *position, StressProfile *profile) {
    const size_t n = profile->points;
    const double *rigid = body->layout.line_rigid, *length = body->outline.length;
    double *moment = profile->column[STRESS_MOMENT];
    for (size_t k = 1; k + 1 < n; k++)
        moment[k] =
            rigid[k] * (turn_at(position, k) - turn_at(body->outline.points, k)) / length[k];
    const size_t next = n > 3; /* one inner node gives no slope */
    if (body->spec->support == SUPPORT_CLAMPED)
        moment[0] = 2 * moment[1] - moment[1 + next];
    if (body->spec->tip_support == SUPPORT_CLAMPED)
        moment[n - 1] = 2 * moment[n - 2] - moment[n - 2 - next];
    for (size_t k = 0; k < n; k++) {
        profile->column[STRESS_ENERGY][k] = moment[k] * moment[k] / (2 * rigid[k]);
        profile->strain_energy += profile->column[STRESS_ENERGY][k] * length[k];
    }
}

/* Curvature is a second difference of stored positions, which magnifies their rounding. */
static void warn_of_rounding(const StressReader *reader, const Vec *position,
                             const StressProfile *profile) {
    const Body *body = reader->body;
    double noise = 0, largest = 0;
    for (size_t k = 1; k + 1 < profile->points; k++) {
        const Vec across = vec_left(reader->tangent[k]);
        const double size = fabs(position[k].x * across.x) + fabs(position[k].y * across.y);
        noise = fmax(noise, body->layout.line_rigid[k] * reader->frame.archive->rounding * size /
                                pow(body->outline.length[k], 2));
        largest = fmax(largest, fabs(profile->column[STRESS_MOMENT][k]));
    }
    if (profile->time > 0 && noise > 0.01 * largest && reader->frame.archive->rounding > 1e-10)
        notes_add(
            reader->notes,
            "the beam bends so little that rounding of its stored positions spoils "
            "bending_moment and strain_energy by over 1 %%. Run with output.precision = double");
}

/* The stress is the sum of the two sides, so the outer side is what the inner one leaves. */
static void take_outer_side(StressReader *reader, const Vec *position, StressProfile *profile) {
    const double *rate = frame_part(&reader->frame, PART_BODY, reader->owner, "rate");
    const double head = pow(stress_reference_speed(reader->spec), 2) / 2;
    for (size_t k = 0; k < profile->points; k++) {
        const InnerStress inner =
            inner_side_at(&reader->inner, position, turn_of(&reader->body->outline, position),
                          rate ? rate[2] : 0, k);
        if (profile->column[STRESS_CP])
            profile->column[STRESS_CP][k] =
                (inner.pressure - profile->column[STRESS_NORMAL][k]) / head;
        if (profile->column[STRESS_CF])
            profile->column[STRESS_CF][k] =
                (profile->column[STRESS_TANGENTIAL][k] - inner.shear) / head;
    }
}

static bool applies(const StressReader *reader, int column) {
    if (column == STRESS_CP)
        return reader->inner.has_pressure;
    if (column == STRESS_CF)
        return reader->inner.has_shear;
    return column < STRESS_CP || reader->body->kind->deform;
}

Status stress_read(StressReader *reader, size_t snapshot, bool filtered, Pool *pool,
                   StressProfile *profile, Error *error) {
    const Outline *outline = &reader->body->outline;
    Frame *frame = &reader->frame;
    *profile = (StressProfile){.points = outline->count, .time = frame->archive->time[snapshot]};
    for (int c = 0; c < STRESS_COLUMNS; c++)
        profile->column[c] = applies(reader, c) ? POOL_NEW(pool, double, outline->count) : NULL;
    TRY(pool_check(pool, error));
    TRY(frame_read(frame, snapshot, outline->closed, error));
    const Vec *position = (const Vec *)frame_part(frame, PART_BODY, reader->owner, "position");
    TRY(frame_markers(frame, reader->owner, reader->stencils, reader->force, error));
    filter_place(&reader->filter, reader->stencils);
    filter_apply(&reader->filter, reader->force, reader->filtered);
    trace(reader, position, profile);
    resolve(reader, position, filtered ? reader->filtered : reader->force, profile);
    if (reader->body->kind->deform) {
        bend(reader->body, position, profile);
        warn_of_rounding(reader, position, profile);
    }
    if (outline->closed)
        take_outer_side(reader, position, profile);
    return STATUS_OK;
}
