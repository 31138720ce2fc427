/* A case's values as text: the case as run, one key's value, and two cases side by side. */
#include <stdlib.h>
#include <string.h>

#include "io/case/sheet.h"
#include "io/text.h"

/* Text that is printed into memory and ends up in a pool. */
typedef struct {
    FILE *out;
    char *bytes;
    size_t length;
} Printer;

static Status printer_open(Printer *printer, Error *error) {
    printer->out = open_memstream(&printer->bytes, &printer->length);
    return printer->out ? STATUS_OK : FAILURE(error, "out of memory while writing the case");
}

static Status printer_close(Printer *printer, Pool *pool, const char **text, Error *error) {
    const bool spoilt = ferror(printer->out), closed = fclose(printer->out) == 0;
    *text = closed && !spoilt ? pool_format(pool, "%s", printer->bytes) : NULL;
    free(printer->bytes);
    return *text ? STATUS_OK : FAILURE(error, "out of memory while writing the case");
}

/* Whether the key's field holds a value, from any source; a rival may share the field. */
static bool has_value(const Block *block, const Entry *entry, const Case *spec) {
    const Key *key = entry->key;
    if (!key)
        return false;
    if (key->flags & KEY_PLANNED)
        return *(double *)block_field(block, spec, key->offset) != 0;
    const Entry *rival = block_entry(block, key->rival);
    return entry->text || key->fallback || key->flags & KEY_IMPLIED ||
           (rival && rival->text && rival->key->offset == key->offset);
}

/* Null if the key has no value. */
static Status value_text(const Block *block, const Entry *entry, const Case *spec, Pool *pool,
                         const char **text, Error *error) {
    *text = NULL;
    if (!has_value(block, entry, spec))
        return STATUS_OK;
    Printer printer;
    TRY(printer_open(&printer, error));
    entry->key->kind->write(printer.out, entry->key, block_field(block, spec, entry->key->offset));
    return printer_close(&printer, pool, text, error);
}

/* Of two rivals, the one that was given is written; but a table stands for its file. */
static bool is_written(const Block *block, const Entry *entry) {
    const Kind *kind = entry->key->kind;
    return !kind->is_path &&
           (entry->text || kind->is_table || !block_entry(block, entry->key->rival));
}

static void write_origin(FILE *out, const char *origin, Pool *pool) {
    Text name;
    Error ignored;
    if (origin && text_decode(origin, strlen(origin), pool, &name, &ignored) == STATUS_OK) {
        text_simplify(&name);
        name.bytes[strcspn(name.bytes, "\n")] = '\0';
        if (*text_trim(name.bytes) && name.length < CASE_LINE_MAX / 2)
            fprintf(out, " ; from %s", text_trim(name.bytes));
    }
}

static Status write_block(FILE *out, const Block *block, const Case *spec, Error *error) {
    fprintf(out, "[%s%s]\n", block->section->kind == SECTION_BODY ? "body " : "", block->name);
    for (const Key *key = block->section->keys; key->name; key++) {
        const Entry *entry = block_entry(block, key->name);
        if (entry->key != key || !is_written(block, entry))
            continue;
        SCOPED_POOL(scratch);
        const char *text;
        TRY(value_text(block, entry, spec, &scratch, &text, error));
        if (!text)
            continue;
        const int head = (int)strcspn(text, "\n");
        fprintf(out, "%s =%s%.*s", key->name, head ? " " : "", head, text);
        if (key->kind->is_table)
            write_origin(out, entry->text ? entry->origin : block_entry(block, key->rival)->text,
                         &scratch);
        fprintf(out, "%s\n", text + head);
    }
    return STATUS_OK;
}

Status case_write(const CaseFile *file, Pool *pool, const char **text, Error *error) {
    Printer printer;
    TRY(printer_open(&printer, error));
    Status status = STATUS_OK;
    for (size_t k = 0; k < file->sheet->count && status == STATUS_OK; k++) {
        if (file->sheet->blocks[k].present) {
            fputs(k ? "\n" : "", printer.out);
            status = write_block(printer.out, &file->sheet->blocks[k], &file->spec, error);
        }
    }
    TRY(printer_close(&printer, pool, text, error));
    return status;
}

