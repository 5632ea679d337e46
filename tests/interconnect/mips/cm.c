/* The GCR and the CPC, on four cores of one VPE. */
#include "devices.h"

#define GCR_BASE_REGISTER 0x008
#define GCR_ACCESS        0x020
#define GCR_REV           0x030
#define GCR_L2_ONLY_SYNC  0x070
#define GCR_GIC_BASE      0x080
#define GCR_CPC_BASE      0x088
#define GCR_REG3_MASK     0x0c8
#define GCR_GIC_STATUS    0x0d0
#define GCR_CPC_STATUS    0x0f0

enum { CLOCK_OFF = 1, POWER_DOWN, POWER_UP };
enum { OFF = 0, STOPPED = 3, RUNNING = 6, COHERENT = 7 };

/* What a started core found, and how often it has gone round its loop. It joins the others when `join` is set. */
volatile struct {
    uint32_t starts, status, id, coherence, turns, join;
} probe;

extern const char probe_entry[];
__asm__(".pushsection .text.probe, \"ax\"; .balign 4096\n"
        "probe_entry: la $t0, probe; li $t1, 0xbfbfa000\n"
        "lw $t2, 0($t0); addiu $t2, 1; sw $t2, 0($t0)\n"
        "mfc0 $t2, $12; sw $t2, 4($t0)\n"
        "lw $t2, 0x28($t1); sw $t2, 8($t0)\n"
        "lw $t2, 0x08($t1); sw $t2, 12($t0)\n"
        "1: lw $t2, 16($t0); addiu $t2, 1; sw $t2, 16($t0)\n"
        "lw $t2, 20($t0); beqz $t2, 1b; sw $t2, 0x08($t1); b 1b; .popsection");

static void select_core(uint32_t core)
{
    GCR(CORE_OWN + GCR_OTHER) = TO_FIELD(core, GCR_OTHER_CORE);
    CPC(CORE_OWN + CPC_OTHER) = TO_FIELD(core, CPC_OTHER_CORE);
}

static uint32_t state(void)
{
    return FIELD(CPC(CORE_OTHER + CPC_STAT_CONF), CPC_STATE);
}

/* Long enough for any quantum. */
static void let_others_run(void)
{
    spend_cycles(100000);
}

static void command(uint32_t value)
{
    CPC(CORE_OTHER + CPC_CMD) = value;
    let_others_run();
}

static bool is_turning(void)
{
    const uint32_t turns = probe.turns;

    let_others_run();
    return probe.turns != turns;
}

static void prepare(uint32_t core)
{
    select_core(core);
    GCR(CORE_OTHER + GCR_RESET_BASE) = KSEG1 + physical_address(probe_entry);
    probe.starts = probe.join = 0;
}

CASE(the_gcr_describes_the_machine)
{
    CHECK(mfc0(CP0_CONFIG3) & CONFIG3_CMGCR);
    CHECK_EQ(mfc0(CP0_CMGCRBASE) << 4, GCR_BASE);
    CHECK_EQ(GCR(GCR_BASE_REGISTER), GCR_BASE);
    CHECK_EQ(GCR(GCR_CONFIG), 3);
    CHECK_EQ(GCR(GCR_ACCESS), 0xff);
    CHECK_EQ(GCR(GCR_REV), 0x0600);
    CHECK_EQ(GCR(GCR_GIC_BASE), GIC_BASE | 1);
    CHECK_EQ(GCR(GCR_CPC_BASE), CPC_BASE | 1);
    CHECK_EQ(GCR(GCR_GIC_STATUS) & GCR(GCR_CPC_STATUS), 1);
    CHECK_EQ(GCR(CORE_OWN + GCR_CORE_CONFIG) | GCR(CORE_OWN + GCR_ID) | GCR(CORE_OWN + GCR_COHERENCE), 0);
    CHECK_EQ(GCR(CORE_OWN + GCR_RESET_BASE), 0xbfc00000);
    CHECK_EQ(GCR(CORE_OWN + GCR_RESET_EXT_BASE), 0x40000001);
}

