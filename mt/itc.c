#include "mt/itc.h"

#include <string.h>

#include "base/rng.h"
#include "core/mmu.h"
#include "mt/state.h"

#define MAP0_BASE   BITS(31, 10)
#define MAP0_ENABLE BIT(0)
#define MAP1_CELLS  BITS(30, 20)
#define MAP1_MASK   BITS(16, 10)
#define MAP1_GRAIN  BITS(2, 0)
#define MAP_INDEX   BITS(28, 3) /* of the address of a tag operation */

#define TAG_DEPTH BITS(31, 28)
#define TAG_COUNT BITS(20, 18)
#define TAG_FIFO  BIT(17)
#define TAG_T     BIT(16)
#define TAG_F     BIT(1)
#define TAG_E     BIT(0)

#define OFFSET_VIEW BITS(6, 3)

enum view { VIEW_BYPASS, VIEW_CONTROL, VIEW_EF_BLOCKING, VIEW_EF_TRY, VIEW_PV_BLOCKING, VIEW_PV_TRY, VIEWS };

enum { CELL_BYTES = 128, SMALLEST_BLOCK = 1024, SEMAPHORE_MAX = 0xffff };

static uint32_t read_tag(const struct itc_cell *cell)
{
    const uint32_t fifo =
        TAG_FIFO | field_make(TAG_DEPTH, (uint32_t)__builtin_ctz(cell->depth)) | field_make(TAG_COUNT, cell->count);
    return bits_if(cell->depth > 1, fifo) | bits_if(cell->trap, TAG_T) | bits_if(cell->full, TAG_F) |
           bits_if(cell->empty, TAG_E);
}

static void write_tag(struct itc_cell *cell, uint32_t value)
{
    cell->trap = value & TAG_T;
    cell->full = value & TAG_F;
    cell->empty = value & TAG_E;
    if (cell->empty)
        cell->count = 0;
}

static uint32_t pop(struct itc_cell *cell)
{
    const uint32_t oldest = cell->entries[0];
    if (cell->count)
        memmove(cell->entries, cell->entries + 1, --cell->count * sizeof cell->entries[0]);
    cell->full = false;
    cell->empty = cell->count == 0;
    return oldest;
}

static void push(struct itc_cell *cell, uint32_t value)
{
    if (cell->count < cell->depth)
        cell->entries[cell->count++] = value;
    cell->empty = false;
    cell->full = cell->count == cell->depth;
}

static enum bus_status load(struct itc_cell *cell, enum view view, uint32_t *value)
{
    *value = 0;
    switch (view) {
    case VIEW_BYPASS:
        *value = cell->entries[0];
        return BUS_DONE;
    case VIEW_CONTROL:
        *value = read_tag(cell);
        return BUS_DONE;
    case VIEW_EF_BLOCKING:
    case VIEW_EF_TRY:
        if (cell->empty)
            return view == VIEW_EF_TRY ? BUS_DONE : BUS_BLOCKED;
        *value = pop(cell);
        return BUS_DONE;
    case VIEW_PV_BLOCKING:
    case VIEW_PV_TRY:
        if (cell->entries[0] == 0)
            return view == VIEW_PV_TRY ? BUS_DONE : BUS_BLOCKED;
        *value = cell->entries[0]--;
        return BUS_DONE;
    default:
        *value = UINT32_MAX;
        return BUS_DONE;
    }
}

static enum bus_status store(struct itc_cell *cell, enum view view, uint32_t value)
{
    switch (view) {
    case VIEW_BYPASS:
        cell->entries[cell->count ? cell->count - 1 : 0] = value;
        return BUS_DONE;
    case VIEW_CONTROL:
        write_tag(cell, value);
        return BUS_DONE;
    case VIEW_EF_BLOCKING:
    case VIEW_EF_TRY:
        if (cell->full)
            return view == VIEW_EF_TRY ? BUS_DROPPED : BUS_BLOCKED;
        push(cell, value);
        return BUS_DONE;
    case VIEW_PV_BLOCKING:
    case VIEW_PV_TRY:
        cell->entries[0] += cell->entries[0] < SEMAPHORE_MAX;
        return BUS_DONE;
    default:
        return BUS_DONE;
    }
}

static void cell_changed(struct port *port, const struct message *message)
{
    for (struct tc *tc = mt_of(vpe_of(port))->first; tc; tc = tc->next)
        if (tc->blocked == RNST_GATED && tc->awaited == message->data[0] && !tc->halted)
            tc->blocked = RNST_RUNNING;
    port_yield(port);
}

static void tell_waiters(struct mt_vpe *self, uint32_t waiters, uint32_t index)
{
    for (; waiters; waiters &= waiters - 1) {
        struct mt_vpe *waiter = &self->core->vpes[__builtin_ctz(waiters)];
        port_send(&self->vpe->port, &waiter->vpe->port, (struct message){.deliver = cell_changed, .data = {index}});
    }
}

