#include "cli/options.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/words.h"

const Option OUTPUT_OPTIONS[] = {
    {"-o", OPTION_TEXT, "FILE", "output; by default named after the input, in the current folder",
     false},
    {"--force", OPTION_FLAG, NULL, "overwrite an archive or any other file in the way", false},
    {0}};

const Option PLOT_OPTIONS[] = {
    {"--plot", OPTION_TEXT, "FILE", "also draw the usual figure, as .png, .svg or .pdf", false},
    {0}};

const Option WINDOW_OPTIONS[] = {{"--from", OPTION_NUMBER, "T", "start of the time window", false},
                                 {"--to", OPTION_NUMBER, "T", "end of the time window", false},
                                 {0}};

static const Option COMMON_OPTIONS[] = {
    {"--json", OPTION_FLAG, NULL, "print one JSON object and nothing else on standard output",
     false},
    {"--threads", OPTION_COUNT, "N", "number of threads; by default one for each core", false},
    {"--quiet", OPTION_FLAG, NULL, "no progress and no notes on standard error", false},
    {"--help", OPTION_FLAG, NULL, "show this help", false},
    {"--version", OPTION_FLAG, NULL, "show the version", false},
    {0}};

const Option *options_at(const Command *command, size_t index) {
    for (size_t t = 0; t <= OPTION_TABLES_MAX; t++) {
        const Option *option = t < OPTION_TABLES_MAX ? command->options[t] : COMMON_OPTIONS;
        for (; option && option->name; option++)
            if (index-- == 0)
                return option;
    }
    return NULL;
}

static bool read_size(const char *text, double *bytes) {
    static const char prefixes[] = "KMGT";
    char digits[64];
    const size_t length = strspn(text, "0123456789.eE+");
    snprintf(digits, sizeof digits, "%.*s", (int)length, text);
    if (!words_number(digits, bytes))
        return false;
    const char *unit = text + length + strspn(text + length, " ");
    const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;
    if (prefix) {
        const bool binary = unit[1] == 'i';
        *bytes *= pow(binary ? 1024 : 1000, (double)(prefix - prefixes + 1));
        unit += 1 + binary;
    }
    return (!*unit || strcasecmp(unit, "B") == 0) && *bytes >= 1 && *bytes < 1e18;
}

static bool read_choice(const char *choices, const char *text, double *place) {
    for (int k = 0; *choices; k++) {
        const size_t length = strcspn(choices, "|");
        *place = k;
        if (length == strlen(text) && strncasecmp(choices, text, length) == 0)
            return true;
        choices += length + (choices[length] == '|');
    }
    return false;
}

/* Returns what the option needs if `text` is not that, else null. */
static const char *read_value(const Option *option, const char *text, double *number) {
    const bool numeric = words_number(text, number);
    const bool whole = numeric && *number == floor(*number) && *number < 1e15;
    switch (option->kind) {
    case OPTION_NUMBER:
        return numeric ? NULL : "a number, such as 0.5";
    case OPTION_POSITIVE:
        return numeric && *number > 0 ? NULL : "a number above 0, such as 0.5";
    case OPTION_COUNT:
        return whole && *number >= 1 ? NULL : "a whole number from 1";
    case OPTION_INDEX:
        return whole && *number >= 0 ? NULL : "a whole number from 0";
    case OPTION_SIZE:
        return read_size(text, number) ? NULL : "a size, such as 500M or 2G";
    case OPTION_CHOICE:
        return read_choice(option->value, text, number) ? NULL : option->value;
    default:
        return *text ? NULL : "a value";
    }
}

static Status find_option(const Call *call, const char *name, const Option **found, Error *error) {
    Nearest nearest = {.word = name};
    for (size_t k = 0; (*found = options_at(call->command, k)); k++) {
        if (strcmp((*found)->name, name) == 0)
            return STATUS_OK;
        nearest_offer(&nearest, (*found)->name);
    }
    if (nearest.best)
        return BAD_INPUT(error, "unknown option %s. Did you mean %s?", name, nearest.best);
    return BAD_INPUT(error, "unknown option %s. See %s --help", name, call->command->name);
}

static Status record(Call *call, const Option *option, const char *text, size_t room,
                     Error *error) {
    struct Given *given = call->given;
    while (given->option && given->option != option)
        given++;
    if (!given->option) {
        *given =
            (struct Given){.option = option, .texts = POOL_NEW(&call->pool, const char *, room)};
        TRY(pool_check(&call->pool, error));
        call->given_count++;
    } else if (!option->repeats && option->kind != OPTION_FLAG) {
        return BAD_INPUT(error, "%s is given twice. Keep one", option->name);
    }
    given->texts[given->count++] = text;
    const char *need =
        option->kind == OPTION_FLAG ? NULL : read_value(option, text, &given->number);
    if (need)
        return BAD_INPUT(error, "%s needs %s, not '%s'", option->name, need, text);
    return STATUS_OK;
}

/* Takes "--name", "--name value" or "--name=value" at argv[*at]. */
static Status take_option(Call *call, int argc, char **argv, int *at, Error *error) {
    const char *word = argv[*at], *equals = strchr(word, '=');
    char name[128];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const Option *option;
    TRY(find_option(call, strcmp(name, "-h") == 0 ? "--help" : name, &option, error));
    const char *text = equals ? equals + 1 : "";
    if (option->kind == OPTION_FLAG && equals)
        return BAD_INPUT(error, "%s takes no value", name);
    if (option->kind != OPTION_FLAG && !equals) {
        if (*at + 1 == argc || strncmp(argv[*at + 1], "--", 2) == 0)
            return BAD_INPUT(error, "%s needs a value: %s %s", name, name, option->value);
        text = argv[++*at];
    }
    return record(call, option, text, (size_t)argc, error);
}

Status options_parse(Call *call, int argc, char **argv, Error *error) {
    call->given = POOL_NEW(&call->pool, struct Given, (size_t)argc + 1);
    call->operands = POOL_NEW(&call->pool, const char *, (size_t)argc);
    TRY(pool_check(&call->pool, error));
    bool options_ended = false;
    for (int at = 1; at < argc; at++) {
        if (options_ended || argv[at][0] != '-' || argv[at][1] == '\0')
            call->operands[call->operand_count++] = argv[at];
        else if (strcmp(argv[at], "--") == 0)
            options_ended = true;
        else
            TRY(take_option(call, argc, argv, &at, error));
    }
    return STATUS_OK;
}

static const struct Given *find_given(const Call *call, const char *name) {
    for (size_t k = 0; k < call->given_count; k++)
        if (strcmp(call->given[k].option->name, name) == 0)
            return &call->given[k];
    return NULL;
}

bool call_has(const Call *call, const char *name) {
    return find_given(call, name) != NULL;
}

const char *call_text(const Call *call, const char *name, const char *otherwise) {
    const struct Given *given = find_given(call, name);
    return given ? given->texts[0] : otherwise;
}

double call_number(const Call *call, const char *name, double otherwise) {
    const struct Given *given = find_given(call, name);
    return given ? given->number : otherwise;
}

size_t call_whole(const Call *call, const char *name, size_t otherwise) {
    const struct Given *given = find_given(call, name);
    return given ? (size_t)given->number : otherwise;
}

const char *const *call_texts(const Call *call, const char *name, size_t *count) {
    const struct Given *given = find_given(call, name);
    *count = given ? given->count : 0;
    return given ? given->texts : NULL;
}
