/* VPE 0 starts each core through the CPC, and the first VPE of each core starts its siblings through MT registers. */
#include "runtime/smp.h"

#include <stdatomic.h>

#include "runtime/board.h"
#include "runtime/exception.h"
#include "runtime/runtime.h"

extern char entry_point[] __asm__("_start");
_Noreturn void runtime_secondary(uint32_t vpe);

static void (*secondary_entry)(uint32_t vpe);
static atomic_bool started_from_reset;

static bool has_cm(void)
{
    return mfc0(CP0_CONFIG3) & CONFIG3_CMGCR;
}

uint32_t smp_cores(void)
{
    if (!has_cm())
        return 1;
    return GIC(GIC_WIDE_REV) ? GIC(GIC_WIDE_CORES) : FIELD(GCR(GCR_CONFIG), GCR_CONFIG_PCORES) + 1;
}

uint32_t smp_vpes_per_core(void)
{
    return mfc0(CP0_CONFIG3) & CONFIG3_MT ? FIELD(mfc0(CP0_MVPCONF0), MVPCONF0_PVPE) + 1 : 1;
}

uint32_t smp_vpes(void)
{
    return smp_cores() * smp_vpes_per_core();
}

uint32_t smp_gic_sources(void)
{
    return GIC(GIC_WIDE_REV) ? GIC(GIC_WIDE_SOURCES) : 8 * (FIELD(GIC(GIC_SH_CONFIG), GIC_CONFIG_SOURCES) + 1);
}

bool smp_started_by_bell(void)
{
    return !atomic_load(&started_from_reset);
}

static void target_tc(uint32_t tc)
{
    mtc0(CP0_VPECONTROL, (mfc0(CP0_VPECONTROL) & ~VPECONTROL_TARGTC) | tc);
    instruction(ehb);
}

/* Targets a TC of the sibling. If reset bound none to it, TC n goes to VPE n. */
static uint32_t claim_tc(uint32_t sibling)
{
    uint32_t last = FIELD(mfc0(CP0_MVPCONF0), MVPCONF0_PTC);

    for (uint32_t tc = sibling; tc <= last; tc++) {
        target_tc(tc);
        if (FIELD(mftc0(CP0_TCBIND), TCBIND_CURVPE) == sibling)
            return tc;
    }
    target_tc(sibling);
    mttc0(CP0_TCBIND, sibling);
    instruction(ehb);
    return sibling;
}

static void start_sibling(uint32_t sibling)
{
    uint32_t conf0 = TO_FIELD(claim_tc(sibling), VPECONF0_XTC) | VPECONF0_MVP;

    mttc0(CP0_VPECONF0, conf0);
    mttc0(CP0_TCRESTART, entry_point);
    mttc0(CP0_TCSTATUS, TCSTATUS_A);
    mttc0(CP0_TCHALT, 0);
    mttc0(CP0_VPECONF0, conf0 | VPECONF0_VPA);
}

static void start_own_core(void)
{
    uint32_t vpes = smp_vpes_per_core();

    GCR(CORE_OWN + GCR_COHERENCE) = GCR_COHERENCE_ALL;
    if (vpes == 1)
        return;
    instruction(dvpe);
    mtc0(CP0_MVPCONTROL, mfc0(CP0_MVPCONTROL) | MVPCONTROL_VPC);
    instruction(ehb);
    for (uint32_t sibling = 1; sibling < vpes; sibling++)
        start_sibling(sibling);
    mtc0(CP0_MVPCONTROL, mfc0(CP0_MVPCONTROL) & ~MVPCONTROL_VPC);
    instruction(ehb);
    instruction(evpe);
}

static void start_other_core(uint32_t core)
{
    GCR(CORE_OWN + GCR_OTHER) = TO_FIELD(core, GCR_OTHER_CORE);
    GCR(CORE_OTHER + GCR_RESET_BASE) = KSEG1 + physical_address(entry_point);
    GCR(CORE_OTHER + GCR_RESET_EXT_BASE) = GCR_USE_RESET_BASE;
    CPC(CORE_OWN + CPC_OTHER) = TO_FIELD(core, CPC_OTHER_CORE);
    CPC(CORE_OTHER + CPC_CMD) = CPC_CMD_RESET;
}

static bool all_running(void)
{
    if (smp_vpes_per_core() > 1)
        return mfc0(CP0_MVPCONTROL) & MVPCONTROL_EVP;
    CPC(CORE_OWN + CPC_OTHER) = TO_FIELD(1, CPC_OTHER_CORE);
    return FIELD(CPC(CORE_OTHER + CPC_STAT_CONF), CPC_STATE) != CPC_STATE_OFF;
}

void smp_start(void (*entry)(uint32_t vpe))
{
    uint32_t cores = smp_cores();
    uint32_t vpes = smp_vpes();

    secondary_entry = entry;
    if (vpes == 1)
        return;
    if (all_running()) {
        instruction(sync);
        for (uint32_t vpe = 1; vpe < vpes; vpe++)
            gic_ring(vpe, SMP_START_BELL);
        return;
    }
    atomic_store(&started_from_reset, true);
    start_own_core();
    for (uint32_t core = 1; core < cores; core++)
        start_other_core(core);
}

static void wait_for_start_bell(void)
{
    uint32_t status = mfc0(CP0_STATUS);

    GIC_VL(VL_BELL_MAP(SMP_START_BELL)) = GIC_MAP_TO_PIN; /* pin 0 is IP2 */
    GIC_VL(VL_BELL_MASK) = BIT(SMP_START_BELL);
    mtc0(CP0_STATUS, status | TO_FIELD(BIT(2), STATUS_IM));
    do
        wait_for_interrupt();
    while (!(GIC_VL(VL_BELL_PEND) & BIT(SMP_START_BELL)));
    GIC_VL(VL_BELL_PEND) = BIT(SMP_START_BELL);
    GIC_VL(VL_BELL_MASK) = 0;
    mtc0(CP0_STATUS, status);
    instruction(sync);
}

void runtime_secondary(uint32_t vpe)
{
    if (smp_started_by_bell())
        wait_for_start_bell();
    else if (vpe % smp_vpes_per_core() == 0)
        start_own_core();
    secondary_entry(vpe);
    interrupts_disable();
    for (;;)
        instruction(wait);
}
