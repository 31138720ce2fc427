/* Outlines from lists of points. A Selig airfoil is such a list under a title. A Lednicer airfoil
 * gives two counts, and then each side from the nose to the tail. */
#include <ctype.h>
#include <string.h>

#include "io/case/rows.h"
#include "io/case/sheet.h"

static Vec point_of(const Row *row) {
    return (Vec){row->values[0], row->values[1]};
}

static bool same_point(Vec a, Vec b) {
    return a.x == b.x && a.y == b.y;
}

/* The longer side of the box round the rows' points. */
static double extent(const Row *rows, size_t count) {
    Vec low = point_of(rows), high = low;
    for (size_t k = 1; k < count; k++) {
        low = (Vec){fmin(low.x, rows[k].values[0]), fmin(low.y, rows[k].values[1])};
        high = (Vec){fmax(high.x, rows[k].values[0]), fmax(high.y, rows[k].values[1])};
    }
    return fmax(high.x - low.x, high.y - low.y);
}

/* Where a second side starts: the list jumps from the tail back to its first point, and then ends
 * at the tail again. 0 if it does not. */
static size_t second_side(const Row *rows, size_t count) {
    const double size = extent(rows, count);
    for (size_t k = 3; k + 3 <= count; k++)
        if (rows[k - 1].values[0] - rows[k].values[0] > 0.9 * size &&
            vec_distance(point_of(&rows[k]), point_of(rows)) < 0.05 * size &&
            fabs(rows[count - 1].values[0] - rows[k - 1].values[0]) < 0.05 * size)
            return k;
    return 0;
}

static bool is_count(double value) {
    return value >= 2 && value == floor(value);
}

/* Drops a first row that counts the points, once it agrees with them. */
static Status drop_counts(Rows *table, Error *error) {
    const Row *first = table->rows;
    const size_t rest = table->count - 1;
    double stated = first->values[0];
    if (first->count == 2 && is_count(stated) && is_count(first->values[1]) &&
        second_side(first + 1, rest) > 0)
        stated += first->values[1];
    else if (first->count != 1 || first[1].count == 1)
        return STATUS_OK;
    if (stated != (double)rest)
        return BAD_INPUT(error,
                         "%s: line %zu announces %g points, but %zu follow. The file may be cut "
                         "off; if it is whole, delete that line",
                         table->name, first->line, stated, rest);
    table->rows++;
    table->count--;
    return STATUS_OK;
}

static Status check_plane(const Rows *table, Error *error) {
    TRY(rows_check_columns(table, error));
    const Row *first = table->rows;
    bool plane = first->count == 2 || first->count == 3;
    for (size_t k = 1; plane && first->count == 3 && k < table->count; k++)
        plane = first[k].values[2] == first->values[2];
    if (!plane)
        return BAD_INPUT(error,
                         "%s: its rows have %zu numbers. Give x and y, and at most a z that is "
                         "the same in each row; use decimal points if commas part them",
                         table->name, first->count);
    return STATUS_OK;
}

static bool is_axis(const char *word, char axis) {
    return tolower((unsigned char)word[0]) == axis && !isalnum((unsigned char)word[1]);
}

/* Puts x first where the heading has y first. */
static void order_columns(Rows *table) {
    const char *first = table->headings[0] ? table->headings[0] : "";
    first += strspn(first, PARTING "#%");
    const char *second = first + strcspn(first, strpbrk(first, ",;\t") ? ",;\t" : " ");
    if (!is_axis(first, 'y') || !is_axis(second + strspn(second, PARTING ","), 'x'))
        return;
    for (Row *row = table->rows; row < table->rows + table->count; row++)
        *row = (Row){row->count, {row->values[1], row->values[0]}, row->line};
}

