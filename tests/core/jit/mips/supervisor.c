/*
 * Runs random streams, an episode each, and serves their exceptions. Streams soon overwrite their own results, so
 * each exception adds the registers to a hash, and each episode adds memory and prints it. The timer keeps a stream
 * from dwelling in one loop. All of this runs in root kernel mode, with Status.EXL set.
 */
#include "arena.h"
#include "runtime/exception.h"
#include "runtime/options.h"
#include "stream.h"
#include "words.h"

enum {
    TICKS_AN_EPISODE = 40,
    EVENTS_AN_EPISODE = 160,
    SHORTEST_TICK = 40,
    GUEST_MANAGES_TLB = 3,
    LARGE_PAGE = 1 << 26
};
enum { FCSR_ROUNDING = BITS(1, 0), FCSR_ENABLES = BITS(11, 7), FCSR_FLUSH = BIT(24) };
enum world { WORLD_BOTH, WORLD_ROOT, WORLD_GUEST };

#define EVERY_UNIT (STATUS_CU1 | STATUS_CU2 | STATUS_FR | STATUS_MX)

struct vectors {
    _Alignas(16) uint32_t words[32 * 4];
};

extern const char supervisor_vectors[];
_Noreturn void stream_resume(void);
void fpu_save(struct vectors *to);
void fpu_load(const struct vectors *from);
void msa_save(struct vectors *to);
void msa_load(const struct vectors *from);
uint32_t fpu_swap_control(uint32_t value);
uint32_t msa_swap_control(uint32_t value);
uint32_t dsp_sum(void);
void supervise(void);

struct frame stream_frame;

static uint32_t seed = 1, episodes = 100, kind = STREAM_IDIOMS, world = WORLD_BOTH, show;
static uint32_t units, episode, ticks, events, tick_period, hash;
static uint32_t exceptions_seen[2]; /* in root and in guests: a bit for each ExcCode */

static void fold(const uint32_t *words, uint32_t count)
{
    uint32_t sum = hash;

    for (const uint32_t *end = words + count; words < end; words++)
        sum = ((sum << 5 | sum >> 27) ^ *words) * 0x9e3779b1U;
    hash = sum;
}

#define FOLD(...) fold((const uint32_t[]){__VA_ARGS__}, COUNT_OF(((const uint32_t[]){__VA_ARGS__})))

static uint32_t any_float_control(void)
{
    return any_word() & ((one_in(2) ? FCSR_ROUNDING : 0) | (one_in(8) ? FCSR_ENABLES | FCSR_FLUSH : 0));
}

/* Also gives the units new values, or they would soon hold nothing but NaNs. */
static void fold_units(void)
{
    static struct vectors saved;
    const struct vectors *fresh = (const struct vectors *)arena_words(ARENA_DATA) + below(DATA_BYTES / sizeof saved);
    uint32_t status = mfc0(CP0_STATUS);
    uint32_t in_use = units & style.units;

    mtc0(CP0_STATUS, status | EVERY_UNIT);
    if (in_use & BIT(UNIT_MSA)) {
        msa_save(&saved);
        msa_load(fresh);
        FOLD(msa_swap_control(any_float_control()));
    } else if (in_use & BIT(UNIT_FPU)) {
        fpu_save(&saved);
        fpu_load(fresh);
    }
    if (in_use & (BIT(UNIT_MSA) | BIT(UNIT_FPU))) {
        fold(saved.words, COUNT_OF(saved.words));
        FOLD(fpu_swap_control(any_float_control()));
    }
    if (in_use & BIT(UNIT_DSP))
        FOLD(dsp_sum());
    mtc0(CP0_STATUS, status);
}

static uint32_t any_status(bool user)
{
    uint32_t enabled = one_in(8) ? any_word() & EVERY_UNIT : EVERY_UNIT;

    return enabled | STATUS_IM | STATUS_IE | (user ? STATUS_UM : 0) | (one_in(4) ? STATUS_CU0 : 0);
}

