#include "smp/load/handover.h"

#include "base/draft.h"
#include "smp/board/device_tree.h"
#include "smp/load/segments.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TREE_IN_A1 = -2, YAMON_ARGC = 2 };

struct site {
    struct handover *handover;
    struct memory *memory;
    const struct settings *settings;
    struct vzsim_error *error;
};

static bool uses_yamon(const struct settings *settings)
{
    return settings->board.chipset == CHIPSET_MALTA && !*settings->boot.dtb;
}

/* Words after "--" are those that Linux hands on to init. */
static char *make_command_line(const struct site *site, const char *const *arguments)
{
    const struct handover *handover = site->handover;
    struct draft draft;
    if (!draft_open(&draft, site->error))
        return NULL;
    if (uses_yamon(site->settings) && handover->initrd_size)
        fprintf(draft.stream, "rd_start=0x%08x rd_size=%u ", KSEG0_BASE + handover->initrd, handover->initrd_size);
    fputs(site->settings->boot.append, draft.stream);
    for (size_t i = 0; arguments && arguments[i]; i++) {
        const char *quote = strchr(arguments[i], ' ') ? "\"" : "";
        fprintf(draft.stream, "%s %s%s%s", i ? "" : " --", quote, arguments[i], quote);
    }
    return draft_close(&draft, site->error);
}

static bool rom_ends_empty(const struct site *site, uint32_t size)
{
    const struct board_settings *board = &site->settings->board;
    if (size > board->rom_size / 2 || (uint64_t)board->rom_base + board->rom_size > KSEG_BYTES)
        return false;
    const struct memory_window *rom = memory_window_at(site->memory, board->rom_base);
    const uint8_t *tail = site->memory->host + rom->offset + rom->size - size;
    return tail[0] == 0 && memcmp(tail, tail + 1, size - 1) == 0;
}

/* The ROM is best, as RAM then holds only what the user loaded; but a user's own tree may be meant to be changed. */
static bool find_room(const struct site *site, size_t bytes, uint32_t *address)
{
    const struct board_settings *board = &site->settings->board;
    const struct handover *handover = site->handover;
    const uint32_t size = ((uint32_t)bytes + PAGE_OFFSET) & ~PAGE_OFFSET;
    if (!*site->settings->boot.dtb && rom_ends_empty(site, size))
        *address = board->rom_base + board->rom_size - size;
    else if ((uint64_t)handover->free_start + size <= handover->free_end)
        *address = handover->free_end - size;
    else
        return FAIL(site->error, "RAM has no room left for the device tree or the arguments; try a larger --memory");
    return true;
}

bool handover_make_tree(const struct handover *handover, const struct settings *settings, struct file *tree,
                        struct vzsim_error *error)
{
    const struct chosen chosen = {handover->command_line ? handover->command_line : settings->boot.append,
                                  handover->initrd, handover->initrd_size};
    return device_tree_make(tree, settings, &chosen, error);
}

static bool hand_over_tree(const struct site *site)
{
    struct file tree;
    uint32_t address = 0;
    const bool placed =
        handover_make_tree(site->handover, site->settings, &tree, site->error) && find_room(site, tree.size, &address);
    if (placed)
        memory_write(site->memory, address, tree.bytes, tree.size);
    free(tree.bytes);
    site->handover->registers[0] = (uint32_t)TREE_IN_A1;
    site->handover->registers[1] = KSEG0_BASE + address;
    return placed;
}

/* One table of pointers, and then their strings: argv, and the environment as names and values. */
static bool hand_over_yamon(const struct site *site, const char *command_line)
{
    char low_ram[sizeof "4294967295"];
    char all_ram[sizeof low_ram];
    snprintf(low_ram, sizeof low_ram, "%u", settings_low_ram(site->settings));
    snprintf(all_ram, sizeof all_ram, "%u", site->settings->machine.memory);
    const char *const strings[] = {"go",    command_line, NULL,       "memsize", low_ram, "ememsize",
                                   all_ram, "modetty0",   "38400n8r", NULL,      NULL};
    uint32_t table[COUNT_OF(strings)] = {0};

    size_t size = sizeof table;
    for (size_t i = 0; i < COUNT_OF(strings); i++)
        size += strings[i] ? strlen(strings[i]) + 1 : 0;
    uint32_t address = 0;
    if (!find_room(site, size, &address))
        return false;

    uint32_t next = address + (uint32_t)sizeof table;
    for (size_t i = 0; i < COUNT_OF(strings); i++) {
        if (!strings[i])
            continue;
        table[i] = KSEG0_BASE + next;
        memory_write(site->memory, next, strings[i], strlen(strings[i]) + 1);
        next += (uint32_t)strlen(strings[i]) + 1;
    }
    memory_write(site->memory, address, table, sizeof table);

    const uint32_t argv = KSEG0_BASE + address;
    const uint32_t environment = argv + (YAMON_ARGC + 1) * (uint32_t)sizeof table[0];
    const uint32_t registers[HANDOVER_GPRS] = {YAMON_ARGC, argv, environment, settings_low_ram(site->settings)};
    memcpy(site->handover->registers, registers, sizeof registers);
    return true;
}

bool handover_prepare(struct handover *handover, struct memory *memory, const struct settings *settings,
                      const char *const *arguments, struct vzsim_error *error)
{
    const struct site site = {handover, memory, settings, error};
    handover->command_line = make_command_line(&site, arguments);
    if (!handover->command_line)
        return false;
    return uses_yamon(settings) ? hand_over_yamon(&site, handover->command_line) : hand_over_tree(&site);
}
