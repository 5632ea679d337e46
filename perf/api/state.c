/* vzsim.h: memory, registers and symbols. */
#include "core/disasm.h"
#include "perf/api/api.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define GUEST_PREFIX "guest."

/* Either a plain word of the VPE, or a register of one of its contexts. */
struct place {
    struct vpe *vpe;
    uint32_t *word;
    struct cp0 *cp0;
    enum cp0_register reg;
};

static bool not_memory(uint32_t address, size_t size, struct vzsim_error *error)
{
    return FAIL(error, "the %zu bytes at physical address 0x%08x are not all RAM or ROM", size, address);
}

bool vzsim_read_memory(struct vzsim *machine, uint32_t address, void *bytes, size_t size, struct vzsim_error *error)
{
    return memory_read(&machine->machine->interconnect.memory, address, bytes, size) ||
           not_memory(address, size, error);
}

bool vzsim_write_memory(struct vzsim *machine, uint32_t address, const void *bytes, size_t size,
                        struct vzsim_error *error)
{
    return memory_write(&machine->machine->interconnect.memory, address, bytes, size) ||
           not_memory(address, size, error);
}

static uint32_t *find_word(struct vpe *vpe, const char *name)
{
    for (uint32_t i = 0; i < COUNT_OF(gpr_names); i++) {
        char number[sizeof "r31"];
        snprintf(number, sizeof number, "r%u", i);
        if (strcasecmp(name, gpr_names[i]) == 0 || strcasecmp(name, number) == 0)
            return &vpe->gpr[i];
    }
    if (strcasecmp(name, "hi") == 0)
        return &vpe->hi[0];
    if (strcasecmp(name, "lo") == 0)
        return &vpe->lo[0];
    return strcasecmp(name, "pc") == 0 ? &vpe->pc : NULL;
}

static bool find_register(struct vzsim *machine, uint32_t id, const char *name, struct place *place,
                          struct vzsim_error *error)
{
    if (!api_check_vpe(machine, id, error))
        return false;
    struct vpe *vpe = machine_vpe(machine->machine, id);
    *place = (struct place){.vpe = vpe, .word = find_word(vpe, name)};
    if (place->word)
        return true;

    const bool guest = strncasecmp(name, GUEST_PREFIX, strlen(GUEST_PREFIX)) == 0;
    const struct cp0_model *model = &machine->machine->cpu.cp0;
    const struct cp0_shape *shape = guest ? &model->guest : &model->root;
    place->cp0 = guest ? &vpe->guest : &vpe->root;
    for (; place->reg < CP0_REGISTERS; place->reg++)
        if (strcasecmp(guest ? name + strlen(GUEST_PREFIX) : name, cp0_table[place->reg].name) == 0)
            return shape->present[place->reg] || FAIL(error, "this processor has no register %s", name);
    return FAIL(error, "unknown register '%.80s'; names are like pc, a0, r4, Status and guest.EPC", name);
}

bool vzsim_read_register(struct vzsim *machine, uint32_t vpe, const char *name, uint32_t *value,
                         struct vzsim_error *error)
{
    struct place place;
    if (!find_register(machine, vpe, name, &place, error))
        return false;
    *value = place.word ? *place.word : cp0_read(place.vpe, place.cp0, place.reg);
    return true;
}

bool vzsim_write_register(struct vzsim *machine, uint32_t vpe, const char *name, uint32_t value,
                          struct vzsim_error *error)
{
    struct place place;
    if (!find_register(machine, vpe, name, &place, error))
        return false;

    if (!place.word)
        cp0_write(place.vpe, place.cp0, place.reg, value);
    else if (place.word != &place.vpe->gpr[0])
        *place.word = value;
    if (place.word == &place.vpe->pc)
        place.vpe->in_slot = place.vpe->waiting = false;
    vpe_sync_mode(place.vpe);
    port_wake(&place.vpe->port);
    return true;
}

bool vzsim_find_symbol(const struct vzsim *machine, const char *name, uint32_t *address, struct vzsim_error *error)
{
    const struct symbol *symbol = symbols_named(&machine->machine->image.symbols, name);
    if (!symbol)
        return FAIL(error, "the program has no symbol '%.80s'", name);
    *address = symbol->address;
    return true;
}
