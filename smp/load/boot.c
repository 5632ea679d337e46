/* What firmware would do: put the program in memory, and send the VPEs that run at power-on to it. */
#include "base/file.h"
#include "smp/builtin.h"
#include "smp/load/image_cache.h"
#include "smp/load/segments.h"
#include "smp/machine.h"
#include "smp/settings/setting.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A kernel's first allocations may come from the very top of RAM. */
enum { INITRD_HEADROOM = 128 * 1024, INITRD_ALIGNMENT = 64 * 1024 };

struct boot {
    struct machine *machine;
    const struct boot_settings *settings;
    struct handover *handover;
    bool has_entry;
    uint32_t entry;
    struct vzsim_error *error;
};

/* Firmware finds the machine as reset left it. */
static bool starts_from_reset(const struct boot *boot)
{
    return *boot->settings->bios && boot->settings->entry == NO_ENTRY;
}

/* The first to be offered stands. */
static void offer_entry(struct boot *boot, uint32_t entry)
{
    if (!boot->has_entry)
        boot->entry = entry;
    boot->has_entry = true;
}

static bool put_flat(struct boot *boot, const struct file *file, uint32_t address)
{
    struct memory *memory = &boot->machine->interconnect.memory;
    address = physical_address(address);
    if (!file->size)
        return FAIL(boot->error, "is empty");
    if (!board_check_room(memory, &boot->machine->settings, address, (uint32_t)file->size, boot->error))
        return false;
    memory_write(memory, address, file->bytes, file->size);
    if (address < boot->handover->free_end)
        boot->handover->free_start = max_u32(boot->handover->free_start, address + (uint32_t)file->size);
    return true;
}

static bool load_flat(struct boot *boot, const char *path, uint32_t address)
{
    struct file file;
    const bool loaded = file_read(&file, path, IMAGE_LIMIT_MIB, boot->error) && put_flat(boot, &file, address);
    free(file.bytes);
    return loaded || FAIL_IN(boot->error, "%s", path);
}

static bool put_program(struct boot *boot, const uint8_t *bytes, size_t size)
{
    struct image *image = &boot->machine->image;
    if (!image_load(image, &boot->machine->interconnect.memory, &boot->machine->settings, bytes, size, boot->error))
        return false;
    boot->handover->free_start = max_u32(boot->handover->free_start, image->end);
    offer_entry(boot, image->entry);
    return true;
}

/* With boot.entry, it may be a flat binary. */
static bool put_image(struct boot *boot, const struct file *file)
{
    if (boot->settings->entry != NO_ENTRY && !image_is_elf(file->bytes, file->size))
        return put_flat(boot, file, boot->entry);
    return put_program(boot, file->bytes, file->size);
}

static bool put_initrd(struct boot *boot, const struct file *file)
{
    struct handover *handover = boot->handover;
    const uint64_t needed = (uint64_t)handover->free_start + file->size + INITRD_HEADROOM + INITRD_ALIGNMENT;
    if (!file->size)
        return FAIL(boot->error, "is empty");
    if (needed > handover->free_end)
        return FAIL(boot->error, "its %zu KiB do not fit between the program and the end of low RAM, at %u MiB; %s",
                    file->size >> 10, handover->free_end >> 20,
                    handover->free_end < boot->machine->settings.machine.memory ? "make it smaller"
                                                                                : "try a larger --memory");
    handover->initrd_size = (uint32_t)file->size;
    handover->initrd = (handover->free_end - INITRD_HEADROOM - handover->initrd_size) & -(uint32_t)INITRD_ALIGNMENT;
    handover->free_end = handover->initrd;
    memory_write(&boot->machine->interconnect.memory, handover->initrd, file->bytes, file->size);
    return true;
}

static bool put_symbols(struct boot *boot, const struct file *file)
{
    return image_replace_symbols(&boot->machine->image, file->bytes, file->size, boot->error);
}

static bool load_file(struct boot *boot, const char *path, bool (*put)(struct boot *boot, const struct file *file))
{
    struct file file;
    const bool loaded = file_read(&file, path, IMAGE_LIMIT_MIB, boot->error) && put(boot, &file);
    free(file.bytes);
    return loaded || FAIL_IN(boot->error, "%s", path);
}

