/*
 * Every VPE does random things to the GIC and the generator, as root and as several guests, with interrupts on. No
 * outcome is right or wrong, but the simulator must survive, and a deterministic run must always come out the same.
 */
#include "runtime/board.h"
#include "runtime/random.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

enum { ROUNDS = 4000, GUESTS = 3, FIRST_SOURCE = 8, SOURCES = 6, BELLS = 3, LEVELS = 6 };

#define PAGES_OF_256M BITS(28, 13)
#define GUEST_CONTROL (GUESTCTL0_RI | GUESTCTL0_CP0 | GUESTCTL0_AT | GUESTCTL0_GT)

/* A handler just turns interrupts off. Any other exception ends guest mode, and root runs the instruction again. */
extern const char root_vectors[], guest_vectors[];
__asm__(".pushsection .text; .set push; .set noreorder; .balign 4096\n"
        "root_vectors: .skip 0x180\n"
        "   mfc0 $k1, $13; andi $k1, 0x7c; beqz $k1, 1f; mfc0 $k1, $12, 6\n"
        "   ins $k1, $zero, 31, 1; mtc0 $k1, $12, 6; eret; .balign 0x200\n"
        "1: di; eret; .balign 4096\n"
        "guest_vectors: .skip 0x180; di; eret\n"
        ".set pop; .popsection");

static uint32_t vpes;
static volatile uint32_t digests[MAX_VPES];

static void map_guests(void)
{
    for (uint32_t id = 0; id < GUESTS; id++) {
        mtc0(CP0_GUESTCTL1, TO_FIELD(id, GUESTCTL1_RID));
        mtc0(CP0_INDEX, id);
        mtc0(CP0_ENTRYHI, 0);
        mtc0(CP0_PAGEMASK, PAGES_OF_256M);
        mtc0(CP0_ENTRYLO0, ENTRYLO_D | ENTRYLO_V);
        mtc0(CP0_ENTRYLO1, TO_FIELD(BIT(28) / PAGE_SIZE, ENTRYLO_PFN) | ENTRYLO_D | ENTRYLO_V);
        instruction(tlbwi);
    }
    mtc0(CP0_GUESTCTL0, GUEST_CONTROL);
    mtc0(CP0_EBASE, (uint32_t)root_vectors);
    mtgc0(CP0_EBASE, (uint32_t)guest_vectors);
    mtgc0(CP0_STATUS, 0);
}

static uint32_t any_map(uint32_t *seed)
{
    return gic_map(random_below(seed, GUESTS), 1 + random_below(seed, LEVELS));
}

static void stir_source(uint32_t *seed)
{
    static const uint16_t bitmaps[] = {GIC_POL, GIC_TRIG, GIC_TRIG, GIC_DUAL, GIC_RMASK, GIC_SMASK, GIC_SMASK};
    const uint32_t source = FIRST_SOURCE + random_below(seed, SOURCES), bits = random_mix(*seed);
    switch (random_below(seed, 9)) {
    case 0:
        GIC(bitmaps[random_below(seed, sizeof bitmaps / sizeof *bitmaps)]) = bits;
        break;
    case 1:
        GIC(GIC_MAP_PIN(source)) = any_map(seed);
        break;
    case 2:
        GIC(GIC_MAP_VP(source)) = bits;
        break;
    case 3:
        GIC(GIC_ROUTE(source)) = GIC_ROUTE_VALID | random_below(seed, vpes + 1);
        break;
    case 4:
    case 5:
        GENERATOR(source, 4 * random_below(seed, GENERATOR_FIRE / 4 + 1)) = bits % 2048;
        break;
    default:
        GIC(GIC_WEDGE) = (bits & GIC_WEDGE_SET) | source;
    }
}

static void stir_local(uint32_t *seed)
{
    const uint32_t bits = random_mix(*seed), bell = random_below(seed, BELLS);
    const uint32_t section = random_below(seed, 4) ? GIC_LOCAL : GIC_OTHER;
    const uint32_t bank = section + random_below(seed, 2) * VL_GUEST_BANK;
    switch (random_below(seed, 10)) {
    case 0:
        GIC(section + VL_CTL) = bits % 4 != 0;
        break;
    case 1:
        GIC_VL(VL_OTHER) = random_below(seed, vpes + 1);
        break;
    case 2:
        GIC(bank + VL_PEND + 4 * random_below(seed, 4)) = bits;
        break;
    case 3:
        GIC(bank + VL_MAP_COMPARE + 4 * random_below(seed, 6)) = any_map(seed);
        break;
    case 4:
        GIC(bank + VL_COMPARE + 4) = 0;
        GIC(bank + VL_COMPARE) = GIC(GIC_COUNTER) + bits % 2048;
        break;
    case 5:
        GIC(section + VL_BELL_MAP(bell)) = any_map(seed);
        break;
    case 6:
        GIC(section + VL_BELL_PEND + 4 * random_below(seed, 2)) = bits;
        break;
    case 7:
        GIC(GIC_SH_CONFIG) = bits % 8 ? GIC_CONFIG_VZE : bits;
        break;
    default:
        gic_ring(random_below(seed, vpes + 1), bell);
    }
}

static void stir_processor(uint32_t *seed)
{
    const uint32_t bits = random_mix(*seed);
    switch (random_below(seed, 8)) {
    case 0:
        mtc0(CP0_GUESTCTL1, random_below(seed, GUESTS));
        break;
    case 1:
        mtc0(CP0_GUESTCTL2, bits & ~BITS(29, 27));
        break;
    case 2:
        mtc0(CP0_GUESTCTL0, GUEST_CONTROL | (bits & (GUESTCTL0_GM | GUESTCTL0_PIP)));
        break;
    case 3:
        mtgc0(CP0_CONFIG3, bits % 4 ? ~0u : ~CONFIG3_VEIC);
        break;
    case 4:
        mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + bits % 1024);
        break;
    case 5:
        mtc0(CP0_CAUSE, bits & CAUSE_IP);
        break;
    default:
        mtc0(CP0_STATUS, (bits & BITS(11, 8)) | (bits % 2 ? STATUS_IM : 0) | STATUS_IE);
    }
}

static void stir(uint32_t vpe)
{
    static void (*const ways[])(uint32_t *) = {stir_source, stir_local, stir_processor};
    uint32_t seed = random_mix(vpe + mfc0(CP0_COUNT));
    map_guests();
    for (uint32_t round = 0; round < ROUNDS; round++) {
        ways[random_below(&seed, sizeof ways / sizeof *ways)](&seed);
        seed += GIC(GIC_PEND) + GIC_VL(VL_PEND) + GIC_VL(VL_BELL_PEND) + mfc0(CP0_CAUSE);
    }
    (void)mfc0(CP0_PRID); /* ends guest mode */
    digests[vpe] = seed;
}

int main(void)
{
    vpes = smp_vpes();
    smp_start(stir);
    stir(0);
    return 0;
}
