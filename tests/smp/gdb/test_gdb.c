/* With the real gdb. */
#include "tests/smp/gdb/server.h"
#include "tests/support/expect.h"

#include <criterion/criterion.h>
#include <string.h>
#include <unistd.h>

static const char guest[] = TEST_ELF("debugged_guest");
static const char race[] = TEST_ELF("debugged_race");
static const char stress[] = WORKLOAD_ELF("eic-stress");

#define SERVE(...) server_start(scratch_path("socket"), ARGUMENTS("-S", __VA_ARGS__))
#define RACE       "--deterministic", "--start-all", "--cores", "4", race

/* What gdb printed, its errors and the monitor's lines included. */
static const char *debug(struct server server, const char *program, const char *script)
{
    const char *text = text_of("set remotetimeout 100\ntarget remote %s\n%s\n", server.address, script);
    const struct run run = RUN_PROGRAM("sh", "-c", "exec gdb-multiarch -nx -batch -x \"$0\" \"$1\" 2>&1",
                                       scratch_file("script", text, strlen(text)), program);
    cr_assert_eq(run.status, 0, "%s", run.out);
    return run.out;
}

#define EXPECT_IN_ORDER(output, ...) expect_in_order(output, ARGUMENTS(__VA_ARGS__))

static void expect_same(struct run debugged, struct run plain)
{
    cr_expect_eq(debugged.status, plain.status);
    expect_same_simulation(debugged, plain);
}

Test(gdb, steps_through_entry_delay_slot_and_exit)
{
    const struct server server = server_start("0", ARGUMENTS("-S", guest));
    cr_expect_eq(strncmp(server.address, "127.0.0.1:", strlen("127.0.0.1:")), 0);
    EXPECT_IN_ORDER(
        debug(server, guest,
              "define at\nprintf \"at=%d guest=%d slot=%d\\n\", $pc == &$arg0, $guest_mode, $delay_slot\nend\n"
              "break *enter\ncontinue\nat enter\nstepi\nat guest\ninfo threads\nstepi 2\nat slot\n"
              "stepi\nat call\nstepi\nat handler\n"
              "p $root_epc == &call\np $root_cause >> 2 & 31\np $guest_id\ncontinue"),
        "at=1 guest=0 slot=0", "at=1 guest=1 slot=0", "VPE 0, guest 3 kernel", "at=1 guest=1 slot=1",
        "at=1 guest=1 slot=0", "at=1 guest=0 slot=0", "$1 = 1\n$2 = 27\n$3 = 3\n", "exited with code 07");
    expect_same(server_finish(server), RUN_VZSIM(guest));
}

Test(gdb, watchpoints_see_a_store_in_a_delay_slot_and_a_load)
{
    const struct server server = SERVE(guest);
    EXPECT_IN_ORDER(debug(server, guest,
                          "watch *(int *)&counter\ncontinue\np $pc == &call\ndelete\n"
                          "rwatch *((char *)&counter + 2)\ncontinue\np $guest_mode\ncontinue"),
                    "Old value = 0\nNew value = 7", "$1 = 1", "Hardware read watchpoint", "Value = 0", "$2 = 0",
                    "exited with code 07");
    expect_same(server_finish(server), RUN_VZSIM(guest));
    cr_expect_neq(access(server.address, F_OK), 0, "the socket is left behind");
}

Test(gdb, the_monitor_shows_tlbs_steps_and_routes)
{
    const struct server server = SERVE("--set", "storm.sources=1", "--set", "storm.route=on", "--set",
                                       "storm.first_guest=3", "--set", "storm.first_map=4", guest);
    EXPECT_IN_ORDER(debug(server, guest,
                          "break *handler\ncontinue\nmonitor tlb\nmonitor translate 0x81000010 guest\n"
                          "monitor translate 84000000 guest\nmonitor translate 1000 guest\nmonitor routes\n"
                          "monitor view physical\np *(int *)((unsigned)&counter & 0x1fffffff)\nmonitor tlb x\nkill"),
                    "Root TLB", "0  00000000   16384K        3     G  00000000 C3 VD--  01000000 C3 VD--", "Guest TLB",
                    "step 1: 81000010 -> 01000010, by its segment", "step 2: 01000010 -> 01000010, by root TLB entry 0",
                    "store: allowed", "step 1: 84000000 -> 04000000", "store: TLBS in root: no TLB entry matches",
                    "load: TLBL in the guest", "source 8: guest 3, pin 4 or EIC level 5, edge-triggered, enabled",
                    "to VPE 0\n", "$1 = 7", "commands are");
    cr_expect_eq(server_finish(server).status, 137);
}

Test(gdb, writes_registers_and_code)
{
    const struct server server = SERVE(guest);
    /* The instruction at the breakpoint becomes addiu s0, s0, 2. */
    EXPECT_IN_ORDER(debug(server, guest,
                          "break *guest\ncontinue\nset $s0 = 40\nset *(int *)&guest = 0x26100002\n"
                          "set $guest_epc = 0x1234\nset $root_kscratch1 = 9\nstepi\n"
                          "p/x $guest_epc\np $root_kscratch1\ninfo registers guest\ndetach"),
                    "$1 = 0x1234", "$2 = 9", "guest_status");
    cr_expect_eq(server_finish(server).status, 42);
}

