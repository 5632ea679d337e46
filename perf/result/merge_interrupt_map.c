/* The sum of two interrupt maps, whose columns may differ. */
#include "base/bits.h"
#include "perf/result/merge.h"

#include <stdlib.h>
#include <string.h>

/* "root", then the GuestIDs. */
static int by_column(const json_t *one, const json_t *other)
{
    const long first = strtol(json_string_value(one), NULL, 10);
    const long second = strtol(json_string_value(other), NULL, 10);
    const int root = (strcmp(json_string_value(other), "root") == 0) - (strcmp(json_string_value(one), "root") == 0);
    return root ? root : (first > second) - (first < second);
}

static bool has_element(const json_t *array, const json_t *value)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_equal(json_array_get(array, i), value))
            return true;
    return false;
}

/* Adds a map's row for a VPE to `sums`, which is { COLUMN: count }. */
static bool add_map_row(json_t *sums, const json_t *map, size_t vpe, struct vzsim_error *error)
{
    const json_t *row = json_array_get(json_object_get(map, "vpes"), vpe);
    for (size_t i = 0; i < json_array_size(row); i++) {
        const char *column = json_string_value(json_array_get(json_object_get(map, "columns"), i));
        json_int_t sum = json_integer_value(json_object_get(sums, column));
        if (__builtin_add_overflow(sum, json_integer_value(json_array_get(row, i)), &sum))
            return FAIL(error, TOO_LARGE);
        if (!merge_put(sums, column, json_integer(sum), error))
            return false;
    }
    return true;
}

static bool append_map_row(json_t *sum, const json_t *one, const json_t *other, struct vzsim_error *error)
{
    const json_t *columns = json_object_get(sum, "columns");
    json_t *vpes = json_object_get(sum, "vpes");
    const size_t vpe = json_array_size(vpes);
    json_t *sums = json_object();
    bool added = (json_array_append_new(vpes, json_array()) == 0 || OUT_OF_MEMORY(error)) &&
                 add_map_row(sums, one, vpe, error) && add_map_row(sums, other, vpe, error);
    for (size_t i = 0; added && i < json_array_size(columns); i++) {
        const json_t *count = json_object_get(sums, json_string_value(json_array_get(columns, i)));
        added = json_array_append_new(json_array_get(vpes, vpe), json_integer(json_integer_value(count))) == 0 ||
                OUT_OF_MEMORY(error);
    }
    json_decref(sums);
    return added;
}

bool merge_interrupt_map(json_t *into, json_t *from, struct vzsim_error *error)
{
    if (!result_map_is_whole(into) || !result_map_is_whole(from))
        return FAIL(error, "is not a whole table of counts in both");

    const json_t *theirs = json_object_get(from, "columns");
    const size_t vpes =
        max_u64(json_array_size(json_object_get(into, "vpes")), json_array_size(json_object_get(from, "vpes")));
    json_t *sum = json_pack("{so s[]}", "columns", json_copy(json_object_get(into, "columns")), "vpes");
    json_t *columns = json_object_get(sum, "columns");
    bool merged = sum || OUT_OF_MEMORY(error);
    for (size_t i = 0; merged && i < json_array_size(theirs); i++)
        merged = has_element(columns, json_array_get(theirs, i)) ||
                 json_array_append(columns, json_array_get(theirs, i)) == 0 || OUT_OF_MEMORY(error);
    merged = merged && merge_order(columns, by_column, error);
    for (size_t vpe = 0; merged && vpe < vpes; vpe++)
        merged = append_map_row(sum, into, from, error);
    merged = merged && (json_object_update(into, sum) == 0 || OUT_OF_MEMORY(error));
    json_decref(sum);
    return merged;
}
