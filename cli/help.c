#include <stdio.h>
#include <string.h>

#include "cli/options.h"

enum { HELP_COLUMN = 28, HELP_WIDTH = 100 };

/* Prints `text` from HELP_COLUMN, where the cursor is, and folds it between words. */
static void print_folded(const char *text) {
    for (size_t column = HELP_COLUMN; *text; text += strspn(text, " ")) {
        const size_t length = strcspn(text, " ");
        if (column > HELP_COLUMN && column + length >= HELP_WIDTH) {
            printf("\n%*s", HELP_COLUMN, "");
            column = HELP_COLUMN;
        }
        column += (size_t)printf(" %.*s", (int)length, text);
        text += length;
    }
    putchar('\n');
}

void help_print(const Command *command) {
    printf("Usage: %s %s [options]\n\n%s\n", command->name, command->operands, command->summary);
    if (command->details)
        printf("\n%s\n", command->details);
    printf("\nOptions:\n");
    const Option *option;
    for (size_t k = 0; (option = options_at(command, k)); k++) {
        const int width = printf("  %s %s", option->name, option->value ? option->value : "");
        if (width > HELP_COLUMN)
            printf("\n%*s", HELP_COLUMN, "");
        else
            printf("%*s", HELP_COLUMN - width, "");
        print_folded(option->help);
    }
    printf("\nExample:\n  %s\n", command->example);
}
