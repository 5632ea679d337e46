/* The one slow path for memory: translate, ask the page, make a fast entry if it allows, or go to the bus. */
#include "core/access.h"

#include "core/exception.h"
#include "core/jit/jit.h"
#include "core/space.h"
#include "core/watch.h"

enum destination { TO_MEMORY, TO_GUARDED_MEMORY, TO_ROM, TO_BUS };

struct target {
    enum destination kind;
    uint32_t address, physical;
    uint32_t place;
    struct mmu_view view;
};

static struct memory *memory_of(const struct vpe *vpe)
{
    return &vpe->cpu->interconnect->memory;
}

bool access_charge_miss(struct vpe *vpe, const uint8_t *host, uint32_t address, enum access access)
{
    const uint32_t place = (uint32_t)(host - memory_of(vpe)->host);
    if (coherence_hits(&vpe->port, place, access))
        return false;
    vpe_charge(vpe, coherence_miss(&vpe->port, place, access, bits_if(!vpe->in_guest, address)));
    return true;
}

static uint8_t *timed_host(struct vpe *vpe, const struct target *target, enum access access)
{
    return access_timed(vpe, memory_of(vpe)->host + target->place, target->address, access);
}

static bool page_is_watched(const struct vpe *vpe, uint32_t address, enum access access,
                            const struct translation *translation)
{
    return UNLIKELY(vpe->watching) && (watch_covers_page(vpe, address, access) ||
                                       (vpe->in_guest && watch_covers_page(vpe, translation->guest_physical, access)));
}

static void make_fetch_entry(struct vpe *vpe, struct soft_slot *slot, uint64_t key)
{
    slot->read_tag = key;
    if (vpe->cpu->jit)
        slot->entries = jit_no_entries(vpe->cpu->jit);
}

/* Remembers all that a translation allows, so that a page's first load and first store need only one between them. */
static void make_fast_entry(struct vpe *vpe, const struct target *target, enum access access,
                            const struct translation *translation, bool read_only)
{
    const uint32_t address = target->address;
    const uint32_t frame = target->place >> PAGE_BITS;
    const uint64_t key = vpe->space + (address & ~PAGE_OFFSET);
    const uintptr_t addend = (uintptr_t)(memory_of(vpe)->host + target->place) - address;
    struct soft_slot *slot =
        soft_fill(access == ACCESS_FETCH ? &vpe->fetch : &vpe->data, key, addend, frame, translation->origin);
    space_note_fill(vpe, address, translation->origin);
    if (access == ACCESS_FETCH) {
        make_fetch_entry(vpe, slot, key);
        return;
    }
    const bool storable =
        translation->writable && !read_only && !page_is_watched(vpe, address, ACCESS_STORE, translation);
    slot->physical = (target->physical & ~PAGE_OFFSET) | bits_if(storable, SOFT_STORABLE);
    if (access == ACCESS_STORE ? target->kind == TO_MEMORY
                               : storable && memory_still_grants_stores(memory_of(vpe), &vpe->port, frame))
        slot->write_tag = key;
    if (access == ACCESS_LOAD || (translation->readable && !page_is_watched(vpe, address, ACCESS_LOAD, translation) &&
                                  memory_acquire(memory_of(vpe), &vpe->port, frame, ACCESS_LOAD) == GRANT_FAST))
        slot->read_tag = key;
}

static void tell_of_root_code(const struct vpe *vpe, uint32_t physical)
{
    if (vpe->in_guest || vpe->privilege != KERNEL)
        return;
    struct vzsim_event event = vpe_event(vpe, VZSIM_EVENT_ROOT_CODE);
    event.physical = physical;
    interconnect_emit(vpe->cpu->interconnect, &event);
}