Status case_text_value(const char *text, const char *key, Pool *pool, const char **value,
                       Error *error) {
    SCOPED_POOL(scratch);
    CaseFile file;
    Block *block;
    Entry *entry;
    const CaseSource source = {.path = "the archive", .text = text, .stored = true};
    TRY(case_parse(&source, &scratch, &file, NULL, error));
    TRY(sheet_find(file.sheet, key, &block, &entry, error));
    TRY(value_text(block, entry, &file.spec, pool, value, error));
    return *value ? STATUS_OK : BAD_INPUT(error, "the archive's case has no value for %s", key);
}

/* ---- Continuing a run ---- */

#define OR_START_ANEW "or start a new run from this one's end with --start-from"

static Status refuse_change(const Key *key, const Block *block, const char *now, const char *then,
                            const char *archive, Error *error) {
    if (key->kind->is_path || key->kind->is_table)
        return BAD_INPUT(error,
                         "its numbers differ from those that %s was run with. Give that "
                         "archive in place of the case file, " OR_START_ANEW,
                         archive);
    return BAD_INPUT(error,
                     "is %.200s, but %s was run with %.200s, and a resume cannot change it. Add "
                     "--set '%s.%s=%.200s', " OR_START_ANEW,
                     now ? now : "not set", archive, then ? then : "it not set", block->name,
                     key->name, then ? then : "default");
}

static Status continue_key(const Key *key, CaseFile *file, const CaseFile *before, size_t place,
                           Notes *notes, Error *error) {
    const Block *block = &file->sheet->blocks[place], *old = &before->sheet->blocks[place];
    const Entry *entry = block_entry(block, key->name), *rival = block_entry(block, key->rival);
    if (key->flags & KEY_MAY_CHANGE || (!entry->text && rival && rival->text))
        return STATUS_OK;
    SCOPED_POOL(scratch);
    const char *now, *then;
    TRY(value_text(block, entry, &file->spec, &scratch, &now, error));
    TRY(value_text(old, block_entry(old, key->name), &before->spec, &scratch, &then, error));
    if (now && then ? strcmp(now, then) == 0 : now == then)
        return STATUS_OK;
    if (!(key->flags & KEY_PLANNED) || entry->text || !then)
        return refuse_change(key, block, now, then, before->sheet->path, error);
    memcpy(block_field(block, &file->spec, key->offset),
           block_field(old, &before->spec, key->offset), sizeof(double));
    notes_add(notes, "%s.%s stays at %s, as in %s", block->name, key->name, then,
              before->sheet->path);
    return STATUS_OK;
}

static Status check_same_bodies(const CaseFile *file, const CaseFile *before, Error *error) {
    const Case *now = &file->spec, *then = &before->spec;
    for (size_t k = 0; k < now->body_count || k < then->body_count; k++) {
        const char *name = k < now->body_count ? now->bodies[k].name : "none";
        const char *old = k < then->body_count ? then->bodies[k].name : "none";
        if (strcmp(name, old) != 0)
            return BAD_INPUT(error,
                             "%s: body %zu is %s, but in %s it is %s, and a resume cannot change "
                             "the bodies. Put them back, " OR_START_ANEW,
                             file->sheet->path, k + 1, name, before->sheet->path, old);
    }
    return STATUS_OK;
}

Status case_continue(CaseFile *file, const CaseFile *before, Notes *notes, Error *error) {
    TRY(check_same_bodies(file, before, error));
    for (size_t k = 0; k < file->sheet->count; k++) {
        const Block *block = &file->sheet->blocks[k];
        for (const Key *key = block->section->keys; key->name; key++) {
            const Status status = continue_key(key, file, before, k, notes, error);
            if (status != STATUS_OK) {
                sheet_blame(file->sheet, block, key->name, error);
                return status;
            }
        }
    }
    return STATUS_OK;
}
