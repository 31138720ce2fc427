#include "cli/bifurcation/members.h"

#include <math.h>
#include <string.h>

#include "cli/vary.h"
#include "core/words.h"
#include "io/archive/archive.h"
#include "io/case/case.h"
#include "io/case/sweep_read.h"

const Option MEMBER_OPTIONS[] = {
    {"--values", OPTION_TEXT, "a,b,c",
     "the parameter's value in each file; a:b:n is n values from a to b", false},
    {"--parameter", OPTION_TEXT, "KEY",
     "the case key to draw against; with --values, just its name", false},
    {"--where", OPTION_TEXT, "KEY=VALUE",
     "in a sweep of several keys, holds another one fixed; may repeat", true},
    {0}};

static Status read_parameter(const char *text, const char *key, double *value, Error *error) {
    if (!words_number(text, value))
        return BAD_INPUT(error,
                         "%s is '%s', which is not a number. Name the files one by one, and number "
                         "them in that order with --values",
                         key, text);
    return STATUS_OK;
}

static Status find_key(const SweepContents *sweep, const char *key, size_t length, size_t *index,
                       Error *error) {
    for (*index = 0; *index < sweep->key_count; ++*index)
        if (strlen(sweep->keys[*index]) == length &&
            strncasecmp(sweep->keys[*index], key, length) == 0)
            return STATUS_OK;
    error_format(error, "%s", sweep->keys[sweep->key_count - 1]);
    for (size_t k = sweep->key_count - 1; k-- > 0;)
        error_prefix(error, "%s, ", sweep->keys[k]);
    error_prefix(error, "the sweep does not vary '%.*s'. Choose from: ", (int)length, key);
    return STATUS_BAD_INPUT;
}

static bool is_same_value(const char *a, const char *b) {
    double x, y;
    return words_number(a, &x) && words_number(b, &y) ? fabs(x - y) <= 1e-9 * fabs(x)
                                                      : strcmp(a, b) == 0;
}

static Status keep_where(const char *condition, SweepContents *sweep, Error *error) {
    const char *equals = strchr(condition, '=');
    if (!equals)
        return BAD_INPUT(error, "--where takes KEY=VALUE, not '%s'", condition);
    size_t key, kept = 0;
    TRY(find_key(sweep, condition, (size_t)(equals - condition), &key, error));
    for (size_t k = 0; k < sweep->entry_count; k++)
        if (is_same_value(sweep->entries[k].values[key], equals + 1))
            sweep->entries[kept++] = sweep->entries[k];
    if (kept == 0)
        return BAD_INPUT(error, "no run has %s. One of that key's values is %s", condition,
                         sweep->entries[0].values[key]);
    sweep->entry_count = kept;
    return STATUS_OK;
}

static bool varies(const SweepContents *sweep, size_t key) {
    for (size_t k = 1; k < sweep->entry_count; k++)
        if (!is_same_value(sweep->entries[k].values[key], sweep->entries[0].values[key]))
            return true;
    return false;
}

/* The named key, or else the first that varies. No other may vary. */
static Status choose_key(const SweepContents *sweep, const char *name, size_t *key, Error *error) {
    *key = 0;
    for (size_t k = sweep->key_count; k-- > 0;)
        *key = varies(sweep, k) ? k : *key;
    if (name)
        TRY(find_key(sweep, name, strlen(name), key, error));
    for (size_t k = 0; k < sweep->key_count; k++)
        if (k != *key && varies(sweep, k))
            return BAD_INPUT(
                error, "the sweep varies %s besides %s. Hold it fixed, as with --where %s=%s",
                sweep->keys[k], sweep->keys[*key], sweep->keys[k], sweep->entries[0].values[k]);
    return STATUS_OK;
}

/* Word `index` of a value such as "0 3 0"; empty if there is none. */
static const char *word_of(const char *text, size_t index, Pool *pool) {
    text += strspn(text, " ");
    for (; index > 0; index--) {
        text += strcspn(text, " ");
        text += strspn(text, " ");
    }
    const char *word = pool_format(pool, "%.*s", (int)strcspn(text, " "), text);
    return word ? word : "";
}

/* Where a vector varies in just one of its numbers, that number is the parameter. */
static const char *varying_part(const SweepContents *sweep, size_t key, const char *value,
                                Pool *pool) {
    SCOPED_POOL(scratch);
    size_t varying = 0, count = 0;
    for (size_t index = 0; *word_of(value, index, &scratch); index++) {
        bool differs = false;
        for (size_t k = 0; k < sweep->entry_count && !differs; k++)
            differs = !is_same_value(word_of(sweep->entries[k].values[key], index, &scratch),
                                     word_of(value, index, &scratch));
        varying = differs ? index : varying;
        count += differs;
    }
    return count == 1 ? word_of(value, varying, pool) : value;
}