/* Finds what lies at a translated address. False if the VPE stalled. */
static bool locate(struct vpe *vpe, uint32_t address, enum access access, const struct translation *translation,
                   struct target *target)
{
    const struct memory_window *window = memory_window_at(memory_of(vpe), translation->physical);
    const bool overlaid =
        access != ACCESS_FETCH && bus_core_claims(&vpe->port, translation->physical & ~PAGE_OFFSET, PAGE_BYTES);
    if (overlaid && bus_core_claims(&vpe->port, translation->physical, 1))
        window = NULL;
    target->address = address;
    target->physical = translation->physical;
    if (!window || (window->read_only && access == ACCESS_STORE)) {
        target->kind = window ? TO_ROM : TO_BUS;
        return true;
    }
    target->place = window_place(window, translation->physical);
    const enum grant grant = memory_acquire(memory_of(vpe), &vpe->port, target->place >> PAGE_BITS, access);
    target->kind = grant == GRANT_FAST ? TO_MEMORY : TO_GUARDED_MEMORY;
    if (grant != GRANT_STALLED && !overlaid && !page_is_watched(vpe, address, access, translation))
        make_fast_entry(vpe, target, access, translation, window->read_only);
    return grant != GRANT_STALLED;
}

static ALWAYS_INLINE bool translate(struct vpe *vpe, struct mmu_view view, uint32_t address, uint32_t alignment,
                                    enum access access, struct translation *translation)
{
    struct mmu_fault fault;
    if (address & (alignment - 1))
        fault = mmu_misaligned(view, address, access);
    else if (mmu_translate(vpe, view, address, access, translation, &fault))
        return true;
    mmu_raise(vpe, view, address, access, &fault);
    return false;
}

/* A watch comes before the faults of the step that its address is for. */
static bool passes_watches(struct vpe *vpe, struct mmu_view view, uint32_t address, enum access access)
{
    struct translation translation;
    struct mmu_fault fault;
    if (!watch_admits(vpe, WATCH_VIRTUAL, address, access))
        return false;
    if (!vpe->in_guest || (!mmu_translate(vpe, view, address, access, &translation, &fault) && fault.by_guest))
        return true;
    return watch_admits(vpe, WATCH_GUEST_PHYSICAL, translation.guest_physical, access);
}

static bool resolve(struct vpe *vpe, uint32_t address, uint32_t alignment, enum access access, struct target *target)
{
    struct translation translation;
    const struct mmu_view view = mmu_view(vpe, access);
    target->view = view;
    if (UNLIKELY(vpe->watching) && !passes_watches(vpe, view, address, access))
        return false;
    return translate(vpe, view, address, alignment, access, &translation) &&
           locate(vpe, address, access, &translation, target);
}

/* The same for an access that may have come the slow way although its page has a slot: LL, SC or a guarded store. */
static ALWAYS_INLINE bool resolve_again(struct vpe *vpe, uint32_t address, uint32_t alignment, enum access access,
                                        struct target *target)
{
    const uint64_t key = vpe->space + address;
    struct soft_slot *slot = soft_slot(&vpe->data, key);
    if (!soft_hit(slot->read_tag, key, alignment) || (access == ACCESS_STORE && !(slot->physical & SOFT_STORABLE)))
        return resolve(vpe, address, alignment, access, target);
    const enum grant grant =
        access == ACCESS_STORE ? memory_acquire(memory_of(vpe), &vpe->port, slot->frame, access) : GRANT_FAST;
    if (access == ACCESS_STORE && grant == GRANT_FAST)
        slot->write_tag = slot->read_tag;
    target->kind = grant == GRANT_FAST ? TO_MEMORY : TO_GUARDED_MEMORY;
    target->address = address;
    target->physical = bits_merge(slot->physical, PAGE_OFFSET, address);
    target->place = slot->frame << PAGE_BITS | (address & PAGE_OFFSET);
    return grant != GRANT_STALLED;
}

static void tell_of_access(const struct vpe *vpe, const struct bus_access *request, uint32_t address, bool write,
                           uint32_t value)
{
    struct vzsim_event event = vpe_event(vpe, VZSIM_EVENT_DEVICE);
    event.device = (struct vzsim_device_access){.device = request->device,
                                                .address = address,
                                                .offset = request->offset,
                                                .value = value & BITS(8 * request->size - 1, 0),
                                                .size = request->size,
                                                .write = write,
                                                .failed = request->status != BUS_DONE};
    interconnect_emit(vpe->cpu->interconnect, &event);
}

