/* vzsim.h: the sum of two results. Means and percentiles are worked out afresh from whole numbers, so it is exact. */
#include "perf/result/merge.h"

#include "base/bits.h"
#include "perf/probes/histogram.h"
#include "perf/result/member.h"

#include <stdlib.h>
#include <string.h>

typedef bool merge_fn(json_t *into, json_t *from, struct vzsim_error *error);

bool merge_put(json_t *object, const char *name, json_t *value, struct vzsim_error *error)
{
    return json_object_set_new(object, name, value) == 0 || OUT_OF_MEMORY(error);
}

bool merge_count(json_t *into, const char *name, const json_t *from, struct vzsim_error *error)
{
    const uint64_t ours = member_count(into, name);
    const uint64_t theirs = member_count(from, name);
    uint64_t merged = ours + theirs;
    if (!member_is_count(into, name) || !member_is_count(from, name))
        return FAIL(error, "\"%s\" is not a count in both", name);
    if (strcmp(name, "min") == 0)
        merged = min_u64(ours, theirs);
    else if (strcmp(name, "max") == 0 || strcmp(name, "max_late_cycles") == 0)
        merged = max_u64(ours, theirs);
    if (merged > INT64_MAX)
        return FAIL(error, "\"%s\" " TOO_LARGE, name);
    return merge_put(into, name, json_integer((json_int_t)merged), error);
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

bool merge_order(json_t *array, order_fn *order, struct vzsim_error *error)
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

bool merge_row(json_t *into, const json_t *from, struct vzsim_error *error)
{
    struct histogram all = {0};
    const bool read = histogram_merge_json(&all, into) && histogram_merge_json(&all, from);
    const bool fits = all.count <= INT64_MAX && all.sum <= INT64_MAX;
    const double count = (double)max_u64(all.count, 1);
    const bool merged = read && fits && json_object_update_new(into, histogram_json(&all)) == 0;
    histogram_finish(&all);
    if (!merged)
        return FAIL(error, "%s", read ? TOO_LARGE : "is not a whole histogram in both");
    return merge_count(into, "instructions_sum", from, error) && merge_count(into, "asleep", from, error) &&
           merge_put(into, "instructions", json_real((double)member_count(into, "instructions_sum") / count), error);
}

static bool merge_latency(json_t *into, json_t *from, struct vzsim_error *error)
{
    const char *name = NULL;
    json_t *theirs = NULL;
    json_object_foreach (from, name, theirs) {
        json_t *ours = json_object_get(into, name);
        if (!(ours ? merge_row(ours, theirs, error) : merge_put(into, name, json_incref(theirs), error)))
            return FAIL_IN(error, "%s", name);
    }
    return true;
}

static bool merge_counts(json_t *into, json_t *from, struct vzsim_error *error)
{
    const char *name = NULL;
    json_t *theirs = NULL;
    json_object_foreach (from, name, theirs)
        if (!(json_object_get(into, name) ? merge_count(into, name, from, error)
                                          : merge_put(into, name, json_incref(theirs), error)))
            return false;
    return true;
}

/* Each run lists only its own worst lines, and such lists have no exact sum. */
static bool merge_caches(json_t *into, json_t *from, struct vzsim_error *error)
{
    json_object_del(from, "contended");
    return merge_put(into, "contended", json_array(), error) && merge_counts(into, from, error);
}

static bool merge_vpe(json_t *into, json_t *from, struct vzsim_error *error)
{
    static const char *const counts[] = {"cycles", "asleep_cycles", "exits", "switches", "interrupts"};
    json_t *instructions = json_object_get(into, "instructions");
    const json_t *theirs = json_object_get(from, "instructions");
    for (size_t i = 0; i < COUNT_OF(counts); i++)
        if (!merge_count(into, counts[i], from, error))
            return false;
    return merge_count(instructions, "root", theirs, error) && merge_count(instructions, "guest", theirs, error);
}

static bool merge_vpes(json_t *into, json_t *from, struct vzsim_error *error)
{
    for (size_t id = 0; id < json_array_size(from); id++) {
        json_t *ours = json_array_get(into, id);
        json_t *theirs = json_array_get(from, id);
        if (ours && !merge_vpe(ours, theirs, error))
            return FAIL_IN(error, "%zu", id);
        if (!ours && json_array_append(into, theirs) != 0)
            return OUT_OF_MEMORY(error);
    }
    return true;
}

static bool merge_findings(json_t *into, json_t *from, struct vzsim_error *error)
{
    return json_array_extend(into, from) == 0 || OUT_OF_MEMORY(error);
}

/* A member of `simulated` that is not here, such as the timeline, belongs to one run and is left out of a sum. */
static const struct part {
    const char *name;
    merge_fn *merge;
    json_type type;
    bool optional; /* then it is kept only if both have it, or it would not add up */
} parts[] = {
    {"instructions", merge_counts, JSON_OBJECT, false},
    {"latency", merge_latency, JSON_OBJECT, false},
    {"exits", merge_counts, JSON_OBJECT, false},
    {"interrupts", merge_counts, JSON_OBJECT, false},
    {"caches", merge_caches, JSON_OBJECT, true},
    {"breakdown", merge_breakdown, JSON_OBJECT, true},
    {"interrupt_map", merge_interrupt_map, JSON_OBJECT, true},
    {"findings", merge_findings, JSON_ARRAY, false},
    {"vpes", merge_vpes, JSON_ARRAY, false},
};

static bool merge_part(json_t *sum, const struct part *part, json_t *ours, json_t *theirs, struct vzsim_error *error)
{
    if (part->optional && (!ours || !theirs))
        return true;
    if (!ours || !theirs || json_typeof(ours) != part->type || json_typeof(theirs) != part->type)
        return FAIL(error, "is not %s in both", part->type == JSON_ARRAY ? "an array" : "an object");
    return part->merge(ours, theirs, error) && merge_put(sum, part->name, json_incref(ours), error);
}

static bool merge_simulated(json_t *sum, const json_t *first, const json_t *second, struct vzsim_error *error)
{
    if (!member_is_count(first, "status") || !member_is_count(second, "status"))
        return FAIL(error, "\"status\" is not a count in both");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const char *name = parts[i].name;
        if (!merge_part(sum, &parts[i], json_object_get(first, name), json_object_get(second, name), error))
            return FAIL_IN(error, "%s", name);
    }
    return merge_count(sum, "cycles", second, error);
}

