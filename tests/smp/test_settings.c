#include "smp/builtin.h"
#include "smp/settings/setting.h"
#include "tests/support/mutate.h"
#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static struct settings settings;
static struct vzsim_error error;

static void begin(void)
{
    cr_assert(settings_init(&settings, &error), "%s", error.message);
}

static void end(void)
{
    settings_finish(&settings);
}

static void start_again(void)
{
    end();
    begin();
}

TestSuite(settings, .init = begin, .fini = end);

static bool set(const char *key, const char *value)
{
    return settings_set(&settings, key, value, ORIGIN_USER, &error);
}

static bool read_bytes(const void *bytes, size_t size)
{
    return settings_read(&settings, "a.ini", bytes, size, ORIGIN_FILE, &error);
}

static bool read_text(const char *text)
{
    return read_bytes(text, strlen(text));
}

static void expect_refusal(bool accepted, const char *words)
{
    cr_expect(!accepted && strstr(error.message, words), "expected '%s', got: %s", words,
              accepted ? "success" : error.message);
    error.message[0] = '\0';
}

Test(settings, a_size_may_be_written_in_many_ways)
{
    static const char *const sizes[] = {"512M",   "512MiB",     "512 mb",    "524288K",    "0.5G",
                                        "0.5GiB", "0x20000000", "536870912", "0X2000_0000"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        settings.machine.memory = 0;
        cr_expect(set("machine.memory", sizes[i]), "%s", error.message);
        cr_expect_eq(settings.machine.memory, 1U << 29, "%s", sizes[i]);
    }
}

Test(settings, counts_and_times_take_suffixes_and_exponents)
{
    cr_expect(set("run.max_cycles", "2.5e9") && settings.run.max_cycles == 2500000000);
    cr_expect(set("run.max_cycles", "10k") && settings.run.max_cycles == 10000);
    cr_expect(set("run.max_cycles", "010") && settings.run.max_cycles == 10);
    cr_expect(set("run.timeout", "0.25") && settings.run.timeout == 250);
    cr_expect(set("run.timeout", "2m") && settings.run.timeout == 120000);
}

Test(settings, what_is_no_whole_number_in_range_is_refused)
{
    static const char *const values[] = {"",   "0",  "1025",  "-1",    "1.5",  "two",        "4x",
                                         "0x", "1e", "1,000", "1.000", "1e99", "4294967297", "18446744073709551617"};
    for (size_t i = 0; i < COUNT_OF(values); i++)
        expect_refusal(set("machine.cores", values[i]), "give 1 to 1024");
    cr_expect_eq(settings.machine.cores, 1);
}

Test(settings, a_mistyped_key_gets_the_nearest_name)
{
    expect_refusal(set("machine.coers", "1"), "nearest is machine.cores");
    expect_refusal(set("cores", "1"), "nearest is machine.cores");
    expect_refusal(set("machine.quantum", "1"), "nearest is run.quantum");
    expect_refusal(set("cpu.shadowsets", "1"), "nearest is cpu.shadow_sets");
}

Test(settings, a_key_beats_a_file_and_a_file_a_preset_in_any_order)
{
    cr_assert(set("cpu.shadow_sets", "3"));
    cr_assert(read_text("[cpu]\nshadow_sets = 4\nmsa = on\n[machine]\ncpu = M5150\n"));
    cr_assert(settings_resolve(&settings, &error));
    cr_expect_eq(settings.cpu.shadow_sets, 3);
    cr_expect(settings.cpu.msa);
    cr_expect_eq(settings.cpu.dsp, 2);
    cr_expect_str_eq(settings.machine.cpu, "m5150");
}

Test(settings, a_workloads_vpes_give_way_to_the_users_cores)
{
    cr_assert(settings_set(&settings, "machine.vpes", "2", ORIGIN_WORKLOAD, &error) && set("machine.cores", "1024"));
    cr_assert(settings_resolve(&settings, &error));
    cr_expect_eq(settings.machine.vpes, 1);
}

