#include "perf/check/pages.h"

#include "base/error.h"
#include "base/reserve.h"
#include "base/rng.h"
#include "base/scan.h"

#include <stdlib.h>
#include <string.h>

enum { GUEST_IDS = UINT8_MAX + 1, SAMPLE_BYTES = 32 };

/* The first time that a machine could write a page. Machine 0 is none. */
struct grant_of_page {
    uint8_t machine, guest;
    uint16_t vpe;
    uint32_t pc;
    uint64_t cycle;
};

struct page_owner {
    struct spinlock lock;
    uint32_t address;
    struct grant_of_page first, second; /* of different machines */
};

struct page_owners {
    uint8_t machines[GUEST_IDS];
    uint32_t frames;
    struct page_owner *pages; /* NULL if no machines are declared */
};

static uint32_t frames_of(const struct memory *memory)
{
    return memory->size / PAGE_BYTES;
}

/* The machines */

static bool parse_machines(uint8_t machines[GUEST_IDS], const char *text, struct vzsim_error *error)
{
    uint8_t machine = 1;
    for (const char *next = text;; machine = (uint8_t)(machine + (*next++ == ','))) {
        uint64_t first = 0;
        uint64_t last = 0;
        if (!scan_range(&next, &first, &last) || first == 0 || last >= GUEST_IDS || !strchr(",+", *next))
            return FAIL(error,
                        "check.machines: `%s` is no list of GuestIDs from 1 to 255; write 1-3,4+7 for two machines",
                        text);
        for (uint64_t id = first; id <= last; id++) {
            if (machines[id])
                return FAIL(error, "check.machines: GuestID %u is named twice; give it to one machine", (uint32_t)id);
            machines[id] = machine;
        }
        if (!*next)
            return true;
    }
}

struct page_owners *page_owners_create(const struct memory *memory, const char *machines, struct vzsim_error *error)
{
    struct page_owners *owners = calloc(1, sizeof *owners);
    if (!owners) {
        (void)OUT_OF_MEMORY(error);
        return NULL;
    }
    if (!*machines)
        return owners;
    if (parse_machines(owners->machines, machines, error)) {
        owners->frames = frames_of(memory);
        owners->pages = reserve(owners->frames * sizeof *owners->pages);
        if (owners->pages || OUT_OF_MEMORY(error))
            return owners;
    }
    free(owners);
    return NULL;
}

void page_owners_destroy(struct page_owners *owners)
{
    if (owners)
        unreserve(owners->pages, owners->frames * sizeof *owners->pages);
    free(owners);
}

static bool comes_before(const struct grant_of_page *a, const struct grant_of_page *b)
{
    return !b->machine || a->cycle < b->cycle || (a->cycle == b->cycle && a->vpe < b->vpe);
}

/* Keeps the earliest two, in whichever order VPEs tell of them. */
static void note_owner(struct page_owner *page, uint32_t address, struct grant_of_page grant)
{
    spin_lock(&page->lock);
    page->address = max_u32(page->address, address);
    if (comes_before(&grant, &page->first)) {
        if (page->first.machine != grant.machine)
            page->second = page->first;
        page->first = grant;
    } else if (page->first.machine != grant.machine && comes_before(&grant, &page->second)) {
        page->second = grant;
    }
    spin_unlock(&page->lock);
}

void page_owners_report(const struct page_owners *owners, struct findings *findings)
{
    for (uint32_t frame = 0; frame < owners->frames; frame++) {
        const struct page_owner *page = &owners->pages[frame];
        const struct grant_of_page *second = &page->second;
        if (!second->machine)
            continue;
        const struct vzsim_event event = {
            .vpe = second->vpe, .cycle = second->cycle, .pc = second->pc, .guest = second->guest};
        findings_add(findings, finding_at(&event, FINDING_SHARED_PAGE, "RAM", page->first.guest),
                     "guest %u can write the page at physical 0x%08x, and so could guest %u, of another machine",
                     second->guest, page->address, page->first.guest);
    }
}

