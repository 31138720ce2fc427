/* The first byte says what the rest is: a shape file (S), a motion table (M), or else it is part
 * of a case. Whatever is accepted must come back unchanged from its text as run. */
#include <string.h>

#include "io/case/case.h"
#include "io/text.h"
#include "tests/fuzz/input.h"

#define HEAD "[flow]\nreynolds=1\n[grid]\nspacing=1\nx=0 1\ny=0 1\n[time]\nend=1\n[body b]\n"

static void try_case(const CaseSource *source, Pool *pool) {
    Error error;
    Notes notes;
    notes.count = 0;
    CaseFile file, again;
    if (case_parse(source, pool, &file, &notes, &error) != STATUS_OK)
        return;
    const char *first, *second;
    require(case_write(&file, pool, &first, &error) == STATUS_OK, error.message);
    const CaseSource stored = {.path = "stored", .text = first, .stored = true};
    require(case_parse(&stored, pool, &again, NULL, &error) == STATUS_OK, error.message);
    require(case_write(&again, pool, &second, &error) == STATUS_OK, error.message);
    require(strcmp(first, second) == 0, "the text as run is stable");
    require(case_continue(&file, &again, NULL, &error) == STATUS_OK, error.message);
}

static void try_file(const char *keys, const uint8_t *data, size_t size, Pool *pool) {
    const MemoryFile file = memory_file(data, size);
    const char *text = pool_format(pool, HEAD "%s=%s\n", keys, file.path);
    try_case(&(CaseSource){.path = "case.ini", .text = text}, pool);
    close(file.descriptor);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    SCOPED_POOL(pool);
    Error error;
    Text text;
    if (size > 0 && data[0] == 'S')
        try_file("type=fixed\nshape=file\npath", data + 1, size - 1, &pool);
    else if (size > 0 && data[0] == 'M')
        try_file("type=moving\nshape=circle\ndiameter=1\nmotion_table", data + 1, size - 1, &pool);
    else if (text_decode(data, size, &pool, &text, &error) == STATUS_OK)
        /* As a stored case, so that it opens no file that the input names. */
        try_case(&(CaseSource){.path = "case.ini", .text = text.bytes, .stored = true}, &pool);
    return 0;
}
