#include "tests/support/engines.h"
#include "tests/support/expect.h"
#include "vzsim.h"

#include <criterion/criterion.h>
#include <libfdt.h>
#include <stdlib.h>

#define BAIKAL     SOURCE_DIR "/examples/boards/baikal-t1.ini"
#define KSEG_BYTES 0x20000000

enum { PAGE_BYTES = 4096 };

/* li a0, STATUS; li t9, 1; sdbbp 1 */
static const char *exit_program(const char *name, uint32_t status)
{
    const uint32_t words[] = {0x24040000 | status, 0x24190001, 0x7000007f};
    return scratch_file(name, words, sizeof words);
}

Test(flat_binary, runs_from_the_first_load_or_from_the_entry)
{
    const char *first = text_of("%s@0x2000", exit_program("a,b", 41));
    const char *second = text_of("%s@0xa0003000", exit_program("second", 42));
    cr_expect_eq(RUN_VZSIM("--load", first, "--load", second).status, 41);
    cr_expect_eq(RUN_VZSIM("--load", first, "--load", second, "--entry", "0x80003000").status, 42);
}

Test(flat_binary, as_the_image_is_loaded_at_the_entry)
{
    cr_expect_eq(RUN_VZSIM(exit_program("flat.bin", 43), "--entry", "0x80400000").status, 43);
}

Test(flat_binary, as_the_bios_runs_from_reset_whatever_else_is_loaded)
{
    cr_expect_eq(RUN_VZSIM("--bios", exit_program("rom", 44), TEST_ELF("boot_subject")).status, 44);
}

Test(boot, refuses_what_cannot_be_loaded)
{
    const char *flat = exit_program("flat.bin", 0);
    static const char megabyte[1 << 20];
    const char *big = scratch_file("big", megabyte, sizeof megabyte);
    expect_refusal(RUN_VZSIM("--load", flat), "FILE@ADDRESS");
    expect_refusal(RUN_VZSIM("--load", text_of("%s@nowhere", flat)), "nowhere");
    expect_refusal(RUN_VZSIM("--load", text_of("%s@0x0ffffffc", flat)), "--memory 512M");
    expect_refusal(RUN_VZSIM("--load", "missing.bin@0"), "missing.bin");
    expect_refusal(RUN_VZSIM("--entry", "0x80000002", flat), "multiple of 4");
    expect_refusal(RUN_VZSIM("--bios", big, "--set", "board.rom_size=64K"), "past the boot ROM");
    expect_refusal(RUN_VZSIM("--memory", "2M", "--initrd", big, TEST_ELF("boot_subject")), "--memory");
    expect_refusal(RUN_VZSIM("--dtb", big, TEST_ELF("boot_subject")), "dtc");
}

Test(flat_binary, is_told_to_try_more_memory_only_where_that_helps)
{
    const char *flat = exit_program("flat.bin", 45);
    const char *high = text_of("%s@0x20000000", flat);
    expect_refusal(RUN_VZSIM("--load", text_of("%s@0xbbdc0000", flat)), "not all memory");
    expect_refusal(RUN_VZSIM("--load", text_of("%s@0x17fffffc", flat)), "not all memory");
    expect_refusal(RUN_VZSIM("--board", "malta", "--load", text_of("%s@0x10000000", flat)), "not all memory");
    expect_refusal(RUN_VZSIM("--load", high), "--memory 512M");
    cr_expect_eq(RUN_VZSIM("--load", high, "--memory", "512M").status, 45);
}

Test(flat_binary, must_be_aligned_only_if_the_machine_starts_there)
{
    const char *flat = exit_program("flat.bin", 46);
    const char *odd = text_of("%s@0x2002", flat);
    expect_refusal(RUN_VZSIM("--load", odd), "multiple of 4");
    cr_expect_eq(RUN_VZSIM("--load", text_of("%s@0x1000", flat), "--load", odd).status, 46);
    cr_expect_eq(RUN_VZSIM("--bios", flat, "--load", odd).status, 46);
}

Test(boot, says_how_to_make_the_images_of_linux_kvm)
{
    setenv("VZSIM_IMAGES", scratch_directory(), 1);
    expect_refusal(RUN_VZSIM("linux-kvm"), "./build.sh linux");
}

/* lui t0, 0xbf00; li t1, 0x42; sw t1, 0x500(t0) */
Test(boot, a_board_reset_ends_with_the_status_that_is_set)
{
    const uint32_t words[] = {0x3c08bf00, 0x24090042, 0xad090500};
    const char *load = text_of("%s@0x1000", scratch_file("reset", words, sizeof words));
    cr_expect_eq(RUN_VZSIM("--board", "malta", "--load", load).status, 0);
    cr_expect_eq(RUN_VZSIM("--set", "board.reset_status=9", "--load", load).status, 9);
}

/* `pairs` are keys and values. The program gets the arguments "one" and "two words". */
static struct vzsim *loaded_machine(const char *const *pairs)
{
    struct vzsim_error error;
    struct vzsim_settings *settings = vzsim_settings_create(&error);
    for (; *pairs; pairs += 2)
        cr_assert(vzsim_settings_set(settings, pairs[0], pairs[1], &error), "%s", error.message);
    struct vzsim *machine = vzsim_create(settings, &error);
    vzsim_settings_destroy(settings);
    cr_assert(machine && vzsim_load(machine, TEST_ELF("boot_subject"), ARGUMENTS("one", "two words"), &error), "%s",
              error.message);
    return machine;
}

