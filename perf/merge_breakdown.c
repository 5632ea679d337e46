/* The sums of two breakdowns, and of two interrupt maps. */
#include "base/bits.h"
#include "perf/merge.h"
#include "perf/report_text.h"

#include <stdlib.h>
#include <string.h>

enum { SLOWEST = 10 };

typedef int order_fn(const json_t *one, const json_t *other);

static int ascending(const json_t *one, const json_t *other, const char *name)
{
    return (member_count(one, name) > member_count(other, name)) -
           (member_count(one, name) < member_count(other, name));
}

static int costliest_first(const json_t *one, const json_t *other)
{
    const int order = -ascending(one, other, "sum");
    return order ? order : strcmp(member_string(one, "name"), member_string(other, "name"));
}

static int by_guest(const json_t *one, const json_t *other)
{
    return ascending(one, other, "guest");
}

static int by_vpe(const json_t *one, const json_t *other)
{
    return ascending(one, other, "vpe");
}

static int slowest_first(const json_t *one, const json_t *other)
{
    int order = -ascending(one, other, "cycles");
    order = order ? order : ascending(one, other, "cycle");
    return order ? order : by_vpe(one, other);
}

/* "root", then the GuestIDs. */
static int by_column(const json_t *one, const json_t *other)
{
    const long first = strtol(json_string_value(one), NULL, 10);
    const long second = strtol(json_string_value(other), NULL, 10);
    const int root = (strcmp(json_string_value(other), "root") == 0) - (strcmp(json_string_value(one), "root") == 0);
    return root ? root : (first > second) - (first < second);
}

struct sortable {
    json_t *value;
    order_fn *order;
};

static int compare_sortables(const void *one, const void *other)
{
    const struct sortable *first = one;
    const struct sortable *second = other;
    return first->order(first->value, second->value);
}

static bool sort(json_t *array, order_fn *order, struct vzsim_error *error)
{
    const size_t size = json_array_size(array);
    struct sortable *items = calloc(size + 1, sizeof *items);
    if (!items)
        return OUT_OF_MEMORY(error);
    for (size_t i = 0; i < size; i++)
        items[i] = (struct sortable){json_incref(json_array_get(array, i)), order};
    qsort(items, size, sizeof *items, compare_sortables);
    for (size_t i = 0; i < size; i++)
        json_array_set_new(array, i, items[i].value);
    free(items);
    return true;
}

static const struct list {
    const char *name;
    const char *key; /* the member that tells entries apart; with none, the first SLOWEST are kept */
    order_fn *order;
} lists[] = {
    {"functions", "name", costliest_first}, {"causes", "name", costliest_first},
    {"guests", "guest", by_guest},          {"vpes", "vpe", by_vpe},
    {"slowest", NULL, slowest_first},
};

static bool add_entry(json_t *into, json_t *from, const char *key, struct vzsim_error *error)
{
    const char *name = NULL;
    json_t *value = NULL;
    json_object_foreach (from, name, value)
        if (strcmp(name, key) != 0 && !merge_count(into, name, from, error))
            return false;
    return true;
}

/* Moves each entry into the first that has the same key. */
static bool fold(json_t *entries, const char *key, struct vzsim_error *error)
{
    json_t *seen = json_object();
    bool folded = seen || OUT_OF_MEMORY(error);
    for (size_t i = 0; folded && i < json_array_size(entries); i++) {
        json_t *entry = json_array_get(entries, i);
        char *name = json_dumps(json_object_get(entry, key), JSON_ENCODE_ANY);
        if (!name)
            folded = FAIL(error, "an entry has no \"%s\"", key);
        else if (json_object_get(seen, name))
            folded = add_entry(json_object_get(seen, name), entry, key, error);
        else
            folded = merge_put(seen, name, json_incref(entry), error);
        free(name);
    }
    json_array_clear(entries);
    for (void *each = json_object_iter(seen); folded && each; each = json_object_iter_next(seen, each))
        folded = json_array_append(entries, json_object_iter_value(each)) == 0 || OUT_OF_MEMORY(error);
    json_decref(seen);
    return folded;
}

static bool merge_list(const struct list *list, json_t *into, json_t *from, struct vzsim_error *error)
{
    if (json_array_extend(into, from) != 0)
        return FAIL(error, "is not an array in both");
    if ((list->key && !fold(into, list->key, error)) || !sort(into, list->order, error))
        return false;
    while (!list->key && json_array_size(into) > SLOWEST)
        json_array_remove(into, json_array_size(into) - 1);
    return true;
}

bool merge_breakdown(json_t *into, json_t *from, struct vzsim_error *error)
{
    const char *name = NULL;
    json_t *theirs = NULL;
    json_object_foreach (from, name, theirs) {
        json_t *ours = json_object_get(into, name);
        if (!ours && !merge_put(into, name, json_incref(theirs), error))
            return false;
        for (const struct list *list = lists; ours && list < lists + COUNT_OF(lists); list++)
            if (!merge_list(list, json_object_get(ours, list->name), json_object_get(theirs, list->name), error))
                return FAIL_IN(error, "%s: %s", name, list->name);
    }
    return true;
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
            return FAIL(error, "adds up to more than a result can hold; merge fewer");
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
    merged = merged && sort(columns, by_column, error);
    for (size_t vpe = 0; merged && vpe < vpes; vpe++)
        merged = append_map_row(sum, into, from, error);
    merged = merged && (json_object_update(into, sum) == 0 || OUT_OF_MEMORY(error));
    json_decref(sum);
    return merged;
}
