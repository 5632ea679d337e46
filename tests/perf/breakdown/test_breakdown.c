#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <string.h>

static const char parts[] = TEST_ELF("breakdown_parts");
static const char sprawl[] = TEST_ELF("breakdown_sprawl");
static const char known_lengths[] = BUILD_DIR "/tests/perf/probes/probe_known_lengths.elf";

/* The default costs; and in parts.S, the cycles of the paths through `resume` alone and through `serve`. */
enum { EXCEPTION = 5, ERET = 3, RESUME = EXCEPTION + 2 + 2 + ERET, SERVE = RESUME + 2 + 2, ROUND = 3 };

#define SIMULATED(...) result_at(RUN_VZSIM("--timeout", "200", __VA_ARGS__).result, "simulated")

static json_t *list_of(json_t *simulated, const char *row, const char *list)
{
    json_t *found = result_at(simulated, text_of("breakdown/%s/%s", row, list));
    cr_assert(json_is_array(found), "%s has no %s", row, list);
    return found;
}

static json_t *named(json_t *list, const char *name)
{
    for (size_t i = 0; i < json_array_size(list); i++)
        if (strcmp(result_string(json_array_get(list, i), "name"), name) == 0)
            return json_array_get(list, i);
    cr_assert_fail("there is no %s in %s", name, json_text(list));
    return NULL;
}

static int64_t total(json_t *list, const char *member)
{
    int64_t sum = 0;
    for (size_t i = 0; i < json_array_size(list); i++)
        sum += member ? result_integer(json_array_get(list, i), member) : json_integer_value(json_array_get(list, i));
    return sum;
}

static void expect_function(json_t *functions, const char *name, int64_t cycles, int64_t instructions)
{
    cr_expect_eq(result_integer(named(functions, name), "sum"), cycles, "%s", name);
    cr_expect_eq(result_integer(named(functions, name), "instructions_sum"), instructions, "%s", name);
}

static void expect_figures(json_t *figures, int64_t count, int64_t min, int64_t max)
{
    cr_expect(result_integer(figures, "count") == count && result_integer(figures, "min") == min &&
                  result_integer(figures, "max") == max,
              "%s", json_text(figures));
}

static void expect_parts_add_up(json_t *simulated)
{
    static const char *const lists[] = {"functions", "causes", "guests", "vpes"};
    size_t rows = 0;
    const char *name = NULL;
    json_t *row = NULL;
    json_object_foreach (result_at(simulated, "latency"), name, row) {
        if (name[0] == 'i')
            continue;
        rows++;
        for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
            json_t *list = list_of(simulated, name, lists[i]);
            cr_expect_eq(total(list, "sum"), result_integer(row, "sum"), "%s %s", name, lists[i]);
            cr_expect_eq(total(list, "instructions_sum"), result_integer(row, "instructions_sum"), "%s", name);
            cr_expect(i == 0 || total(list, "count") == result_integer(row, "count"), "%s %s", name, lists[i]);
        }
        cr_expect_eq(result_integer(list_of(simulated, name, "slowest"), "0/cycles"), result_integer(row, "max"));
    }
    cr_expect_gt(rows, 0);
    cr_expect_eq(json_object_size(result_at(simulated, "breakdown")), rows);
}

Test(breakdown, each_function_has_the_cycles_that_can_be_counted_in_it)
{
    json_t *simulated = SIMULATED("--breakdown", parts);
    json_t *functions = list_of(simulated, "exit.hypercall", "functions");
    const int64_t served = 12;
    const int64_t calls = served + 1;
    const int64_t counting = ROUND * (served * (served + 1) / 2) + 2 * served;
    cr_expect_eq(json_array_size(functions), 5);
    cr_expect_str_eq(result_string(functions, "0/name"), "count_down");
    expect_function(functions, "count_down", counting, counting);
    expect_function(functions, "(exception entry)", calls * EXCEPTION, 0);
    expect_function(functions, "vector", calls * 2, calls * 2);
    expect_function(functions, "serve", served * 2, served * 2);
    expect_function(functions, "resume", calls * (2 + ERET), calls * 2);
    expect_function(list_of(simulated, "switch", "functions"), "change", 3, 3);
    expect_parts_add_up(simulated);
}

