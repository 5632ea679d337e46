/* Adds up the VPEs' figures for the result. */
#include "perf/breakdown/state.h"
#include "perf/result/pieces.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NAMES = 256 };

struct named {
    json_t *name;
    struct tally tally;
};

static json_t *figures_json(const char *key, json_t *label, const struct tally *tally)
{
    return json_pack("{s:o, s:I, s:I, s:I, s:I, s:I}", key, label, "count", (json_int_t)tally->count, "sum",
                     (json_int_t)tally->sum, "min", (json_int_t)tally->min, "max", (json_int_t)tally->max,
                     "instructions_sum", (json_int_t)tally->instructions);
}

static json_t *named_json(enum facet facet, const struct named *named)
{
    if (facet == BY_CAUSE)
        return figures_json("name", json_incref(named->name), &named->tally);
    return json_pack("{s:O, s:I, s:I}", "name", named->name, "sum", (json_int_t)named->tally.sum, "instructions_sum",
                     (json_int_t)named->tally.instructions);
}

static int by_name(const void *left, const void *right)
{
    return strcmp(json_string_value(((const struct named *)left)->name),
                  json_string_value(((const struct named *)right)->name));
}

static int by_sum(const void *left, const void *right)
{
    const uint64_t a = ((const struct named *)left)->tally.sum;
    const uint64_t b = ((const struct named *)right)->tally.sum;
    return a != b ? (a < b) - (a > b) : by_name(left, right);
}

/* Static functions of different files may share a name. Those merged into another are left with no samples. */
static void merge_namesakes(struct named *list, size_t count)
{
    qsort(list, count, sizeof *list, by_name);
    for (size_t i = 1; i < count; i++) {
        if (by_name(&list[i - 1], &list[i]) == 0) {
            tally_merge(&list[i].tally, &list[i - 1].tally);
            list[i - 1].tally = (struct tally){0};
        }
    }
}

/* The largest first, and then one for all the rest. */
static json_t *ranking_json(enum facet facet, struct named *list, size_t count)
{
    struct named other = {.name = part_name(NULL, facet, PART_OTHER)};
    json_t *array = other.name ? json_array() : NULL;
    merge_namesakes(list, count);
    qsort(list, count, sizeof *list, by_sum);
    for (size_t i = 0; array && i < count; i++) {
        if (!list[i].tally.count)
            continue;
        if (json_array_size(array) == MOST_NAMES - 1 || by_name(&list[i], &other) == 0)
            tally_merge(&other.tally, &list[i].tally);
        else
            array = with_element(array, named_json(facet, &list[i]));
    }
    if (other.tally.count)
        array = with_element(array, named_json(facet, &other));
    json_decref(other.name);
    return array;
}

static json_t *names_json(const struct breakdown *breakdown, const struct tallies *all, enum latency_row row,
                          enum facet facet)
{
    struct named *list = calloc(all->used + 1, sizeof *list);
    size_t count = 0;
    bool whole = list != NULL;
    for (uint32_t i = 0; whole && i < all->used; i++) {
        const struct tally *tally = tallies_at(all, i);
        if (!part_is_of(tally, row, facet))
            continue;
        list[count] =
            (struct named){part_name(&breakdown->machine->image.symbols, facet, (uint32_t)tally->key), *tally};
        whole = list[count++].name != NULL;
    }
    json_t *array = whole ? ranking_json(facet, list, count) : NULL;
    while (count)
        json_decref(list[--count].name);
    free(list);
    return array;
}

static json_t *guests_json(const struct tallies *all, enum latency_row row)
{
    struct tally guests[UINT8_MAX + 1] = {{0}};
    for (uint32_t i = 0; i < all->used; i++)
        if (part_is_of(tallies_at(all, i), row, BY_GUEST))
            guests[(uint8_t)tallies_at(all, i)->key] = *tallies_at(all, i);

    json_t *array = json_array();
    for (uint32_t guest = 0; guest < COUNT_OF(guests); guest++)
        if (guests[guest].count)
            array = with_element(array, figures_json("guest", json_integer(guest), &guests[guest]));
    return array;
}

static json_t *vpes_json(const struct breakdown *breakdown, enum latency_row row)
{
    json_t *array = json_array();
    for (uint32_t id = 0; id < breakdown->vpe_count; id++) {
        const struct tallies *guests = &breakdown->vpes[id].guests;
        struct tally total = {0};
        for (uint32_t i = 0; i < guests->used; i++)
            if (part_is_of(tallies_at(guests, i), row, BY_GUEST))
                tally_merge(&total, tallies_at(guests, i));
        if (total.count)
            array = with_element(array, figures_json("vpe", json_integer(id), &total));
    }
    return array;
}

static json_t *slowest_json(const struct symbols *symbols, const struct slowest *slowest)
{
    json_t *array = json_array();
    for (const struct slow_case *each = slowest->cases; each < slowest->cases + slowest->count; each++)
        array = with_element(array, json_pack("{s:I, s:I, s:I, s:i, s:i, s:i, s:o, s:o, s:o}", "cycles",
                                              (json_int_t)each->cycles, "instructions", (json_int_t)each->instructions,
                                              "cycle", (json_int_t)each->cycle, "vpe", (int)each->vpe, "guest",
                                              each->guest, "next_guest", each->next_guest, "pc", address_json(each->pc),
                                              "cause", part_name(symbols, BY_CAUSE, each->cause), "function",
                                              part_name(symbols, BY_FUNCTION, each->function)));
    return array;
}

/* A row that has no samples adds nothing. */
static bool add_row(json_t *rows, const struct breakdown *breakdown, const struct tallies *all, enum latency_row row)
{
    struct slowest slowest = {0};
    for (uint32_t id = 0; id < breakdown->vpe_count; id++)
        for (uint32_t i = 0; i < breakdown->vpes[id].slowest[row].count; i++)
            slowest_add(&slowest, &breakdown->vpes[id].slowest[row].cases[i]);
    if (!slowest.count)
        return true;

    json_t *value =
        json_pack("{s:o, s:o, s:o, s:o, s:o}", "functions", names_json(breakdown, all, row, BY_FUNCTION), "causes",
                  names_json(breakdown, all, row, BY_CAUSE), "guests", guests_json(all, row), "vpes",
                  vpes_json(breakdown, row), "slowest", slowest_json(&breakdown->machine->image.symbols, &slowest));
    return json_object_set_new(rows, latency_row_name(row), value) == 0;
}

static bool add_all(struct tallies *into, const struct tallies *from)
{
    for (uint32_t i = 0; i < from->used; i++)
        if (!tallies_add(into, tallies_at(from, i), UINT32_MAX, 0))
            return false;
    return true;
}

json_t *breakdown_json(const struct breakdown *breakdown)
{
    struct tallies all = {0};
    json_t *rows = json_object();
    bool whole = true;
    for (uint32_t id = 0; whole && id < breakdown->vpe_count; id++)
        whole = add_all(&all, &breakdown->vpes[id].parts) && add_all(&all, &breakdown->vpes[id].guests);
    for (enum latency_row row = 0; whole && row <= ROW_SWITCH; row++)
        whole = add_row(rows, breakdown, &all, row);
    tallies_finish(&all);
    if (whole)
        return rows;
    json_decref(rows);
    return NULL;
}
