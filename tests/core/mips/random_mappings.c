/*
 * A kernel changes TLB entries and its ASID at random, first as root and then as a guest. Every load, store, LL and
 * fetch must go where a model of the TLB says, whatever the simulator remembers of earlier ones.
 */
#include "runtime/cp0.h"
#include "runtime/exception.h"
#include "runtime/random.h"
#include "runtime/runtime.h"

/* The last PAGES entries map one page each for all ASIDs, so that nothing faults. */
enum { ROUNDS = 300000, CHANGING = 8, PAGES = 4, ASIDS = 3, FRAMES = 8, DATA_WORD = 16, GUEST_MAP = 20 };

#define JR_RA         0x03e00008U
#define LI_V0(value)  (0x34020000U | (value))
#define PAGES_OF_256M BITS(28, 13)

static struct entry {
    uint32_t page, asid, frame;
    bool global;
} model[CHANGING + PAGES];

static volatile uint32_t frames[FRAMES][PAGE_SIZE / 4] PAGE_ALIGNED;
static uint32_t asid, seed;

static uint32_t address_of(uint32_t page)
{
    return KSEG2 + 2 * PAGE_SIZE * page;
}

static void write_entry(uint32_t index, struct entry entry)
{
    const uint32_t global = entry.global ? ENTRYLO_G : 0;
    const uint32_t pfn = physical_address((const void *)frames[entry.frame]) / PAGE_SIZE;
    model[index] = entry;
    asid = entry.asid;
    mtc0(CP0_INDEX, index);
    mtc0(CP0_ENTRYHI, address_of(entry.page) | asid);
    mtc0(CP0_ENTRYLO0, TO_FIELD(pfn, ENTRYLO_PFN) | ENTRYLO_D | ENTRYLO_V | global);
    mtc0(CP0_ENTRYLO1, global);
    instruction(tlbwi);
}

static void write_any_entry(uint32_t index)
{
    struct entry entry = {.page = random_below(&seed, PAGES)};
    entry.asid = random_below(&seed, ASIDS);
    entry.frame = random_below(&seed, FRAMES);
    entry.global = random_below(&seed, 4) == 0;
    write_entry(index, entry);
}

/* Of several entries that match, the lowest wins. */
static uint32_t frame_of(uint32_t page)
{
    const struct entry *entry = model;
    while (entry->page != page || !(entry->global || entry->asid == asid))
        entry++;
    return entry->frame;
}

static bool reaches_its_frame(uint32_t page, uint32_t round)
{
    volatile uint32_t *word = (volatile uint32_t *)address_of(page) + DATA_WORD;
    const uint32_t frame = frame_of(page);
    uint32_t linked;
    switch (random_below(&seed, 4)) {
    case 0:
        frames[frame][DATA_WORD] = round;
        return *word == round;
    case 1:
        *word = round;
        return frames[frame][DATA_WORD] == round;
    case 2:
        frames[frame][DATA_WORD] = round;
        __asm__ volatile("ll %0, 0(%1)" : "=r"(linked) : "r"(word) : "memory");
        return linked == round;
    default:
        return ((uint32_t(*)(void))address_of(page))() == frame;
    }
}

static void exercise(const char *who, uint32_t first_round)
{
    mtc0(CP0_PAGEMASK, 0);
    for (uint32_t page = 0; page < PAGES; page++)
        write_entry(CHANGING + page, (struct entry){.page = page, .frame = page, .global = true});
    for (uint32_t index = 0; index < CHANGING; index++)
        write_any_entry(index);
    for (uint32_t round = first_round; round < first_round + ROUNDS; round++) {
        const uint32_t choice = random_below(&seed, 16), index = random_below(&seed, CHANGING);
        if (choice < 2) {
            write_any_entry(index);
        } else if (choice < 4) {
            asid = random_below(&seed, ASIDS);
            mtc0(CP0_ENTRYHI, asid);
        } else if (choice < 5) {
            mtc0(CP0_INDEX, index);
            instruction(tlbr);
            asid = model[index].asid;
        } else if (!reaches_its_frame(index % PAGES, round)) {
            panic("%s, round %u: page %u of ASID %u went astray", who, round, index % PAGES, asid);
        }
    }
}

static void become_guest(void)
{
    mtc0(CP0_GUESTCTL1, TO_FIELD(1, GUESTCTL1_RID) | TO_FIELD(1, GUESTCTL1_ID));
    mtc0(CP0_INDEX, GUEST_MAP);
    mtc0(CP0_ENTRYHI, 0);
    mtc0(CP0_PAGEMASK, PAGES_OF_256M);
    mtc0(CP0_ENTRYLO0, ENTRYLO_D | ENTRYLO_V);
    mtc0(CP0_ENTRYLO1, TO_FIELD(BIT(28) / PAGE_SIZE, ENTRYLO_PFN) | ENTRYLO_D | ENTRYLO_V);
    instruction(tlbwi);
    mtgc0(CP0_STATUS, 0);
    mtc0(CP0_GUESTCTL0, GUESTCTL0_GM | GUESTCTL0_CP0 | GUESTCTL0_AT);
}

/* The guest's only exit is its last instruction. */
void on_exception(struct frame *frame)
{
    if (FIELD(frame->cause, CAUSE_EXCCODE) != EXC_GE || FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE) != GEXC_HC)
        panic("exception 0x%08x at 0x%08x", frame->cause, frame->epc);
    exit(0);
}

int main(void)
{
    for (uint32_t frame = 0; frame < FRAMES; frame++) {
        frames[frame][0] = JR_RA;
        frames[frame][1] = LI_V0(frame);
    }
    exercise("root", 1);
    become_guest();
    exercise("guest", 1 + ROUNDS);
    instruction(hypcall);
    return 1;
}
