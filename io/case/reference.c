/* The table of keys as Markdown. */
#include <string.h>

#include "io/case/case.h"
#include "io/case/keys.h"

static void print_form(FILE *out, const Key *key) {
    fputs(key->kind->description, out);
    if (key->most > 0)
        fprintf(out, " from %d to %d%s", key->least, key->most, key->words ? ", or " : "");
    if (key->words)
        words_print(out, key->words, "`");
}

static void print_default(FILE *out, const Key *key) {
    if (key->fallback)
        fprintf(out, "`%s`", key->fallback);
    else if (key->flags & (KEY_PLANNED | KEY_IMPLIED))
        fputs("`auto`", out);
    else if (key->flags & KEY_REQUIRED)
        fputs("required", out);
}

/* "shape=plate type=beam" is printed as "plate; beam". */
static void print_condition(FILE *out, const char *when) {
    if (!when)
        fputs("all", out);
    for (const char *term = when; term && (term = strchr(term, '='));) {
        words_print(out, ++term, "");
        fputs(strchr(term, '=') ? "; " : "", out);
    }
}

static void print_section(FILE *out, const Section *section) {
    const bool is_body = section->kind == SECTION_BODY;
    fprintf(out, "### `[%s%s]`%s\n\n", section->name, is_body ? " NAME" : "",
            section->kind == SECTION_OPTIONAL ? " (optional)" : "");
    fprintf(out, "| Key |%s Value | Default | Meaning |\n|---|%s---|---|---|\n",
            is_body ? " For |" : "", is_body ? "---|" : "");
    for (const Key *key = section->keys; key->name; key++) {
        fprintf(out, "| `%s` | ", key->name);
        if (is_body) {
            print_condition(out, key->when);
            fputs(" | ", out);
        }
        print_form(out, key);
        fputs(" | ", out);
        print_default(out, key);
        fprintf(out, " | %s", key->help);
        if (key->rival)
            fprintf(out, "; in place of `%s`", key->rival);
        fputs(key->flags & KEY_MAY_CHANGE ? "; a resume may change it |\n" : " |\n", out);
    }
}

void case_print_keys(FILE *out) {
    for (const Section *section = SECTIONS; section->name; section++) {
        fputs(section == SECTIONS ? "" : "\n", out);
        print_section(out, section);
    }
}
