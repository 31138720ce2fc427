/* Paths in a file. A user's name is one link, whatever its characters. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "io/archive/format.h"

const Place SNAPSHOT_PLACE = {"snapshots", "bodies", "time", "integrity/snapshots"};
const Place MODE_PLACE = {"modes", "modes/bodies", "mode", "integrity/modes"};
const Place BASE_PLACE = {"base", "base/bodies", "snapshot", "integrity/base"};

bool place_is_reserved(PartKind kind, const char *name) {
    static const char *const lists[] = {
        [PART_FIELD] = "/time/mode/snapshot/x/y/",
        [PART_BODY] = ("/time/mode/snapshot/point/component/freedom/rest/length/line_mass/"
                       "line_rigid/"),
        [PART_PLAIN] = "/time/mode/snapshot/bodies/"};
    char word[NAME_SIZE + 2];
    snprintf(word, sizeof word, "/%s/", name);
    return !strchr(name, '/') && strstr(lists[kind], word);
}

static const char *joined(const char *group, const char *name, bool is_reserved, Pool *pool) {
    char *path = POOL_NEW(pool, char, strlen(group) + 3 * strlen(name) + 3);
    if (!path)
        return "";
    char *end = stpcpy(stpcpy(path, group), *name ? "/" : "/%");
    for (const char *letter = name; *letter; letter++) {
        /* XDMF ends a file's name at a colon. */
        if (strchr("/%:", *letter) || (letter == name && (is_reserved || *letter == '.')))
            end += sprintf(end, "%%%02X", (unsigned char)*letter);
        else
            *end++ = *letter;
    }
    return path;
}

bool place_name(const char *escaped, char name[NAME_SIZE]) {
    size_t length = 0;
    const char *letter = strcmp(escaped, "%") == 0 ? "" : escaped;
    for (; *letter && length < NAME_SIZE - 1; length++) {
        if (letter[0] == '%' && isxdigit((unsigned char)letter[1]) &&
            isxdigit((unsigned char)letter[2])) {
            name[length] = (char)strtol((char[]){letter[1], letter[2], '\0'}, NULL, 16);
            letter += 3;
        } else {
            name[length] = *letter++;
        }
    }
    name[length] = '\0';
    return *letter == '\0';
}

const char *place_member(const char *group, const char *name, Pool *pool) {
    const char *path = pool_format(pool, "%s/%s", group, name);
    return path ? path : "";
}

const char *place_axis(const Place *place, Pool *pool) {
    return place_member(place->fields, place->axis, pool);
}

const char *place_grid(const Place *place, const char *name, Pool *pool) {
    return joined(place->fields, name, place_is_reserved(PART_PLAIN, name), pool);
}

const char *place_body(const Place *place, const char *name, Pool *pool) {
    return joined(place->bodies, name, false, pool);
}

const char *place_part(const Place *place, const Layout *layout, const Part *part, Pool *pool) {
    const char *group = place->fields;
    if (part->kind == PART_FIELD)
        group = place_grid(place, layout->grids[part->owner].name, pool);
    if (part->kind == PART_BODY)
        group = place_body(place, layout->bodies[part->owner].name, pool);
    return joined(group, part->quantity, place_is_reserved(part->kind, part->quantity), pool);
}

HdfShape place_shape(const Part *part, size_t count) {
    HdfShape shape = {part->rank + 1, {count}};
    for (size_t k = 0; k < part->rank; k++)
        shape.size[k + 1] = part->shape[k];
    return shape;
}