static uint32_t gpr(struct vzsim *machine, const char *name)
{
    struct vzsim_error error;
    uint32_t value = 0;
    cr_assert(vzsim_read_register(machine, 0, name, &value, &error));
    return value;
}

static void copy_out(struct vzsim *machine, uint32_t address, void *bytes, size_t size)
{
    struct vzsim_error error;
    cr_assert(vzsim_read_memory(machine, address % KSEG_BYTES, bytes, size, &error), "%s", error.message);
}

static const char *text_at(struct vzsim *machine, uint32_t address)
{
    char text[128] = "";
    copy_out(machine, address, text, sizeof text - 1);
    return text_of("%s", text);
}

static const char *table_entry(struct vzsim *machine, const char *table, uint32_t index)
{
    uint32_t address = 0;
    copy_out(machine, gpr(machine, table) + 4 * index, &address, sizeof address);
    return text_at(machine, address);
}

static const void *property(const void *tree, const char *path, const char *name)
{
    const void *value = fdt_getprop(tree, fdt_path_offset(tree, path), name, NULL);
    cr_assert_not_null(value, "the tree has no %s in %s", name, path);
    return value;
}

static uint32_t cell(const void *tree, const char *path, const char *name, uint32_t index)
{
    return fdt32_ld((const fdt32_t *)property(tree, path, name) + index);
}

Test(handover, malta_gives_yamons_arguments_and_environment)
{
    struct vzsim *machine = loaded_machine(ARGUMENTS("machine.board", "malta", "machine.memory", "512M", "boot.append",
                                                     "quiet", "boot.initrd", scratch_file("initrd", "disk", 5)));
    cr_expect_eq(gpr(machine, "a0"), 2);
    cr_expect_eq(gpr(machine, "a3"), 256 << 20);
    char *rest = NULL;
    const uint32_t initrd = (uint32_t)strtoul(table_entry(machine, "a1", 1) + strlen("rd_start="), &rest, 0);
    cr_expect_str_eq(rest, " rd_size=5 quiet -- one \"two words\"");
    cr_expect_str_eq(text_at(machine, initrd), "disk");
    cr_expect_str_eq(table_entry(machine, "a2", 0), "memsize");
    cr_expect_str_eq(table_entry(machine, "a2", 1), "268435456");
    cr_expect_str_eq(table_entry(machine, "a2", 2), "ememsize");
    cr_expect_str_eq(table_entry(machine, "a2", 3), "536870912");
    vzsim_destroy(machine);
}

static void expect_handed_tree(const char *dtb, const char *memory_node)
{
    struct vzsim *machine = loaded_machine(
        ARGUMENTS("boot.dtb", dtb, "boot.append", "quiet", "boot.initrd", scratch_file("initrd", "disk", 5)));
    uint64_t tree[PAGE_BYTES / sizeof(uint64_t)];
    cr_expect_eq(gpr(machine, "a0"), (uint32_t)-2);
    copy_out(machine, gpr(machine, "a1"), tree, sizeof tree);
    cr_assert_eq(fdt_check_full(tree, sizeof tree), 0);

    cr_expect_str_eq(property(tree, memory_node, "device_type"), "memory");
    cr_expect_str_eq(property(tree, "/chosen", "bootargs"), "quiet -- one \"two words\"");
    const uint32_t initrd = cell(tree, "/chosen", "linux,initrd-start", 0);
    cr_expect_eq(cell(tree, "/chosen", "linux,initrd-end", 0), initrd + 5);
    cr_expect_str_eq(text_at(machine, initrd), "disk");
    vzsim_destroy(machine);
}

Test(handover, manycore_gives_its_device_tree)
{
    expect_handed_tree("", "/memory@0");
}

Test(handover, a_users_tree_gets_the_command_line_and_the_initrd)
{
    const char *path = scratch_path("own.dtb");
    cr_assert_eq(RUN_PROGRAM(VZSIM_PROGRAM, "run", "--memory", "1G", "--dump-dtb", path).status, 0);
    expect_handed_tree(path, "/memory@20000000");
}

Test(board_as_data, is_described_by_its_device_tree)
{
    const char *path = scratch_path("board.dtb");
    cr_assert_eq(RUN_PROGRAM(VZSIM_PROGRAM, "run", "--config", BAIKAL, "--dump-dtb", path).status, 0);
    const void *tree = read_whole_file(path, NULL);
    const char *console = property(tree, "/chosen", "stdout-path");
    cr_expect_eq(cell(tree, console, "reg", 0), 0x1f04a000);
    cr_expect_eq(cell(tree, console, "reg-shift", 0), 2);
    cr_expect_eq(cell(tree, console, "interrupts", 1), 48);
    cr_expect_eq(cell(tree, "/clock", "clock-frequency", 0), 2 * 425000000);
    cr_expect_eq(cell(tree, "/memory@0", "reg", 1), 128 << 20);
    cr_expect_eq(cell(tree, "/memory@20000000", "reg", 1), 896 << 20);
    cr_expect_geq(fdt_path_offset(tree, "/cpus/cpu@1"), 0);
    cr_expect_lt(fdt_path_offset(tree, "/syscon-reboot"), 0);
}

Test(board_as_data, runs_firmware_for_a_baikal_t1)
{
    cr_expect_str_eq(PASS_ON_BOTH_ENGINES("--config", BAIKAL, TEST_ELF("baikal")).out, "baikal\n");
}