CASE(listed_registers_store_and_the_rest_read_zero)
{
    static const uint32_t unlisted[] = {0x004, 0x084, 0x094, 0x6000, CORE_OWN + 0x0c};

    GCR(GCR_REG3_MASK) = 0xffff0000;
    CHECK_EQ(GCR(GCR_REG3_MASK), 0xffff0000);
    EACH (offset, unlisted) {
        GCR(*offset) = ~0u;
        CHECK_EQ(GCR(*offset), 0);
    }
    const uint32_t revision = DEVICE(0x1fc00010);
    GCR(GCR_L2_ONLY_SYNC) = 0x1fc00001;
    CHECK_EQ(GCR(GCR_L2_ONLY_SYNC), 0x1fc00001);
    CHECK_EQ(DEVICE(0x1fc00010), revision);
}

CASE(the_gic_is_where_gic_base_puts_it)
{
    const uint32_t elsewhere = 0x1b000000;

    GCR(GCR_GIC_BASE) = elsewhere | 1;
    CHECK_EQ(DEVICE(elsewhere + GIC_REVISION), 0x0400);
    GCR(GCR_GIC_BASE) = elsewhere;
    A0 = KSEG1 + elsewhere + GIC_REVISION;
    RUN(ROOT_KERNEL, "lw $v0, 0($a0)");
    CHECK_EQ(V0, 0);
    GCR(GCR_GIC_BASE) = GIC_BASE | 1;
    CHECK_EQ(GIC(GIC_REVISION), 0x0400);
}

CASE(the_gcr_and_the_cpc_each_have_their_own_selector)
{
    select_core(0);
    GCR(CORE_OWN + GCR_OTHER) = TO_FIELD(3, GCR_OTHER_CORE);
    CHECK_EQ(GCR(CORE_OTHER + GCR_ID), 3);
    CHECK_EQ(state(), RUNNING);
    select_core(3);
    CHECK_EQ(state(), OFF);
    select_core(4);
    CHECK_EQ(GCR(CORE_OTHER + GCR_RESET_BASE) | CPC(CORE_OTHER + CPC_STAT_CONF), 0);
}

CASE(a_reset_starts_a_core_which_then_joins)
{
    prepare(2);
    CHECK(!is_turning());
    command(CPC_CMD_RESET);
    CHECK_EQ(probe.starts, 1);
    CHECK_EQ(probe.status & (STATUS_BEV | STATUS_ERL | STATUS_NMI), STATUS_BEV | STATUS_ERL);
    CHECK_EQ(probe.id, 2);
    CHECK_EQ(state(), RUNNING);
    probe.join = GCR_COHERENCE_ALL;
    let_others_run();
    CHECK_EQ(state(), COHERENT);

    command(CPC_CMD_RESET);
    CHECK_EQ(probe.starts, 2);
    CHECK_EQ(probe.coherence, 0);
    command(POWER_DOWN);
    CHECK_EQ(state(), OFF);
    CHECK(!is_turning());
}

CASE(power_up_resets_only_a_core_that_is_off)
{
    prepare(1);
    command(POWER_UP);
    command(POWER_UP);
    command(CLOCK_OFF);
    CHECK_EQ(state(), STOPPED);
    CHECK(!is_turning());
    command(POWER_UP);
    CHECK(is_turning());
    CHECK_EQ(probe.starts, 1);
    command(POWER_DOWN);
    command(POWER_UP);
    CHECK_EQ(probe.starts, 2);
    command(POWER_DOWN);
}

CASE(a_core_released_through_the_gcr_writes_it_only_with_access)
{
    prepare(3);
    probe.join = GCR_COHERENCE_ALL;
    GCR(GCR_ACCESS) = 0x01;
    GCR(CORE_OTHER) = 0;
    let_others_run();
    CHECK_EQ(probe.id, 3);
    CHECK_EQ(state(), RUNNING);
    GCR(GCR_ACCESS) = 0x09;
    let_others_run();
    CHECK_EQ(state(), COHERENT);
    command(POWER_DOWN);
}

CASE(the_boot_vectors_move_with_reset_base)
{
    extern const char root_vectors[];

    GCR(CORE_OWN + GCR_RESET_BASE) = (uint32_t)root_vectors;
    root_set(CP0_STATUS, STATUS_BEV);
    RUN(ROOT_KERNEL, "syscall");
    CHECK_EQ(trap.vector, (uint32_t)root_vectors + 0x380);
    GCR(CORE_OWN + GCR_RESET_EXT_BASE) = 0;
    RUN(ROOT_KERNEL, "syscall");
    CHECK_EQ(trap.vector, 0xbfc00380);
}
