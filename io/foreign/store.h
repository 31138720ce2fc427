/* A file of named arrays, whatever its format. A new format is one file that defines an
 * ArrayFormat, and one row in formats.c. */
#ifndef IBFSI_IO_FOREIGN_STORE_H
#define IBFSI_IO_FOREIGN_STORE_H

#include "core/layout.h"
#include "io/foreign/phrase.h"
#include "io/foreign/raw.h"

typedef struct Variable Variable;
typedef struct Store Store;

/* The conventions of NetCDF: a value is stored * scale + shift, unless it is one of the fills or
 * lies outside the valid range. */
typedef struct {
    double scale, shift, fills[3], least, most;
    double wrap; /* added to negative values, for unsigned data stored as signed */
} Packing;

struct Variable {
    Variable *next;
    const char *name, *type, *units;
    const char *unreadable; /* why it cannot be read, or null */
    /* The shape as the program that saved it shows it, and the names of its axes, if any. */
    size_t rank, shape[PART_RANK_MAX], count;
    const char *axes[PART_RANK_MAX];
    bool column_major, is_complex;
    bool is_time; /* the file marks it as time */
    double rounding;
    const Packing *packing;

    /* After loading, values come from `read` if it is set and else from `raw`. They are counted
     * in stored order. */
    bool loaded;
    Raw raw;
    Status (*read)(Variable *variable, size_t first, size_t count, double *values, Error *error);
    void *handle;
};

/* The first bytes of a file, padded with zeros. */
enum { HEAD_SIZE = 128 };

typedef struct {
    const char *name;
    bool (*recognise)(const char *path, const unsigned char *head);
    /* Lists the variables and reads none. */
    Status (*open)(Store *store, Error *error);
    /* Makes a variable quick to read in any order. It and `close` may be null. */
    Status (*load)(Store *store, Variable *variable, Error *error);
    void (*close)(Store *store);
} ArrayFormat;

/* Start with `Store store = {.pool = pool, .path = path};` and end with store_close. */
struct Store {
    Pool *pool;
    const char *path;
    const ArrayFormat *format;
    const char *flavour; /* a closer name for the format, or null */
    Variable *first, *last;
    size_t count;
    void *handle;
};

/* The format of a file by its content: null for what may be text. Refuses formats that it knows
 * and cannot read, and says how to convert them. */
Status format_find(const char *path, const ArrayFormat **format, Error *error);

Status store_open(Store *store, const ArrayFormat *format, Error *error);
void store_close(Store *store);
/* Adds a copy of `model`, and checks and counts its shape. A rank over the limit is allowed. */
Status store_add(Store *store, const Variable *model, Variable **added, Error *error);
/* Adds a [times, rows] variable in a scratch file, to be filled with raw_write. */
Status store_add_scratch(Store *store, size_t times, size_t rows, bool is_complex, bool single,
                         Variable **added, Error *error);
/* Null unless one variable fits the name better than all others. */
Variable *store_lookup(const Store *store, const char *typed);
/* The same, loaded. The message names `option` and lists the variables. */
Status store_find(Store *store, const char *typed, const char *option, Variable **variable,
                  Error *error);
Status store_load(Store *store, Variable *variable, Error *error);
/* Adds "u (100 x 64 x 64)" to a list. */
void variable_list(const Variable *variable, Phrase *list);

/* Gaps read as NaN. A complex value is two doubles. */
Status variable_read(Variable *variable, size_t first, size_t count, double *values, Error *error);
/* All of a real variable, in stored order and in the store's pool. */
Status store_read_all(Store *store, Variable *variable, double **values, Error *error);
/* The number of axes that are longer than 1. */
size_t variable_long_axes(const Variable *variable);
bool variable_is_time(const Variable *variable);

#endif
