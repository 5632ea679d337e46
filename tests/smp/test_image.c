#include "smp/load/image.h"
#include "tests/support/mutate.h"
#include "tests/support/run.h"

#include <criterion/criterion.h>
#include <elf.h>
#include <stdlib.h>
#include <string.h>

enum { RAM = 16 << 20, ROM_BASE = 0x1fc00000 };

static const struct settings settings = {.machine.memory = RAM,
                                         .board = {.low_ram = 0x18000000, .high_ram_base = 0x20000000}};
static struct memory memory;
static struct image image;
static struct vzsim_error error;

/* The smallest program: one word, at 1 MiB. */
static struct {
    Elf32_Ehdr header;
    Elf32_Phdr segment;
    uint32_t word;
} file;

static void make_file(void)
{
    file.header = (Elf32_Ehdr){.e_ident = {0x7f, 'E', 'L', 'F', ELFCLASS32, ELFDATA2LSB, EV_CURRENT},
                               .e_type = ET_EXEC,
                               .e_machine = EM_MIPS,
                               .e_version = EV_CURRENT,
                               .e_entry = 0x80100000,
                               .e_phoff = sizeof file.header,
                               .e_flags = EF_MIPS_ARCH_32R2,
                               .e_ehsize = sizeof file.header,
                               .e_phentsize = sizeof file.segment,
                               .e_phnum = 1};
    file.segment = (Elf32_Phdr){.p_type = PT_LOAD,
                                .p_offset = sizeof file.header + sizeof file.segment,
                                .p_vaddr = 0x80100000,
                                .p_paddr = 0x80100000,
                                .p_filesz = 4,
                                .p_memsz = 4};
    file.word = 0x12345678;
}

static void begin(void)
{
    static struct port *const no_ports[1];
    cr_assert(memory_init(&memory, RAM + PAGE_BYTES, no_ports, false));
    memory_add_window(&memory, (struct memory_window){0, RAM, 0, false});
    memory_add_window(&memory, (struct memory_window){ROM_BASE, PAGE_BYTES, RAM, true});
    make_file();
}

static void end(void)
{
    symbols_finish(&image.symbols);
    memory_finish(&memory);
}

TestSuite(image, .init = begin, .fini = end);

static bool load(const void *bytes, size_t size)
{
    symbols_finish(&image.symbols);
    return image_load(&image, &memory, &settings, bytes, size, &error);
}

static void expect_bytes_refused(const void *bytes, size_t size, const char *words)
{
    cr_expect(!load(bytes, size) && strstr(error.message, words), "expected '%s', got: %s", words, error.message);
}

static void expect_refused(const char *words)
{
    expect_bytes_refused(&file, sizeof file, words);
    make_file();
}

Test(image, a_segment_may_have_a_kseg0_kseg1_or_physical_address)
{
    static const uint32_t places[][2] = {{0x80001000, 0x1000},
                                         {0xa0002000, 0x2000},
                                         {0x3000, 0x3000},
                                         {0xbfc00010, ROM_BASE + 0x10},
                                         {RAM - 4, RAM - 4}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        uint32_t word = 0;
        file.segment.p_paddr = places[i][0];
        cr_expect(load(&file, sizeof file), "%s", error.message);
        cr_expect(memory_read(&memory, places[i][1], &word, sizeof word) && word == file.word);
    }
    cr_expect_eq(image.entry, 0x80100000);
}

Test(image, the_headers_that_ttext_leaves_at_the_linkers_usual_address_are_not_loaded)
{
    size_t size = 0;
    uint32_t word = 1;
    const char *bytes = read_whole_file(TEST_ELF("plain_link"), &size);
    cr_assert(load(bytes, size), "%s", error.message);
    cr_expect(memory_read(&memory, 0x400000, &word, sizeof word) && word == 0);
}

Test(image, a_segment_that_does_not_fit_is_told_what_would_help)
{
    file.segment.p_memsz = RAM;
    expect_refused("segment 0 ends at 0x01100000, past the 16 MiB of RAM; try --memory 32M");
    file.segment.p_paddr = 0xbfc00ffe;
    expect_refused("past the boot ROM");
    file.segment.p_paddr = 0xfffffffe;
    expect_refused("not all memory");
}

Test(image, a_file_that_is_cut_anywhere_is_refused)
{
    for (size_t size = SELFMAG; size < sizeof file; size++)
        expect_bytes_refused(&file, size, "cut short");
    expect_bytes_refused("", 0, "empty");
}

Test(image, another_kind_of_elf_file_is_named)
{
    file.header.e_ident[EI_DATA] = ELFDATA2MSB;
    file.header.e_machine = EM_MIPS << 8;
    expect_refused("big-endian");
    file.header.e_ident[EI_CLASS] = ELFCLASS64;
    expect_refused("64-bit");
    file.header.e_flags |= EF_MIPS_ABI2;
    expect_refused("n32");
    file.header.e_flags = 0x90001000;
    expect_refused("Release 6");
    file.header.e_flags |= 0x02000000;
    expect_refused("microMIPS");
    file.header.e_machine = EM_X86_64;
    expect_refused("x86-64");
    file.header.e_type = ET_REL;
    expect_refused("object file");
    file.segment.p_type = PT_NOTE;
    expect_refused("no segment");

    file.header.e_entry = file.segment.p_vaddr = file.segment.p_paddr = 0x400000;
    file.segment.p_offset = 0;
    expect_refused("Linux user-mode");
}

Test(image, another_kind_of_file_is_named)
{
    expect_bytes_refused("\x1f\x8b\x08", 3, "gzip");
    expect_bytes_refused("\3757zXZ", 6, "xz");
    expect_bytes_refused("\x27\x05\x19\x56", 4, "uImage");
    expect_bytes_refused("int main;", 9, "not an ELF file");
}

Test(image, symbols_are_kept)
{
    size_t size = 0;
    const char *bytes = read_whole_file(TEST_ELF("board_probe"), &size);
    cr_assert(load(bytes, size));
    cr_expect_eq(symbols_named(&image.symbols, "_start")->address, image.entry);

    const struct symbol *main_symbol = symbols_named(&image.symbols, "main");
    cr_expect_eq(symbols_at(&image.symbols, main_symbol->address + main_symbol->size - 1), main_symbol);
    cr_expect_neq(symbols_at(&image.symbols, main_symbol->address + main_symbol->size), main_symbol);
    cr_expect_null(symbols_at(&image.symbols, 0xf0000000));
}

Test(image, a_damaged_file_is_loaded_or_refused_with_a_cause)
{
    size_t whole = 0;
    const char *sample = read_whole_file(TEST_ELF("board_probe"), &whole);
    struct rng rng = {1};
    uint32_t refused = 0;
    for (uint32_t round = fuzz_rounds(3000); round > 0; round--) {
        size_t size = whole;
        uint8_t *bytes = mutate(&rng, sample, &size);
        error.message[0] = '\0';
        const bool loaded = load(bytes, size);
        if (!loaded && !error.message[0])
            cr_assert_fail("refused with no cause");
        refused += !loaded;
        symbols_at(&image.symbols, image.entry);
        symbols_named(&image.symbols, "main");
        free(bytes);
    }
    cr_assert_gt(refused, 0);
}