/* One VPE's root TLB */

/* Pages of RAM that follow each other both in physical addresses and in frames. */
struct extent {
    uint32_t address, frame, frames;
};

/* What half of an entry lets a guest write, of one window. */
static struct extent writable_extent(const struct vpe *vpe, const struct tlb_entry *entry, uint32_t half,
                                     const struct memory_window *window)
{
    const uint32_t size = entry->pagemask / 2 + PAGE_BYTES;
    const uint32_t guest_physical = (entry->entryhi & ENTRYHI_VPN2 & ~entry->pagemask) + half * size;
    const uint32_t entrylo = tlb_entrylo(entry, guest_physical);
    const uint64_t physical = vpe->cpu->config.fixed_mapping ? guest_physical : tlb_map(entry, guest_physical);
    const uint64_t first = max_u64(physical, window->address);
    const uint64_t end = min_u64(physical + size, (uint64_t)window->address + window->size);
    if (!(entrylo & ENTRYLO_V) || !(entrylo & ENTRYLO_D) || window->read_only || first >= end)
        return (struct extent){0};
    return (struct extent){(uint32_t)first, window_place(window, (uint32_t)first) / PAGE_BYTES,
                           (uint32_t)(end - first) / PAGE_BYTES};
}

/* 0 for nothing but NOPs. A single word would too often turn up again in a guest's own code. */
static uint32_t hash_sample(const struct memory *memory, uint32_t frame, uint32_t address)
{
    const uint8_t *bytes = memory->host + (size_t)frame * PAGE_BYTES + (address & PAGE_OFFSET);
    uint64_t hash = 0;
    uint64_t any = 0;
    for (uint32_t offset = 0; offset < SAMPLE_BYTES; offset += 4) {
        const uint64_t word = host_load(bytes + offset, 4);
        hash = hash_add(hash, word);
        any |= word;
    }
    return any ? (uint32_t)hash | 1 : 0;
}

static bool is_code(const struct page_check *check, uint32_t frame)
{
    const struct code_sample *sample = &check->code[frame];
    return sample->hash && hash_sample(&check->vpe->cpu->interconnect->memory, frame, sample->address) == sample->hash;
}

/* Among the frames from `first` to before `end`. */
static void look_for_code(struct page_check *check, uint32_t index, struct extent extent, uint32_t first, uint32_t end)
{
    const struct granted *granted = &check->granted[index];
    for (uint32_t frame = max_u32(first, extent.frame); frame < min_u32(end, extent.frame + extent.frames); frame++) {
        const struct code_sample *sample = &check->code[frame];
        if (!is_code(check, frame))
            continue;
        const struct vzsim_event event = {
            .vpe = check->vpe->port.id, .cycle = granted->cycle, .pc = granted->pc, .guest = granted->guest};
        findings_add(
            check->findings, finding_at(&event, FINDING_ROOT_CODE, "root TLB", NO_GUEST),
            "guest %u can write root's code in the page at 0x%08x (physical 0x%08x), through root TLB entry %u",
            granted->guest, sample->address & ~PAGE_OFFSET, extent.address + (frame - extent.frame) * PAGE_BYTES,
            index);
        return;
    }
}

static void note_owners(const struct page_check *check, const struct granted *granted, struct extent extent)
{
    const struct grant_of_page grant = {check->owners->machines[granted->guest], granted->guest,
                                        (uint16_t)check->vpe->port.id, granted->pc, granted->cycle};
    for (uint32_t n = 0; grant.machine && n < extent.frames; n++)
        note_owner(&check->owners->pages[extent.frame + n], extent.address + n * PAGE_BYTES, grant);
}

/* Looks for code among some frames; and if the entry is new, notes who may write it all. */
static void examine(struct page_check *check, uint32_t index, uint32_t first, uint32_t end, bool is_new)
{
    const struct memory *memory = &check->vpe->cpu->interconnect->memory;
    for (uint32_t half = 0; half < 2; half++) {
        for (uint32_t i = 0; i < memory->window_count; i++) {
            const struct extent extent =
                writable_extent(check->vpe, &check->granted[index].entry, half, &memory->windows[i]);
            look_for_code(check, index, extent, first, end);
            if (is_new)
                note_owners(check, &check->granted[index], extent);
        }
    }
}

