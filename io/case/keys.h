/* The table of sections and keys, and the kinds of value that they take. */
#ifndef IBFSI_IO_CASE_KEYS_H
#define IBFSI_IO_CASE_KEYS_H

#include <stdio.h>

#include "core/notes.h"
#include "solver/case.h"

/* The limits that docs/case-file.md states. */
enum {
    CASE_BYTES_MAX = 64000000,
    CASE_LINE_MAX = 50000,
    CASE_NAME_MAX = 40,
    PROBES_MAX = 500,
    TABLE_BYTES_MAX = 32000000,
    SHAPE_POINTS_MAX = 20000,
    MOTION_ROWS_MAX = 200000
};

typedef struct Key Key;

/* What a kind may use to read one value. */
typedef struct {
    const Key *key;
    const struct Sheet *sheet;
    const struct Block *block;
    Pool *pool;
    Notes *notes;
} Reading;

typedef struct {
    /* May cut up `text`, which lasts as long as the case. The caller says where a refusal was. */
    Status (*read)(const Reading *reading, char *text, void *field, Error *error);
    void (*write)(FILE *out, const Key *key, const void *field);
    const char *description;
    bool is_path;  /* is taken letter for letter; its rival, a table, stands for it once read */
    bool is_table; /* may go on over lines of numbers */
} Kind;

extern const Kind KIND_NUMBER, KIND_POSITIVE, KIND_NOT_NEGATIVE, KIND_INVERSE, KIND_WHOLE,
    KIND_VECTOR, KIND_LENGTHS, KIND_RANGE, KIND_TRIPLE, KIND_CHOICE, KIND_SWITCH, KIND_BITS,
    KIND_FLAGS, KIND_DIGITS, KIND_BODY, KIND_EXPRESSION, KIND_PROBES, KIND_SHAPE_PATH,
    KIND_SHAPE_POINTS, KIND_MOTION_PATH, KIND_MOTION_ROWS;

enum {
    KEY_REQUIRED = 1,   /* it, or its rival */
    KEY_PLANNED = 2,    /* a double that case_plan chooses where it is 0 */
    KEY_IMPLIED = 4,    /* reading an earlier key sets it, unless it is given */
    KEY_MAY_CHANGE = 8, /* on a resume */
};

struct Key {
    const char *name;
    const Kind *kind;
    size_t offset;        /* of its field, in Case or in BodySpec */
    const char *fallback; /* the default, as it would be typed; or null */
    unsigned flags;
    const char *help;
    const char *when;  /* "type=beam shape=plate|file": it applies if any of these holds */
    const char *words; /* "a|b|c" for the values 0, 1, 2; an empty word leaves a value out */
    const char *rival; /* a key that says the same thing in another way */
    int least, most;   /* of a whole number */
    size_t mark;       /* if not 0, the offset of a bool that says whether the key was given */
};

typedef enum {
    SECTION_ALWAYS,   /* its defaults and required keys hold even if the file leaves it out */
    SECTION_OPTIONAL, /* left out, its fields stay 0 */
    SECTION_BODY
} SectionKind;

typedef struct {
    const char *name;
    SectionKind kind;
    const Key *keys; /* ends with {0}. Rows may share a name if their `when` differs */
} Section;

extern const Section SECTIONS[]; /* ends with {0} */

/* The place of `word` in "a|b|c", in any letter case, or -1. The list ends at a space too. */
int words_place(const char *words, const char *word);
/* Prints the list as "a, b or c", with `quote` round each word. */
void words_print(FILE *out, const char *words, const char *quote);
/* Refuses a name that cannot be a body's or a probe's. */
Status name_check(const char *name, Error *error);

#endif
