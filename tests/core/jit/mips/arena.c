#include "arena.h"

uint32_t random_state;

uint32_t telling_value(void)
{
    switch (below(8)) {
    case 0:
        return below(5) - 2;
    case 1:
        return (BIT(below(32)) + below(3) - 1) ^ -below(2);
    case 2:
        return ONE_OF(0, 0x7fffffff, 0x80000000, 0xffffffff, 0x7f800000, 0xff800000, 0x7fc00000, 0x7ff00000, 0x7ff80000,
                      0x00800000, 0x00100000, 0x80008000, 0x4f000000, 0x41e00000);
    case 3:
    case 4:
        /* Near 1, both as a single and as the high word of a double. */
        return (any_word() & ~BITS(30, 23)) | ONE_OF(0x3f800000, 0x40000000);
    default:
        return any_word();
    }
}

uint32_t arena_entrylo(uint32_t offset, bool kind)
{
    uint32_t flags = ENTRYLO_D | ENTRYLO_V;

    if (offset < CODE_BYTES && one_in(2))
        offset += ARENA_TWIN;
    else if (offset - ARENA_DATA < DATA_BYTES && one_in(4))
        offset = ARENA_DATA + below(DATA_BYTES);
    if (!kind && one_in(4))
        flags ^= ONE_OF(ENTRYLO_D, ENTRYLO_V, ENTRYLO_RI, ENTRYLO_XI);
    return TO_FIELD((ARENA + offset) / PAGE_SIZE, ENTRYLO_PFN) | TO_FIELD(CCA_COHERENT, ENTRYLO_C) | flags;
}

/* The entry replaces one that matches already, if there is one. */
#define WRITE_ENTRY(read, write, probe, write_indexed, write_random)                                                   \
    do {                                                                                                               \
        write(CP0_ENTRYHI, (address & ENTRYHI_VPN2) | (read(CP0_ENTRYHI) & ENTRYHI_ASID));                             \
        write(CP0_PAGEMASK, 0);                                                                                        \
        write(CP0_ENTRYLO0, even);                                                                                     \
        write(CP0_ENTRYLO1, odd);                                                                                      \
        instruction(probe);                                                                                            \
        if (read(CP0_INDEX) & INDEX_P)                                                                                 \
            instruction(write_random);                                                                                 \
        else                                                                                                           \
            instruction(write_indexed);                                                                                \
    } while (0)

void arena_map(uint32_t address, bool guest_tlb, bool kind)
{
    uint32_t offset = arena_offset(address & ENTRYHI_VPN2);
    uint32_t global = one_in(4) ? ENTRYLO_G : 0;
    uint32_t even = arena_entrylo(offset, kind) | global;
    uint32_t odd = arena_entrylo(offset + PAGE_SIZE, kind) | global;

    if (guest_tlb)
        WRITE_ENTRY(mfgc0, mtgc0, tlbgp, tlbgwi, tlbgwr);
    else
        WRITE_ENTRY(mfc0, mtc0, tlbp, tlbwi, tlbwr);
}