static void prepare_guest(bool user)
{
    uint32_t guest_id = 1 + below(2);
    uint32_t control = GUESTCTL0_CP0 | GUESTCTL0_GT | GUESTCTL0_CG | TO_FIELD(GUEST_MANAGES_TLB, GUESTCTL0_AT);
    uint32_t any_of = GUESTCTL0_RI | GUESTCTL0_MC | GUESTCTL0_CP0 | GUESTCTL0_GT | GUESTCTL0_CF | GUESTCTL0_SFC1;

    mtc0(CP0_GUESTCTL0, GUESTCTL0_GM | (one_in(4) ? control ^ (any_word() & any_of) : control));
    mtc0(CP0_GUESTCTL0EXT, one_in(8) ? any_word() : ONE_OF(0, GUESTCTL0EXT_FCD));
    mtc0(CP0_GUESTCTL1, TO_FIELD(guest_id, GUESTCTL1_RID) | guest_id);
    mtc0(CP0_GUESTCTL2, 0);
    mtgc0(CP0_STATUS, any_status(user));
    mtgc0(CP0_CAUSE, 0);
    mtgc0(CP0_EBASE, KSEG0 + ARENA + ARENA_GUEST_VECTORS);
    mtgc0(CP0_CONFIG5, mfc0(CP0_CONFIG5));
    mtgc0(CP0_ENTRYHI, below(2));
    mtgc0(CP0_WIRED, 0);
    mtgc0(CP0_COMPARE, mfgc0(CP0_COUNT) + below(4 * tick_period));
    if (one_in(4))
        instruction(tlbginvf);
}

/* Starts the stream afresh: somewhere in it, in some mode and segment, with new values in the registers. */
static void launch(void)
{
    bool guest = style.for_guests || world == WORLD_GUEST || (world == WORLD_BOTH && one_in(3));
    bool user = kind != STREAM_DEVICES && one_in(4);
    uint32_t base = ARENA + (user ? 0 : ONE_OF(0, 0, KSEG0, KSEG0, KSEG1, KSEG2));
    uint32_t *gpr = stream_frame.gpr;

    for (uint32_t i = 0; i < style.pool_size; i++)
        gpr[style.pool[i]] = telling_value();
    for (uint32_t i = 0; i < POINTERS; i++) {
        uint32_t offset = ARENA_DATA + (2 + below(3)) * PAGE_SIZE + (one_in(2) ? 0 : 8 * below(PAGE_SIZE / 8));
        gpr[style.data[i]] = (one_in(2) ? base : ARENA) + offset;
    }
    for (uint32_t i = 0; i < LOOP_DEPTH; i++)
        gpr[style.counters[i]] = below(8);
    gpr[style.code] = base;
    gpr[GPR_RA] = base + stream_entry();

    mtc0(CP0_GUESTCTL0, 0);
    mtc0(CP0_GUESTCTL1, 0);
    if (guest)
        prepare_guest(user);
    mtc0(CP0_STATUS, (any_status(user) | STATUS_EXL) & ~(kind == STREAM_DEVICES && one_in(2) ? STATUS_IE : 0));
    mtc0(CP0_ENTRYHI, below(2));
    mtc0(CP0_EPC, base + stream_entry());
}

static void scramble_data(uint32_t words)
{
    while (words--)
        arena_words(ARENA_DATA)[below(DATA_BYTES / 4)] = telling_value();
}

/* A guest's handler only tells root, which does its work for it. */
static void write_guest_vectors(void)
{
    static const uint32_t offsets[] = {VECTOR_REFILL, VECTOR_GENERAL, VECTOR_INTERRUPT};

    for (uint32_t i = 0; i < COUNT_OF(offsets); i++) {
        uint32_t *handler = arena_words(ARENA_GUEST_VECTORS + offsets[i]);
        handler[0] = rows[INSN_hypcall].match;
        handler[1] = rows[INSN_eret].match;
    }
}

static void begin_episode(void)
{
    if (episode++ == episodes) {
        printf("exceptions in root %08x, in guests %08x\n", exceptions_seen[0], exceptions_seen[1]);
        exit(0);
    }
    ticks = events = 0;
    tick_period = ONE_OF(100, 500, 1500);
    style_draw(world == WORLD_GUEST || (world == WORLD_BOTH && one_in(4)), units);
    stream_write(kind);
    if (episode == show)
        stream_print();
    write_guest_vectors();
    scramble_data(256);
    mtc0(CP0_PAGEGRAIN, PAGEGRAIN_RIE | PAGEGRAIN_XIE | ONE_OF(0, PAGEGRAIN_IEC));
    fold_units();
    launch();
}

