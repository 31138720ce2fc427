/* A case as it was typed: for each section and key, the text and where it came from. */
#ifndef IBFSI_IO_CASE_SHEET_H
#define IBFSI_IO_CASE_SHEET_H

#include "io/case/case.h"
#include "io/case/keys.h"

typedef struct {
    char *text;          /* null if the key was not given */
    size_t line;         /* in the file, or 0 */
    const char *setting; /* the --set that gave it, or null */
    const char *origin;  /* of a table: the file that its numbers came from, or null */
    const Key *key;      /* the row that applies to it; null until read, or if none does */
} Entry;

/* One section of the file. */
typedef struct Block {
    const Section *section;
    const char *name; /* the section's, or the body's */
    size_t line;
    bool present;
    Entry *entries; /* beside section->keys; rows that share a name use the first one's */
    size_t body;    /* a body's place in Case.bodies */
} Block;

/* The blocks of all plain sections come first, in the table's order, and then the bodies. */
typedef struct Sheet {
    const char *path;
    bool stored;
    Block *blocks;
    size_t count, body_count;
} Sheet;

/* Refuses bad syntax, and sections and keys that are unknown or repeated. */
Status sheet_read(const CaseSource *source, Pool *pool, Sheet *sheet, Error *error);

/* These find names in any letter case, and give null for an unknown one. */
Block *sheet_block(const Sheet *sheet, const char *name);
Entry *block_entry(const Block *block, const char *key);
/* Finds "section.key"; an unknown one is refused with the nearest. */
Status sheet_find(const Sheet *sheet, const char *path, Block **block, Entry **entry, Error *error);

/* Puts "flag.ini:12: flag.to: " in front of the message. The key may be null. */
void sheet_blame(const Sheet *sheet, const Block *block, const char *key, Error *error);
/* The same for "section.key", or for a section's name alone. */
void sheet_blame_path(const Sheet *sheet, const char *path, Error *error);

/* Where in the case a block's field lies. */
static inline void *block_field(const Block *block, const Case *spec, size_t offset) {
    const void *base =
        block->section->kind == SECTION_BODY ? (const void *)&spec->bodies[block->body] : spec;
    return (char *)base + offset;
}

#endif