/* One access of 1, 2 or 4 bytes. */
static enum bus_status use_bus(struct vpe *vpe, const struct target *target, uint32_t offset, uint32_t size,
                               enum access access, uint32_t *value)
{
    struct bus *bus = &vpe->cpu->interconnect->bus;
    const uint32_t address = target->physical + offset;
    struct bus_access request = {
        .port = &vpe->port, .size = (uint8_t)size, .guest_id = target->view.guest_id, .from_guest = target->view.guest};
    if (access == ACCESS_STORE)
        bus_write(bus, address, &request, *value);
    else
        *value = bus_read(bus, address, &request);

    if (UNLIKELY(interconnect_observed(vpe->cpu->interconnect, VZSIM_EVENT_DEVICE)) && request.status != BUS_STALLED)
        tell_of_access(vpe, &request, address, access == ACCESS_STORE, *value);
    if (request.status == BUS_ERROR)
        raise_bus_error(vpe, access == ACCESS_FETCH ? EXC_IBE : EXC_DBE, address);
    else if (request.status == BUS_BLOCKED || request.status == BUS_TRAPPED)
        vpe->cpu->mt->gated(vpe, request.status);
    else if (request.status != BUS_STALLED)
        vpe_charge(vpe, vpe->cpu->timing.device + request.wait);
    vpe->device_accesses += request.status != BUS_STALLED;
    return request.status;
}

static bool completed(enum bus_status status)
{
    return status == BUS_DONE || status == BUS_DROPPED;
}

/* Up to 8 bytes within an aligned 8, in the largest aligned pieces that a device takes. */
static bool transfer(struct vpe *vpe, const struct target *target, uint32_t size, enum access access, uint64_t *value)
{
    /* Only a single access can be abandoned without effect. */
    if ((size > 4 || size == 3) && !port_may_share(&vpe->port))
        return false;
    uint64_t loaded = 0;
    for (uint32_t done = 0, piece = 0; done < min_u32(size, sizeof *value); done += piece) {
        for (piece = 4; piece > size - done || (target->physical + done) % piece;)
            piece /= 2;
        uint32_t word = (uint32_t)(*value >> (8 * done));
        if (!completed(use_bus(vpe, target, done, piece, access, &word)))
            return false;
        loaded |= (uint64_t)word << (8 * done);
    }
    *value = loaded;
    return true;
}

static ALWAYS_INLINE bool load_from(struct vpe *vpe, const struct target *target, uint32_t size, enum access access,
                                    uint64_t *value)
{
    *value = 0;
    if (target->kind == TO_BUS)
        return transfer(vpe, target, size, access, value);
    *value = host_load_bytes(timed_host(vpe, target, access), size);
    return true;
}

static ALWAYS_INLINE bool store_to(struct vpe *vpe, const struct target *target, uint32_t size, uint64_t value)
{
    if (target->kind == TO_BUS)
        return transfer(vpe, target, size, ACCESS_STORE, &value);
    if (target->kind == TO_ROM)
        return true;
    uint8_t *host = timed_host(vpe, target, ACCESS_STORE);
    if (target->kind == TO_GUARDED_MEMORY)
        memory_store(memory_of(vpe), &vpe->port, target->place, size, value);
    else
        host_store_bytes(host, size, value);
    return true;
}

bool access_load_slowly(struct vpe *vpe, uint32_t address, uint32_t size, uint64_t *value)
{
    struct target target;
    return resolve(vpe, address, size, ACCESS_LOAD, &target) && load_from(vpe, &target, size, ACCESS_LOAD, value);
}

bool access_store_slowly(struct vpe *vpe, uint32_t address, uint32_t size, uint64_t value)
{
    struct target target;
    return resolve_again(vpe, address, size, ACCESS_STORE, &target) && store_to(vpe, &target, size, value);
}

