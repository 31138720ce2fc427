#include "solver/state_list.h"

#include <stdarg.h>
#include <stdio.h>

void state_list_add(StateList *list, void *data, size_t bytes, const char *name_format, ...) {
    if (bytes == 0)
        return;
    if (list->arrays) {
        StateArray *array = &list->arrays[list->count];
        *array = (StateArray){.values = data, .count = bytes / sizeof(double)};
        va_list arguments;
        va_start(arguments, name_format);
        vsnprintf(array->name, sizeof array->name, name_format, arguments);
        va_end(arguments);
    }
    list->count++;
}

void state_list_spread(StateList *list, size_t first, StateMove *move, void *owner) {
    for (size_t k = first; list->arrays && k < list->count; k++) {
        StateArray *array = &list->arrays[k];
        array->values = NULL;
        array->move = move;
        array->owner = owner;
        array->number = k - first;
    }
}