/* `item` is FILE@ADDRESS, and is cut in two. */
static bool load_item(struct boot *boot, char *item)
{
    static const struct setting address_form = {.form = FORM_HEX, .most = UINT32_MAX};
    char *at = strrchr(item, '@');
    uint64_t address = 0;
    if (!at || at == item)
        return FAIL(boot->error, "boot.load: '%s' is not FILE@ADDRESS; try data.bin@0x80200000", item);
    *at = '\0';
    if (!setting_parse(&address_form, at + 1, &address, boot->error))
        return FAIL_IN(boot->error, "the address of %s", item);
    offer_entry(boot, (uint32_t)(address < KSEG_BYTES ? KSEG0_BASE + address : address));
    if (boot->entry % 4 && !starts_from_reset(boot))
        return FAIL(boot->error,
                    "%s: the machine would start at its address, 0x%08x, which is not a multiple of 4; move it, or "
                    "give --entry",
                    item, (uint32_t)address);
    return load_flat(boot, item, (uint32_t)address);
}

/* A comma separates items only after an address, so a file's name may hold one. */
static bool load_list(struct boot *boot)
{
    char *list = strdup(boot->settings->load);
    bool loaded = list || OUT_OF_MEMORY(boot->error);
    for (char *item = list, *next = NULL; loaded && item && *item; item = next) {
        next = strchr(strchrnul(item, '@'), ',');
        if (next)
            *next++ = '\0';
        loaded = load_item(boot, item);
    }
    free(list);
    return loaded;
}

static bool load_bios(struct boot *boot)
{
    const char *path = boot->settings->bios;
    return !*path || load_flat(boot, path, boot->machine->settings.board.rom_base);
}

static bool load_files(struct boot *boot, const char *program)
{
    const struct builtin *workload = program ? builtin_find(VZSIM_WORKLOADS, program) : NULL;
    const char *initrd = boot->settings->initrd;
    const char *symbols = boot->settings->symbols;
    struct cached_images cached;
    bool loaded = load_bios(boot);

    if (workload && workload->image) {
        loaded = loaded && (put_program(boot, workload->image, builtin_image_size(workload)) ||
                            FAIL_IN(boot->error, "%s", program));
    } else if (workload) {
        loaded = loaded && image_cache_find(&cached, workload->name, boot->error) &&
                 load_file(boot, cached.kernel, put_image);
        initrd = *initrd ? initrd : cached.initrd;
    } else if (program && !strpbrk(program, "/.") && access(program, F_OK) != 0) {
        return FAIL(boot->error, "%s: no such file or workload; `vzsim list workloads` shows those that are built in",
                    program);
    } else if (program) {
        loaded = loaded && load_file(boot, program, put_image);
    }
    return loaded && load_list(boot) && (!*initrd || load_file(boot, initrd, put_initrd)) &&
           (!*symbols || load_file(boot, symbols, put_symbols));
}

static void start_at(struct vpe *vpe, const struct boot *boot)
{
    memcpy(&vpe->gpr[HANDOVER_FIRST_GPR], boot->handover->registers, sizeof boot->handover->registers);
    vpe->pc = boot->entry;
    /* A program that is linked at physical addresses needs ERL, under which kuseg is unmapped. */
    if (boot->entry >= KSEG0_BASE)
        vpe->root.status &= ~STATUS_ERL;
    vpe_sync_mode(vpe);
}

bool machine_boot(struct machine *machine, const char *program, const char *const *arguments, struct vzsim_error *error)
{
    const struct settings *settings = &machine->settings;
    struct boot boot = {
        .machine = machine,
        .settings = &settings->boot,
        .handover = &machine->handover,
        .error = error,
    };
    if (!program && !*settings->boot.bios && !*settings->boot.load)
        return FAIL(error, "run: give an ELF file or a workload; try `vzsim run world-switch`");
    machine->handover.free_end = min_u32(settings_low_ram(settings), KSEG_BYTES);
    if (settings->boot.entry != NO_ENTRY)
        offer_entry(&boot, (uint32_t)settings->boot.entry);
    if (boot.entry % 4)
        return FAIL(error, "boot.entry: 0x%08x is not a multiple of 4, as an instruction's address must be",
                    boot.entry);
    if (!load_files(&boot, program))
        return false;

    /* The name lands in simulated memory, so where the file lies must not be part of it. */
    const char *name = program ? basename(program) : "firmware";
    if (!uhi_set_arguments(&machine->uhi, name, arguments))
        return OUT_OF_MEMORY(error);
    if (settings->board.chipset == CHIPSET_MALTA)
        malta_stamp_revision(&machine->interconnect.memory);
    if (!handover_prepare(boot.handover, &machine->interconnect.memory, settings, arguments, error))
        return false;

    const uint32_t started = settings->machine.start_all ? machine_vpe_count(machine) : 1;
    for (uint32_t id = 0; id < started && !starts_from_reset(&boot); id++)
        start_at(machine_vpe(machine, id), &boot);
    return true;
}