static bool serves_resident_guest(const struct vpe *vpe, const struct tlb_entry *entry)
{
    return entry->guest_id == field_get(vpe->root.guestctl1, GUESTCTL1_ID) && !(entry->entryhi & ENTRYHI_EHINV) &&
           ((entry->entrylo[0] & ENTRYLO_G) || !((entry->entryhi ^ vpe->root.entryhi) & ENTRYHI_ASID));
}

static bool still_stands(const struct granted *granted, const struct tlb_entry *entry)
{
    const struct tlb_entry *old = &granted->entry;
    return granted->valid && old->entryhi == entry->entryhi && old->pagemask == entry->pagemask &&
           old->entrylo[0] == entry->entrylo[0] && old->entrylo[1] == entry->entrylo[1] &&
           old->guest_id == entry->guest_id;
}

static void guest_entered(struct page_check *check, const struct vzsim_event *event)
{
    const struct tlb *tlb = &check->vpe->root_tlb;
    for (uint32_t i = 0; i < tlb->size; i++) {
        const struct tlb_entry *entry = &tlb->entries[i];
        struct granted *granted = &check->granted[i];
        if (!serves_resident_guest(check->vpe, entry) ||
            (still_stands(granted, entry) && granted->guest == event->guest))
            continue;
        *granted = (struct granted){true, event->guest, event->pc, event->cycle, *entry};
        examine(check, i, check->first_code, check->end_code, true);
    }
}

/* A sample is never all NOPs, so that a page that has been wiped and given to a guest is no longer code. */
static void root_ran(struct page_check *check, const struct vzsim_event *event)
{
    const struct memory *memory = &check->vpe->cpu->interconnect->memory;
    const uint32_t frame = window_place(memory_window_at(memory, event->physical), event->physical) / PAGE_BYTES;
    struct code_sample *sample = &check->code[frame];
    if (is_code(check, frame))
        return;
    sample->address = event->pc - event->pc % SAMPLE_BYTES;
    sample->hash = hash_sample(memory, frame, sample->address);
    while (!sample->hash && (sample->address + SAMPLE_BYTES) & PAGE_OFFSET) {
        sample->address += SAMPLE_BYTES;
        sample->hash = hash_sample(memory, frame, sample->address);
    }
    check->first_code = min_u32(check->first_code, frame);
    check->end_code = max_u32(check->end_code, frame + 1);

    /* Entries of guests that are gone may linger, so only the resident one's count. */
    for (uint32_t i = 0; i < check->vpe->root_tlb.size; i++) {
        if (!still_stands(&check->granted[i], &check->vpe->root_tlb.entries[i]))
            continue;
        if (check->granted[i].guest == event->guest && (check->vpe->root.guestctl0 & GUESTCTL0_GM))
            examine(check, i, frame, frame + 1, false);
        else
            check->granted[i].valid = false;
    }
}

void page_check_observe(struct page_check *check, const struct vzsim_event *event)
{
    if (event->kind == VZSIM_EVENT_ENTRY)
        guest_entered(check, event);
    else if (event->kind == VZSIM_EVENT_ROOT_CODE)
        root_ran(check, event);
}

static size_t code_bytes(const struct page_check *check)
{
    return frames_of(&check->vpe->cpu->interconnect->memory) * sizeof *check->code;
}

bool page_check_init(struct page_check *check, const struct vpe *vpe, struct page_owners *owners,
                     struct findings *findings)
{
    *check = (struct page_check){.vpe = vpe, .owners = owners, .findings = findings, .first_code = UINT32_MAX};
    check->code = reserve(code_bytes(check));
    return check->code;
}

void page_check_finish(struct page_check *check)
{
    if (check->code)
        unreserve(check->code, code_bytes(check));
}