static bool merge_host(json_t *into, const json_t *from, const json_t *instructions, struct vzsim_error *error)
{
    const double seconds = member_number(into, "seconds") + member_number(from, "seconds");
    const double millions = (member_number(instructions, "root") + member_number(instructions, "guest")) / 1e6;
    const uint64_t peak = max_u64(member_count(into, "peak_rss_bytes"), member_count(from, "peak_rss_bytes"));
    return merge_put(into, "seconds", json_real(seconds), error) &&
           merge_put(into, "mips", json_real(seconds > 1e-9 ? millions / seconds : 0), error) &&
           merge_put(into, "peak_rss_bytes", json_integer((json_int_t)peak), error);
}

static void forget_differences(json_t *config, const json_t *other)
{
    const char *key = NULL;
    json_t *value = NULL;
    json_object_foreach (config, key, value)
        if (!json_equal(value, json_object_get(other, key)))
            json_object_set_new(config, key, json_null());
}

static bool merge_results(json_t *into, const json_t *from, struct vzsim_error *error)
{
    const json_t *first = json_object_get(into, "simulated");
    const json_t *second = json_object_get(from, "simulated");
    const uint64_t runs = max_u64(member_count(into, "runs"), 1) + max_u64(member_count(from, "runs"), 1);
    json_t *sum =
        json_pack("{sO? sO? sO? sn}", "status", json_object_get(first, "status"), "outcome",
                  json_object_get(first, "outcome"), "cycles", json_object_get(first, "cycles"), "state_hash");

    forget_differences(json_object_get(into, "config"), json_object_get(from, "config"));
    const bool merged = (sum || OUT_OF_MEMORY(error)) && merge_simulated(sum, first, second, error) &&
                        merge_put(into, "simulated", json_incref(sum), error) &&
                        merge_put(into, "runs", json_integer((json_int_t)min_u64(runs, INT64_MAX)), error) &&
                        merge_host(json_object_get(into, "host"), json_object_get(from, "host"),
                                   json_object_get(sum, "instructions"), error);
    json_decref(sum);
    return merged;
}

static bool failed(const json_t *result)
{
    return member_count(json_object_get(result, "simulated"), "status") != 0;
}

char *vzsim_merge(const char *first, const char *second, struct vzsim_error *error)
{
    json_t *one = result_parse(first, error);
    json_t *other = one ? result_parse(second, error) : NULL;

    /* A sum ends as its first failed run did, with the VPEs where that left them. */
    json_t *into = failed(other) && !failed(one) ? other : one;
    char *text = other && merge_results(into, into == one ? other : one, error) ? result_dump(into, error) : NULL;
    json_decref(one);
    json_decref(other);
    return text;
}
