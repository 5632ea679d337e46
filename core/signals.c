#include "core/signals.h"

#include "core/debug_mode.h"
#include "core/exception.h"
#include "core/interrupt.h"

/* Those that wait for debug mode to end, and that a VPE with no clock does not hear. */
#define SIGNALS_WHILE_RUNNING (SIGNAL_NMI | SIGNAL_BUS_ERROR | SIGNAL_CACHE_ERROR)

#define KSEG1        UINT32_C(0xa0000000)
#define KSEG1_OFFSET BITS(28, 0)

static void enter_error_handler(struct vpe *vpe, uint32_t vector, uint8_t code, const char *rule)
{
    vpe->root.errorepc = restart_pc(vpe);
    vpe->root.status |= STATUS_ERL;
    exception_enter_at(vpe, vector, code, rule);
}

static void take_reset(struct vpe *vpe)
{
    const uint32_t interrupted = restart_pc(vpe);
    enter_error_handler(vpe, vpe->port.reset_vector, VZSIM_CODE_RESET, "reset");
    vpe_reset(vpe);
    vpe->root.errorepc = interrupted;
}

/* Status tells the code at the reset vector what brought it there. */
static void enter_reset_vector(struct vpe *vpe, uint32_t reason, uint8_t code, const char *rule)
{
    vpe->root.status = bits_merge(vpe->root.status, STATUS_TS | STATUS_SR | STATUS_NMI, reason) | STATUS_BEV;
    enter_error_handler(vpe, vpe->port.reset_vector, code, rule);
}

/* Keeps all that it can for a post-mortem, and turns off only what would disturb the boot code. */
static void take_soft_reset(struct vpe *vpe)
{
    struct cp0 *root = &vpe->root;
    root->debug = vpe->cpu->cp0.root.reset[CP0_Debug];
    root->status &= ~STATUS_RP;
    vpe->held_signals = 0;
    enter_reset_vector(vpe, STATUS_SR, VZSIM_CODE_RESET, "soft reset");
    root->guestctl0 &= ~GUESTCTL0_GM;
    for (uint32_t n = 0; n < vpe->cpu->config.watch_pairs; n++)
        cp0_write(vpe, root, CP0_WatchLo0 + n, root->reg[CP0_WatchLo0 + n] & ~WATCH_IRW);
    for (uint32_t n = 0; n < vpe->cpu->config.perf_counters; n++)
        cp0_write(vpe, root, CP0_PerfCtl0 + 2 * n, root->reg[CP0_PerfCtl0 + 2 * n] & ~PERFCTL_IE);
}

/* The handler runs uncached, unless Config5.CV says that software has seen to that itself. */
static void take_cache_error(struct vpe *vpe)
{
    struct cp0 *root = &vpe->root;
    uint32_t base = exception_vector_base(vpe, root);
    if (!(root->status & STATUS_BEV) && !(root->config5 & CONFIG5_CV))
        base = KSEG1 | (base & KSEG1_OFFSET);
    root->cacheerr = CACHEERR_ER | CACHEERR_ED;
    enter_error_handler(vpe, base + VECTOR_CACHE_ERROR, EXC_CACHEERR, "cache error");
}

/* Of several that come together, the most urgent is entered last, so that its handler runs first. */
static void take_while_running(struct vpe *vpe, uint32_t signals)
{
    if (signals & SIGNAL_BUS_ERROR)
        raise_bus_error(vpe, EXC_DBE, 0);
    if (signals & SIGNAL_CACHE_ERROR)
        take_cache_error(vpe);
    if (signals & SIGNAL_NMI)
        enter_reset_vector(vpe, STATUS_NMI, VZSIM_CODE_NMI, "non-maskable interrupt");
}

void signals_take(struct vpe *vpe)
{
    while (vpe->port.signals) {
        const uint32_t signals = vpe->port.signals;
        vpe->port.signals = 0;
        if (vpe->cpu->mt && signals != SIGNAL_INPUTS)
            vpe->cpu->mt->seize(vpe);
        if (signals & SIGNAL_RESET)
            take_reset(vpe);
        else if ((signals & SIGNAL_SOFT_RESET) && vpe->port.clocked)
            take_soft_reset(vpe);
        else if (in_debug_mode(vpe))
            vpe->held_signals |= signals & SIGNALS_WHILE_RUNNING;
        else if (vpe->port.clocked)
            take_while_running(vpe, signals);
        interrupt_sync(vpe);
    }
}
