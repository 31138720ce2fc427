#include "io/foreign/netcdf.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "io/foreign/names.h"

enum { PATH_SIZE = 256 };

bool netcdf_is_bare_dimension(hid_t dataset, Pool *pool) {
    const char *name = hdf_get_text(dataset, ".", "NAME", pool);
    return name && strstr(name, "dimension but not a netCDF variable");
}

/* DIMENSION_LIST has, for each axis, references to the datasets of its coordinates. */
static void name_axes(hid_t dataset, Pool *pool, Variable *variable) {
    hvl_t scales[PART_RANK_MAX] = {{0}};
    SCOPED_HDF(type) = H5Tvlen_create(H5T_STD_REF_OBJ);
    if (variable->rank > PART_RANK_MAX ||
        !hdf_get_values(dataset, ".", "DIMENSION_LIST", type, variable->rank, scales))
        return;
    for (size_t k = 0; k < variable->rank; k++) {
        char path[PATH_SIZE];
        if (scales[k].len > 0 && H5Rget_name(dataset, H5R_OBJECT, scales[k].p, path, PATH_SIZE) > 1)
            variable->axes[k] = name_copy(pool, path + 1, strlen(path + 1));
        H5free_memory(scales[k].p);
    }
}

/* An attribute's number as the data's own type holds it, so that the two can be equal. */
static double stored_number(hid_t dataset, const char *name, Encoding encoding, double otherwise) {
    double value;
    if (!hdf_get_values(dataset, ".", name, H5T_NATIVE_DOUBLE, 1, &value))
        return otherwise;
    const bool is_single = encoding.kind == 'f' && encoding.size == sizeof(float);
    return is_single && fabs(value) <= FLT_MAX ? (float)value : value;
}

/* What the NetCDF library puts where nothing was written. */
static double default_fill(Encoding encoding) {
    if (encoding.kind == 'f')
        return 0x1.ep122;
    const double range = ldexp(1, 8 * (int)encoding.size);
    return encoding.size == 1 ? NAN : encoding.kind == 'u' ? range - 1 : 1 - range / 2;
}

static void read_packing(hid_t dataset, Pool *pool, Variable *variable) {
    const Encoding stored = variable->raw.encoding, wide = {'f', sizeof(double), false};
    const bool is_netcdf = variable->axes[0] || H5Aexists(dataset, "_Netcdf4Dimid") > 0;
    const bool has_default = is_netcdf && H5Aexists(dataset, "_FillValue") <= 0;
    const char *is_unsigned = hdf_get_text(dataset, ".", "_Unsigned", pool);
    Packing packing = {.scale = stored_number(dataset, "scale_factor", wide, 1),
                       .shift = stored_number(dataset, "add_offset", wide, 0),
                       .fills = {stored_number(dataset, "_FillValue", stored, NAN),
                                 stored_number(dataset, "missing_value", stored, NAN),
                                 has_default ? default_fill(stored) : NAN},
                       .least = stored_number(dataset, "valid_min", stored, -INFINITY),
                       .most = stored_number(dataset, "valid_max", stored, INFINITY)};
    double pair[2];
    if (hdf_get_values(dataset, ".", "missing_value", H5T_NATIVE_DOUBLE, 2, pair))
        memcpy(packing.fills + 1, pair, sizeof pair);
    if (hdf_get_values(dataset, ".", "valid_range", H5T_NATIVE_DOUBLE, 2, pair)) {
        packing.least = pair[0];
        packing.most = pair[1];
    }
    if (stored.kind == 'i' && is_unsigned && strcasecmp(is_unsigned, "true") == 0) {
        packing.wrap = ldexp(1, 8 * (int)stored.size);
        packing.most += packing.most < 0 ? packing.wrap : 0;
    }
    const bool is_scaled = packing.scale != 1 || packing.shift != 0;
    if (is_scaled && stored.kind != 'f' && stored.size <= 2)
        variable->rounding = ldexp(1, -8 * (int)stored.size);
    if (is_scaled || packing.wrap > 0 || isfinite(packing.least) || isfinite(packing.most) ||
        !isnan(packing.fills[0]) || !isnan(packing.fills[1]) || !isnan(packing.fills[2]))
        variable->packing = pool_copy(pool, &packing, 1, sizeof packing);
}

void netcdf_describe(hid_t dataset, Pool *pool, Variable *variable) {
    name_axes(dataset, pool, variable);
    read_packing(dataset, pool, variable);
    const char *units = hdf_get_text(dataset, ".", "units", pool);
    const char *axis = hdf_get_text(dataset, ".", "axis", pool);
    variable->units = units ? name_copy(pool, units, strlen(units)) : NULL;
    variable->is_time = (units && strstr(units, " since ")) || (axis && strcmp(axis, "T") == 0);
}
