#include "io/case/sheet.h"

#include <ini.h>
#include <string.h>

#include "core/words.h"
#include "io/text.h"

Block *sheet_block(const Sheet *sheet, const char *name) {
    for (size_t k = 0; k < sheet->count; k++)
        if (strcasecmp(sheet->blocks[k].name, name) == 0)
            return &sheet->blocks[k];
    return NULL;
}

Entry *block_entry(const Block *block, const char *key) {
    for (size_t k = 0; key && block->section->keys[k].name; k++)
        if (strcasecmp(block->section->keys[k].name, key) == 0)
            return &block->entries[k];
    return NULL;
}

static const Key *first_row(const Block *block, const Entry *entry) {
    return &block->section->keys[entry - block->entries];
}

static Status find_entry(const Block *block, const char *key, Entry **entry, Error *error) {
    *entry = block_entry(block, key);
    if (*entry)
        return STATUS_OK;
    Nearest nearest = {.word = key};
    for (const Section *section = SECTIONS; section->name; section++) {
        for (const Key *row = section->keys; row->name; row++) {
            if (section == block->section)
                nearest_offer(&nearest, row->name);
            else if (strcasecmp(row->name, key) == 0)
                return BAD_INPUT(error, "unknown key '%s' in [%s]. Move it under [%s%s]", key,
                                 block->section->name, section->name,
                                 section->kind == SECTION_BODY ? " NAME" : "");
        }
    }
    if (nearest.best)
        return BAD_INPUT(error, "unknown key '%.200s' in [%s]. Did you mean %s?", key,
                         block->section->name, nearest.best);
    return BAD_INPUT(error, "unknown key '%.200s' in [%s]. See ibfsi-run --list-keys", key,
                     block->section->name);
}

static Status refuse_section(const Sheet *sheet, const char *name, const char *cure, Error *error) {
    Nearest nearest = {.word = name};
    for (size_t k = 0; k < sheet->count; k++)
        nearest_offer(&nearest, sheet->blocks[k].name);
    if (nearest.best)
        return BAD_INPUT(error, "unknown section '%s'. Did you mean %s?", name, nearest.best);
    return BAD_INPUT(error, "unknown section '%s'. %s", name, cure);
}

Status sheet_find(const Sheet *sheet, const char *path, Block **block, Entry **entry,
                  Error *error) {
    char name[2 * NAME_SIZE];
    *entry = NULL;
    snprintf(name, sizeof name, "%s", path);
    char *dot = strchr(name, '.');
    if (!dot)
        return BAD_INPUT(error, "'%s' names no section. Write section.key, as in flow.reynolds",
                         name);
    *dot = '\0';
    *block = sheet_block(sheet, name);
    if (!*block)
        return refuse_section(sheet, name,
                              "Use a section such as flow, or the name of one of the case's bodies",
                              error);
    return find_entry(*block, dot + 1, entry, error);
}

static void blame_line(const Sheet *sheet, size_t line, Error *error) {
    if (line > 0 && !sheet->stored)
        error_prefix(error, "%s:%zu: ", sheet->path, line);
    else
        error_prefix(error, "%s: ", sheet->path);
}

void sheet_blame(const Sheet *sheet, const Block *block, const char *key, Error *error) {
    const Entry *entry = block_entry(block, key);
    if (key)
        error_prefix(error, "%s.%s: ", block->name, key);
    if (entry && entry->setting)
        error_prefix(error, "--set %.200s: ", entry->setting);
    else
        blame_line(sheet, entry && entry->line ? entry->line : block->line, error);
}

void sheet_blame_path(const Sheet *sheet, const char *path, Error *error) {
    Block *block = sheet_block(sheet, path);
    Entry *entry;
    Error unknown;
    if (block)
        sheet_blame(sheet, block, NULL, error);
    else if (sheet_find(sheet, path, &block, &entry, &unknown) == STATUS_OK)
        sheet_blame(sheet, block, first_row(block, entry)->name, error);
    else
        blame_line(sheet, 0, error);
}

static Status add_block(Sheet *sheet, const Section *section, const char *name, Pool *pool,
                        Error *error) {
    size_t rows = 0;
    while (section->keys[rows].name)
        rows++;
    sheet->blocks[sheet->count++] = (Block){.section = section,
                                            .name = pool_format(pool, "%s", name),
                                            .present = section->kind != SECTION_OPTIONAL,
                                            .entries = POOL_NEW(pool, Entry, rows),
                                            .body = sheet->body_count};
    sheet->body_count += section->kind == SECTION_BODY;
    return pool_check(pool, error);
}

