/* What archives and results share on disk: the root attributes, and where a layout's grids, bodies
 * and parts lie. */
#ifndef IBFSI_IO_ARCHIVE_FORMAT_H
#define IBFSI_IO_ARCHIVE_FORMAT_H

#include "io/archive/claim.h"
#include "io/hdf.h"

enum { FORMAT_VERSION = 1, FORMAT_PAGE = 4096 };

#define ARCHIVE_FORMAT "ibfsi-archive"
#define RESULT_FORMAT "ibfsi-result"
#define EXPORT_FORMAT "ibfsi-export"

/* A stack of snapshots in a file. */
typedef struct {
    const char *fields; /* the group of grids and plain parts */
    const char *bodies; /* the group of bodies */
    const char *axis;   /* the dataset in `fields` that labels the first axis */
    const char *sums;   /* the dataset of checksums */
} Place;

extern const Place SNAPSHOT_PLACE, MODE_PLACE, BASE_PLACE;

typedef struct {
    int version;
    const char *command, *program_version; /* "" if not recorded */
} Origin;

bool format_is(const char *path, const char *format);
/* Opens for reading, and refuses any other kind of file and any later version. */
Status format_open(const char *path, const char *format, Pool *pool, hid_t *file, Origin *origin,
                   Error *error);
/* Starts the claimed draft, with room for `bytes`. */
Status format_create(Claim *claim, const char *format, const char *command, size_t bytes,
                     hid_t *file, Error *error);
/* Makes sure that the file can grow by `bytes`. */
Status format_reserve(Claim *claim, hid_t file, size_t bytes, Error *error);
/* Closes the file, which writes what HDF5 still holds. Accepts a file that is not open. */
Status format_close(hid_t *file, const char *path, Error *error);

/* The two usual messages. `what` is an object of the file. */
#define DAMAGED(error, path, what)                                                                 \
    BAD_INPUT(error,                                                                               \
              "%s is damaged: %s is missing or unsound. Use another copy, or make it again", path, \
              what)
#define UNWRITTEN(error, path, what)                                                               \
    FAILURE(error, "cannot write %s in %s. Check the disk and its free space", what, path)

/* Paths, with users' names escaped. They live in `pool`, and are "" if it has no memory. */
const char *place_axis(const Place *place, Pool *pool);
const char *place_grid(const Place *place, const char *name, Pool *pool);
const char *place_body(const Place *place, const char *name, Pool *pool);
const char *place_part(const Place *place, const Layout *layout, const Part *part, Pool *pool);
const char *place_member(const char *group, const char *name, Pool *pool);
/* Undoes the escapes of one name. False if it is too long. */
bool place_name(const char *escaped, char name[NAME_SIZE]);
/* True for the names that the format itself uses among the parts of this kind. */
bool place_is_reserved(PartKind kind, const char *name);
/* A part's dataset with `count` snapshots. */
HdfShape place_shape(const Part *part, size_t count);

/* At least the room that format_write_layout takes, with the headers of the parts. */
size_t format_layout_bytes(const Layout *layout);
/* Writes grids, bodies and the order of the parts, and names the axes. The first axis and the
 * parts' datasets must exist. */
bool format_write_layout(hid_t file, const Place *place, const Layout *layout);
/* Makes the dataset `scale` the first axis of the one-dimensional dataset at `path`. */
bool format_name_axis(hid_t file, const char *path, const char *scale);
Status format_read_layout(hid_t file, const char *path, const Place *place, Pool *pool,
                          Layout *layout, Error *error);

#endif
