#include "cli/command.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "core/machine.h"
#include "core/ranks.h"
#include "core/version.h"
#include "io/archive/checksum.h"

enum { THREADS_MAX = 1024 };

const char *shell_quoted(Pool *pool, const char *word) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%";
    if (*word && strspn(word, plain) == strlen(word))
        return word;
    char *quoted = POOL_NEW(pool, char, 4 * strlen(word) + 3), *end = quoted;
    if (!quoted)
        return "?";
    *end++ = '\'';
    for (; *word; word++) {
        if (*word == '\'')
            end = stpcpy(end, "'\\'");
        *end++ = *word;
    }
    *end = '\'';
    return quoted;
}

static Status record_line(Call *call, int argc, char **argv, Error *error) {
    size_t size = strlen(call->command->name) + 1;
    for (int k = 1; k < argc; k++)
        size += 4 * strlen(argv[k]) + 3;
    char *line = POOL_NEW(&call->pool, char, size);
    TRY(pool_check(&call->pool, error));
    call->line = line;
    line = stpcpy(line, call->command->name);
    for (int k = 1; k < argc; k++)
        line = stpcpy(stpcpy(line, " "), shell_quoted(&call->pool, argv[k]));
    return pool_check(&call->pool, error);
}

Status call_output_path(Call *call, const char *input, const char *suffix, const char **path,
                        Error *error) {
    size_t end = strlen(input);
    while (end > 1 && input[end - 1] == '/')
        end--;
    const char *slash = memrchr(input, '/', end), *name = slash ? slash + 1 : input;
    size_t length = end - (size_t)(name - input);
    const char *dot = memrchr(name, '.', length);
    if (dot && dot != name)
        length = (size_t)(dot - name);
    *path = call_text(call, "-o", pool_format(&call->pool, "%.*s%s", (int)length, name, suffix));
    return pool_check(&call->pool, error);
}

void call_show_notes(Call *call) {
    for (; call->notes_shown < call->notes.count; call->notes_shown++)
        if (!call->quiet)
            fprintf(stderr, "%s: %s\n", call->command->name, call->notes.text[call->notes_shown]);
}

static Status check_usage(const Call *call, Error *error) {
    const Command *command = call->command;
    if (call->operand_count < command->least_operands)
        return BAD_INPUT(error, "missing %s. For example: %s", command->operands, command->example);
    if (call->operand_count > command->most_operands)
        return BAD_INPUT(error, "did not expect '%s'. Usage: %s %s [options]",
                         call->operands[command->most_operands], command->name, command->operands);
    if (call_number(call, "--from", -INFINITY) > call_number(call, "--to", INFINITY))
        return BAD_INPUT(error, "--from is later than --to. Swap them");
    if (call_whole(call, "--threads", 1) > THREADS_MAX)
        return BAD_INPUT(error, "--threads is at most %d", THREADS_MAX);
    return STATUS_OK;
}

/* Ranks on one machine would fight over its cores, so each has one thread unless told otherwise. */
static Status prepare(Call *call, int argc, char **argv, Error *error) {
    TRY(check_usage(call, error));
    TRY(record_line(call, argc, argv, error));
    call->json = call_has(call, "--json");
    call->quiet = call_has(call, "--quiet");
    const int usual = ranks_count() > 1 && !getenv("OMP_NUM_THREADS") ? 1 : machine_threads();
    machine_set_threads(ranks_allow_threads() ? (int)call_whole(call, "--threads", (size_t)usual)
                                              : 1);
    return STATUS_OK;
}

static Status check_same_job(const Call *call, int argc, char **argv, Error *error) {
    Checksum words = {0};
    checksum_add(&words, call->command->name, strlen(call->command->name));
    for (int k = 1; k < argc; k++)
        checksum_add(&words, argv[k], strlen(argv[k]) + 1);
    const Status own = ranks_have_same(checksum_value(words))
                           ? STATUS_OK
                           : BAD_INPUT(error, "the command is not that of rank 0, and ranks share "
                                              "one job. For separate jobs, use ibfsi-sweep or a "
                                              "build with MPI=0");
    return ranks_agree(own, error);
}

/* The leader meets the same faults in the options, and it alone reports. It also decides when to
 * stop, since a rank that went first would take the others with it. */
static void follow(Call *call, int argc, char **argv) {
    static const int stops[] = {SIGINT, SIGTERM, SIGHUP, SIGXCPU};
    Error error;
    for (size_t k = 0; k < sizeof stops / sizeof *stops; k++)
        signal(stops[k], SIG_IGN);
    if (check_same_job(call, argc, argv, &error) == STATUS_OK &&
        options_parse(call, argc, argv, &error) == STATUS_OK &&
        prepare(call, argc, argv, &error) == STATUS_OK)
        call->command->serve(call);
}

static Status dispatch(Call *call, int argc, char **argv, Error *error) {
    if (argc == 2 && pages_print(call->command, argv[1]))
        return STATUS_OK;
    TRY(options_parse(call, argc, argv, error));
    if (call_has(call, "--help")) {
        help_print(call->command);
        return STATUS_OK;
    }
    if (call_has(call, "--version")) {
        printf("%s %s\n", call->command->name, IBFSI_VERSION);
        return STATUS_OK;
    }
    TRY(prepare(call, argc, argv, error));
    return call->command->run(call, error);
}

static Status lead(Call *call, int argc, char **argv) {
    Error error = {{0}};
    Status status = check_same_job(call, argc, argv, &error);
    if (status == STATUS_OK)
        status = dispatch(call, argc, argv, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == STATUS_OK)
        status = FAILURE(&error, "cannot write to standard output: %s", strerror(errno));
    call_show_notes(call);
    if (status != STATUS_OK)
        fprintf(stderr, "%s: error: %s\n", call->command->name, error.message);
    return status;
}

int command_main(const Command *command, int argc, char **argv) {
    Call call = {.command = command};
    Status status = STATUS_OK;
    machine_mend_blas(argv);
    if (command->serve && !ranks_start())
        notes_add(&call.notes, "each rank does the whole job by itself. To share it, build with "
                               "make MPI=1, and use the launcher of that MPI");
    if (ranks_leads())
        status = lead(&call, argc, argv);
    else
        follow(&call, argc, argv);
    ranks_end();
    pool_release(&call.pool);
    return (int)status;
}
