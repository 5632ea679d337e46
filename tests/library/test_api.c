/* The library, through vzsim.h alone. */
#include "tests/support/run.h"
#include "vzsim.h"

#include <criterion/criterion.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum { KSEG0_MASK = 0x1fffffff };

static struct vzsim *machine;
static struct vzsim_error error;

static struct vzsim *make_machine(void)
{
    struct vzsim_settings *settings = vzsim_settings_create(&error);
    cr_assert(vzsim_settings_set(settings, "run.max_cycles", "300k", &error));
    struct vzsim *made = vzsim_create(settings, &error);
    vzsim_settings_destroy(settings);
    cr_assert(made && vzsim_load(made, TEST_ELF("library_subject"), NULL, &error), "%s", error.message);
    return made;
}

static void begin(void)
{
    machine = make_machine();
}

static void end(void)
{
    vzsim_destroy(machine);
}

TestSuite(api, .init = begin, .fini = end);

static uint32_t read_register(const char *name)
{
    uint32_t value = 0;
    cr_assert(vzsim_read_register(machine, 0, name, &value, &error), "%s", error.message);
    return value;
}

static uint32_t find_symbol(const char *name)
{
    uint32_t address = 0;
    cr_assert(vzsim_find_symbol(machine, name, &address, &error), "%s", error.message);
    return address;
}

static const char *simulated_part(const struct vzsim *whose)
{
    char *text = vzsim_result(whose, &error);
    const char *start = strstr(text, "\"simulated\"");
    const char *part = text_of("%.*s", (int)(strstr(text, "\"host\"") - start), start);
    free(text);
    return part;
}

Test(api, a_run_pauses_at_a_cycle_and_then_sees_what_was_written_to_memory)
{
    const uint32_t status = 7;
    cr_assert_eq(vzsim_run(machine, 5000, &error), VZSIM_PAUSED);
    cr_expect_eq(read_register("Count") / 10, 5000 / 2 / 10); /* an exception's cycles may straddle the limit */
    cr_assert(vzsim_write_memory(machine, find_symbol("done") & KSEG0_MASK, &status, sizeof status, &error));
    cr_expect_eq(vzsim_run(machine, VZSIM_FOREVER, &error), VZSIM_EXITED);
    cr_expect_eq(vzsim_run(machine, VZSIM_FOREVER, &error), VZSIM_EXITED);
    cr_expect_eq(vzsim_status(machine), 7);
}

static void pause_at_third(void *context, const struct vzsim_event *event)
{
    uint32_t *exits = context;
    if (event->guest == 1 && ++*exits == 3)
        vzsim_pause(machine, event->vpe);
}

Test(api, a_callback_sees_world_switches_and_can_pause_at_one)
{
    uint32_t exits = 0;
    cr_assert(vzsim_on_event(machine, VZSIM_EVENT_BIT(VZSIM_EVENT_EXIT), pause_at_third, &exits, &error));
    cr_assert_eq(vzsim_run(machine, VZSIM_FOREVER, &error), VZSIM_PAUSED);
    cr_expect_eq(read_register("s0"), 3);
    cr_expect_eq(read_register("pc"), find_symbol("_start") + 0x180);
    cr_expect_eq(read_register("EPC"), find_symbol("guest") + 4);
}

Test(api, root_and_guest_registers_are_apart)
{
    cr_assert(vzsim_write_register(machine, 0, "guest.KScratch1", 11, &error));
    cr_assert(vzsim_write_register(machine, 0, "kscratch1", 22, &error));
    cr_assert(vzsim_write_register(machine, 0, "r4", 33, &error));
    cr_assert(vzsim_write_register(machine, 0, "zero", 44, &error));
    cr_expect_eq(read_register("guest.KScratch1"), 11);
    cr_expect_eq(read_register("KScratch1"), 22);
    cr_expect_eq(read_register("a0"), 33);
    cr_expect_eq(read_register("r0"), 0);
}

Test(api, a_stop_before_the_run_ends_that_run_alone)
{
    vzsim_stop(machine, 9);
    cr_expect_eq(vzsim_run(machine, VZSIM_FOREVER, &error), VZSIM_STOPPED);
    cr_expect_eq(vzsim_status(machine), 9);
    cr_expect_eq(vzsim_run(machine, VZSIM_FOREVER, &error), VZSIM_CYCLE_LIMIT);
}

