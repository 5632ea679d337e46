/* The sum of two breakdowns. */
#include "base/bits.h"
#include "perf/result/member.h"
#include "perf/result/merge.h"

#include <stdlib.h>
#include <string.h>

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

static const struct list {
    const char *name;
    const char *key; /* the member that tells entries apart; with none, the first RESULT_SLOWEST are kept */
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
    if ((list->key && !fold(into, list->key, error)) || !merge_order(into, list->order, error))
        return false;
    while (!list->key && json_array_size(into) > RESULT_SLOWEST)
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
