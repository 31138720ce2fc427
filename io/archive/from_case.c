/* Bodies that another program stored without their properties take them from the case. */
#include <string.h>

#include "io/archive/reader.h"
#include "io/case/case.h"

/* Only for a straight, uniform beam, whose points are evenly spaced from `from` to `to`. */
static Status describe_beam(LayoutBody *body, const BodySpec *spec, Pool *pool, Error *error) {
    const size_t points = body->points;
    if (points < 2 || spec->camber || spec->mass_profile || spec->stiffness_profile)
        return STATUS_OK;
    Vec *rest = POOL_NEW(pool, Vec, points);
    double *length = POOL_NEW(pool, double, points), *mass = POOL_NEW(pool, double, points),
           *rigid = POOL_NEW(pool, double, points);
    TRY(pool_check(pool, error));
    const Vec step = vec_scale(1 / (double)(points - 1), vec_sub(spec->shape.to, spec->shape.from));
    for (size_t k = 0; k < points; k++) {
        rest[k] = vec_step(spec->shape.from, (double)k, step);
        length[k] = vec_length(step) / (k == 0 || k == points - 1 ? 2 : 1);
        mass[k] = spec->mass_ratio;
        rigid[k] = spec->bending_stiffness;
    }
    body->rest = (const double *)rest;
    body->length = length;
    body->line_mass = mass;
    body->line_rigid = rigid;
    return STATUS_OK;
}

static bool is_closed(const ShapeSpec *shape) {
    return shape->kind == SHAPE_FILE ? shape->closed : shape->kind != SHAPE_PLATE;
}

static bool is_bare(Archive *archive, const LayoutBody *body, Pool *pool) {
    const char *group = place_body(&SNAPSHOT_PLACE, body->name, pool);
    return !body->rest && !H5Aexists_by_name(archive->file, group, "type", H5P_DEFAULT);
}

Status archive_describe_bodies(Archive *archive, Error *error) {
    const Layout *layout = &archive->stack.source.layout;
    SCOPED_POOL(scratch);
    Case spec;
    Error unread;
    if (archive->commit || layout->body_count == 0 ||
        case_from_text(archive->summary.case_text, &scratch, &spec, &unread) != STATUS_OK)
        return STATUS_OK;
    for (LayoutBody *body = layout->bodies; body < layout->bodies + layout->body_count; body++) {
        for (const BodySpec *given = spec.bodies; given < spec.bodies + spec.body_count; given++) {
            if (strcmp(given->name, body->name) != 0 || !is_bare(archive, body, &scratch))
                continue;
            body->type = given->type;
            body->closed = given->type != BODY_BEAM && is_closed(&given->shape);
            if (given->type == BODY_BEAM)
                TRY(describe_beam(body, given, &archive->pool, error));
        }
    }
    return STATUS_OK;
}
