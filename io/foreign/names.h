/* What the names of columns and variables mean. */
#ifndef IBFSI_IO_FOREIGN_NAMES_H
#define IBFSI_IO_FOREIGN_NAMES_H

#include "core/layout.h"

typedef enum {
    ROLE_NONE,
    ROLE_TIME,
    ROLE_COUNTER, /* the number of a step or of a point */
    ROLE_X,
    ROLE_Y,
    ROLE_Z,
    ROLE_U,
    ROLE_V,
    ROLE_VALID,  /* a flag that is positive for a valid point */
    ROLE_FLAG,   /* a flag whose sense the name does not tell */
    ROLE_QUALITY /* how far a PIV vector can be trusted */
} Role;

/* How well a name in a file fits the one that the user typed. */
typedef enum { FIT_NONE, FIT_STEM, FIT_CASE, FIT_EXACT } Fit;

/* The name without its unit: "U" of "U m/s", "Time" of "Time (s)". */
void name_stem(const char *name, char stem[NAME_SIZE]);
/* These two accept a null name. */
Role name_role(const char *name);
Fit name_fit(const char *name, const char *typed);
bool name_is_unit(const char *text);
/* What follows the last slash. */
const char *name_leaf(const char *path);
/* A copy that is safe to print. "?" if there is no memory. */
const char *name_copy(Pool *pool, const char *text, size_t length);
/* True for the word "none", with which an option turns a guess off. */
bool name_is_none(const char *typed);

#endif
