/* The record and the case. */
#include "io/archive/commit.h"

#include <string.h>

#include "io/archive/archive.h"
#include "io/archive/checksum.h"

enum { COPIES = 2, CASE_ROOM = 1024, WORD = sizeof(uint64_t) };

static size_t record_words(size_t signals) {
    return sizeof(Commit) / WORD + FIRST_SIGNAL_SUM + signals + 1;
}

static uint64_t record_sum(const Commit *commit, size_t signals) {
    return checksum_of(commit, (record_words(signals) - 1) * WORD);
}

Commit *commit_new(Pool *pool, size_t signals) {
    return pool_allocate(pool, record_words(signals), WORD);
}

bool commit_create(hid_t file, size_t signals) {
    const HdfShape shape = {2, {COPIES, record_words(signals)}};
    SCOPED_HDF(dataset) = hdf_create_dataset(file, COMMIT_PATH, H5T_NATIVE_UINT64, &shape, NULL);
    return dataset >= 0;
}

bool commit_write(hid_t file, Commit *commit, size_t signals) {
    const Span words = {0, record_words(signals)};
    commit->sums[FIRST_SIGNAL_SUM + signals] = record_sum(commit, signals);
    SCOPED_HDF(dataset) = H5Dopen2(file, COMMIT_PATH, H5P_DEFAULT);
    for (size_t copy = 0; copy < COPIES; copy++)
        if (!hdf_write_block(dataset, H5T_NATIVE_UINT64, words, (Span){copy, 1}, commit, 0) ||
            H5Fflush(file, H5F_SCOPE_LOCAL) < 0)
            return false;
    return true;
}

static bool read_copy(hid_t dataset, size_t copy, Commit *commit, size_t signals) {
    const Span words = {0, record_words(signals)};
    return hdf_read_block(dataset, H5T_NATIVE_UINT64, words, (Span){copy, 1}, commit, 0) &&
           commit->sums[FIRST_SIGNAL_SUM + signals] == record_sum(commit, signals) &&
           commit->state <= RUN_FAILED && commit->slot <= NO_SLOT;
}

bool commit_read(hid_t file, Commit *commit, size_t signals) {
    SCOPED_HDF(dataset) = H5Dopen2(file, COMMIT_PATH, H5P_DEFAULT);
    /* A live writer may be at one copy and then at the other, so each gets a second look. */
    for (size_t look = 0; look < 2 * COPIES; look++)
        if (read_copy(dataset, look % COPIES, commit, signals))
            return true;
    return false;
}

uint64_t case_text_sum(const char *text) {
    return checksum_of(text, strlen(text));
}

static bool create_case_copy(hid_t file, const char *path, const char *text) {
    SCOPED_HDF(type) = hdf_text_type(strlen(text) + CASE_ROOM);
    SCOPED_HDF(dataset) = hdf_create_dataset(file, path, type, &(HdfShape){0}, NULL);
    return dataset >= 0 && case_text_write(file, path, text);
}

bool case_text_create(hid_t file, const char *text) {
    return create_case_copy(file, CASE_PATH, text) && create_case_copy(file, SPARE_CASE_PATH, text);
}

size_t case_text_room(hid_t file) {
    SCOPED_HDF(dataset) = H5Dopen2(file, SPARE_CASE_PATH, H5P_DEFAULT);
    SCOPED_HDF(type) = H5Dget_type(dataset);
    return H5Tget_size(type);
}

bool case_text_write(hid_t file, const char *path, const char *text) {
    SCOPED_POOL(scratch);
    SCOPED_HDF(dataset) = H5Dopen2(file, path, H5P_DEFAULT);
    SCOPED_HDF(type) = H5Dget_type(dataset);
    const size_t room = H5Tget_size(type);
    char *padded = POOL_NEW(&scratch, char, room + 1);
    if (!padded || strlen(text) > room || H5Tis_variable_str(type) != 0)
        return false;
    stpcpy(padded, text);
    return H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, padded) >= 0;
}