/* Takes off quotes or a comment, in place. In a path, a comment must follow a space. */
static char *bare_value(char *text, bool is_path, char **comment) {
    Text plain = {text, strlen(text)};
    if (!is_path)
        text_simplify(&plain);
    text = text_trim(text);
    char *close = *text == '"' || *text == '\'' ? strchr(text + 1, *text) : NULL;
    char *end = close ? close : text;
    while (*(end += strcspn(end, ";#")) && is_path && end > text && !strchr(" \t", end[-1]))
        end++;
    *comment = *end ? end + 1 : end;
    *end = '\0';
    text = text_trim(text);
    if (!close || close[1] != '\0')
        return text;
    *close = '\0';
    return text + 1;
}

/* ---- The file ----
 * inih tells sections from keys. It is fed a line at a time from here, since by itself it cuts
 * long lines, counts none for its handler, and says nothing of a section without keys. */

enum { WRITTEN_SPACES = 2 }; /* that case_write may have added round the = */

typedef struct {
    Sheet *sheet;
    const Section *body_section;
    Pool *pool;
    Error *error;
    Status status;
    char *cursor, *line;
    size_t number;
    bool opening, handled;
    Block *block;
    Entry *table; /* the entry that lines of numbers go on with */
    char *table_end;
} Feed;

static Status open_body(Feed *feed, const char *name, Error *error) {
    TRY(name_check(name, error));
    const Block *twin = sheet_block(feed->sheet, name);
    if (twin)
        return BAD_INPUT(error, "there is already a body '%s', on line %zu. Rename one", twin->name,
                         twin->line);
    if (feed->sheet->body_count == BODIES_MAX)
        return BAD_INPUT(error, "a case has at most %d bodies. Remove some", BODIES_MAX);
    return add_block(feed->sheet, feed->body_section, name, feed->pool, error);
}

static Status open_block(Feed *feed, const char *title, Error *error) {
    char copy[NAME_SIZE], *comment;
    snprintf(copy, sizeof copy, "%s", title);
    char *name = text_trim(copy);
    const size_t length = strcspn(name, " \t");
    if (length == strlen("body") && strncasecmp(name, "body", length) == 0) {
        name = bare_value(name + length, true, &comment);
        TRY(open_body(feed, name, error));
    }
    feed->block = sheet_block(feed->sheet, name);
    if (!feed->block || (feed->block->section->kind == SECTION_BODY && feed->block->line > 0))
        return refuse_section(
            feed->sheet, name,
            "A body starts with [body NAME]; ibfsi-run --list-keys shows the rest", error);
    feed->block->present = true;
    feed->block->line = feed->number;
    return STATUS_OK;
}

static Status take_key(Feed *feed, const char *name, Error *error) {
    if (!feed->block)
        return BAD_INPUT(error,
                         "'%.200s' comes before any section. Put a line such as [flow] above "
                         "it, or start it with ; if it is a comment",
                         name);
    Entry *entry;
    TRY(find_entry(feed->block, name, &entry, error));
    const Key *key = first_row(feed->block, entry);
    if (entry->text)
        return BAD_INPUT(error, "%s.%s is repeated: it is also on line %zu. Keep one",
                         feed->block->name, key->name, entry->line);
    char *comment, *sign = feed->line + strcspn(feed->line, "=:");
    entry->line = feed->number;
    entry->text = bare_value(sign + (*sign != '\0'), key->kind->is_path, &comment);
    if (key->kind->is_table) {
        if (strncmp(comment, " from ", strlen(" from ")) == 0)
            entry->origin = pool_format(feed->pool, "%s", comment + strlen(" from "));
        feed->table = entry;
        feed->table_end = entry->text + strlen(entry->text);
    }
    return pool_check(feed->pool, error);
}

static int handle(void *user, const char *section, const char *name, const char *value) {
    (void)value; /* it may be cut short, so take_key goes back to the line */
    Feed *feed = user;
    feed->handled = true;
    feed->table = NULL;
    feed->status =
        feed->opening ? open_block(feed, section, feed->error) : take_key(feed, name, feed->error);
    feed->opening = false;
    return feed->status == STATUS_OK;
}

/* Copies the next line that has content into `head`, without its comment; "" at the end. The rows
 * of a table are moved up behind their key instead, over text that has been read. */
