/* The variables or columns of a foreign file. */
#include <math.h>
#include <stdint.h>
#include <string.h>

#include "io/foreign/frame_plan.h"

static const char *role_word(Role role) {
    static const char *const words[] = {
        [ROLE_TIME] = "time",    [ROLE_COUNTER] = "counter", [ROLE_X] = "coordinate",
        [ROLE_Y] = "coordinate", [ROLE_Z] = "coordinate",    [ROLE_VALID] = "flags",
        [ROLE_FLAG] = "flags",   [ROLE_QUALITY] = "quality"};
    return words[role];
}

static Status list_variables(Store *store, InputListing *listing, Error *error) {
    listing->format = store->flavour ? store->flavour : store->format->name;
    listing->summary =
        pool_format(store->pool, "%zu variable%s", store->count, plural(store->count));
    listing->entries = POOL_NEW(store->pool, InputEntry, store->count);
    TRY(pool_check(store->pool, error));
    for (const Variable *variable = store->first; variable; variable = variable->next) {
        InputEntry *entry = &listing->entries[listing->count++];
        *entry = (InputEntry){.name = variable->name,
                              .type = pool_format(store->pool, "%s%s",
                                                  variable->is_complex ? "complex " : "",
                                                  variable->type),
                              .role = variable_is_time(variable) ? "time" : NULL,
                              .rank = variable->rank,
                              .least = NAN,
                              .most = NAN};
        memcpy(entry->shape, variable->shape, sizeof entry->shape);
    }
    return pool_check(store->pool, error);
}

static InputEntry describe_column(const Table *table, size_t index) {
    const Column *column = &table->columns[index];
    InputEntry entry = {.name = column->name,
                        .type = column->is_clock ? "clock time"
                                : column->bad_line > 0
                                    ? (table_is_data(table, index) ? "mixed" : "text")
                                : column->numbers > 0 ? "number"
                                                      : "empty",
                        .rank = 1,
                        .shape = {table->rows},
                        .missing = table->rows - column->numbers,
                        .least = NAN,
                        .most = NAN};
    for (size_t r = 0; r < table->rows; r++) {
        entry.least = fmin(entry.least, table_at(table, r, index));
        entry.most = fmax(entry.most, table_at(table, r, index));
    }
    return entry;
}

/* What the analysis commands would make of it with no options. A doubt is no fault here. */
static void describe_table(const Table *table, InputListing *listing, Phrase *summary) {
    const InputRequest request = {.gaps = GAPS_DROP};
    SCOPED_POOL(scratch);
    Error doubt;
    FramePlan plan;
    Timeline timeline;
    if (table_is_frame(table) || (table_find_role(table, ROLE_TIME) == SIZE_MAX &&
                                  table_find_role(table, ROLE_X) != SIZE_MAX &&
                                  table_find_role(table, ROLE_Y) != SIZE_MAX)) {
        for (size_t c = 0; c < table->width; c++)
            listing->entries[c].role = role_word(table_role(table, c));
        if (frame_plan_make(table, table, &request, &scratch, &plan, &doubt) == STATUS_OK &&
            plan.has_grid) {
            listing->nx = plan.grid.nx;
            listing->ny = plan.grid.ny;
            phrase_add(summary, "; one snapshot on a grid of %zu x %zu", listing->nx, listing->ny);
        }
    } else if (table_timeline(table, table->width, &request, &scratch, &timeline, NULL, &doubt) ==
               STATUS_OK) {
        if (timeline.column != SIZE_MAX)
            listing->entries[timeline.column].role = role_word(ROLE_TIME);
        phrase_add(summary, "%s; ", timeline.about.text);
        phrase_times(summary, timeline.time, timeline.count);
    }
}

static Status list_columns(const char *path, Pool *pool, InputListing *listing, Error *error) {
    Table table;
    TRY(table_read(path, pool, &table, error));
    *listing = (InputListing){.format = table.format,
                              .is_table = true,
                              .rows = table.rows,
                              .count = table.width,
                              .entries = POOL_NEW(pool, InputEntry, table.width)};
    TRY(pool_check(pool, error));
    for (size_t c = 0; c < table.width; c++)
        listing->entries[c] = describe_column(&table, c);
    Phrase summary = {0};
    phrase_add(&summary, "%zu row%s of %zu column%s", table.rows, plural(table.rows), table.width,
               plural(table.width));
    describe_table(&table, listing, &summary);
    listing->summary = pool_format(pool, "%s%s", summary.text, table.remarks.text);
    return pool_check(pool, error);
}

Status input_list(const char *path, Pool *pool, InputListing *listing, Error *error) {
    *listing = (InputListing){0};
    const ArrayFormat *format;
    TRY(format_find(path, &format, error));
    if (!format)
        return list_columns(path, pool, listing, error);
    Store store = {.pool = pool, .path = path};
    Status status = store_open(&store, format, error);
    if (status == STATUS_OK)
        status = list_variables(&store, listing, error);
    store_close(&store);
    return status;
}
