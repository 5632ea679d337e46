/* Naming the files that people try to run by mistake. */
#include "smp/load/image.h"

#include <elf.h>
#include <string.h>

/* Of e_flags; <elf.h> lacks them. */
#define ARCH_32R6     UINT32_C(0x90000000)
#define ARCH_64R6     UINT32_C(0xa0000000)
#define ASE_MICROMIPS UINT32_C(0x02000000)
#define ASE_MIPS16    UINT32_C(0x04000000)

#define MAGIC(bytes) bytes, sizeof(bytes) - 1

static const struct other_format {
    const char *magic;
    size_t size;
    const char *what, *way_out;
} other_formats[] = {
    {MAGIC("\x1f\x8b"), "compressed with gzip", "unpack it with gunzip"},
    {MAGIC("\xfd"
           "7zXZ"),
     "compressed with xz", "unpack it with unxz"},
    {MAGIC("\x5d\0\0"), "compressed with lzma", "unpack it with unlzma"},
    {MAGIC("BZh"), "compressed with bzip2", "unpack it with bunzip2"},
    {MAGIC("\x28\xb5\x2f\xfd"), "compressed with zstd", "unpack it with unzstd"},
    {MAGIC("\x04\x22\x4d\x18"), "compressed with lz4", "unpack it with unlz4"},
    {MAGIC("PK\x03\x04"), "a zip archive", "unpack it with unzip"},
    {MAGIC("!<arch>\n"), "an ar archive", "link it into a program"},
    {MAGIC("\x27\x05\x19\x56"), "a U-Boot uImage", "give the ELF file that it was made from"},
    {MAGIC("\xd0\x0d\xfe\xed"), "a device tree or a FIT image", "give an ELF file"},
    {MAGIC("07070"), "a cpio archive", "give it as --initrd, beside a kernel"},
    {MAGIC("MZ"), "a Windows or EFI program", "give a MIPS32 ELF file"},
    {MAGIC("#!"), "a script", "give a MIPS32 ELF file"},
};

static bool name_other_format(const uint8_t *bytes, size_t size, struct vzsim_error *error)
{
    if (size == 0)
        return FAIL(error, "is empty, not an ELF file");
    for (size_t i = 0; i < COUNT_OF(other_formats); i++) {
        const struct other_format *format = &other_formats[i];
        if (size >= format->size && memcmp(bytes, format->magic, format->size) == 0)
            return FAIL(error, "is %s, not an ELF file; %s", format->what, format->way_out);
    }
    return FAIL(error, "is not an ELF file; a flat binary goes in with --load FILE@ADDRESS or --bios");
}

static const char *machine_name(uint16_t machine)
{
    switch (machine) {
    case EM_386:
        return "x86";
    case EM_X86_64:
        return "x86-64";
    case EM_ARM:
        return "Arm";
    case EM_AARCH64:
        return "AArch64";
    case EM_RISCV:
        return "RISC-V";
    default:
        return "another processor";
    }
}

static bool check_instruction_set(uint32_t flags, struct vzsim_error *error)
{
    const uint32_t architecture = flags & EF_MIPS_ARCH;
    if (flags & EF_MIPS_ABI2)
        return FAIL(error, "is a 64-bit (n32) program, and vzsim runs MIPS32; build it with -mabi=32 -march=mips32r5");
    if (architecture == ARCH_32R6 || architecture == ARCH_64R6)
        return FAIL(error, "is for MIPS Release 6, whose encodings differ; build it with -march=mips32r5");
    if (flags & ASE_MICROMIPS)
        return FAIL(error, "has microMIPS code, which vzsim does not run; build it with -mno-micromips");
    if (flags & ASE_MIPS16)
        return FAIL(error, "has MIPS16 code, which vzsim does not run; build it with -mno-mips16");
    return true;
}

bool image_is_elf(const uint8_t *bytes, size_t size)
{
    return size >= SELFMAG && memcmp(bytes, ELFMAG, SELFMAG) == 0;
}

bool image_check_header(const uint8_t *bytes, size_t size, struct vzsim_error *error)
{
    Elf32_Ehdr header;
    if (!image_is_elf(bytes, size))
        return name_other_format(bytes, size, error);
    if (size < sizeof header)
        return FAIL(error, "is cut short: it ends inside its ELF header, after %zu bytes", size);
    memcpy(&header, bytes, sizeof header);

    const bool big_endian = header.e_ident[EI_DATA] == ELFDATA2MSB;
    const uint16_t machine = big_endian ? __builtin_bswap16(header.e_machine) : header.e_machine;
    if (machine != EM_MIPS && machine != EM_MIPS_RS3_LE)
        return FAIL(error, "is for %s, not MIPS; build it with mipsel-linux-gnu-gcc", machine_name(machine));
    if (header.e_ident[EI_CLASS] == ELFCLASS64)
        return FAIL(error, "is a 64-bit program, and vzsim runs MIPS32; build it with -mabi=32 -march=mips32r5");
    if (big_endian)
        return FAIL(error, "is big-endian, and vzsim is little-endian; build it with -EL");
    if (header.e_type == ET_REL)
        return FAIL(error, "is an object file; link it into a program");
    if (header.e_type != ET_EXEC && header.e_type != ET_DYN)
        return FAIL(error, "is an ELF file of type %u, not a program", header.e_type);
    return check_instruction_set(header.e_flags, error);
}
