/* The world switch: making a virtual CPU resident, and putting it away. */
#include "hypervisor/internal.h"

#define SAVE(name, reg) cp0->name = CP0_READ("mfgc0 %0, " CP0_TEXT(reg));
#define LOAD(name, reg) CP0_WRITE("mtgc0 %z0, " CP0_TEXT(reg), cp0->name);

/* Guests manage their own TLB, timer and cache lines, and change Config only through root. */
#define GUEST_CONTROLS (GUESTCTL0_CP0 | GUESTCTL0_AT | GUESTCTL0_GT | GUESTCTL0_CG)

static struct guest_cp0 reset_state;

static void save_cp0(struct guest_cp0 *cp0)
{
    GUEST_CP0(SAVE)
    if (hypervisor.has_segments) {
        GUEST_SEGMENTS(SAVE)
    }
}

static void load_cp0(const struct guest_cp0 *cp0)
{
    GUEST_CP0(LOAD)
    if (hypervisor.has_segments) {
        GUEST_SEGMENTS(LOAD)
    }
    mtgc0(CP0_LLADDR, 0); /* ERET from root leaves the last guest's link alone */
}

/* Guests get EIC mode, and nothing that a switch does not save: no coprocessor 2, counters, watches or shadow sets. */
void context_init(void)
{
    mtgc0(CP0_CONFIG1, mfgc0(CP0_CONFIG1) & ~(CONFIG1_C2 | CONFIG1_PC | CONFIG1_WR));
    mtgc0(CP0_CONFIG3, mfgc0(CP0_CONFIG3) | CONFIG3_VEIC);
    mtgc0(CP0_SRSCTL, 0);
}

/* No guest has run yet, so the guest context is still as reset left it. */
void context_reset(struct vcpu *vcpu)
{
    if (!reset_state.config)
        save_cp0(&reset_state);
    vcpu->cp0 = reset_state;
    vcpu->cp0.ebase = (reset_state.ebase & ~EBASE_CPUNUM) | TO_FIELD(vcpu->index, EBASE_CPUNUM);
    vcpu->timer.due = NEVER;
}

/* The order matters: the TLB work goes through guest CP0 registers, and loading Cause would clear the timer's TI. */
void context_load(struct host *host, struct vcpu *vcpu)
{
    host->current = vcpu;
    mtc0(CP0_GUESTCTL0, GUEST_CONTROLS | GUESTCTL0_GM);
    memory_load(host, vcpu);
    load_cp0(&vcpu->cp0);
    timer_load(host, vcpu);
    units_load(host, vcpu);
    if (hypervisor.shadow_sets)
        shadow_load(host, vcpu);
    if (hypervisor.fault == FAULT_SKIP_HILO)
        fault_keep_hilo(vcpu);
}

void context_unload(struct host *host)
{
    struct vcpu *vcpu = host->current;

    if (host->injected)
        take_back_injection(host, vcpu);
    timer_save(host, vcpu);
    save_cp0(&vcpu->cp0);
    vcpu->cp0.cause &= ~CAUSE_TI;
    if (vcpu->cp0.wired)
        memory_save(vcpu);
    host->current = NULL;
    host->shield = 0;
    host->replan = true;
}

/* With no GuestID resident, every guest's interrupts take the root bus, and so end root's WAIT. */
void context_load_idle(struct host *host)
{
    mtc0(CP0_GUESTCTL0, GUEST_CONTROLS);
    if (hypervisor.has_guest_id)
        mtc0(CP0_GUESTCTL1, 0);
    if (hypervisor.shadow_sets)
        mtc0(CP0_SRSCTL, 0);
    host->idle.pc = (uint32_t)idle_loop;
}
