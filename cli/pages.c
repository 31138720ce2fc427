/* What the build makes of a command's option tables: its section of the manual, its man page and
 * its completion for bash. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "cli/options.h"
#include "core/version.h"

static void print_cell(const char *text) {
    for (; *text; text++) {
        if (*text == '|')
            putchar('\\');
        putchar(*text);
    }
}

static void print_markdown(const Command *command) {
    printf("## %s\n\n`%s %s [options]`\n\n%s\n\n", command->name, command->name, command->operands,
           command->summary);
    if (command->details)
        printf("```text\n%s\n```\n\n", command->details);
    printf("| Option | Meaning |\n|---|---|\n");
    const Option *option;
    for (size_t k = 0; (option = options_at(command, k)) && strcmp(option->name, "--json") != 0;
         k++) {
        printf("| `%s%s", option->name, option->value ? " " : "");
        print_cell(option->value ? option->value : "");
        printf("` | ");
        print_cell(option->help);
        printf(" |\n");
    }
    printf("\nExample: `%s`\n", command->example);
}

/* Text as it stands, with no line that roff could take for a request. */
static void print_roff(const char *text) {
    printf("\\&");
    for (; *text; text++) {
        const char *escape = *text == '-'    ? "\\-"
                             : *text == '\\' ? "\\e"
                             : *text == '\'' ? "\\(aq"
                             : *text == '\n' ? "\n\\&"
                                             : NULL;
        if (*text == '\n' && (text[1] == '\n' || text[1] == '-'))
            printf("\n.br");
        if (escape)
            fputs(escape, stdout);
        else
            putchar(*text);
    }
}

static void print_section(const char *title, const char *text) {
    printf(".SH %s\n", title);
    print_roff(text);
    putchar('\n');
}

static void print_man(const Command *command) {
    printf(".\\\" -*- coding: UTF-8 -*-\n.TH ");
    for (const char *letter = command->name; *letter; letter++)
        putchar(toupper((unsigned char)*letter));
    printf(" 1 \"\" \"ibfsi %s\" \"ibfsi manual\"\n.nh\n.ad l\n", IBFSI_VERSION);
    printf(".SH NAME\n%s \\- %s\n", command->name, command->summary);
    printf(".SH SYNOPSIS\n.B %s\n%s [options]\n", command->name, command->operands);
    print_section("DESCRIPTION", command->details ? command->details : command->summary);
    printf(".SH OPTIONS\n");
    const Option *option;
    for (size_t k = 0; (option = options_at(command, k)); k++) {
        printf(".TP\n\\fB");
        print_roff(option->name);
        printf("\\fR \\fI");
        print_roff(option->value ? option->value : "");
        printf("\\fR\n");
        print_roff(option->help);
        putchar('\n');
    }
    print_section("EXIT STATUS", "0 when done, 1 when the computation or a write failed, and 2 for "
                                 "bad usage or bad input.");
    print_section("EXAMPLE", command->example);
    print_section("SEE ALSO", "The manual, in share/doc/ibfsi beside these pages.");
}

static void print_words(const char *choices) {
    for (; *choices; choices++)
        putchar(*choices == '|' ? ' ' : *choices);
}

/* Where it offers nothing, bash offers file names. */
static void print_completion(const Command *command) {
    const char *verb = strchr(command->name, '-') + 1;
    const Option *option;
    printf("_ibfsi_%s() {\n    local words=\n    case $3 in\n", verb);
    for (size_t k = 0; (option = options_at(command, k)); k++) {
        if (option->kind == OPTION_FLAG)
            continue;
        printf("    %s) words='", option->name);
        print_words(option->kind == OPTION_CHOICE ? option->value : "");
        printf("' ;;\n");
    }
    printf("    *) [[ $2 == -* ]] && words='");
    for (size_t k = 0; (option = options_at(command, k)); k++)
        printf("%s ", option->name);
    printf("' ;;\n    esac\n");
    if (command->first_words) {
        printf("    [[ $COMP_CWORD == 1 && $2 != -* ]] && words='");
        print_words(command->first_words);
        printf("'\n");
    }
    printf("    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$2\")\n}\n");
    printf("complete -o default -F _ibfsi_%s %s\n", verb, command->name);
}

bool pages_print(const Command *command, const char *word) {
    static const struct {
        const char *word;
        void (*print)(const Command *command);
    } pages[] = {{"--help=markdown", print_markdown},
                 {"--help=man", print_man},
                 {"--help=bash", print_completion}};
    for (size_t k = 0; k < sizeof pages / sizeof *pages; k++)
        if (strcmp(word, pages[k].word) == 0) {
            pages[k].print(command);
            return true;
        }
    return false;
}
