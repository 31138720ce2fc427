/* XDMF 2 in the forms that ParaView reads: flat three-dimensional meshes, whose axes run z, y, x,
 * and hyperslabs of the datasets. */
#include <math.h>
#include <string.h>

#include "io/archive/format.h"
#include "io/export/scene.h"

static void print_escaped(FILE *out, const char *text) {
    for (; *text; text++) {
        if (strchr("&<>\"'", *text))
            fprintf(out, "&#%d;", *text);
        else
            fputc(*text, out);
    }
}

static void open_named(FILE *out, const char *tag, const char *name, const char *more) {
    fprintf(out, "<%s Name=\"", tag);
    print_escaped(out, name);
    fprintf(out, "\" %s>\n", more);
}

static void print_dataset(FILE *out, const Scene *scene, const char *path, const char *sizes,
                          int precision) {
    fprintf(out,
            "<DataItem Format=\"HDF\" NumberType=\"Float\" Precision=\"%d\" Dimensions=\"%s\">",
            precision, sizes);
    print_escaped(out, scene->data);
    fputs(":/", out);
    print_escaped(out, path);
    fputs("</DataItem>\n", out);
}

/* One snapshot of a part with two axes. ParaView keeps a mesh for as long as the text that opens
 * its item stays the same, and reports an error if there is none, so each item starts with its own.
 */
static void print_slab(FILE *out, const Scene *scene, const Part *part, size_t t) {
    SCOPED_POOL(scratch);
    const size_t rows = part->shape[0], columns = part->shape[1];
    char sizes[72];
    snprintf(sizes, sizeof sizes, "%zu %zu %zu", scene->stored, rows, columns);
    fprintf(out,
            "<DataItem ItemType=\"HyperSlab\" NumberType=\"Float\" Precision=\"%d\" "
            "Dimensions=\"%s%zu %zu\">part %zu at %zu\n",
            scene->precision, part->kind == PART_FIELD ? "1 " : "", rows, columns,
            (size_t)(part - scene->layout.parts), t);
    fprintf(out, "<DataItem Format=\"XML\" Dimensions=\"3 3\">%zu 0 0 1 1 1 1 %zu %zu</DataItem>\n",
            t, rows, columns);
    print_dataset(out, scene, place_part(&SNAPSHOT_PLACE, &scene->layout, part, &scratch), sizes,
                  scene->precision);
    fputs("</DataItem>\n", out);
}

static void print_numbers(FILE *out, const double *values, size_t count, double shift) {
    fprintf(out,
            "<DataItem Format=\"XML\" NumberType=\"Float\" Precision=\"8\" Dimensions=\"%zu\">",
            count);
    for (size_t k = 0; k < count; k++) {
        fputs(k ? " " : "", out);
        export_number(out, values[k] + shift);
    }
    fputs("</DataItem>\n", out);
}

/* The step of coordinates that rise evenly, or 0. */
static double even_step(const double *x, size_t count) {
    const double step = count > 1 ? (x[count - 1] - x[0]) / (double)(count - 1) : 1;
    for (size_t k = 0; k < count; k++)
        if (!(fabs(x[k] - x[0] - (double)k * step) <= 1e-9 * step))
            return 0;
    return step;
}

static void print_mesh(FILE *out, const Scene *scene, const LayoutGrid *grid, size_t t) {
    const double *shift = scene->offset ? scene->offset + 2 * t : (const double[]){0, 0};
    const double dx = even_step(grid->x, grid->nx), dy = even_step(grid->y, grid->ny);
    const bool is_even = dx > 0 && dy > 0;
    fprintf(out,
            "<Topology TopologyType=\"%s\" Dimensions=\"1 %zu %zu\"/>\n<Geometry "
            "GeometryType=\"%s\">\n",
            is_even ? "3DCoRectMesh" : "3DRectMesh", grid->ny, grid->nx,
            is_even ? "ORIGIN_DXDYDZ" : "VXVYVZ");
    if (is_even) {
        print_numbers(out, (double[]){0, grid->y[0] + shift[1], grid->x[0] + shift[0]}, 3, 0);
        print_numbers(out, (double[]){1, dy, dx}, 3, 0);
    } else {
        print_numbers(out, grid->x, grid->nx, shift[0]);
        print_numbers(out, grid->y, grid->ny, shift[1]);
        print_numbers(out, (double[]){0}, 1, 0);
    }
    fputs("</Geometry>\n", out);
}

static void print_outline(FILE *out, const Scene *scene, const Part *position, size_t t) {
    const LayoutBody *body = &scene->layout.bodies[position->owner];
    const size_t nodes = body->points + body->closed;
    fprintf(out,
            "<Topology TopologyType=\"%s\" NumberOfElements=\"1\" NodesPerElement=\"%zu\">\n"
            "<DataItem Format=\"XML\" NumberType=\"Int\" Dimensions=\"1 %zu\">",
            nodes > 1 ? "Polyline" : "Polyvertex", nodes, nodes);
    for (size_t k = 0; k < nodes; k++)
        fprintf(out, "%s%zu", k ? " " : "", k < body->points ? k : 0);
    fputs("</DataItem>\n</Topology>\n<Geometry GeometryType=\"XY\">\n", out);
    print_slab(out, scene, position, t);
    fputs("</Geometry>\n", out);
}

static void print_attributes(FILE *out, const Scene *scene, PartKind kind, size_t owner, size_t t) {
    const Layout *layout = &scene->layout;
    for (const Part *part = layout->parts; part < layout->parts + layout->part_count; part++) {
        if (part->kind != kind || part->owner != owner || part->rank != 2 ||
            (kind == PART_BODY && strcmp(part->quantity, "position") == 0))
            continue;
        open_named(out, "Attribute", part->quantity,
                   kind == PART_FIELD ? "Center=\"Node\" AttributeType=\"Scalar\""
                                      : "Center=\"Node\" AttributeType=\"Vector\"");
        print_slab(out, scene, part, t);
        fputs("</Attribute>\n", out);
    }
}

/* One time series for each grid and each body, so that each is a block with a name of its own. */
static void print_series(FILE *out, const Scene *scene, PartKind kind, size_t owner) {
    const Layout *layout = &scene->layout;
    const Part *position = layout_find(layout, PART_BODY, owner, "position");
    if (kind == PART_BODY && !position)
        return;
    const char *name = kind == PART_FIELD ? layout->grids[owner].name : layout->bodies[owner].name;
    open_named(out, "Grid", name, "GridType=\"Collection\" CollectionType=\"Temporal\"");
    for (size_t t = scene->shown.first; t < scene->shown.first + scene->shown.count; t++) {
        open_named(out, "Grid", name, "GridType=\"Uniform\"");
        fputs("<Time Value=\"", out);
        export_number(out, scene->time[t]);
        fputs("\"/>\n", out);
        if (kind == PART_FIELD)
            print_mesh(out, scene, &layout->grids[owner], t);
        else
            print_outline(out, scene, position, t);
        print_attributes(out, scene, kind, owner, t);
        fputs("</Grid>\n", out);
    }
    fputs("</Grid>\n", out);
}

void scene_print_xdmf(FILE *out, const void *content) {
    const Scene *scene = content;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Xdmf Version=\"2.0\">\n<Domain>\n", out);
    for (size_t k = 0; k < scene->layout.grid_count; k++)
        print_series(out, scene, PART_FIELD, k);
    for (size_t k = 0; k < scene->layout.body_count; k++)
        print_series(out, scene, PART_BODY, k);
    fputs("</Domain>\n</Xdmf>\n", out);
}