bool access_fetch_slowly(struct vpe *vpe, uint32_t *word)
{
    struct target target;
    uint64_t value = 0;
    if (!resolve(vpe, vpe->pc, 4, ACCESS_FETCH, &target))
        return false;
    if (UNLIKELY(interconnect_observed(vpe->cpu->interconnect, VZSIM_EVENT_ROOT_CODE)) && target.kind != TO_BUS)
        tell_of_root_code(vpe, target.physical);
    /* The instruction might stall in its turn, and the device would then see the fetch twice. */
    if (target.kind == TO_BUS && !port_may_share(&vpe->port))
        return false;
    if (target.kind != TO_BUS && access_fetch_misses(vpe, memory_of(vpe)->host + target.place))
        return false;
    if (!load_from(vpe, &target, 4, ACCESS_FETCH, &value))
        return false;
    *word = (uint32_t)value;
    return true;
}

/* The host's pointer, if the bytes lie in one page that has a fast entry. */
static uint8_t *fast_bytes(struct vpe *vpe, uint32_t address, uint32_t size, enum access access)
{
    const uint64_t key = vpe->space + address;
    const struct soft_slot *slot = soft_slot(&vpe->data, key);
    const bool hit = soft_hit(access == ACCESS_STORE ? slot->write_tag : slot->read_tag, key, 1);
    return hit && (address & PAGE_OFFSET) + size <= PAGE_BYTES ? soft_host(slot, address) : NULL;
}

static uint32_t piece_size(uint32_t address, uint32_t left)
{
    return min_u32(left, 8 - address % 8);
}

/* Makes sure that no part of the bytes will fault or stall once the first has been touched. */
static bool admit_bytes(struct vpe *vpe, uint32_t named, uint32_t address, uint32_t size, enum access access)
{
    const uint32_t last_page = (address + size - 1) & ~PAGE_OFFSET;
    struct target first;
    struct target second = {.kind = TO_MEMORY};
    for (uint32_t done = 0; UNLIKELY(vpe->watching) && done < size; done += piece_size(address + done, size - done))
        if (!passes_watches(vpe, mmu_view(vpe, access), address + done, access))
            return false;
    if (!resolve(vpe, named, 1, access, &first) ||
        (last_page != (address & ~PAGE_OFFSET) && !resolve(vpe, last_page, 1, access, &second)))
        return false;
    return (first.kind != TO_BUS && second.kind != TO_BUS) || port_may_share(&vpe->port);
}

bool access_load_bytes(struct vpe *vpe, uint32_t named, uint32_t address, uint32_t size, uint8_t *bytes)
{
    uint8_t *host = fast_bytes(vpe, address, size, ACCESS_LOAD);
    if (!host && !admit_bytes(vpe, named, address, size, ACCESS_LOAD))
        return false;
    for (uint32_t done = 0, piece = 0; done < size; done += piece) {
        struct target target;
        uint64_t value = 0;
        piece = piece_size(address + done, size - done);
        if (host)
            value = host_load_bytes(access_timed(vpe, host + done, address + done, ACCESS_LOAD), piece);
        else if (!resolve(vpe, address + done, 1, ACCESS_LOAD, &target) ||
                 !load_from(vpe, &target, piece, ACCESS_LOAD, &value))
            return false;
        for (uint32_t i = 0; i < piece; i++)
            bytes[done + i] = (uint8_t)(value >> (8 * i));
    }
    return true;
}

bool access_store_bytes(struct vpe *vpe, uint32_t named, uint32_t address, uint32_t size, const uint8_t *bytes)
{
    uint8_t *host = fast_bytes(vpe, address, size, ACCESS_STORE);
    if (!host && !admit_bytes(vpe, named, address, size, ACCESS_STORE))
        return false;
    for (uint32_t done = 0, piece = 0; done < size; done += piece) {
        struct target target;
        uint64_t value = 0;
        piece = piece_size(address + done, size - done);
        for (uint32_t i = 0; i < piece; i++)
            value |= (uint64_t)bytes[done + i] << (8 * i);
        if (host)
            host_store_bytes(access_timed(vpe, host + done, address + done, ACCESS_STORE), piece, value);
        else if (!resolve(vpe, address + done, 1, ACCESS_STORE, &target) || !store_to(vpe, &target, piece, value))
            return false;
    }
    return true;
}

