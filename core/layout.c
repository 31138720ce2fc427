#include "core/layout.h"

#include <stdio.h>
#include <string.h>

/* Returns an array with room for one more item. Capacities are powers of two. */
static void *grown(Pool *pool, void *items, size_t count, size_t size) {
    if (count & (count - 1))
        return items;
    void *larger = pool_allocate(pool, count ? 2 * count : 1, size);
    if (larger && count > 0)
        memcpy(larger, items, count * size);
    return larger ? larger : items;
}

static const double *copied(Pool *pool, const double *values, size_t count) {
    return values ? pool_copy(pool, values, count, sizeof *values) : NULL;
}

Status layout_add_grid(Layout *layout, Pool *pool, const LayoutGrid *grid, Error *error) {
    LayoutGrid copy = *grid;
    copy.x = copied(pool, grid->x, grid->nx);
    copy.y = copied(pool, grid->y, grid->ny);
    layout->grids = grown(pool, layout->grids, layout->grid_count, sizeof copy);
    TRY(pool_check(pool, error));
    layout->grids[layout->grid_count++] = copy;
    return STATUS_OK;
}

Status layout_add_body(Layout *layout, Pool *pool, const LayoutBody *body, Error *error) {
    LayoutBody copy = *body;
    copy.rest = copied(pool, body->rest, 2 * body->points);
    copy.length = copied(pool, body->length, body->points);
    copy.line_mass = copied(pool, body->line_mass, body->points);
    copy.line_rigid = copied(pool, body->line_rigid, body->points);
    layout->bodies = grown(pool, layout->bodies, layout->body_count, sizeof copy);
    TRY(pool_check(pool, error));
    layout->bodies[layout->body_count++] = copy;
    return STATUS_OK;
}

/* Sets the shape that a part's owner gives it, and returns the owner's name. */
static const char *take_shape(const Layout *layout, Part *part) {
    if (part->kind == PART_PLAIN)
        return "";
    part->rank = 2;
    if (part->kind == PART_FIELD) {
        part->shape[0] = layout->grids[part->owner].ny;
        part->shape[1] = layout->grids[part->owner].nx;
        return layout->grids[part->owner].name;
    }
    part->shape[0] = layout->bodies[part->owner].points;
    part->shape[1] = 2;
    if (strcmp(part->quantity, "pose") == 0 || strcmp(part->quantity, "rate") == 0) {
        part->rank = 1;
        part->shape[0] = 3;
    }
    return layout->bodies[part->owner].name;
}

Status layout_add_part(Layout *layout, Pool *pool, const Part *part, Error *error) {
    Part copy = *part;
    const char *owner = take_shape(layout, &copy);
    snprintf(copy.name, sizeof copy.name, "%.63s%s%.63s", owner, *owner ? "/" : "", part->quantity);
    copy.first = layout->rows;
    copy.rows = 1;
    for (size_t k = 0; k < copy.rank; k++)
        copy.rows *= copy.shape[k];
    layout->parts = grown(pool, layout->parts, layout->part_count, sizeof copy);
    TRY(pool_check(pool, error));
    layout->parts[layout->part_count++] = copy;
    layout->rows += copy.rows;
    return STATUS_OK;
}

Status layout_add_quantity(Layout *layout, Pool *pool, PartKind kind, size_t owner,
                           const char *quantity, Error *error) {
    Part part = {.kind = kind, .owner = owner};
    snprintf(part.quantity, sizeof part.quantity, "%s", quantity);
    return layout_add_part(layout, pool, &part, error);
}

const Part *layout_find(const Layout *layout, PartKind kind, size_t owner, const char *quantity) {
    for (size_t k = 0; k < layout->part_count; k++) {
        const Part *part = &layout->parts[k];
        if (part->kind == kind && part->owner == owner && strcmp(part->quantity, quantity) == 0)
            return part;
    }
    return NULL;
}

const char *body_type_name(BodyType type) {
    static const char *const names[BODY_TYPES] = {"fixed", "moving", "hinged", "free", "beam"};
    return names[type];
}
