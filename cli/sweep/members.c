/* From the options of a sweep to its members and their cases. */
#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/sweep/sweep.h"
#include "core/words.h"

static bool names_key(const char *setting, const char *key) {
    const size_t length = strlen(key);
    return strncasecmp(setting, key, length) == 0 && strchr(" =", setting[length]);
}

static Status read_axes(Call *call, Sweep *sweep, Error *error) {
    size_t setting_count;
    const char *const *settings = call_texts(call, "--set", &setting_count);
    const char *const *texts = call_texts(call, "--vary", &sweep->axis_count);
    if (sweep->axis_count == 0)
        return BAD_INPUT(error, "missing --vary. For example: %s", call->command->example);
    sweep->axes = POOL_NEW(&call->pool, Varied, sweep->axis_count);
    TRY(pool_check(&call->pool, error));
    sweep->count = 1;
    for (size_t a = 0; a < sweep->axis_count; a++) {
        const Varied *axis = &sweep->axes[a];
        TRY(vary_parse(texts[a], &call->pool, &sweep->axes[a], error));
        for (size_t k = 0; k < a + setting_count; k++)
            if (names_key(k < a ? texts[k] : settings[k - a], axis->key))
                return BAD_INPUT(error, "%s is varied, and also set or varied again. Keep one",
                                 axis->key);
        sweep->count *= axis->count;
        if (sweep->count > VARY_VALUES_MAX)
            return BAD_INPUT(error, "a sweep has at most %d runs. Give fewer values",
                             VARY_VALUES_MAX);
    }
    return STATUS_OK;
}

static int by_number(const void *a, const void *b) {
    double x = 0, y = 0;
    words_number(*(const char *const *)a, &x);
    words_number(*(const char *const *)b, &y);
    return (x > y) - (x < y);
}

/* Upward is by size for numbers, and else as listed. */
static void order_axis(Varied *axis, Continuation continuation) {
    bool numeric = true;
    double number;
    for (size_t k = 0; k < axis->count; k++)
        numeric &= words_number(axis->values[k], &number);
    if (numeric)
        qsort(axis->values, axis->count, sizeof *axis->values, by_number);
    for (size_t k = 0; continuation == CONTINUE_DOWN && 2 * k + 1 < axis->count; k++) {
        const char *value = axis->values[k];
        axis->values[k] = axis->values[axis->count - 1 - k];
        axis->values[axis->count - 1 - k] = value;
    }
}

/* Appends text, with %XX for each byte that a file system or a shell might take amiss. */
static size_t append_escaped(char *name, size_t length, const char *text) {
    for (; *text && length < NAME_MAX; text++) {
        const unsigned char byte = (unsigned char)*text;
        const bool plain = isalnum(byte) || strchr("._+-", byte);
        length += (size_t)sprintf(name + length, plain ? "%c" : "%%%02X", byte);
    }
    return length;
}

static Status name_member(const Sweep *sweep, Member *member, Pool *pool, Error *error) {
    enum { LONGEST = 200 }; /* leaves room for the extension, and for a result's longer one */
    char name[NAME_MAX + 8];
    size_t length = 0;
    for (size_t a = 0; a < sweep->axis_count; a++) {
        length = append_escaped(name, length, sweep->axes[a].key);
        name[length++] = '=';
        length = append_escaped(name, length, member->values[a]);
        if (length > LONGEST)
            return BAD_INPUT(error,
                             "the keys and values make a file name of over %d characters. "
                             "Vary fewer keys, or shorten the values",
                             LONGEST);
        name[length++] = ',';
    }
    const bool has_slash = sweep->folder[strlen(sweep->folder) - 1] == '/';
    member->name = pool_format(pool, "%.*s.h5", (int)length - 1, name);
    TRY(pool_check(pool, error));
    member->path = pool_format(pool, "%s%s%s", sweep->folder, has_slash ? "" : "/", member->name);
    return pool_check(pool, error);
}

static Status list_members(Sweep *sweep, Pool *pool, Error *error) {
    Varied *last = &sweep->axes[sweep->axis_count - 1];
    const bool continues = sweep->continuation != CONTINUE_NOT;
    if (continues)
        order_axis(last, sweep->continuation);
    sweep->members = POOL_NEW(pool, Member, sweep->count);
    const char **values = POOL_NEW(pool, const char *, sweep->count * sweep->axis_count);
    TRY(pool_check(pool, error));
    for (size_t k = 0; k < sweep->count; k++) {
        Member *member = &sweep->members[k];
        member->values = values + k * sweep->axis_count;
        for (size_t a = sweep->axis_count, rest = k; a-- > 0; rest /= sweep->axes[a].count)
            member->values[a] = sweep->axes[a].values[rest % sweep->axes[a].count];
        member->before = continues && k % last->count > 0 ? member - 1 : NULL;
        TRY(name_member(sweep, member, pool, error));
    }
    return STATUS_OK;
}

static Status plan_member(Call *call, const Sweep *sweep, Member *member, Error *error) {
    size_t count;
    const char *const *common = call_texts(call, "--set", &count);
    const char **settings = POOL_NEW(&call->pool, const char *, count + sweep->axis_count);
    TRY(pool_check(&call->pool, error));
    for (size_t k = 0; k < count; k++)
        settings[k] = common[k];
    for (size_t a = 0; a < sweep->axis_count; a++)
        settings[count++] =
            pool_format(&call->pool, "%s=%s", sweep->axes[a].key, member->values[a]);
    TRY(pool_check(&call->pool, error));
    Plan plan;
    TRY(case_read(call->operands[0], settings, count, &call->pool, &member->file, &call->notes,
                  error));
    TRY(case_plan(&member->file, &plan, &call->notes, error));
    member->progress.all_steps = case_schedule(&member->file.spec).steps;
    member->step_cost = (double)plan.nx * (double)plan.ny * member->file.spec.grid.levels;
    return run_check_memory(&plan, 1, error);
}

Status sweep_plan(Call *call, Sweep *sweep, Error *error) {
    *sweep = (Sweep){.continuation = (Continuation)call_whole(call, "--continue", CONTINUE_NOT)};
    TRY(call_output_path(call, call->operands[0], ".sweep", &sweep->folder, error));
    TRY(read_axes(call, sweep, error));
    TRY(list_members(sweep, &call->pool, error));
    sweep->first = call_whole(call, "--index", 0);
    sweep->end = call_has(call, "--index") ? sweep->first + 1 : sweep->count;
    if (sweep->first >= sweep->count)
        return BAD_INPUT(error, "--index is %zu, but the runs are numbered from 0 to %zu",
                         sweep->first, sweep->count - 1);
    size_t refused = 0;
    for (Member *member = sweep->members + sweep->first; member < sweep->members + sweep->end;
         member++) {
        const Status status = plan_member(call, sweep, member, error);
        if (status == STATUS_FAILED)
            return status;
        if (status == STATUS_BAD_INPUT) {
            member->state = MEMBER_FAILED;
            member->message = pool_format(&call->pool, "%s", error->message);
            refused++;
        }
    }
    TRY(pool_check(&call->pool, error));
    if (refused == sweep->end - sweep->first)
        return BAD_INPUT(error, "%s", sweep->members[sweep->first].message);
    return STATUS_OK;
}