static void end_episode(void)
{
    fold(arena_words(ARENA_DATA), DATA_BYTES / 4);
    fold(arena_words(ARENA_CODE), CODE_MARGIN / 4);
    printf("episode %u: %08x\n", episode, hash);
}

static bool is_tlb_fault(uint32_t code)
{
    return code == EXC_MOD || code == EXC_TLBL || code == EXC_TLBS || code == EXC_TLBRI || code == EXC_TLBXI;
}

static void map_devices_for_guest(void)
{
    uint32_t flags = TO_FIELD(CCA_UNCACHED, ENTRYLO_C) | ENTRYLO_D | ENTRYLO_V;
    uint32_t first = KSEG_MASK + 1 - 2 * LARGE_PAGE;

    mtc0(CP0_ENTRYHI, first);
    mtc0(CP0_PAGEMASK, (2 * LARGE_PAGE - 1) & ENTRYHI_VPN2);
    mtc0(CP0_ENTRYLO0, TO_FIELD(first / PAGE_SIZE, ENTRYLO_PFN) | flags);
    mtc0(CP0_ENTRYLO1, TO_FIELD((first + LARGE_PAGE) / PAGE_SIZE, ENTRYLO_PFN) | flags);
    instruction(tlbwr);
}

/* Returns whether the instruction should be tried again. */
static bool repair_tlb(uint32_t address, bool guest_tlb)
{
    bool from_guest = mfc0(CP0_GUESTCTL0) & GUESTCTL0_GM;

    /* A stream may have changed RID, by a write or by TLBR. */
    mtc0(CP0_GUESTCTL1, from_guest ? FIELD(mfc0(CP0_GUESTCTL1), GUESTCTL1_ID) * 0x10001 : 0);
    if (kind == STREAM_DEVICES && from_guest && !guest_tlb &&
        address / (2 * LARGE_PAGE) == KSEG_MASK / (2 * LARGE_PAGE))
        map_devices_for_guest();
    else if (arena_offset(address) < ARENA_BYTES)
        arena_map(address, guest_tlb, one_in(2));
    else
        return false;
    return true;
}

/* Where to go on after an instruction that cannot be completed, or 0 if the stream has lost its way. */
static uint32_t pass_over(uint32_t epc, uint32_t cause)
{
    uint32_t next = epc + (cause & CAUSE_BD ? 8 : 4);

    return epc % 4 == 0 && stream_covers(arena_offset(epc)) && stream_covers(arena_offset(next)) ? next : 0;
}

/* The same for any exception but an interrupt. */
static uint32_t recover(uint32_t epc, uint32_t cause, uint32_t bad_address, bool guest_tlb)
{
    uint32_t code = FIELD(cause, CAUSE_EXCCODE);

    FOLD(epc, cause, bad_address);
    exceptions_seen[guest_tlb] |= BIT(code);
    if (code == EXC_INT || (is_tlb_fault(code) && repair_tlb(bad_address, guest_tlb)))
        return epc;
    return code == EXC_ADEL && bad_address == epc ? 0 : pass_over(epc, cause);
}

/* Returns where root should resume the guest's handler. */
static uint32_t serve_for_guest(uint32_t hypcall)
{
    uint32_t cause = mfgc0(CP0_CAUSE);
    uint32_t next = recover(mfgc0(CP0_EPC), cause, mfgc0(CP0_BADVADDR), true);

    if (cause & CAUSE_TI)
        mtgc0(CP0_COMPARE, mfgc0(CP0_COUNT) + SHORTEST_TICK + below(2 * tick_period));
    mtgc0(CP0_CAUSE, 0);
    mtgc0(CP0_EPC, next);
    return next ? hypcall + 4 : 0;
}

