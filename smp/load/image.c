#include "smp/load/image.h"

#include "smp/board/board.h"
#include "smp/load/segments.h"

#include <inttypes.h>
#include <libelf.h>
#include <stdlib.h>
#include <string.h>

/* Where the linker puts a Linux program unless it is told otherwise. */
enum { LINUX_TEXT = 0x00400000, MAX_SEGMENTS = 256 };

/* What the steps of a load share. */
struct loading {
    struct image *image;
    struct memory *memory;
    const struct settings *settings;
    const uint8_t *bytes;
    size_t size;
};

struct segments {
    const Elf32_Phdr *list;
    size_t count;
};

static bool find_segments(Elf *elf, size_t file_size, struct segments *segments, struct vzsim_error *error)
{
    const Elf32_Ehdr *header = elf32_getehdr(elf);
    if (header->e_phoff + (uint64_t)header->e_phnum * sizeof(Elf32_Phdr) > file_size)
        return FAIL(error, "is cut short: it ends inside its program headers, after %zu bytes", file_size);
    if (header->e_phnum > MAX_SEGMENTS)
        return FAIL(error, "has %u segments, and at most %d are loaded", header->e_phnum, MAX_SEGMENTS);

    segments->list = header->e_phoff % _Alignof(Elf32_Phdr) ? NULL : elf32_getphdr(elf);
    if (!segments->list || elf_getphdrnum(elf, &segments->count) != 0)
        return FAIL(error, "has no program headers that can be read; link it into a program");
    return true;
}

static bool is_linux_start(const Elf32_Phdr *segment)
{
    return segment->p_type == PT_LOAD && segment->p_offset == 0 && segment->p_vaddr == LINUX_TEXT;
}

/* With -Ttext alone, the linker leaves the file's headers behind at its usual address, which may lie in .bss. */
static bool is_leftover(const Elf32_Phdr *segment)
{
    return is_linux_start(segment) && segment->p_flags == PF_R;
}

static bool is_for_linux(const Elf32_Ehdr *header, struct segments segments)
{
    if (header->e_entry >= KSEG0_BASE)
        return false;
    for (size_t i = 0; i < segments.count; i++) {
        const Elf32_Phdr *segment = &segments.list[i];
        if (segment->p_type == PT_INTERP || is_linux_start(segment))
            return true;
    }
    return header->e_type == ET_DYN;
}

static bool load_segment(const struct loading *loading, const Elf32_Phdr *segment, struct vzsim_error *error)
{
    const uint32_t address = physical_address(segment->p_paddr);
    const uint64_t end_in_file = (uint64_t)segment->p_offset + segment->p_filesz;
    if (segment->p_filesz && end_in_file > loading->size)
        return FAIL(error, "is cut short: it ends at byte %" PRIu64 " of a file that has %zu", end_in_file,
                    loading->size);
    if (segment->p_filesz > segment->p_memsz)
        return FAIL(error, "is damaged: it has more bytes in the file than in memory");
    if (!board_check_room(loading->memory, loading->settings, address, segment->p_memsz, error))
        return false;

    if (segment->p_filesz)
        memory_write(loading->memory, address, loading->bytes + segment->p_offset, segment->p_filesz);
    if (!memory_window_at(loading->memory, address)->read_only)
        loading->image->end = max_u32(loading->image->end, address + segment->p_memsz);
    return true;
}

static bool load_segments(const struct loading *loading, struct segments segments, struct vzsim_error *error)
{
    bool loaded = false;
    for (size_t i = 0; i < segments.count; i++) {
        const Elf32_Phdr *segment = &segments.list[i];
        struct vzsim_error cause;
        if (segment->p_type != PT_LOAD || !segment->p_memsz || is_leftover(segment))
            continue;
        if (!load_segment(loading, segment, &cause))
            return FAIL(error, "segment %zu %s", i, cause.message);
        loaded = true;
    }
    return loaded || FAIL(error, "has no segment to load; check its linker script");
}

static bool load(const struct loading *loading, Elf *elf, struct vzsim_error *error)
{
    const Elf32_Ehdr *header = elf ? elf32_getehdr(elf) : NULL;
    struct segments segments = {0};
    if (!header)
        return FAIL(error, "has a damaged ELF header");
    if (!find_segments(elf, loading->size, &segments, error))
        return false;
    if (is_for_linux(header, segments))
        return FAIL(error, "is a Linux user-mode program, and vzsim runs whole machines; try qemu-mipsel, or link it "
                           "with -nostdlib -static -no-pie at 0x80100000");
    if (header->e_entry % 4)
        return FAIL(error, "starts at 0x%08x, as only microMIPS or MIPS16 code can; build it for MIPS32",
                    header->e_entry);

    loading->image->entry = header->e_entry;
    return load_segments(loading, segments, error) &&
           (image_read_symbols(&loading->image->symbols, elf) || OUT_OF_MEMORY(error));
}

bool image_load(struct image *image, struct memory *memory, const struct settings *settings, const uint8_t *bytes,
                size_t size, struct vzsim_error *error)
{
    *image = (struct image){0};
    if (!image_check_header(bytes, size, error))
        return false;

    /* libelf may write to what it is given, and a built-in image is constant. */
    char *copy = malloc(size);
    if (!copy)
        return OUT_OF_MEMORY(error);
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory(memcpy(copy, bytes, size), size);
    const bool loaded = load(&(struct loading){image, memory, settings, bytes, size}, elf, error);
    elf_end(elf);
    free(copy);
    return loaded;
}
