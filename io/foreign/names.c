#include "io/foreign/names.h"

#include <stdio.h>
#include <string.h>

enum { NAME_LONGEST = 255 };

/* Each word stands between bars, in lower case, with one space for any run of " _-:." */
static const char *const ROLE_WORDS[] = {
    [ROLE_TIME] = ("|time|t|times|flow time|flowtime|physical time|solution time|elapsed time|"
                   "simulation time|timestamp|time stamp|datetime|date time|seconds|sec|tvec|tt|"
                   "tspan|zeit|temps|tiempo|tempo|tijd|"),
    [ROLE_COUNTER] = ("|step|time step|timestep|iteration|iter|index|sample|frame|id|i|j|k|n|no|"
                      "point|node|point id|nodenumber|cellnumber|"),
    [ROLE_X] = "|x|xx|points 0|x coordinate|coordinatex|position x|x position|lon|longitude|",
    [ROLE_Y] = "|y|yy|points 1|y coordinate|coordinatey|position y|y position|lat|latitude|",
    [ROLE_Z] = "|z|zz|points 2|z coordinate|coordinatez|position z|z position|",
    [ROLE_U] = "|u|ux|vx|u x|u 0|velocity 0|velocity u|velocity x|velocityx|x velocity|",
    [ROLE_V] = "|v|uy|vy|u y|u 1|velocity 1|velocity v|velocity y|velocityy|y velocity|",
    [ROLE_VALID] = "|chc|valid|isvalid|is valid|validity|vtkvalidpointmask|",
    [ROLE_FLAG] = "|flag|flags|mask|masked|status|invalid|vector type|",
    [ROLE_QUALITY] = "|s2n|sig2noise|snr|peak ratio|correlation value|"};

static const char UNITS[] = "|s|ms|us|\u00b5s|\u03bcs|ns|min|sec|second|seconds|hz|m|mm|cm|um|"
                            "\u00b5m|px|pix|pixel|pixels|m/s|mm/s|cm/s|px/s|pixel/s|1/s|v|mv|volt|"
                            "volts|n|mn|kn|nm|pa|kpa|bar|kg|deg|rad|\u00b0|\u00b0c|%|-||";

static bool is_listed(const char *list, const char *word) {
    char barred[NAME_SIZE + 2];
    return strlen(word) < NAME_SIZE && !strchr(word, '|') &&
           snprintf(barred, sizeof barred, "|%s|", word) > 0 && strcasestr(list, barred);
}

bool name_is_unit(const char *text) {
    const size_t length = strlen(text);
    if (length >= 2 && strchr("[(", text[0]) && strchr("])", text[length - 1]))
        return true;
    return is_listed(UNITS, text);
}

void name_stem(const char *name, char stem[NAME_SIZE]) {
    snprintf(stem, NAME_SIZE, "%s", name);
    if (!*stem)
        return;
    char *end = stem + 1 + strcspn(stem + 1, "[(,/");
    while (end > stem + 1 && strchr(" _", end[-1]))
        end--;
    *end = '\0';
    while (end > stem && !strchr(" _", end[-1]))
        end--;
    /* In "velocity v" the last word is a component, not volts. */
    if (end > stem + 1 && strcmp(end, "v") != 0 && name_is_unit(end))
        end[-1] = '\0';
}

Role name_role(const char *name) {
    if (!name)
        return ROLE_NONE;
    char word[NAME_SIZE], *out = word;
    name_stem(name, word);
    for (const char *in = word; *in; in++) {
        if (!strchr(" _-:.", *in))
            *out++ = *in;
        else if (out > word && out[-1] != ' ')
            *out++ = ' ';
    }
    out -= out > word && out[-1] == ' ';
    *out = '\0';
    for (Role role = ROLE_TIME; role <= ROLE_QUALITY; role++)
        if (is_listed(ROLE_WORDS[role], word))
            return role;
    return ROLE_NONE;
}

Fit name_fit(const char *name, const char *typed) {
    if (!name)
        return FIT_NONE;
    if (strcmp(name, typed) == 0 || (*typed == '/' && strcmp(name, typed + 1) == 0))
        return FIT_EXACT;
    if (strcasecmp(name, typed) == 0)
        return FIT_CASE;
    char stem[NAME_SIZE];
    name_stem(name, stem);
    return strcasecmp(stem, typed) == 0 ? FIT_STEM : FIT_NONE;
}

const char *name_leaf(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *name_copy(Pool *pool, const char *text, size_t length) {
    char *copy =
        pool_format(pool, "%.*s", length < NAME_LONGEST ? (int)length : NAME_LONGEST, text);
    for (char *letter = copy; letter && *letter; letter++)
        if ((unsigned char)*letter < ' ')
            *letter = ' ';
    return copy ? copy : "?";
}

bool name_is_none(const char *typed) {
    return typed && strcmp(typed, "none") == 0;
}
