/* The variables or columns of somebody else's file. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cli/info/info.h"
#include "io/input.h"

enum { NAME_WIDTH_MAX = 48 };

static json_t *describe(const InputListing *listing, size_t index) {
    const InputEntry *entry = &listing->entries[index];
    json_t *object = json_pack("{so ss so}", "name", report_text(entry->name), "type", entry->type,
                               "role", report_text(entry->role));
    if (listing->is_table) {
        json_object_update_new(object, json_pack("{sI sI so so}", "number", (json_int_t)index + 1,
                                                 "missing", (json_int_t)entry->missing, "min",
                                                 report_number(entry->least), "max",
                                                 report_number(entry->most)));
        return object;
    }
    json_t *shape = json_array();
    for (size_t k = 0; k < entry->rank; k++)
        json_array_append_new(shape, json_integer((json_int_t)entry->shape[k]));
    json_object_set_new(object, "shape", shape);
    return object;
}

static json_t *as_json(const char *path, const InputListing *listing) {
    json_t *entries = json_array();
    for (size_t k = 0; k < listing->count; k++)
        json_array_append_new(entries, describe(listing, k));
    json_t *facts = json_pack("{so ss so so}", "path", report_text(path), "format", listing->format,
                              "summary", report_text(listing->summary),
                              listing->is_table ? "columns" : "variables", entries);
    if (listing->is_table)
        json_object_set_new(facts, "rows", json_integer((json_int_t)listing->rows));
    if (listing->nx > 0)
        json_object_set_new(
            facts, "grid",
            json_pack("{sI sI}", "nx", (json_int_t)listing->nx, "ny", (json_int_t)listing->ny));
    return facts;
}

static void print_entry(const InputListing *listing, size_t index, int width) {
    const InputEntry *entry = &listing->entries[index];
    if (listing->is_table)
        printf("%4zu", index + 1);
    printf("  %-*s  %-*s", width, entry->name ? entry->name : "-", listing->is_table ? 10 : 15,
           entry->type);
    if (!isnan(entry->least))
        printf("  %.6g to %.6g", entry->least, entry->most);
    if (!isnan(entry->least) && entry->missing > 0)
        printf(", %zu missing", entry->missing);
    for (size_t k = 0; !listing->is_table && k < entry->rank; k++)
        printf("%s%zu", k > 0 ? " x " : "  ", entry->shape[k]);
    if (entry->role)
        printf("  (%s)", entry->role);
    putchar('\n');
}

Status info_show_foreign(Call *call, const char *path, Error *error) {
    InputListing listing;
    TRY(input_list(path, &call->pool, &listing, error));
    if (call->json)
        return report_print(call, as_json(path, &listing), error);
    size_t width = 1;
    for (size_t k = 0; k < listing.count; k++)
        if (listing.entries[k].name && strnlen(listing.entries[k].name, NAME_WIDTH_MAX) > width)
            width = strnlen(listing.entries[k].name, NAME_WIDTH_MAX);
    printf("%s: %s; %s\n", path, listing.format, listing.summary);
    for (size_t k = 0; k < listing.count; k++)
        print_entry(&listing, k, (int)width);
    return STATUS_OK;
}