Test(breakdown, exits_are_divided_by_cause_guest_and_vpe)
{
    json_t *simulated = SIMULATED("--breakdown", "--deterministic", "--cores", "2", "--start-all", parts);
    json_t *gpsi = list_of(simulated, "exit.gpsi", "causes");
    expect_figures(named(gpsi, "mfc0 PRId"), 2, RESUME, RESUME);
    expect_figures(named(gpsi, "mtc0 Compare"), 4, RESUME, RESUME);
    expect_figures(named(gpsi, "wait"), 2, RESUME, RESUME);
    expect_figures(named(list_of(simulated, "switch", "causes"), "hypcall 4"), 2, RESUME + 3, RESUME + 3);

    json_t *calls = result_at(simulated, "breakdown/exit.hypercall");
    expect_figures(named(result_at(calls, "causes"), "hypcall 3"), 24, SERVE + ROUND, SERVE + 12 * ROUND);
    expect_figures(named(result_at(calls, "causes"), "hypcall 0, v0=7"), 2, RESUME, RESUME);
    cr_expect_eq(result_integer(calls, "guests/0/guest"), 1);
    expect_figures(result_at(calls, "guests/0"), 24, SERVE + ROUND, SERVE + 12 * ROUND);
    cr_expect_eq(result_integer(calls, "guests/1/guest"), 2);
    expect_figures(result_at(calls, "guests/1"), 2, RESUME, RESUME);
    cr_expect_eq(result_integer(calls, "vpes/1/vpe"), 1);
    expect_figures(result_at(calls, "vpes/1"), 13, RESUME, SERVE + 12 * ROUND);
    cr_expect_eq(result_integer(simulated, "breakdown/switch/slowest/0/guest"), 1);
    cr_expect_eq(result_integer(simulated, "breakdown/switch/slowest/0/next_guest"), 2);
}

Test(breakdown, the_ten_slowest_say_when_and_where)
{
    json_t *simulated = SIMULATED("--breakdown", "--deterministic", "--cores", "2", "--start-all", parts);
    json_t *slowest = list_of(simulated, "exit.hypercall", "slowest");
    const char *symbol = strstr(RUN_PROGRAM("mipsel-linux-gnu-nm", parts).out, " t twelve");
    cr_assert_not_null(symbol);
    cr_assert_eq(json_array_size(slowest), 10);

    /* The 34 instructions of _start, two TLBWI and an ERET among them; then the guest's 5 + 4 + 6, with two exits among
     * them. */
    int64_t cycle = 34 + 2 * 2 + ERET + 5 + (SERVE + 1000 * ROUND) + 4 + (RESUME + 2) + 6;
    for (size_t i = 0; i < 10; i++) {
        json_t *each = json_array_get(slowest, i);
        const int64_t cycles = SERVE + (12 - (int64_t)i / 2) * ROUND;
        cr_expect_eq(result_integer(each, "cycles"), cycles);
        cr_expect_eq(result_integer(each, "cycle"), cycle, "%s, not %lld", json_text(each), (long long)cycle);
        cr_expect_eq(result_integer(each, "vpe"), (int64_t)i % 2);
        cr_expect_str_eq(result_string(each, "pc"), text_of("0x%.8s", symbol - 8));
        cr_expect_str_eq(result_string(each, "cause"), "hypcall 3");
        cr_expect_str_eq(result_string(each, "function"), "count_down");
        /* A round of the guest's loop has 8 instructions that retire. */
        cycle += i % 2 ? cycles + 8 : 0;
    }
}

