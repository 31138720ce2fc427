/* Fills a case from its sheet, by the table of keys. */
#include <string.h>

#include "io/case/sheet.h"

/* Conditions name choices that come earlier in the same section. */
static bool applies(const Key *key, const Block *block, const Case *spec) {
    for (const char *term = key->when; term && *term; term += strspn(term, " ")) {
        char name[NAME_SIZE], word[NAME_SIZE];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(term, "="), term);
        const Key *choice = block_entry(block, name)->key;
        for (term += strlen(name); *term && *term != ' '; term += strlen(word)) {
            term++;
            snprintf(word, sizeof word, "%.*s", (int)strcspn(term, "| "), term);
            if (choice && words_place(choice->words, word) ==
                              *(int *)block_field(block, spec, choice->offset))
                return true;
        }
    }
    return !key->when;
}

static Status refuse_missing(const Key *key, const Block *block, Error *error) {
    const char *form = key->words ? key->words + (*key->words == '|') : key->kind->description;
    return BAD_INPUT(error, "is missing. Add it%s%s under [%s%s]; it takes %s",
                     key->rival ? " or " : "", key->rival ? key->rival : "",
                     block->section->kind == SECTION_BODY ? "body " : "", block->name, form);
}

static Status read_key(const Reading *reading, Case *spec, Error *error) {
    const Key *key = reading->key;
    Entry *entry = block_entry(reading->block, key->name);
    Entry *rival = block_entry(reading->block, key->rival);
    const bool has_rival = rival && rival->text;
    entry->key = key;
    if (entry->text && has_rival)
        return BAD_INPUT(error, "says the same as %s, on line %zu. Keep one", key->rival,
                         rival->line);
    if (!entry->text && !has_rival && key->flags & KEY_REQUIRED)
        return refuse_missing(key, reading->block, error);
    if (entry->text && *entry->text == '\0')
        return BAD_INPUT(error, "has no value. Give one, or leave the key out");
    if (!entry->text && !key->fallback)
        return STATUS_OK;
    char *text = pool_format(reading->pool, "%s", entry->text ? entry->text : key->fallback);
    TRY(pool_check(reading->pool, error));
    if (key->flags & (KEY_PLANNED | KEY_IMPLIED) && strcasecmp(text, "auto") == 0) {
        entry->text = NULL;
        return STATUS_OK;
    }
    if (key->mark)
        *(bool *)block_field(reading->block, spec, key->mark) = true;
    return key->kind->read(reading, text, block_field(reading->block, spec, key->offset), error);
}

static Status refuse_idle_keys(const Sheet *sheet, const Block *block, Error *error) {
    for (const Key *key = block->section->keys; key->name; key++) {
        const Entry *entry = block_entry(block, key->name);
        if (entry->text && !entry->key) {
            error_format(error, "does not apply here: it goes with %s", key->when);
            for (const Key *other = key + 1; other->name; other++)
                if (strcmp(other->name, key->name) == 0)
                    error_format(error, "%s, or with %s", error->message, other->when);
            error_format(error, "%s. Remove it", error->message);
            sheet_blame(sheet, block, key->name, error);
            return STATUS_BAD_INPUT;
        }
    }
    return STATUS_OK;
}

static Status read_block(Reading *reading, Case *spec, Error *error) {
    const Block *block = reading->block;
    for (reading->key = block->section->keys; reading->key->name; reading->key++) {
        if (!applies(reading->key, block, spec))
            continue;
        const Status status = read_key(reading, spec, error);
        if (status != STATUS_OK) {
            sheet_blame(reading->sheet, block, reading->key->name, error);
            return status;
        }
    }
    if (block->section->kind == SECTION_BODY) {
        BodySpec *body = &spec->bodies[block->body];
        snprintf(body->name, sizeof body->name, "%s", block->name);
        if (body->type == BODY_BEAM)
            body->shape.kind = SHAPE_PLATE;
    }
    return refuse_idle_keys(reading->sheet, block, error);
}

/* Between walls there is one level, whatever the default. */
static Status settle_levels(CaseFile *file, Error *error) {
    const Block *grid = sheet_block(file->sheet, "grid");
    if (!case_has_walls(&file->spec))
        return STATUS_OK;
    if (block_entry(grid, "levels")->text && file->spec.grid.levels != 1) {
        error_format(error, "a box with [walls] has one level. Remove the key");
        sheet_blame(file->sheet, grid, "levels", error);
        return STATUS_BAD_INPUT;
    }
    file->spec.grid.levels = 1;
    return STATUS_OK;
}

Status case_parse(const CaseSource *source, Pool *pool, CaseFile *file, Notes *notes,
                  Error *error) {
    Sheet *sheet = POOL_NEW(pool, Sheet, 1);
    TRY(pool_check(pool, error));
    TRY(sheet_read(source, pool, sheet, error));
    *file = (CaseFile){.sheet = sheet,
                       .spec = {.bodies = POOL_NEW(pool, BodySpec, sheet->body_count),
                                .body_count = sheet->body_count}};
    TRY(pool_check(pool, error));
    Reading reading = {.sheet = sheet, .pool = pool, .notes = notes};
    for (size_t k = 0; k < sheet->count; k++) {
        reading.block = &sheet->blocks[k];
        if (reading.block->present)
            TRY(read_block(&reading, &file->spec, error));
    }
    return settle_levels(file, error);
}

Status case_from_text(const char *text, Pool *pool, Case *spec, Error *error) {
    CaseFile file;
    const CaseSource source = {.path = "the archive", .text = text, .stored = true};
    TRY(case_parse(&source, pool, &file, NULL, error));
    *spec = file.spec;
    return STATUS_OK;
}
