/* .npy and .npz files all the way to snapshots and series, and the frame of a MAT file. The insides
 * of MAT and HDF5 files are parsed by their libraries, which are not ours to fuzz. */
#include <string.h>

#include "io/foreign/mat_element.h"
#include "tests/fuzz/input.h"

static void try_mat_frame(int descriptor, size_t count) {
    Error error;
    MatFrame frame;
    MatElement element = {.end = MAT_HEADER_BYTES};
    if (!mat_frame_read(descriptor, &frame))
        return;
    while (mat_element_read(&frame, element.end, &element)) {
        require(element.start <= element.end && element.end <= frame.size, "it lies in the file");
        (void)mat_element_holds(&frame, &element, count, count % 2 == 0);
        Raw copy = {0};
        if (mat_element_is_compressed(&element) &&
            scratch_open(0, &copy.descriptor, &error) == STATUS_OK)
            (void)mat_element_inflate(&frame, &element, copy.descriptor, &error);
        raw_close(&copy);
    }
}

static void try_numpy(const char *path, const ArrayFormat *format, const uint8_t *options) {
    static const char *const signals[] = {NULL, "2", "u:1", "x"};
    const char *signal = signals[options[1] >> 6];
    const InputRequest request = request_from(options);
    try_source(&path, 1, &request);
    SCOPED_POOL(pool);
    Error error;
    Table table;
    Store store = {.pool = &pool, .path = path};
    if (store_open(&store, format, &error) == STATUS_OK &&
        table_from_arrays(&store, signal, &request, &table, &error) == STATUS_OK)
        try_series(&table, signal, &request);
    store_close(&store);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < OPTION_BYTES)
        return 0;
    const MemoryFile file = memory_file(data + OPTION_BYTES, size - OPTION_BYTES);
    Error error;
    const ArrayFormat *format;
    if (format_find(file.path, &format, &error) == STATUS_OK && format &&
        strstr(format->name, "NumPy"))
        try_numpy(file.path, format, data);
    else
        try_mat_frame(file.descriptor, data[1]);
    close(file.descriptor);
    return 0;
}