Test(breakdown, sleep_is_left_out_and_device_accesses_are_not)
{
    json_t *simulated = SIMULATED("--breakdown", known_lengths);
    expect_function(list_of(simulated, "exit.gsfc", "functions"), "idle", 9 + 3 * 10 + ERET, 9);
    cr_expect_gt(result_integer(simulated, "latency/exit.gsfc/asleep"), 40000);
    expect_parts_add_up(simulated);
}

Test(region, only_exits_that_lie_within_one_are_measured)
{
    static const char *const engines[] = {"interp", "auto"};
    for (size_t i = 0; i < 2; i++) {
        const struct run run = RUN_VZSIM("--engine", engines[i], "--set", "jit.threshold=0", parts);
        expect_figures(result_at(run.result, "simulated/latency/exit.hypercall"), 13, RESUME, SERVE + 12 * ROUND);
        cr_expect_eq(result_integer(run.result, "simulated/exits/hypercall"), 19);
        cr_expect_eq(result_integer(run.result, "simulated/region/vpes"), 1);
        cr_expect_not_null(strstr(run.err, "On 1 VPE, the rows cover only the region"));
        cr_expect_null(result_at(run.result, "simulated/breakdown"));
    }
}

Test(breakdown, what_a_list_or_a_table_has_no_room_for_still_adds_up)
{
    json_t *simulated = SIMULATED("--breakdown", sprawl);
    json_t *functions = list_of(simulated, "exit.hypercall", "functions");
    cr_expect_eq(json_array_size(functions), 256);
    /* Of the 1000, the last is among the largest, with the entry and the vector. */
    expect_function(functions, "(other)", 1000 - 253, 1000 - 253);
    expect_parts_add_up(simulated);

    const struct run run = RUN_VZSIM("--breakdown", "--deterministic", "--cores", "1024", "--start-all", "-q", sprawl);
    simulated = result_at(run.result, "simulated");
    cr_expect_eq(result_integer(simulated, "latency/exit.hypercall/sum"), INT64_C(1024) * (RESUME + 1000));
    expect_parts_add_up(simulated);
    cr_expect_leq(json_array_size(result_at(simulated, "residency/vpes/1023/root")), 128);
}

Test(symbols, come_from_another_file_when_the_program_has_none)
{
    const char *stripped = scratch_path("stripped.elf");
    cr_assert_eq(RUN_PROGRAM("mipsel-linux-gnu-strip", "-o", stripped, parts).status, 0);
    json_t *bare = SIMULATED("--breakdown", stripped);
    cr_expect_eq(strncmp(result_string(list_of(bare, "exit.hypercall", "functions"), "0/name"), "0x801", 5), 0);
    expect_parts_add_up(bare);
    cr_expect(json_equal(result_at(SIMULATED("--breakdown", "--symbols", parts, stripped), "breakdown"),
                         result_at(SIMULATED("--breakdown", parts), "breakdown")));

    const char *const refused[][2] = {
        {stripped, "has no symbols"},
        {scratch_file("System.map", "80100000 T _start\n", 18), "is not an ELF file"},
        {scratch_file("cut.elf", read_whole_file(parts, NULL), 200), "has no symbols"},
        {scratch_path("absent"), "absent"},
    };
    for (size_t i = 0; i < sizeof refused / sizeof *refused; i++) {
        const struct run run = RUN_VZSIM("--symbols", refused[i][0], parts);
        cr_expect(run.status == 2 && strstr(run.err, refused[i][1]), "%s", run.err);
    }
}

Test(symbols, stay_text_and_namesakes_are_one_row)
{
    const char *renamed = scratch_path("renamed.elf");
    cr_assert_eq(RUN_PROGRAM("mipsel-linux-gnu-objcopy", "--redefine-sym", "serve=\033[2J\"\xff", "--redefine-sym",
                             "vector=\033[2J\"\xfe", parts, renamed)
                     .status,
                 0);
    const struct run run = RUN_VZSIM("--breakdown", renamed);
    expect_function(list_of(result_at(run.result, "simulated"), "exit.hypercall", "functions"), "\033[2J\"?", 50, 50);
    cr_expect_not_null(strstr(run.err, "?[2J\"?"));
    cr_expect_null(strchr(run.err, '\033'));
}