/* Addresses past the last cell show the last cell. */
static uint32_t cell_at(const struct itc *itc, uint32_t offset)
{
    return min_u32((offset / CELL_BYTES) >> field_get(itc->address_map[1], MAP1_GRAIN), ITC_CELLS - 1);
}

static bool gates(enum view view)
{
    return view >= VIEW_EF_BLOCKING && view < VIEWS;
}

static uint32_t access_cell(struct itc *itc, struct bus_access *access, bool write, uint32_t value)
{
    struct mt_vpe *self = mt_of(vpe_of(access->port));
    const uint32_t index = cell_at(itc, access->offset);
    const enum view view = field_get(access->offset, OFFSET_VIEW);
    struct itc_cell *cell = &itc->cells[index];
    uint32_t waiters = 0;
    if (access->size != 4) {
        access->status = BUS_ERROR;
        return 0;
    }

    spin_lock(&itc->lock);
    const uint32_t old_tag = read_tag(cell), old_value = cell->entries[0];
    if (cell->trap && gates(view))
        access->status = BUS_TRAPPED;
    else
        access->status = write ? store(cell, view, value) : load(cell, view, &value);
    if (access->status == BUS_BLOCKED) {
        cell->waiters |= BIT(self->number);
        self->loaded->awaited = index;
    } else if (read_tag(cell) != old_tag || cell->entries[0] != old_value) {
        waiters = cell->waiters;
        cell->waiters = 0;
    }
    spin_unlock(&itc->lock);

    tell_waiters(self, waiters, index);
    return value;
}

static uint32_t itc_read(void *device, struct bus_access *access)
{
    return access_cell(device, access, false, 0);
}

static void itc_write(void *device, struct bus_access *access, uint32_t value)
{
    access_cell(device, access, true, value);
}

static bool itc_is_private(void *device, const struct bus_access *access, bool write)
{
    (void)device;
    (void)write;
    return access->port->interconnect->vpes_per_core == 1;
}

static const struct device_ops itc_ops = {
    .name = "ITC", .read = itc_read, .write = itc_write, .is_private = itc_is_private};

static void place_region(struct itc *itc)
{
    const uint32_t mask = itc->address_map[1] & MAP1_MASK;
    itc->region.size = mask + SMALLEST_BLOCK;
    bus_move(&itc->region, itc->address_map[0] & MAP0_BASE & ~mask, itc->address_map[0] & MAP0_ENABLE);
}

void itc_reset(struct itc *itc)
{
    itc->address_map[0] = 0;
    itc->address_map[1] = field_make(MAP1_CELLS, ITC_CELLS) | (ITC_CELLS * CELL_BYTES - SMALLEST_BLOCK);
    itc->region.ops = &itc_ops;
    itc->region.device = itc;
    place_region(itc);
    for (uint32_t i = 0; i < ITC_CELLS; i++)
        itc->cells[i] = (struct itc_cell){.depth = i < ITC_FIFO_CELLS ? ITC_FIFO_DEPTH : 1, .empty = true};
}

/* Fast entries would still lead to the memory that the block now hides. */
static void forget_hidden_memory(const struct mt_vpe *self)
{
    const struct bus_region *region = &self->core->itc.region;
    if (!region->enabled)
        return;
    for (uint32_t i = 0; i < self->core->vpe_count; i++)
        mmu_forget_all(self->core->vpes[i].vpe);
}

bool itc_move_tag(struct vpe *vpe, uint32_t address, bool store_tag)
{
    static const uint32_t writable[] = {MAP0_BASE | MAP0_ENABLE, MAP1_MASK | MAP1_GRAIN};
    const struct mt_vpe *self = mt_of(vpe);
    struct itc *itc = &self->core->itc;
    const uint32_t index = field_get(address, MAP_INDEX);
    const bool exists = index < COUNT_OF(writable);

    if (!store_tag) {
        vpe->root.dtaglo = exists ? itc->address_map[index] : 0;
    } else if (exists) {
        if (!core_rendezvous(self))
            return false;
        itc->address_map[index] = bits_merge(itc->address_map[index], writable[index], vpe->root.dtaglo);
        place_region(itc);
        forget_hidden_memory(self);
    }
    return true;
}

uint64_t itc_hash(const struct itc *itc, uint64_t hash)
{
    hash = hash_add(hash_add(hash, itc->address_map[0]), itc->address_map[1]);
    for (const struct itc_cell *cell = itc->cells; cell < itc->cells + ITC_CELLS; cell++) {
        hash = hash_add(hash, read_tag(cell));
        for (uint32_t i = 0; i < cell->depth; i++)
            hash = hash_add(hash, cell->entries[i]);
    }
    return hash;
}
