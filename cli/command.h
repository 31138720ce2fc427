/* What every command shares: one table of options that drives parsing, checking and help. */
#ifndef IBFSI_CLI_COMMAND_H
#define IBFSI_CLI_COMMAND_H

#include <stdbool.h>

#include "core/notes.h"
#include "core/pool.h"

typedef enum {
    OPTION_FLAG,
    OPTION_TEXT,
    OPTION_NUMBER,
    OPTION_POSITIVE, /* a number above 0 */
    OPTION_COUNT,    /* a whole number from 1 */
    OPTION_INDEX,    /* a whole number from 0 */
    OPTION_SIZE,     /* bytes, such as 500M or 2G */
    OPTION_CHOICE    /* one of the words in `value`, as in "first|last" */
} OptionKind;

/* A table of options ends with {0}. */
typedef struct {
    const char *name; /* "--rank" */
    OptionKind kind;
    const char *value; /* "N"; null for a flag */
    const char *help;
    bool repeats;
} Option;

typedef struct Call Call;

enum { OPTION_TABLES_MAX = 8 };

typedef struct {
    const char *name;        /* "ibfsi-pod" */
    const char *operands;    /* "INPUT..." */
    const char *first_words; /* that the first operand may be, as in "field|history"; or null */
    size_t least_operands, most_operands;
    const char *summary; /* one line */
    const char *details; /* paragraphs for --help, or null */
    const char *example;
    /* --threads, --quiet, --json, --help and --version are there without being listed. */
    const Option *options[OPTION_TABLES_MAX];
    Status (*run)(Call *call, Error *error);
    /* What all ranks but the leader do under MPI; null for a command that has no use for them. */
    void (*serve)(Call *call);
} Command;

/* One use of a command. */
struct Call {
    const Command *command;
    const char *line; /* the command line, quoted for a shell */
    const char **operands;
    size_t operand_count;
    bool json, quiet;
    Pool pool;   /* freed when the command ends */
    Notes notes; /* shown when it ends, or earlier by call_show_notes */

    struct Given *given;
    size_t given_count, notes_shown;
};

extern const Option OUTPUT_OPTIONS[]; /* -o, --force */
extern const Option PLOT_OPTIONS[];   /* --plot */
extern const Option WINDOW_OPTIONS[]; /* --from, --to */

/* The whole of main: parses, runs, reports, and returns the exit status. */
int command_main(const Command *command, int argc, char **argv);

/* Values have been checked against their kind. `otherwise` is for an option that was not given. */
bool call_has(const Call *call, const char *name);
const char *call_text(const Call *call, const char *name, const char *otherwise);
double call_number(const Call *call, const char *name, double otherwise);
/* For counts, indexes and sizes; of a choice, its place in the list from 0. */
size_t call_whole(const Call *call, const char *name, size_t otherwise);
/* Every value of an option that repeats. */
const char *const *call_texts(const Call *call, const char *name, size_t *count);
/* -o, or else the input's name, in the current folder, with `suffix` for its extension. */
Status call_output_path(Call *call, const char *input, const char *suffix, const char **path,
                        Error *error);
void call_show_notes(Call *call);

/* `word` as a shell reads it back, in the pool; "?" if there is no memory. */
const char *shell_quoted(Pool *pool, const char *word);

#endif
