/* VPEs 1 to 3 run one long, seeded loop of MT operations on each other, for ever. TC 0 keeps reviving them. */
#include "itc.h"
#include "runtime/random.h"

enum { VPES = 4, STEPS = 300, STEP_WORDS = 4, REVIVAL = 500 };

#define LUI(value)        (0x3c040000u | (value) >> 16)
#define ORI(value)        (0x34840000u | ((value)&0xffff))
#define MTC0(reg, sel)    (0x40840000u | (reg) << 11 | (sel))
#define MTTC0(reg, sel)   (0x41840000u | (reg) << 11 | (sel))
#define MFTR(low_bits)    (0x41001000u | (low_bits))
#define JUMP(address)     (0x08000000u | ((address) >> 2 & BITS(25, 0)))
#define LOAD              0x8c820000u
#define STORE             0xac840000u
#define LOAD_LINKED       0xc0820000u
#define STORE_CONDITIONAL 0xe0820000u
#define FORK              0x7c802008u
#define YIELD             0x7c801009u
#define DMT               0x41600bc1u
#define EMT               0x41600be1u
#define DVPE              0x41600001u
#define EVPE              0x41600021u
#define WAIT              0x42000020u
#define TLBWR             0x42000006u

/* The handler skips an instruction that faults, and has the timer come again. */
__asm__(".pushsection .text.chaos, \"ax\"; .balign 4096; vectors: .space 0x180\n"
        "mfc0 $26, $13; andi $26, 0x7c; beqz $26, 1f; mfc0 $26, $14; addiu $26, 4; mtc0 $26, $14; 1: mtc0 $0, $13\n"
        "mfc0 $26, $9; addiu $26, 300; mtc0 $26, $11; evpe; eret; .popsection");
extern const char vectors[];

static uint32_t code[STEPS * STEP_WORDS + 8] PAGE_ALIGNED;
static uint32_t shared_word, seed;

static uint32_t below(uint32_t bound)
{
    return random_below(&seed, bound);
}

static uint32_t mostly(uint32_t bits)
{
    return below(12) ? bits : 0;
}

static uint32_t maybe(uint32_t bits)
{
    return below(2) ? bits : 0;
}

/* Not one of VPE 0's. It may be past the last. */
static uint32_t victim(uint32_t tcs)
{
    return below(tcs / VPES + !mostly(1)) * VPES + 1 + below(VPES - 1);
}

/* An instruction, and the value of $4 for it. Most keep the threads alive. */
static void write_step(uint32_t *at, uint32_t tcs)
{
    const uint32_t somewhere = (uint32_t)&code[below(STEPS) * STEP_WORDS];
    const uint32_t cell = KSEG1 + ITC_BASE + 128 * (maybe(SEMAPHORE) + below(2)) + 8 * below(7);
    const uint32_t steps[][2] = {
        {MTC0(1, 1), mostly(VPECONTROL_TE) | victim(tcs) | (below(8) ? 0 : VPECONTROL_YSI | VPECONTROL_GSI)},
        {MTC0(1, 1), VPECONTROL_TE | victim(tcs)},
        {MTC0(0, 1), MVPCONTROL_EVP | maybe(MVPCONTROL_VPC) | maybe(MVPCONTROL_STLB)},
        {MTTC0(1, 2), VPECONF0_MVP | mostly(VPECONF0_VPA) | TO_FIELD(victim(tcs), VPECONF0_XTC)},
        {MTTC0(2, 1), mostly(TCSTATUS_A) | maybe(TCSTATUS_DA) | (below(8) ? 0 : TCSTATUS_IXMT) | below(2)},
        {MTTC0(2, 2), 1 + below(VPES)},
        {MTTC0(2, 3), somewhere},
        {MTTC0(2, 4), !mostly(1)},
        {MTTC0(6, 1), below(2 * tcs) | below(2 * tcs) << 10},
        {MTTC0(12, 0), BIT(15) | STATUS_SW0 | STATUS_IE},
        {MTTC0(13, 0), CAUSE_SW0},
        {MFTR(below(32) << 16 | below(4) << 4 | below(8)), 0},
        {maybe(1) ? LOAD : STORE, cell},
        {maybe(1) ? LOAD_LINKED : STORE_CONDITIONAL, (uint32_t)&shared_word},
        {FORK, somewhere},
        {YIELD, below(4) - 2},
        {mostly(1) ? EMT : DMT, 0},
        {DVPE, 0},
        {mostly(1) ? TLBWR : WAIT, 0},
    };
    const uint32_t *step = steps[below(COUNT_OF(steps))];
    at[0] = LUI(step[1]);
    at[1] = ORI(step[1]);
    at[2] = step[0];
    at[3] = step[0] == DVPE ? EVPE : 0;
}

static void enable_cells(void)
{
    mtc0(CP0_ERRCTL, ERRCTL_ITC);
    mtc0(CP0_DTAGLO, ITC_BASE | ITC_ENABLE);
    __asm__ volatile("cache 0x09, 0(%0)" : : "r"(KSEG0) : "memory");
}

static void revive(uint32_t tc)
{
    instruction(dvpe);
    mtc0(CP0_MVPCONTROL, MVPCONTROL_VPC);
    mtc0(CP0_VPECONTROL, tc);
    mttc0(CP0_SRSCONF0, ONES);
    mttc0(CP0_TCBIND, tc % VPES);
    mttc0(CP0_EBASE, vectors);
    mttc0(CP0_STATUS, BIT(15) | STATUS_SW0 | STATUS_IE);
    mttc0(CP0_VPECONTROL, VPECONTROL_TE | tc);
    mttc0(CP0_VPECONF0, VPECONF0_MVP | VPECONF0_VPA);
    mttc0(CP0_TCRESTART, &code[below(STEPS) * STEP_WORDS]);
    mttc0(CP0_TCSTATUS, TCSTATUS_A | TCSTATUS_DA);
    mttc0(CP0_TCHALT, 0);
}

int main(int argc, char **argv)
{
    const uint32_t tcs = FIELD(mfc0(CP0_MVPCONF0), MVPCONF0_PTC) + 1;
    for (const char *text = argv[argc - 1]; *text; text++)
        seed = random_mix(seed + (uint32_t)*text);
    for (uint32_t step = 0; step < STEPS; step++)
        write_step(&code[step * STEP_WORDS], tcs);
    code[STEPS * STEP_WORDS + 2] = code[STEPS * STEP_WORDS + 4] = JUMP((uint32_t)code);

    enable_cells();
    for (uint32_t tc = 1; tc < VPES; tc++)
        revive(tc);
    for (uint32_t tc = 0;; tc = (tc + 1) % tcs) {
        if (tc % VPES)
            revive(tc);
        instruction(evpe);
        for (const uint32_t from = mfc0(CP0_COUNT); ticks_since(from) < REVIVAL;)
            continue;
    }
}
