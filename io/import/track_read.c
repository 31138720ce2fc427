/* Finds x, y and maybe u, v of each point among the rows of a foreign source. */
#include <ctype.h>
#include <stdint.h>
#include <string.h>

#include "io/foreign/foreign.h"
#include "io/foreign/names.h"
#include "io/import/track.h"

enum { QUANTITIES = 4, POINTS_LEAST = 3 }; /* x, y, u, v */

typedef struct {
    size_t *rows[QUANTITIES], count[QUANTITIES];
} Sorting;

static void put(Sorting *sorting, size_t quantity, size_t row) {
    sorting->rows[quantity][sorting->count[quantity]++] = row;
}

/* "x12", "X_3 [mm]", "marker4_y", "vx2" or "u". SIZE_MAX if the name does not tell. */
static size_t quantity_named(const char *name) {
    static const char *const words[] = {"x", "y", "u", "v", "vx", "vy"};
    char stem[NAME_SIZE];
    name_stem(name, stem);
    size_t found = SIZE_MAX;
    for (const char *at = stem; *at; at += *at != 0) {
        const char *start = at;
        while (isalpha((unsigned char)*at))
            at++;
        for (size_t k = 0; k < sizeof words / sizeof *words; k++)
            if (strlen(words[k]) == (size_t)(at - start) &&
                strncasecmp(words[k], start, strlen(words[k])) == 0)
                found = k < QUANTITIES ? k : k - 2;
    }
    return found;
}

static bool sort_by_row_names(const Foreign *foreign, Sorting *sorting) {
    const size_t rows = foreign->source.layout.rows;
    for (size_t row = 0; row < rows; row++)
        if (!foreign->row_names || quantity_named(foreign->row_names[row]) == SIZE_MAX)
            return false;
    for (size_t row = 0; row < rows; row++)
        put(sorting, quantity_named(foreign->row_names[row]), row);
    return true;
}

/* A part is pairs [points, 2], blocks [2, points], or one quantity [points]. */
static bool sort_by_parts(const Layout *layout, PointOrder order, Sorting *sorting) {
    for (size_t k = 0, next = 0; k < layout->part_count; k++) {
        const Part *part = &layout->parts[k];
        const bool is_lone = layout->part_count == 1, is_matrix = part->rank == 2;
        const bool pairs = is_matrix ? part->shape[1] == 2 : is_lone && order == ORDER_PAIRS;
        const bool blocks = is_matrix ? part->shape[0] == 2 : is_lone && order == ORDER_BLOCKS;
        const size_t width = pairs || blocks ? 2 : 1, named = quantity_named(part->quantity);
        if (next + width > QUANTITIES || part->rows % width != 0 ||
            (width == 1 && (is_lone || part->rank > 1)))
            return false;
        for (size_t r = 0; r < part->rows; r++) {
            const size_t within = pairs ? r % 2 : r / (part->rows / width);
            put(sorting, width == 1 && named != SIZE_MAX ? named : next + within, part->first + r);
        }
        next += width;
    }
    return true;
}

static Status sort_rows(const Foreign *foreign, PointOrder order, Pool *pool, Sorting *sorting,
                        Error *error) {
    const Layout *layout = &foreign->source.layout;
    *sorting = (Sorting){0};
    for (size_t k = 0; k < QUANTITIES; k++)
        sorting->rows[k] = POOL_NEW(pool, size_t, layout->rows);
    TRY(pool_check(pool, error));
    const bool sorted = (order == ORDER_UNSAID && sort_by_row_names(foreign, sorting)) ||
                        sort_by_parts(layout, order, sorting);
    const size_t *count = sorting->count;
    if (!sorted || foreign->source.is_complex || count[0] != count[1] || count[2] != count[3] ||
        (count[2] > 0 && count[2] != count[0]))
        return BAD_INPUT(error,
                         "%s: which of the %zu values at each time are x and which y is unclear. "
                         "Give --body-order xyxy or xxyy, name the columns x1, y1, x2 ..., or "
                         "give --body-variable for x and then for y",
                         foreign->name, layout->rows);
    return STATUS_OK;
}

/* Takes out the points that have no data. */
static size_t keep_points(const Source *source, Sorting *sorting) {
    size_t kept = 0;
    for (size_t point = 0; point < sorting->count[0]; point++) {
        bool is_dropped = false;
        for (size_t k = 0; k < QUANTITIES && sorting->count[k] > 0; k++) {
            sorting->rows[k][kept] = sorting->rows[k][point];
            is_dropped |= source->dropped && source->dropped[sorting->rows[k][kept]];
        }
        kept += !is_dropped;
    }
    return kept;
}

static Status take_track(Foreign *foreign, const ImportPlan *plan, Pool *pool, Track *track,
                         Error *error) {
    Source *source = &foreign->source;
    const size_t rows = source->layout.rows;
    SCOPED_POOL(scratch);
    Sorting sorting;
    TRY(sort_rows(foreign, plan->order, &scratch, &sorting, error));
    *track = (Track){.times = source->times, .points = keep_points(source, &sorting)};
    if (track->points < POINTS_LEAST || track->times < 2)
        return BAD_INPUT(error,
                         "%s has %zu points at %zu times. A beam needs at least %d points at 2 "
                         "times",
                         foreign->name, track->points, track->times, POINTS_LEAST);
    double *values = POOL_NEW(&scratch, double, rows * track->times);
    track->position = POOL_NEW(pool, Vec, track->times * track->points);
    track->velocity = sorting.count[2] ? POOL_NEW(pool, Vec, track->times * track->points) : NULL;
    track->time = source->time ? pool_copy(pool, source->time, track->times, sizeof(double)) : NULL;
    TRY(pool_check(&scratch, error));
    TRY(pool_check(pool, error));
    TRY(source->read(source, (Span){0, rows}, (Span){0, track->times}, values, rows, error));
    for (size_t k = 0; k < track->times * track->points; k++) {
        const double *now = values + k / track->points * rows;
        const size_t point = k % track->points;
        track->position[k] = vec_scale(
            plan->length_scale, (Vec){now[sorting.rows[0][point]], now[sorting.rows[1][point]]});
        if (track->velocity)
            track->velocity[k] = (Vec){now[sorting.rows[2][point]], now[sorting.rows[3][point]]};
    }
    return STATUS_OK;
}

Status track_read(const ImportPlan *plan, Pool *pool, Track *track, Notes *notes, Error *error) {
    Foreign *foreign;
    const Status opened = foreign_open(plan->body.paths, plan->body.count, &plan->body.request,
                                       &foreign, notes, error);
    if (opened != STATUS_OK) {
        if (strstr(error->message, "--variable") || strstr(error->message, "--time-") ||
            strstr(error->message, "--dt"))
            error_format(
                error, "%s. (For the body, such options start with --body-, as in --body-variable)",
                error->message);
        return opened;
    }
    const Status status = take_track(foreign, plan, pool, track, error);
    source_destroy(&foreign->source);
    return status;
}