static void note_cycle(void *context, uint32_t vpe, uint64_t cycle)
{
    *(uint64_t *)context = cycle + vpe;
}

Test(api, an_alarm_rings_at_its_cycle_and_one_that_has_not_is_freed)
{
    uint64_t rang = 0;
    cr_assert(vzsim_set_alarm(machine, 0, 3, note_cycle, &rang, &error));
    cr_assert(vzsim_set_alarm(machine, 0, 5000, note_cycle, &rang, &error));
    vzsim_run(machine, 1000, &error);
    cr_expect_eq(rang, 3);
}

static void *run_in_steps(void *whose)
{
    struct vzsim_error ignored;
    for (uint64_t until = 0; vzsim_run(whose, until, &ignored) == VZSIM_PAUSED;)
        until += 9973;
    return NULL;
}

Test(api, two_machines_run_at_once_and_pauses_change_nothing)
{
    struct vzsim *other = make_machine();
    pthread_t thread;
    cr_assert_eq(pthread_create(&thread, NULL, run_in_steps, other), 0);
    cr_expect_eq(vzsim_run(machine, VZSIM_FOREVER, &error), VZSIM_CYCLE_LIMIT);
    pthread_join(thread, NULL);
    cr_expect_str_eq(simulated_part(machine), simulated_part(other));
    vzsim_destroy(other);
}

static void expect_refusal(bool accepted, const char *words)
{
    cr_expect(!accepted && strstr(error.message, words), "expected '%s', got: %s", words, error.message);
}

Test(api, misuse_is_refused_with_a_cause)
{
    uint32_t word = 0;
    expect_refusal(vzsim_read_register(machine, 1, "pc", &word, &error), "no VPE 1");
    expect_refusal(vzsim_read_register(machine, 0, "rax", &word, &error), "unknown register");
    expect_refusal(vzsim_read_register(machine, 0, "guest.GuestCtl0", &word, &error), "has no register");
    expect_refusal(vzsim_read_memory(machine, (256 << 20) - 2, &word, sizeof word, &error), "not all RAM");
    expect_refusal(vzsim_find_symbol(machine, "absent", &word, &error), "no symbol");
    expect_refusal(vzsim_drive_interrupt(machine, 0, 256, true, &error), "no source 256");
    expect_refusal(vzsim_attach(machine, &(struct vzsim_device){.base = 0x1bdc0000, .size = 4}, &error), "overlaps");
    expect_refusal(vzsim_load(machine, TEST_ELF("library_subject"), NULL, &error), "only once");
    vzsim_run(machine, 1, &error);
    expect_refusal(vzsim_attach(machine, &(struct vzsim_device){.base = 0x1a000000, .size = 4}, &error), "first run");
}

Test(example, the_device_interrupts_its_driver_through_the_eic)
{
    const struct run run =
        RUN_PROGRAM(BUILD_DIR "/examples/device/squarer", BUILD_DIR "/examples/device/squarer_driver.elf");
    cr_expect_eq(run.status, 0, "%s", run.err);
    cr_expect_not_null(strstr(run.out, "add up to 385\n"), "%s", run.out);
    cr_expect_not_null(strstr(run.out, "10 raised: 10 delivered"), "%s", run.out);
}

Test(shared_library, exports_only_its_own_names_and_neither_prints_nor_exits)
{
    char *names = text_of("%s", RUN_PROGRAM("nm", "-Dj", "--defined-only", BUILD_DIR "/libvzsim.so").out);
    cr_assert_not_null(strstr(names, "vzsim_run\n"));
    for (const char *name; *(name = strsep(&names, "\n"));)
        cr_expect_eq(strncmp(name, "vzsim_", 6), 0, "%s is exported", name);

    static const char *const forbidden[] = {"\nexit@", "\n_exit@", "\nstdout@", "\nstderr@", "\nprintf@", "\nputs@"};
    const char *used = RUN_PROGRAM("nm", "-Duj", BUILD_DIR "/libvzsim.so").out;
    cr_assert_not_null(strstr(used, "snprintf"));
    for (size_t i = 0; i < sizeof forbidden / sizeof *forbidden; i++)
        cr_expect_null(strstr(used, forbidden[i]), "the library uses%s", forbidden[i]);
}