Test(settings, settings_that_contradict_each_other_are_refused)
{
    static const char *const cases[][2] = {
        {"machine.cores=513\nmachine.vpes=2", "try --cores 512"},
        {"machine.vpes=3", "1, 2, 4, 8 or 16"},
        {"machine.vpes=2\nmachine.tcs=129", "try --tcs 128"},
        {"machine.vpes=2\ncpu.mt=off", "cpu.mt"},
        {"cpu.fpu=off\ncpu.msa=on", "cpu.msa"},
        {"cpu.dcache.ways=3", "cpu.dcache.size"},
        {"machine.cpu=r4000", "interaptiv, m5150, p5600"},
        {"gic.sources=12", "multiple of 8"},
        {"storm.sources=249", "the GIC's 256"},
        {"storm.sources=1\nstorm.first_vpe=1", "last VPE"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++, start_again())
        expect_refusal(read_text(cases[i][0]) && settings_resolve(&settings, &error), cases[i][1]);
}

Test(settings, every_preset_and_workload_resolves)
{
    for (const struct builtin *each = builtin_table; each->name; each++, start_again())
        cr_expect(read_bytes(each->settings, builtin_settings_size(each)) && settings_resolve(&settings, &error),
                  "%s: %s", each->name, error.message);
}

static void expect_clean_values(bool accepted, const char *form)
{
    cr_expect(accepted, "%s: %s", form, error.message);
    cr_expect(settings.machine.cores == 4 && settings.machine.start_all && !strcmp(settings.machine.cpu, "m5150"), "%s",
              form);
    start_again();
}

Test(settings, a_file_reads_the_same_however_it_was_typed)
{
    static const char *const files[] = {
        "\xef\xbb\xbf[machine]\r\ncores=4\r\nstart_all=on\r\ncpu=m5150",
        "[machine]\rcores=4\rstart_all=on\rcpu=m5150\r",
        "[ MACHINE ]\n  Cores\t=  4  \n\n    Start-All = YES\n\tCPU: m5150\n",
        "# caf\xe9\n[machine] ; all\ncores = 4 # four\nstart_all = true ; yes\ncpu = \"m5150\" ; quoted\n",
        "machine.cores\302\240=\302\2404\n[run]\nmachine.start_all=1\nmachine.cpu='m5150'\nmachine.cores=4\n",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        expect_clean_values(read_text(files[i]), files[i]);
    expect_clean_values(read_text(text_of("; %0500d\n[machine]\ncores=%500d\nstart_all=on\ncpu=m5150", 0, 4)), "long");
}

Test(settings, a_file_may_be_utf16_in_either_order_with_or_without_a_mark)
{
    uint16_t text[] = u"\ufeff[machine]\r\ncores=4 ; \u56db\r\nstart_all=on\r\ncpu=m5150\r\n";
    for (int order = 0; order < 2; order++) {
        expect_clean_values(read_bytes(text, sizeof text - 2), "marked");
        expect_clean_values(read_bytes(text + 1, sizeof text - 4), "unmarked");
        for (size_t i = 0; i < COUNT_OF(text); i++)
            text[i] = __builtin_bswap16(text[i]);
    }
}

Test(settings, a_mistake_in_a_file_is_given_with_its_line)
{
    expect_refusal(read_text("[machine]\r\n\r\ncores = many\r\n"), "a.ini:3: machine.cores: cannot be 'many'");
    expect_refusal(read_text("[machine]\ncores 4\nvpes = x\n"), "a.ini:2: expected `key = value`");
    expect_refusal(read_text("[machine\n"), "a.ini:1: expected");
    expect_refusal(read_text("[machin]\ncores = 4\n"), "a.ini:2: unknown setting 'machin.cores'");
    expect_refusal(read_text("[machine]\ncores = 4\ncores = 5\n"),
                   "a.ini:3: machine.cores has another value on line 2");
    expect_refusal(read_text("boot.append = caf\xc3\xa9\nboot.initrd = caf\xe9\n"),
                   "a.ini:2: boot.initrd: its value is in");
    expect_refusal(read_bytes("\177ELF\1\1\1\0\0", 9), "a.ini: is not a text file");
}

Test(settings, a_damaged_file_is_read_or_refused_in_one_line)
{
    static const char sample[] = "; sample\n[machine]\ncores = 4\nmemory = 1.5GiB ; much\ncpu = \"m5150\"\n"
                                 "[run]\nthreads = per-vpe\nmax_cycles = 1e9\ntimeout = 2.5s\n"
                                 "[cpu]\nicache.size = 0x8000\nmsa = on\n[storm]\nsources = 8\n";
    struct rng rng = {1};
    uint32_t accepted = 0;
    for (uint32_t round = fuzz_rounds(3000); round > 0; round--, start_again()) {
        size_t size = sizeof sample - 1;
        uint8_t *bytes = mutate(&rng, sample, &size);
        error.message[0] = '\0';
        if (read_bytes(bytes, size) && settings_resolve(&settings, &error))
            accepted++;
        else if (!error.message[0] || strchr(error.message, '\n'))
            cr_assert_fail("not one line: %s", error.message);
        free(bytes);
    }
    cr_assert_gt(accepted, 0);
}