bool access_load_linked(struct vpe *vpe, uint32_t address, uint32_t *value)
{
    struct link *link = &vpe->links[vpe->in_guest];
    struct target target;
    if (!resolve_again(vpe, address, 4, ACCESS_LOAD, &target))
        return false;
    if (target.kind != TO_BUS) {
        timed_host(vpe, &target, ACCESS_LOAD);
        *value = memory_load_linked(memory_of(vpe), &vpe->port, target.place, link);
    } else {
        if (!completed(use_bus(vpe, &target, 0, 4, ACCESS_LOAD, value)))
            return false;
        memory_unlink(memory_of(vpe), link);
    }
    /* A guest's LLAddr has only the link bit: a physical address is not for it to know. */
    vpe_cp0(vpe)->lladdr = LLADDR_LLB | bits_if(!vpe->in_guest, (target.physical >> 4) & LLADDR_PADDR);
    return true;
}

bool access_store_conditional(struct vpe *vpe, uint32_t address, uint32_t value, bool *stored)
{
    struct cp0 *cp0 = vpe_cp0(vpe);
    struct target target;
    if (!resolve_again(vpe, address, 4, ACCESS_STORE, &target))
        return false;
    *stored = cp0->lladdr & LLADDR_LLB;
    if (*stored && target.kind == TO_BUS) {
        const enum bus_status status = use_bus(vpe, &target, 0, 4, ACCESS_STORE, &value);
        if (!completed(status))
            return false;
        *stored = status == BUS_DONE;
    } else if (*stored && target.kind != TO_ROM) {
        timed_host(vpe, &target, ACCESS_STORE);
        *stored = memory_store_conditional(memory_of(vpe), &vpe->port, target.place, value, &vpe->links[vpe->in_guest]);
    }
    cp0->lladdr &= ~LLADDR_LLB;
    return true;
}

bool access_check(struct vpe *vpe, uint32_t address)
{
    struct translation translation;
    struct mmu_view view = mmu_view(vpe, ACCESS_LOAD);
    view.reads_nothing = true;
    return fast_bytes(vpe, address, 1, ACCESS_LOAD) || translate(vpe, view, address, 1, ACCESS_LOAD, &translation);
}

/* The window and the place that an address leads to, or NULL. */
static const struct memory_window *find_quietly(const struct vpe *vpe, uint32_t address, enum access access,
                                                uint32_t *place)
{
    struct translation translation;
    struct mmu_fault fault;
    if (!mmu_translate(vpe, mmu_view(vpe, access), address, access, &translation, &fault))
        return NULL;
    const struct memory_window *window = memory_window_at(memory_of(vpe), translation.physical);
    if (window)
        *place = window_place(window, translation.physical);
    return window;
}

bool access_peek(const struct vpe *vpe, uint32_t address, uint8_t *byte)
{
    uint32_t place = 0;
    if (!find_quietly(vpe, address, ACCESS_LOAD, &place) && !find_quietly(vpe, address, ACCESS_FETCH, &place))
        return false;
    *byte = (uint8_t)host_load(memory_of(vpe)->host + place, 1);
    return true;
}

bool access_poke(struct vpe *vpe, uint32_t address, uint8_t byte)
{
    uint32_t place = 0;
    const struct memory_window *window = find_quietly(vpe, address, ACCESS_STORE, &place);
    if (!window || window->read_only ||
        memory_acquire(memory_of(vpe), &vpe->port, place >> PAGE_BITS, ACCESS_STORE) == GRANT_STALLED)
        return false;
    memory_store(memory_of(vpe), &vpe->port, place, 1, byte);
    return true;
}

void access_revoke(struct port *port, struct revocation revocation)
{
    struct vpe *vpe = vpe_of(port);
    if (revocation.frame == EVERY_FRAME) {
        mmu_forget_all(vpe);
        return;
    }
    if (revocation.what & (REVOKE_LOADS | REVOKE_STORES))
        soft_drop_frame(&vpe->data, revocation.frame, !(revocation.what & REVOKE_LOADS));
    if (revocation.what & REVOKE_FETCHES) {
        soft_drop_frame(&vpe->fetch, revocation.frame, false);
        /* Even with no slot left for it, this may be the page that is running. */
        vpe->remapped = true;
    }
}
