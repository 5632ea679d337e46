/* Reading an ELF file's symbol table. */
#include "smp/load/image.h"

#include <libelf.h>
#include <stdlib.h>
#include <string.h>

/* NULL unless the section is whole and aligned. */
static const Elf_Data *section_data(Elf_Scn *section, uint32_t alignment)
{
    const Elf32_Shdr *header = section ? elf32_getshdr(section) : NULL;
    const Elf_Data *data = header && header->sh_offset % alignment == 0 ? elf_rawdata(section, NULL) : NULL;
    return data && data->d_buf ? data : NULL;
}

static void keep_symbol(struct symbols *symbols, Elf *elf, const Elf32_Sym *entry)
{
    const uint32_t type = ELF32_ST_TYPE(entry->st_info);
    const char *name = symbols->names + entry->st_name;
    if (type > STT_FUNC || entry->st_shndx == SHN_UNDEF || !*name || *name == '$')
        return;

    struct symbol symbol = {entry->st_value, entry->st_size, !entry->st_size, name};
    const Elf32_Shdr *section = symbol.is_label ? elf32_getshdr(elf_getscn(elf, entry->st_shndx)) : NULL;
    if (section && symbol.address - section->sh_addr < section->sh_size)
        symbol.size = section->sh_addr + section->sh_size - symbol.address;
    symbols->list[symbols->count++] = symbol;
}

bool image_read_symbols(struct symbols *symbols, Elf *elf)
{
    Elf_Scn *section = NULL;
    const Elf32_Shdr *header = NULL;
    if (elf32_getehdr(elf)->e_shoff % _Alignof(Elf32_Shdr))
        return true;
    do {
        section = elf_nextscn(elf, section);
        header = elf32_getshdr(section);
    } while (header && header->sh_type != SHT_SYMTAB);

    const Elf_Data *table = header ? section_data(section, _Alignof(Elf32_Sym)) : NULL;
    const Elf_Data *names = table ? section_data(elf_getscn(elf, header->sh_link), 1) : NULL;
    if (!names)
        return true;

    const Elf32_Sym *entries = table->d_buf;
    const size_t count = table->d_size / sizeof *entries;
    symbols->list = calloc(count + 1, sizeof *symbols->list);
    symbols->names = calloc(names->d_size + 1, 1);
    if (!symbols->list || !symbols->names)
        return false;
    memcpy(symbols->names, names->d_buf, names->d_size);
    for (size_t i = 0; i < count; i++)
        if (entries[i].st_name < names->d_size)
            keep_symbol(symbols, elf, &entries[i]);
    symbols_sort(symbols);
    return true;
}

bool image_replace_symbols(struct image *image, uint8_t *bytes, size_t size, struct vzsim_error *error)
{
    if (!image_is_elf(bytes, size))
        return FAIL(error, "is not an ELF file; give the program as it was before it was stripped or converted");
    if (!image_check_header(bytes, size, error))
        return false;

    symbols_finish(&image->symbols);
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory((char *)bytes, size);
    const bool had_room = !elf || !elf32_getehdr(elf) || image_read_symbols(&image->symbols, elf);
    elf_end(elf);
    if (!had_room)
        return OUT_OF_MEMORY(error);
    return image->symbols.count ||
           FAIL(error, "has no symbols that can be read; give the program as it was before it was stripped");
}