/* Each store to `total` takes the page from another VPE, and so waits for the serial phase. */
Test(gdb, no_hit_is_missed_or_doubled_and_the_race_ends_the_same)
{
    const struct server server = SERVE(RACE);
    EXPECT_IN_ORDER(debug(server, race,
                          "break *bump\nignore 1 1000\ntbreak *forever\ncontinue\ninfo breakpoints\ninfo threads\n"
                          "p $f3\nthread 3\np $s0\ncontinue"),
                    "already hit 20 times", "VPE 0, root", "VPE 3, root", "$1 = 2.5", "$2 = 2", "exited");
    expect_same(server_finish(server), RUN_VZSIM(RACE));
}

Test(gdb, a_step_in_a_spin_loop_is_one_instruction)
{
    const struct server server = SERVE("--deterministic", "--start-all", "--cores", "2", "--max-cycles", "20000", race);
    EXPECT_IN_ORDER(debug(server, race,
                          "tbreak *spin if $cycle > 700\ncontinue\nset $from = $cycle\nstepi 100\np $cycle - $from\n"
                          "continue\np $cycle\ncontinue"),
                    "$1 = 100", "The run is over: it has reached --max-cycles", "$2 = 20000", "exited with code 0174");
    expect_same(server_finish(server),
                RUN_VZSIM("--deterministic", "--start-all", "--cores", "2", "--max-cycles", "20000", race));
}

/* The signal must come while gdb waits for the machine, so its sender starts from the event loop. */
#define CTRL_C_SOON                                                                                                    \
    "python import subprocess; gdb.post_event(lambda: subprocess.Popen(shell=True, args="                              \
    "'until grep -q State:.S /proc/$PPID/status; do sleep 0.01; done; kill -INT $PPID'))\n"

Test(gdb, ctrl_c_stops_a_free_running_machine_and_another_gdb_can_follow)
{
    const struct server server = SERVE("--start-all", "--cores", "2", "--threads", "per-vpe", race);
    EXPECT_IN_ORDER(debug(server, race,
                          "tbreak *spin thread 2\ncontinue\n" CTRL_C_SOON
                          "continue\nthread 2\np $pc >= &spin && $pc < &forever\ndetach"),
                    "received signal SIGINT", "$1 = 1", "detached");
    EXPECT_IN_ORDER(debug(server, race, "thread 2\np $s0\nkill"), "$1 = 1", "killed");
    cr_expect_eq(server_finish(server).status, 137);
}

#define STRESS                                                                                                         \
    "--deterministic", "--cores", "2", "--vpes", "2", "--threads", "2", "--max-cycles", "1500000", "eic-stress"

static void expect_no_change_in_the_hypervisor(const char *engine)
{
    const struct server server = SERVE("--set", engine, "--log", "exceptions,interrupts,devices", "--log-file",
                                       "/dev/null", "--trace", "/dev/null", STRESS);
    EXPECT_IN_ORDER(debug(server, stress,
                          "break guest_interrupt\nignore 1 10\ncontinue\np $guest_mode\nstepi 60\nthread 2\nstepi 20\n"
                          "info all-registers\nmonitor routes\nmonitor tlb\nx/8x $sp\ncontinue\ndetach"),
                    "Breakpoint 1", "$1 = 1", "root_guestctl0", "is in EIC mode", "detached");
    expect_same(server_finish(server), RUN_VZSIM(STRESS));
}

Test(gdb, with_log_and_trace_changes_no_result_of_a_hypervisor)
{
    expect_no_change_in_the_hypervisor("run.engine=auto");
    expect_no_change_in_the_hypervisor("run.engine=interp");
}

Test(gdb, with_the_check_and_the_breakdown_changes_neither_nor_the_state)
{
    const struct server server = SERVE("--check", "--breakdown", "--log", "all", "--log-guests", "200", STRESS);
    EXPECT_IN_ORDER(debug(server, stress, "break guest_interrupt\nignore 1 3\ncontinue\nstepi 20\ndetach"),
                    "Breakpoint 1", "detached");
    const struct run debugged = server_finish(server);
    expect_same(debugged, RUN_VZSIM("--check", "--breakdown", STRESS));
    cr_expect_str_eq(result_string(debugged.result, "simulated/state_hash"),
                     result_string(RUN_VZSIM(STRESS).result, "simulated/state_hash"));
}

Test(gdb, bad_addresses_get_one_line)
{
    const char *const cases[][2] = {{"example.org:1234", "give a port on loopback"},
                                    {"65536", "give a port on loopback"},
                                    {scratch_file("taken", "", 0), "is not there yet"}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct run run = RUN_VZSIM("--gdb", cases[i][0], guest);
        cr_expect(run.status == 2 && strstr(run.err, cases[i][1]), "%s", run.err);
    }
    cr_expect_eq(access(scratch_path("taken"), F_OK), 0);
    cr_expect_not_null(strstr(RUN_VZSIM("-S", guest).err, "add -s or --gdb"));
}