static uint32_t serve(uint32_t epc, uint32_t cause)
{
    bool guest_exception = FIELD(cause, CAUSE_EXCCODE) == EXC_GE;
    uint32_t reason = FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE);
    uint32_t next = recover(epc, cause, mfc0(CP0_BADVADDR), false);

    FOLD(reason, mfc0(CP0_BADINSTR), mfc0(CP0_BADINSTRP), mfc0(CP0_COUNT));
    if (guest_exception && reason == GEXC_HC && arena_offset(epc) - ARENA_GUEST_VECTORS < PAGE_SIZE)
        return serve_for_guest(epc);
    if (guest_exception && reason == GEXC_GHFC)
        return epc;
    /* Device streams may have no timer, so they end in a hypercall. */
    if (guest_exception && reason == GEXC_HC && kind == STREAM_DEVICES)
        ticks += TICKS_AN_EPISODE / 4;
    return next;
}

static void wind_timer(void)
{
    uint32_t left = mfc0(CP0_COMPARE) - mfc0(CP0_COUNT);

    if (left - SHORTEST_TICK > tick_period || mfc0(CP0_CAUSE) & CAUSE_TI)
        mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + SHORTEST_TICK + below(tick_period));
}

void supervise(void)
{
    uint32_t cause = mfc0(CP0_CAUSE);
    bool tick = FIELD(cause, CAUSE_EXCCODE) == EXC_INT && cause & CAUSE_TI;
    uint32_t next = serve(mfc0(CP0_EPC), cause);

    fold(stream_frame.gpr, COUNT_OF(stream_frame.gpr));
    FOLD(stream_frame.hi, stream_frame.lo);
    mtc0(CP0_CAUSE, 0);
    mtc0(CP0_STATUS, (mfc0(CP0_STATUS) | STATUS_IE) & ~STATUS_TS);
    ticks += tick;
    if (tick || one_in(16))
        fold_units();
    if (ticks >= TICKS_AN_EPISODE || ++events == EVENTS_AN_EPISODE) {
        end_episode();
        begin_episode();
    } else if (!next || one_in(tick ? 3 : 24)) {
        launch();
    } else {
        mtc0(CP0_EPC, next);
    }
    wind_timer();
}

static uint32_t find_units(void)
{
    uint32_t config1 = mfc0(CP0_CONFIG1);
    uint32_t config3 = mfc0(CP0_CONFIG3);

    return (config1 & CONFIG1_FP ? BIT(UNIT_FPU) : 0) | (config1 & CONFIG1_C2 ? BIT(UNIT_COP2) : 0) |
           (config3 & CONFIG3_DSPP ? BIT(UNIT_DSP) : 0) | (config3 & CONFIG3_MSAP ? BIT(UNIT_MSA) : 0) | BIT(UNIT_CP0);
}

/* Options of any length then leave the timer as it would be without them, so that --show changes nothing before it. */
static void restart_count(void)
{
    mtc0(CP0_COMPARE, mfc0(CP0_COUNT) + SHORTEST_TICK);
    mtc0(CP0_STATUS, STATUS_IM);
    wait_for_interrupt();
    mtc0(CP0_COUNT, 0);
    mtc0(CP0_COMPARE, 0);
}

int main(int argc, char **argv)
{
    static const char *const kinds[] = {"idioms", "words", "devices", NULL};
    static const char *const worlds[] = {"both", "root", "guest", NULL};
    static const struct option options[] = {
        {"--seed", "of everything", &seed, 0, UINT32_MAX, NULL},
        {"--episodes", "streams to run", &episodes, 1, UINT32_MAX, NULL},
        {"--kind", "what streams are made of", &kind, 0, 0, kinds},
        {"--world", "where streams run", &world, 0, 0, worlds},
        {"--show", "an episode whose stream to print", &show, 1, UINT32_MAX, NULL},
        {0},
    };

    options_parse(argc, argv, "Runs random instructions, and prints a hash of their results.",
                  (const struct option *const[]){options, NULL});
    restart_count();
    random_state = random_mix(seed);
    units = find_units();
    rows_init();
    scramble_data(DATA_BYTES / 2);
    mtc0(CP0_STATUS, STATUS_EXL);
    mtc0(CP0_EBASE, (uintptr_t)supervisor_vectors);
    begin_episode();
    wind_timer();
    stream_resume();
}
