#include <stdio.h>
#include <string.h>

#include "cli/info/info.h"

enum { LABEL_WIDTH = 11, LINE_WIDTH = 100 };

static const char *text(const json_t *object, const char *key) {
    const char *value = json_string_value(json_object_get(object, key));
    return value ? value : "";
}

static double number(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static double end(const json_t *object, const char *key, size_t which) {
    return json_number_value(json_array_get(json_object_get(object, key), which));
}

static bool holds(const json_t *object, const char *key) {
    return json_is_true(json_object_get(object, key));
}

/* Starts a row and returns the column. */
static int label(const char *name) {
    return printf("%-*s", LABEL_WIDTH, name);
}

/* Adds an item to a list that is folded at the line's width, and returns the column. */
static int fold(int column, const char *separator, const char *item, size_t length) {
    column += printf("%s", separator);
    if (column > LABEL_WIDTH && (size_t)column + length + 2 > LINE_WIDTH)
        column = printf("\n%*s", LABEL_WIDTH + 1, "") - 1;
    return column + printf("%s%.*s", column > LABEL_WIDTH ? " " : "", (int)length, item);
}

static void end_with_list(int column, const json_t *list) {
    for (size_t k = 0; k < json_array_size(list); k++) {
        const char *item = json_string_value(json_array_get(list, k));
        column = fold(column, k ? "," : "", item, strlen(item));
    }
    puts(json_array_size(list) ? "" : column > LABEL_WIDTH ? " nothing stored" : "none");
}

static void print_shapes(const char *name, const json_t *list) {
    for (size_t k = 0; k < json_array_size(list); k++) {
        const json_t *entry = json_array_get(list, k), *shape = json_object_get(entry, "shape");
        label(name);
        printf("%s [", text(entry, "name"));
        for (size_t axis = 0; axis < json_array_size(shape); axis++)
            printf("%s%.0f", axis ? ", " : "", end(entry, "shape", axis));
        puts(holds(entry, "complex") ? "], complex" : "]");
    }
}

static void print_layout(const json_t *facts) {
    const json_t *grids = json_object_get(facts, "grids"),
                 *bodies = json_object_get(facts, "bodies");
    for (size_t k = 0; k < json_array_size(grids); k++) {
        const json_t *grid = json_array_get(grids, k);
        int column = label("grid");
        column += printf("%s, %.0f x %.0f nodes, x %g to %g, y %g to %g:", text(grid, "name"),
                         number(grid, "nx"), number(grid, "ny"), end(grid, "x", 0),
                         end(grid, "x", 1), end(grid, "y", 0), end(grid, "y", 1));
        end_with_list(column, json_object_get(grid, "fields"));
    }
    for (size_t k = 0; k < json_array_size(bodies); k++) {
        const json_t *body = json_array_get(bodies, k);
        int column = label("body");
        column += printf("%s, %s, %.0f points:", text(body, "name"), text(body, "type"),
                         number(body, "points"));
        end_with_list(column, json_object_get(body, "parts"));
    }
    print_shapes("part", json_object_get(facts, "other_parts"));
}

/* A row for each section. The rows of numbers of a shape or a motion are left out. */
static void print_case(const char *case_text) {
    int column = 0;
    const char *separator = "";
    for (const char *line = case_text; *line; line += strspn(line, "\r\n")) {
        const size_t length = strcspn(line, "\r\n");
        const bool is_key = *line != '[' && *line != ';' && *line != '#';
        if (!is_key || memchr(line, '=', length)) {
            if (!is_key || column == 0) {
                fputs(column ? "\n" : "", stdout);
                column = label(column ? "" : "case");
                separator = "";
            }
            column = fold(column, separator, line, length);
            separator = is_key ? "," : "";
        }
        line += length;
    }
    fputs(column ? "\n" : "", stdout);
}

static void print_archive(const json_t *facts) {
    label("state");
    printf("%s%s at t = %.10g, after %.0f steps\n", text(facts, "state"),
           holds(facts, "killed") ? " (its writer is dead)" : "", number(facts, "time"),
           number(facts, "steps"));
    label("snapshots");
    printf("%.0f", number(facts, "snapshots"));
    if (number(facts, "snapshots") > 0)
        printf(", from t = %.10g to %.10g, each %.0f values in %s precision",
               end(facts, "snapshot_times", 0), end(facts, "snapshot_times", 1),
               number(facts, "values"), text(facts, "precision"));
    putchar('\n');
    print_layout(facts);
    end_with_list(label("signals"), json_object_get(facts, "signals"));
    print_case(text(facts, "case"));
}

static void print_result(const json_t *facts) {
    end_with_list(label("inputs"), json_object_get(facts, "inputs"));
    label("modes");
    printf("%.0f", number(facts, "modes"));
    if (number(facts, "modes") > 0)
        printf(", each %.0f %s values", number(facts, "values"),
               holds(facts, "complex") ? "complex" : "real");
    puts(holds(facts, "has_base") ? ", and a base state" : "");
    print_layout(facts);
    print_shapes("array", json_object_get(facts, "arrays"));
}

void info_print(const json_t *facts) {
    const char *kind = text(facts, "kind"), *program = text(facts, "program_version");
    const bool is_result = json_object_get(facts, "kind");
    label("file");
    printf("%s: %s%s, format version %.0f, %.4g MB\n", text(facts, "file"), kind,
           is_result ? " result" : "archive", number(facts, "format_version"),
           number(facts, "bytes") / 1e6);
    if (*program) {
        label("made by");
        printf("ibfsi %s: %s\n", program, text(facts, "command"));
    }
    (is_result ? print_result : print_archive)(facts);
    if (holds(facts, "verified")) {
        label("verified");
        puts("all was read, and no fault was found");
    }
}
