#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <string.h>

static const char one_guest[] = TEST_ELF("one_guest");

struct traced {
    json_t *result, *trace, *events;
    size_t size;
};

#define TRACE_OF(...) trace_of(ARGUMENTS("--trace", scratch_path("trace"), __VA_ARGS__))

static struct traced trace_of(const char *const *arguments)
{
    static json_t *latest;
    struct traced traced = {.result = run_vzsim(arguments, NULL).result};
    json_error_t error;
    json_decref(latest);
    latest = traced.trace = json_loads(read_whole_file(scratch_path("trace"), &traced.size), 0, &error);
    cr_assert_not_null(traced.trace, "line %d: %s", error.line, error.text);
    traced.events = result_at(traced.trace, "traceEvents");
    return traced;
}

static bool has(const json_t *event, const char *key, const char *value)
{
    const char *text = json_string_value(json_object_get(event, key));
    return text && strcmp(text, value) == 0;
}

static double number(const json_t *event, const char *key)
{
    return json_number_value(json_object_get(event, key));
}

static bool is_slice(const json_t *event)
{
    return has(event, "cat", "root") || has(event, "cat", "guest");
}

Test(trace, slices_follow_the_worlds_and_fill_the_run)
{
    static const char *const names[] = {"root", "guest 3", "root: HC", "guest 3", "root: TLBL"};
    /* Three instructions and then one; an exit of 5 cycles, three instructions and an ERET of 4. */
    static const int64_t lengths[] = {0, 3, 12, 1, 0};
    const struct traced traced = TRACE_OF(one_guest);
    size_t slices = 0;
    int64_t now = 0;
    for (size_t i = 0; i < json_array_size(traced.events); i++) {
        const json_t *event = json_array_get(traced.events, i);
        if (!is_slice(event))
            continue;
        cr_assert_lt(slices, 5);
        cr_expect(has(event, "name", names[slices]), "slice %zu", slices);
        cr_expect_eq((int64_t)number(event, "ts"), now);
        cr_expect(!lengths[slices] || (int64_t)number(event, "dur") == lengths[slices], "slice %zu", slices);
        now += (int64_t)number(event, "dur");
        slices++;
    }
    cr_expect_eq(slices, 5);
    cr_expect_eq(now, result_integer(traced.result, "simulated/cycles"));
    cr_expect(json_is_true(result_at(traced.trace, "otherData/complete")));
}

/* Whether this end of an arrow lies in a mark whose name starts so, earlier in the file. */
static bool lies_in_mark(const json_t *events, size_t index, const char *name)
{
    const json_t *end = json_array_get(events, index);
    while (index-- > 0) {
        const json_t *mark = json_array_get(events, index);
        const double after = number(end, "ts") - number(mark, "ts");
        if (strncmp(json_string_value(json_object_get(mark, "name")), name, strlen(name)) == 0 &&
            number(mark, "pid") == number(end, "pid") && number(mark, "tid") == number(end, "tid") && after > 0 &&
            after < number(mark, "dur"))
            return true;
    }
    return false;
}

Test(trace, an_arrow_leads_from_each_raise_to_its_handler)
{
    const struct traced traced = TRACE_OF("--deterministic", "--cores", "2", "--max-cycles", "1000000", "eic-stress");
    size_t arrows = 0;
    size_t from_sources = 0;
    for (size_t i = 0; i < json_array_size(traced.events); i++) {
        const char *name = json_string_value(json_object_get(json_array_get(traced.events, i), "name"));
        if (strncmp(name, "take ", strlen("take ")) != 0)
            continue;
        const json_t *start = json_array_get(traced.events, i + 1);
        const json_t *finish = json_array_get(traced.events, i + 2);
        cr_assert(has(start, "ph", "s") && has(finish, "ph", "f"), "%s has no arrow", name);
        cr_assert(number(start, "id") == number(finish, "id") && number(start, "ts") < number(finish, "ts"));
        const char *source = strcmp(name, "take GRIPL") == 0 ? "" : name + strlen("take ");
        cr_assert(lies_in_mark(traced.events, i + 1, text_of("raise %s", source)), "%s", name);
        cr_assert(lies_in_mark(traced.events, i + 2, name));
        arrows++;
        from_sources += number(start, "pid") != number(finish, "pid");
    }
    cr_expect_geq((int64_t)arrows, result_integer(traced.result, "simulated/interrupts/delivered"));
    cr_expect_gt(from_sources, 0);
}

Test(trace, stays_within_its_limit_and_is_still_json)
{
    const struct traced traced = TRACE_OF("--set", "trace.limit=16K", "--max-cycles", "1000000", "eic-stress");
    cr_expect(traced.size > 15000 && traced.size <= 16384, "%zu", traced.size);
    cr_expect(json_is_false(result_at(traced.trace, "otherData/complete")));
}

Test(trace, a_range_of_cycles_clips_slices)
{
    const struct traced traced = TRACE_OF("--set", "trace.from=3", "--set", "trace.to=9", one_guest);
    const json_t *last = json_array_get(traced.events, json_array_size(traced.events) - 1);
    cr_expect(has(last, "name", "root") && number(last, "ts") == 3 && number(last, "dur") == 7);
}