static Status next_head(Feed *feed, char *head, size_t size, Error *error) {
    while ((feed->line = text_next_line(&feed->cursor))) {
        feed->number++;
        if (strlen(feed->line) > CASE_LINE_MAX + (feed->sheet->stored ? WRITTEN_SPACES : 0U))
            return BAD_INPUT(error, "a line has at most %d characters. Shorten this one",
                             CASE_LINE_MAX);
        char copy[CASE_LINE_MAX + WRITTEN_SPACES + 1], *comment;
        const char *content =
            bare_value(memcpy(copy, feed->line, strlen(feed->line) + 1), false, &comment);
        if (feed->table && *content && strchr("0123456789+-.", *content)) {
            feed->table_end = stpcpy(stpcpy(feed->table_end, "\n"), content);
        } else if (*content) {
            const char *close = strchr(content, ']');
            feed->opening = *content == '[';
            if (feed->opening && (!close || close[1] != '\0'))
                return BAD_INPUT(error,
                                 "a section's line is its name in [ ] and nothing more. "
                                 "Mend '%.200s'",
                                 content);
            if (feed->opening && close - content > CASE_NAME_MAX + 8)
                return BAD_INPUT(error, "a name has at most %d bytes. Shorten it", CASE_NAME_MAX);
            snprintf(head, size, "%.*s\n", (int)size - 3, content);
            return STATUS_OK;
        }
    }
    *head = '\0';
    return STATUS_OK;
}

static char *feed_line(char *head, int size, void *stream) {
    Feed *feed = stream;
    if (feed->status != STATUS_OK)
        return NULL;
    if (feed->opening && feed->line) { /* a dummy key makes inih report the section */
        feed->line = NULL;
        return memcpy(head, "a=\n", sizeof "a=\n");
    }
    if (!feed->handled) {
        feed->status = BAD_INPUT(
            feed->error, "cannot read '%.200s'. Write key = value, or start a comment with ;",
            feed->line ? text_trim(feed->line) : "");
        return NULL;
    }
    feed->handled = false;
    feed->status = next_head(feed, head, (size_t)size, feed->error);
    return feed->status == STATUS_OK && *head ? head : NULL;
}

/* ---- Settings ---- */

static Status apply_setting(Sheet *sheet, const char *setting, Pool *pool, Error *error) {
    if (strlen(setting) > CASE_LINE_MAX || strpbrk(setting, "\r\n") || !strchr(setting, '='))
        return BAD_INPUT(error,
                         "write KEY=VALUE, as in flow.reynolds=100, on one line of at most "
                         "%d characters",
                         CASE_LINE_MAX);
    char *path = pool_format(pool, "%s", setting), *comment;
    TRY(pool_check(pool, error));
    char *value = strchr(path, '=');
    *value++ = '\0';
    Block *block;
    Entry *entry;
    TRY(sheet_find(sheet, text_trim(path), &block, &entry, error));
    const Key *key = first_row(block, entry);
    Entry *rival = block_entry(block, key->rival);
    value = key->kind->is_path ? text_trim(value) : bare_value(value, false, &comment);
    const bool removes = strcasecmp(value, "default") == 0;
    *entry = (Entry){.text = removes ? NULL : value, .setting = setting};
    block->present |= !removes;
    if (rival && !removes)
        *rival = (Entry){0};
    return STATUS_OK;
}

Status sheet_read(const CaseSource *source, Pool *pool, Sheet *sheet, Error *error) {
    size_t sections = 0;
    while (SECTIONS[sections].name)
        sections++;
    *sheet = (Sheet){.path = pool_format(pool, "%s", source->path),
                     .stored = source->stored,
                     .blocks = POOL_NEW(pool, Block, sections + BODIES_MAX)};
    Feed feed = {.sheet = sheet, .pool = pool, .error = error, .handled = true};
    feed.cursor = pool_format(pool, "%s", source->text);
    TRY(pool_check(pool, error));
    for (const Section *section = SECTIONS; section->name; section++) {
        if (section->kind == SECTION_BODY)
            feed.body_section = section;
        else
            TRY(add_block(sheet, section, section->name, pool, error));
    }
    if (ini_parse_stream(feed_line, &feed, handle, &feed) < 0)
        return FAILURE(error, "out of memory while reading %s", source->path);
    if (feed.status != STATUS_OK) {
        blame_line(sheet, feed.number, error);
        return feed.status;
    }
    if (!feed.block)
        return BAD_INPUT(error, "%s holds no case%s", source->path,
                         source->stored ? ": its data were not made by ibfsi-run"
                                        : ". For one to start from, see ibfsi-run --list-cases");
    for (size_t k = 0; k < source->setting_count; k++) {
        const Status status = apply_setting(sheet, source->settings[k], pool, error);
        if (status != STATUS_OK) {
            error_prefix(error, "--set %.200s: ", source->settings[k]);
            return status;
        }
    }
    return STATUS_OK;
}
