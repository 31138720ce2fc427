/* Root attributes, and the opening and closing of files. */
#include "io/archive/format.h"

#include <string.h>

#include "core/version.h"

enum { SLACK_BYTES = 4 * FORMAT_PAGE };

/* "" for a file of another program, and null if the attribute is damaged. It lies outside HDF5's
 * checksums, so the attributes beside it must tell those two apart. */
static const char *read_format(hid_t file, Pool *pool) {
    const char *found = hdf_get_text(file, ".", "format", pool);
    if (found && (strcmp(found, ARCHIVE_FORMAT) == 0 || strcmp(found, RESULT_FORMAT) == 0 ||
                  strcmp(found, EXPORT_FORMAT) == 0))
        return found;
    const bool is_ours = H5Aexists(file, "format_version") && H5Aexists(file, "program_version") &&
                         H5Aexists(file, "command");
    return is_ours ? NULL : "";
}

bool format_is(const char *path, const char *format) {
    SCOPED_POOL(scratch);
    SCOPED_HDF(file) = H5I_INVALID_HID;
    Error ignored;
    if (hdf_open(path, &file, &ignored) != STATUS_OK)
        return false;
    const char *found = read_format(file, &scratch);
    if (!found)
        found = H5Aexists(file, "kind") > 0 ? RESULT_FORMAT : ARCHIVE_FORMAT;
    return strcmp(found, format) == 0;
}

static const char *noun(const char *format) {
    return strcmp(format, ARCHIVE_FORMAT) == 0  ? "an archive"
           : strcmp(format, RESULT_FORMAT) == 0 ? "the result of an analysis"
                                                : "another kind of HDF5 file";
}

static const char *text_or_empty(hid_t file, const char *name, Pool *pool) {
    const char *text = hdf_get_text(file, ".", name, pool);
    return text ? text : "";
}

Status format_open(const char *path, const char *format, Pool *pool, hid_t *file, Origin *origin,
                   Error *error) {
    TRY(hdf_open(path, file, error));
    const char *found = read_format(*file, pool);
    if (!found)
        return DAMAGED(error, path, "the attribute 'format'");
    if (strcmp(found, format) != 0)
        return BAD_INPUT(error, "%s is %s, and %s from ibfsi is needed here", path, noun(found),
                         noun(format));
    if (!hdf_get_values(*file, ".", "format_version", H5T_NATIVE_INT, 1, &origin->version) ||
        origin->version < 1)
        return DAMAGED(error, path, "the attribute 'format_version'");
    if (origin->version > FORMAT_VERSION)
        return BAD_INPUT(error,
                         "%s has format version %d, and this ibfsi (%s) reads up to version %d. "
                         "Use a newer release",
                         path, origin->version, IBFSI_VERSION, FORMAT_VERSION);
    origin->command = text_or_empty(*file, "command", pool);
    origin->program_version = text_or_empty(*file, "program_version", pool);
    return pool_check(pool, error);
}

Status format_create(Claim *claim, const char *format, const char *command, size_t bytes,
                     hid_t *file, Error *error) {
    command = command ? command : "";
    bytes += strlen(command);
    TRY(claim_reserve(claim, bytes + SLACK_BYTES, error));
    SCOPED_HDF(access) = hdf_plain_access();
    SCOPED_HDF(creation) = H5Pcreate(H5P_FILE_CREATE);
    H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110);
    H5Pset_obj_track_times(creation, false);
    /* A kill can tear a write only where a page ends; this keeps small blocks within pages. */
    H5Pset_file_space_strategy(creation, H5F_FSPACE_STRATEGY_PAGE, false, 1);
    H5Pset_file_space_page_size(creation, FORMAT_PAGE);
    *file = H5Fcreate(claim->path, H5F_ACC_TRUNC, creation, access);
    if (*file < 0)
        return UNWRITTEN(error, claim->name, "the header");
    claim->reserved = 0; /* the truncation gave the room back */
    TRY(format_reserve(claim, *file, bytes, error));
    const int version = FORMAT_VERSION;
    const bool written =
        hdf_put_variable_text(*file, ".", "format", format) &&
        hdf_put_values(*file, ".", "format_version", H5T_NATIVE_INT, 1, &version) &&
        hdf_put_text(*file, ".", "program_version", IBFSI_VERSION) &&
        hdf_put_text(*file, ".", "command", command);
    return written ? STATUS_OK : UNWRITTEN(error, claim->name, "the root attributes");
}

Status format_reserve(Claim *claim, hid_t file, size_t bytes, Error *error) {
    hsize_t size = 0;
    if (H5Fget_filesize(file, &size) < 0)
        return UNWRITTEN(error, claim->name, "more data");
    return claim_reserve(claim, size + bytes + SLACK_BYTES, error);
}

Status format_close(hid_t *file, const char *path, Error *error) {
    const bool closed = *file <= 0 || H5Fclose(*file) >= 0;
    *file = H5I_INVALID_HID;
    return closed ? STATUS_OK : UNWRITTEN(error, path, "the last data");
}