/* Takes the first `turned` rows backwards, and leaves out a point that repeats its neighbour. */
static size_t gather_points(const Rows *table, size_t turned, Vec *points) {
    size_t count = 0;
    for (size_t k = 0; k < table->count; k++) {
        const Vec point = point_of(&table->rows[k < turned ? turned - 1 - k : k]);
        if (count == 0 || !same_point(point, points[count - 1]))
            points[count++] = point;
    }
    return count;
}

static bool separates(Vec a, Vec b, Vec c, Vec d) {
    const Vec along = vec_sub(b, a);
    return vec_cross(along, vec_sub(c, a)) * vec_cross(along, vec_sub(d, a)) < 0;
}

static void note_crossing(const ShapeSpec *shape, const char *name, Notes *notes) {
    const Vec *p = shape->points;
    for (size_t i = 1; notes && i < shape->point_count; i++) {
        for (size_t j = i + 2; j < shape->point_count; j++) {
            if (separates(p[i - 1], p[i], p[j - 1], p[j]) &&
                separates(p[j - 1], p[j], p[i - 1], p[i])) {
                notes_add(notes,
                          "%s: the outline crosses itself near (%g, %g). Check that its "
                          "points are in order",
                          name, p[i].x, p[i].y);
                return;
            }
        }
    }
}

/* Closed, if the gap between the ends is small, as at a blunt tail, or like any other side. */
static bool looks_closed(const Reading *reading, const ShapeSpec *shape, double size) {
    const size_t count = shape->point_count;
    const double gap = vec_distance(shape->points[0], shape->points[count - 1]);
    double longest = 0;
    for (size_t k = 1; k < count; k++)
        longest = fmax(longest, vec_distance(shape->points[k - 1], shape->points[k]));
    const bool closed = count > 2 && gap <= fmax(0.25 * size, 1.001 * longest);
    if (count > 2 && gap > 0.25 * size && !block_entry(reading->block, "closed")->text)
        notes_add(reading->notes,
                  "the ends of %s's outline are %g apart, and it is taken as %s. "
                  "Say closed = yes or closed = no to settle it",
                  reading->block->name, gap, closed ? "closed" : "open");
    return closed;
}

static Status read_shape(const Reading *reading, char *text, void *field, Error *error) {
    ShapeSpec *shape = field;
    SCOPED_POOL(scratch);
    Rows table;
    TRY(rows_read(reading, text, SHAPE_POINTS_MAX, &scratch, &table, error));
    const bool is_file = reading->key->kind->is_path;
    if (is_file)
        TRY(drop_counts(&table, error));
    TRY(check_plane(&table, error));
    order_columns(&table);
    Vec *points = POOL_NEW(reading->pool, Vec, table.count);
    TRY(pool_check(reading->pool, error));
    size_t count =
        gather_points(&table, is_file ? second_side(table.rows, table.count) : 0, points);
    const bool returns = count > 2 && same_point(points[0], points[count - 1]);
    count -= returns;
    if (count < (returns ? 3U : 2U))
        return BAD_INPUT(error, "%s: its points make no outline. Give more of them", table.name);
    shape->points = points;
    shape->point_count = count;
    const double size = extent(table.rows, table.count);
    shape->closed = returns || looks_closed(reading, shape, size);
    note_crossing(shape, table.name, reading->notes);
    if (is_file && fabs(size - 1) > 0.05)
        notes_add(reading->notes, "%s is %g across, not 1, and %s.chord multiplies that",
                  table.name, size, reading->block->name);
    return STATUS_OK;
}

static void write_points(FILE *out, const Key *key, const void *field) {
    (void)key;
    const ShapeSpec *shape = field;
    for (size_t k = 0; k < shape->point_count; k++) {
        fputs("\n    ", out);
        numbers_print(out, (const double[]){shape->points[k].x, shape->points[k].y}, 2);
    }
}

const Kind KIND_SHAPE_PATH = {read_shape, write_points, "a file", .is_path = true};
const Kind KIND_SHAPE_POINTS = {read_shape, write_points, "rows of numbers", .is_table = true};
