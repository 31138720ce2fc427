/* The kinds of value that are words and names. */
#include <ctype.h>
#include <string.h>

#include "core/words.h"
#include "io/case/sheet.h"

/* The word at `place` in the list, and its length; null past the last. */
static const char *word_at(const char *words, int place, int *length) {
    for (;; place--, words += *length + 1) {
        *length = (int)strcspn(words, "| ");
        if (place == 0)
            return words;
        if (words[*length] != '|')
            return NULL;
    }
}

int words_place(const char *words, const char *word) {
    const char *at;
    for (int place = 0, length; (at = word_at(words, place, &length)); place++)
        if (length > 0 && strncasecmp(at, word, (size_t)length) == 0 && word[length] == '\0')
            return place;
    return -1;
}

void words_print(FILE *out, const char *words, const char *quote) {
    const char *at;
    for (int place = 0, length, printed = 0; (at = word_at(words, place, &length)); place++) {
        const char *joint = at[length] == '|' ? ", " : " or ";
        if (length > 0)
            fprintf(out, "%s%s%.*s%s", printed++ ? joint : "", quote, length, at, quote);
    }
}

static void print_word(FILE *out, const char *words, int place) {
    int length;
    const char *word = word_at(words, place, &length);
    if (word)
        fwrite(word, 1, (size_t)length, out);
}

static Status find_word(const Key *key, const char *word, int *place, Error *error) {
    *place = words_place(key->words, word);
    if (*place >= 0)
        return STATUS_OK;
    char list[256] = "";
    FILE *out = fmemopen(list, sizeof list, "w");
    if (out) {
        words_print(out, key->words, "");
        fclose(out);
    }
    return BAD_INPUT(error, "'%.200s' is not one of its choices. Use %s", word, list);
}

static Status read_choice(const Reading *reading, char *text, void *field, Error *error) {
    return find_word(reading->key, text, field, error);
}

static void write_choice(FILE *out, const Key *key, const void *field) {
    print_word(out, key->words, *(const int *)field);
}

static Status read_switch(const Reading *reading, char *text, void *field, Error *error) {
    int place;
    TRY(find_word(reading->key, text, &place, error));
    *(bool *)field = place == 1;
    return STATUS_OK;
}

static void write_switch(FILE *out, const Key *key, const void *field) {
    print_word(out, key->words, *(const bool *)field);
}

static Status read_bits(const Reading *reading, char *text, void *field, Error *error) {
    unsigned *bits = field;
    *bits = 0;
    if (strcasecmp(text, "none") == 0)
        return STATUS_OK;
    for (char *rest, *word = strtok_r(text, " \t,", &rest); word;
         word = strtok_r(NULL, " \t,", &rest)) {
        int place;
        TRY(find_word(reading->key, word, &place, error));
        *bits |= 1U << place;
    }
    return STATUS_OK;
}

static void write_bits(FILE *out, const Key *key, const void *field) {
    unsigned bits = *(const unsigned *)field;
    if (bits == 0)
        fputs("none", out);
    for (int place = 0; bits; place++, bits >>= 1) {
        if (bits & 1) {
            print_word(out, key->words, place);
            fputs(bits > 1 ? " " : "", out);
        }
    }
}

/* As bits, but into an array with a bool for each word. */
static Status read_flags(const Reading *reading, char *text, void *field, Error *error) {
    unsigned bits;
    TRY(read_bits(reading, text, &bits, error));
    for (int place = 0, length; word_at(reading->key->words, place, &length); place++)
        ((bool *)field)[place] = bits >> place & 1;
    return STATUS_OK;
}

static void write_flags(FILE *out, const Key *key, const void *field) {
    unsigned bits = 0;
    for (int place = 0, length; word_at(key->words, place, &length); place++)
        bits |= (unsigned)((const bool *)field)[place] << place;
    write_bits(out, key, &bits);
}

static Status read_body(const Reading *reading, char *text, void *field, Error *error) {
    if (strcasecmp(text, "none") == 0)
        return STATUS_OK;
    const Sheet *sheet = reading->sheet;
    Nearest nearest = {.word = text};
    for (size_t k = sheet->count - sheet->body_count; k < sheet->count; k++) {
        if (strcasecmp(sheet->blocks[k].name, text) == 0) {
            *(const char **)field = sheet->blocks[k].name;
            return STATUS_OK;
        }
        nearest_offer(&nearest, sheet->blocks[k].name);
    }
    if (nearest.best)
        return BAD_INPUT(error, "there is no body '%.200s'. Did you mean %s?", text, nearest.best);
    return BAD_INPUT(error, "there is no body '%.200s'. Give a body's name, or none", text);
}

static void write_body(FILE *out, const Key *key, const void *field) {
    (void)key;
    const char *name = *(const char *const *)field;
    fputs(name ? name : "none", out);
}

Status name_check(const char *name, Error *error) {
    if (*name == '\0')
        return BAD_INPUT(error, "a name is missing. Give one, as in [body flag]");
    if (strlen(name) > CASE_NAME_MAX)
        return BAD_INPUT(error, "a name has at most %d bytes. Shorten '%s'", CASE_NAME_MAX, name);
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !(*at & 0x80) && *at != '_' &&
            (*at != '-' || at == name))
            return BAD_INPUT(error,
                             "'%s' cannot be a name, since names become paths in the "
                             "archive. Use letters, digits, _ and, after the first, -",
                             name);
    /* A body may be called "body". */
    bool reserved = words_place("none|default", name) >= 0;
    for (const Section *section = SECTIONS; section->name; section++)
        reserved |= section->kind != SECTION_BODY && strcasecmp(section->name, name) == 0;
    if (reserved)
        return BAD_INPUT(error, "'%s' has a meaning of its own in a case. Choose another name",
                         name);
    return STATUS_OK;
}

const Kind KIND_CHOICE = {read_choice, write_choice, .description = ""};
const Kind KIND_SWITCH = {read_switch, write_switch, .description = ""};
const Kind KIND_BITS = {read_bits, write_bits, .description = "`none`, or any of "};
const Kind KIND_FLAGS = {read_flags, write_flags, .description = "`none`, or any of "};
const Kind KIND_BODY = {read_body, write_body, .description = "a body's name"};