static Status add_sweep(Call *call, size_t group, Members *members, Error *error) {
    SweepContents sweep;
    size_t condition_count, key;
    TRY(sweep_read(call->operands[group], &call->pool, &sweep, error));
    const char *const *conditions = call_texts(call, "--where", &condition_count);
    for (size_t k = 0; k < condition_count; k++)
        TRY(keep_where(conditions[k], &sweep, error));
    TRY(choose_key(&sweep, members->parameter_name, &key, error));
    members->parameter_name = sweep.keys[key];
    DiagramRun *runs = POOL_NEW(&call->pool, DiagramRun, members->count + sweep.entry_count);
    TRY(pool_check(&call->pool, error));
    for (size_t k = 0; k < members->count; k++)
        runs[k] = members->runs[k];
    members->runs = runs;
    for (const SweepEntry *entry = sweep.entries; entry < sweep.entries + sweep.entry_count;
         entry++) {
        if (!entry->exists) {
            notes_add(&call->notes, "%s is left out: it has not been run", entry->path);
            continue;
        }
        runs[members->count] = (DiagramRun){.file = entry->path, .group = group};
        TRY(read_parameter(varying_part(&sweep, key, entry->values[key], &call->pool),
                           sweep.keys[key], &runs[members->count++].parameter, error));
    }
    return STATUS_OK;
}

/* Item by item, since files may share a value and one axis of a sweep may not. */
static Status take_values(const char *list, Members *members, Error *error) {
    SCOPED_POOL(scratch);
    char *rest = pool_format(&scratch, "%s", list);
    TRY(pool_check(&scratch, error));
    size_t count = 0;
    for (const char *item; (item = strsep(&rest, ","));) {
        SCOPED_POOL(own);
        const char *text = pool_format(&own, "value=%s", item);
        TRY(pool_check(&own, error));
        Varied axis;
        double value;
        bool is_sound = vary_parse(text, &own, &axis, error) == STATUS_OK;
        for (size_t k = 0; is_sound && k < axis.count; k++, count++) {
            is_sound = words_number(axis.values[k], &value);
            if (is_sound && count < members->count)
                members->runs[count].parameter = value;
        }
        if (!is_sound)
            return BAD_INPUT(error,
                             "--values takes numbers, or a:b:n for n of them from a to b, not '%s'",
                             item);
    }
    if (count != members->count)
        return BAD_INPUT(error, "--values gives %zu values for %zu files. Give one for each", count,
                         members->count);
    return STATUS_OK;
}

static Status take_from_case(const char *key, DiagramRun *run, Error *error) {
    if (!archive_recognise(run->file))
        return BAD_INPUT(error, "%s is not an archive, so it has no %s. Give --values", run->file,
                         key);
    SCOPED_POOL(scratch);
    Archive *archive;
    const char *text;
    TRY(archive_open(run->file, &archive, error));
    const Status status =
        case_text_value(archive_summary(archive)->case_text, key, &scratch, &text, error);
    archive_close(archive);
    if (status != STATUS_OK) {
        error_prefix(error, "%s: ", run->file);
        return status;
    }
    return read_parameter(text, key, &run->parameter, error);
}

static Status add_files(Call *call, Members *members, Error *error) {
    members->count = call->operand_count;
    members->runs = POOL_NEW(&call->pool, DiagramRun, members->count);
    TRY(pool_check(&call->pool, error));
    for (size_t k = 0; k < members->count; k++)
        members->runs[k] = (DiagramRun){.parameter = (double)k + 1, .file = call->operands[k]};
    const char *key = members->parameter_name, *values = call_text(call, "--values", NULL);
    members->parameter_name = key ? key : values ? "parameter" : "file";
    if (values)
        return take_values(values, members, error);
    for (size_t k = 0; key && k < members->count; k++)
        TRY(take_from_case(key, &members->runs[k], error));
    if (!key && members->count > 1)
        notes_add(&call->notes, "with no --values or --parameter, the files are numbered from 1");
    return STATUS_OK;
}

Status members_list(Call *call, Members *members, Error *error) {
    *members = (Members){.parameter_name = call_text(call, "--parameter", NULL),
                         .are_swept = sweep_is_folder(call->operands[0])};
    for (size_t k = 1; k < call->operand_count; k++)
        if (sweep_is_folder(call->operands[k]) != members->are_swept)
            return BAD_INPUT(error,
                             "only one of %s and %s is a folder. Give sweeps or files, not both",
                             call->operands[0], call->operands[k]);
    if (call_has(call, members->are_swept ? "--values" : "--where"))
        return BAD_INPUT(error,
                         "--values is for a list of files, and --where for a sweep's folder");
    if (!members->are_swept)
        return add_files(call, members, error);
    for (size_t k = 0; k < call->operand_count; k++)
        TRY(add_sweep(call, k, members, error));
    if (members->count == 0)
        return BAD_INPUT(error, "%s holds none of its runs yet. Run ibfsi-sweep first",
                         call->operands[0]);
    return STATUS_OK;
}
