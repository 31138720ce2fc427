/* The state to restart from. Commits take turns at two slots, so one is whole at every moment. */
#include <stdio.h>
#include <string.h>

#include "io/archive/checksum.h"
#include "io/archive/commit.h"

#define VALUES_PATH "restart/values"
#define MARKS_PATH "restart/marks"

enum { PIECE_VALUES = 1 << 16 };

/* A row of MARKS_PATH. */
typedef struct {
    Mark mark;
    uint64_t sums[]; /* of each array, then of this row */
} SlotHead;

static Span head_words(size_t arrays) {
    return (Span){0, sizeof(SlotHead) / sizeof(uint64_t) + arrays + 1};
}

static uint64_t head_sum(const SlotHead *head, size_t arrays) {
    return checksum_of(head, (head_words(arrays).count - 1) * sizeof(uint64_t));
}

static size_t total_values(const StateArray *state, size_t count) {
    size_t total = 0;
    for (size_t k = 0; k < count; k++)
        total += state[k].count;
    return total;
}

size_t restart_bytes(const StateArray *state, size_t count) {
    return SLOTS * (total_values(state, count) * sizeof(double) + count * sizeof *state);
}

bool restart_create(hid_t file, const StateArray *state, size_t count) {
    if (count == 0)
        return true;
    SCOPED_POOL(scratch);
    const char **names = POOL_NEW(&scratch, const char *, count);
    uint64_t *sizes = POOL_NEW(&scratch, uint64_t, count);
    if (!names || !sizes)
        return false;
    for (size_t k = 0; k < count; k++) {
        names[k] = state[k].name;
        sizes[k] = state[k].count;
    }
    const HdfShape all = {2, {SLOTS, total_values(state, count)}};
    const HdfShape heads = {2, {SLOTS, head_words(count).count}};
    SCOPED_HDF(values) = hdf_create_dataset(file, VALUES_PATH, H5T_NATIVE_DOUBLE, &all, NULL);
    SCOPED_HDF(marks) = hdf_create_dataset(file, MARKS_PATH, H5T_NATIVE_UINT64, &heads, NULL);
    return marks >= 0 && hdf_put_texts(values, ".", "names", names, count) &&
           hdf_put_values(values, ".", "sizes", H5T_NATIVE_UINT64, count, sizes);
}

/* Moves one array, which starts at `first` in its slot, to or from the file, and sums it. */
static bool move_array(hid_t values, Span slot, size_t first, const StateArray *array, bool restore,
                       uint64_t *sum) {
    SCOPED_POOL(scratch);
    double *buffer = array->move ? POOL_NEW(&scratch, double, PIECE_VALUES) : array->values;
    const size_t most = array->move ? PIECE_VALUES : array->count;
    Checksum checksum = {0};
    for (size_t done = 0; buffer && done < array->count; done += most) {
        const Span piece = {done, size_min(most, array->count - done)};
        const Span place = {first + done, piece.count};
        if (array->move && !restore)
            array->move(array, piece, buffer, false);
        if (restore ? !hdf_read_block(values, H5T_NATIVE_DOUBLE, place, slot, buffer, 0)
                    : !hdf_write_block(values, H5T_NATIVE_DOUBLE, place, slot, buffer, 0))
            return false;
        if (array->move && restore)
            array->move(array, piece, buffer, true);
        checksum_add(&checksum, buffer, piece.count * sizeof *buffer);
    }
    *sum = checksum_value(checksum);
    return buffer != NULL;
}

bool restart_write(hid_t file, size_t slot, const StateArray *state, size_t count, Mark mark) {
    SCOPED_POOL(scratch);
    SCOPED_HDF(values) = H5Dopen2(file, VALUES_PATH, H5P_DEFAULT);
    SCOPED_HDF(marks) = H5Dopen2(file, MARKS_PATH, H5P_DEFAULT);
    SlotHead *head = pool_allocate(&scratch, head_words(count).count, sizeof(uint64_t));
    if (!head)
        return false;
    head->mark = mark;
    const Span row = {slot, 1};
    for (size_t k = 0, first = 0; k < count; first += state[k++].count)
        if (!move_array(values, row, first, &state[k], false, &head->sums[k]))
            return false;
    head->sums[count] = head_sum(head, count);
    return hdf_write_block(marks, H5T_NATIVE_UINT64, head_words(count), row, head, 0);
}

Status restart_list(hid_t file, const char *path, Pool *pool, StateArray **state, size_t *count,
                    Error *error) {
    *count = 0;
    if (!hdf_exists(file, VALUES_PATH))
        return STATUS_OK;
    HdfTexts names;
    if (!hdf_get_texts(file, VALUES_PATH, "names", pool, &names))
        return DAMAGED(error, path, VALUES_PATH);
    uint64_t *sizes = POOL_NEW(pool, uint64_t, names.count);
    *state = POOL_NEW(pool, StateArray, names.count);
    TRY(pool_check(pool, error));
    if (!hdf_get_values(file, VALUES_PATH, "sizes", H5T_NATIVE_UINT64, names.count, sizes))
        return DAMAGED(error, path, VALUES_PATH);
    for (size_t k = 0; k < names.count; k++) {
        snprintf((*state)[k].name, sizeof(*state)[k].name, "%s", names.text[k]);
        (*state)[k].count = sizes[k];
    }
    *count = names.count;
    return STATUS_OK;
}

Status restart_read(hid_t file, const char *path, size_t slot, const StateArray *state,
                    size_t count, Mark *mark, Error *error) {
    SCOPED_POOL(scratch);
    StateArray *stored = NULL;
    size_t arrays;
    TRY(restart_list(file, path, &scratch, &stored, &arrays, error));
    SlotHead *head = pool_allocate(&scratch, head_words(arrays).count, sizeof(uint64_t));
    TRY(pool_check(&scratch, error));
    SCOPED_HDF(values) = H5Dopen2(file, VALUES_PATH, H5P_DEFAULT);
    SCOPED_HDF(marks) = H5Dopen2(file, MARKS_PATH, H5P_DEFAULT);
    const Span row = {slot, 1};
    if (!hdf_read_block(marks, H5T_NATIVE_UINT64, head_words(arrays), row, head, 0) ||
        head->sums[arrays] != head_sum(head, arrays))
        return DAMAGED(error, path, "the restart state");
    for (const StateArray *array = state; array < state + count; array++) {
        size_t k = 0, first = 0;
        while (k < arrays && strcmp(stored[k].name, array->name) != 0)
            first += stored[k++].count;
        if (k == arrays || stored[k].count != array->count)
            return BAD_INPUT(error,
                             "the restart state of %s has no '%s' of %zu values: it is of another "
                             "case or another release. Start a new run",
                             path, array->name, array->count);
        uint64_t sum;
        if (!move_array(values, row, first, array, true, &sum) || head->sums[k] != sum)
            return DAMAGED(error, path, "the restart state");
    }
    *mark = head->mark;
    return STATUS_OK;
}