Test(residency, the_timeline_and_the_interrupt_map_have_what_can_be_counted)
{
    json_t *simulated = SIMULATED("--breakdown", known_lengths);
    /* Root takes its own source and guest 2's; guest 1 an injection and its source; guest 2 what root passed on. */
    cr_expect_str_eq(json_text(result_at(simulated, "interrupt_map")),
                     "{\"columns\":[\"root\",\"1\",\"2\"],\"vpes\":[[2,2,1]]}");

    /* The run takes a little over 52,000 cycles. Root sleeps for 50,000 near the start, and guest 2 runs last. */
    json_t *timeline = result_at(simulated, "residency/vpes/0");
    const size_t slots = json_array_size(result_at(timeline, "root"));
    cr_expect_eq(result_integer(simulated, "residency/slot_cycles"), 128);
    cr_expect_eq(result_integer(timeline, "root/0"), 128);
    cr_expect_eq(result_integer(timeline, "asleep/200"), 128);
    cr_expect(json_is_null(result_at(timeline, "top_guest/200")));
    cr_expect_eq(result_integer(timeline, "guest/398"), 128);
    cr_expect_eq(result_integer(timeline, "top_guest/398"), 1);
    cr_expect_eq(result_integer(timeline, text_of("top_guest/%zu", slots - 2)), 2);
    cr_expect_eq(total(result_at(timeline, "asleep"), NULL), result_integer(simulated, "vpes/0/asleep_cycles"));
}

static void expect_slots_are_full(json_t *simulated)
{
    const int64_t width = result_integer(simulated, "residency/slot_cycles");
    for (size_t id = 0; id < json_array_size(result_at(simulated, "vpes")); id++) {
        json_t *timeline = json_array_get(result_at(simulated, "residency/vpes"), id);
        json_t *vpe = json_array_get(result_at(simulated, "vpes"), id);
        json_t *root = result_at(timeline, "root");
        json_t *guest = result_at(timeline, "guest");
        cr_expect_eq(total(root, NULL) + total(guest, NULL),
                     result_integer(vpe, "cycles") - result_integer(vpe, "asleep_cycles"));
        for (size_t slot = 0; slot < (size_t)(result_integer(vpe, "cycles") / width); slot++)
            cr_assert_eq(json_integer_value(json_array_get(root, slot)) +
                             json_integer_value(json_array_get(guest, slot)) +
                             json_integer_value(json_array_get(result_at(timeline, "asleep"), slot)),
                         width);
    }
}

static void expect_changes_nothing(const char *workload, const char *cpu, const char *timing)
{
#define SAME                                                                                                           \
    "--deterministic", "--cores", "2", "--vpes", "2", "--max-cycles", "600000", "--cpu", cpu, "--timing", timing
    json_t *with = SIMULATED(SAME, "--breakdown", "--threads", "2", workload);
    expect_parts_add_up(with);
    expect_slots_are_full(with);
    cr_expect(json_equal(with, SIMULATED(SAME, "--breakdown", "--threads", "1", "--engine", "interp", workload)));
    json_object_del(with, "breakdown");
    json_object_del(with, "interrupt_map");
    json_object_del(with, "residency");
    cr_expect(json_equal(with, SIMULATED(SAME, workload)), "%s", workload);
}

Test(breakdown, changes_nothing_and_depends_on_neither_engine_nor_threads)
{
    expect_changes_nothing("world-switch", "m5150", "flat");
    expect_changes_nothing("eic-stress", "p5600", "flat");
    expect_changes_nothing("many-core", "interaptiv", "coherent");
}
