#include "core/counters.h"

#include "core/interrupt.h"

#define PERFCTL_MODES (PERFCTL_U | PERFCTL_S | PERFCTL_K | PERFCTL_EXL)
#define OVERFLOW      BIT(31)

/* PerfCtl.EC */
enum event_class { CLASS_ROOT, CLASS_INTERVENTION, CLASS_GUEST, CLASS_GUEST_AND_INTERVENTION };

static uint32_t number_of(enum cp0_register reg)
{
    return cp0_table[reg].sel / 2;
}

static uint32_t control(const struct vpe *vpe, uint32_t n)
{
    return vpe->root.reg[CP0_PerfCtl0 + 2 * n];
}

/*
 * An interAptiv must see its fill/store buffer full before it powers down, and software waits for that. There is no
 * such buffer here, and so never room in it.
 */
static uint32_t event_of(uint32_t perfctl)
{
    const uint32_t event = field_get(perfctl, PERFCTL_EVENT);
    return event == EVENT_FSB_FULL ? EVENT_CYCLES : event;
}

static uint64_t total(const struct vpe *vpe, uint32_t event)
{
    return event == EVENT_CYCLES ? vpe_now(vpe) - vpe->sleep_cycles : vpe_retired(vpe);
}

static uint32_t count(const struct vpe *vpe, uint32_t n)
{
    const uint32_t stored = vpe->root.reg[CP0_PerfCnt0 + 2 * n];
    if (!(vpe->counters.counting & BIT(n)))
        return stored;
    const uint32_t event = event_of(control(vpe, n));
    return stored + (uint32_t)(total(vpe, event) - vpe->counters.since[event]);
}

static void store_counts(struct vpe *vpe)
{
    for (uint32_t n = 0; n < vpe->cpu->config.perf_counters; n++)
        vpe->root.reg[CP0_PerfCnt0 + 2 * n] = count(vpe, n);
    for (uint32_t event = 0; event < COUNTED_EVENTS; event++)
        vpe->counters.since[event] = total(vpe, event);
}

static bool is_lent(const struct vpe *vpe, uint32_t n)
{
    return (vpe->guest.config1 & CONFIG1_PC) && field_get(control(vpe, n), PERFCTL_EC) >= CLASS_GUEST;
}

bool counters_lent(const struct vpe *vpe, enum cp0_register reg)
{
    return is_lent(vpe, number_of(reg));
}

uint32_t counters_read(const struct vpe *vpe, enum cp0_register reg)
{
    return cp0_table[reg].sel % 2 ? count(vpe, number_of(reg)) : vpe->root.reg[reg];
}

void counters_write(struct vpe *vpe, enum cp0_register reg, uint32_t value)
{
    store_counts(vpe);
    vpe->root.reg[reg] = value;
    vpe->counters.counting &= (uint8_t)~BIT(number_of(reg));
    counters_update_soon(vpe);
}

void counters_update_soon(struct vpe *vpe)
{
    vpe->counters.due = 0;
    port_yield(&vpe->port);
}

static bool class_counts(const struct vpe *vpe, enum event_class class)
{
    if (vpe->in_guest)
        return class >= CLASS_GUEST;
    if (vpe->root.guestctl0 & GUESTCTL0_GM)
        return class == CLASS_INTERVENTION || class == CLASS_GUEST_AND_INTERVENTION;
    return class == CLASS_ROOT;
}

/* The bit of PerfCtl that lets the running mode count. Error and debug handlers never do. */
static uint32_t mode_bit(struct vpe *vpe)
{
    const uint32_t status = vpe_cp0(vpe)->status;
    if ((status & STATUS_ERL) || (vpe->root.debug & DEBUG_DM))
        return 0;
    return status & STATUS_EXL ? PERFCTL_EXL : PERFCTL_K << vpe->privilege;
}

static void request_interrupt(struct vpe *vpe, struct cp0 *cp0, bool level)
{
    /* Otherwise the bit is left alone, as root may have written the guest's. */
    if (level || vpe->counters.requesting[cp0->is_guest])
        field_set(&cp0->cause, CAUSE_PCI, level);
    vpe->counters.requesting[cp0->is_guest] = level;
}

void counters_update(struct vpe *vpe)
{
    struct counters *counters = &vpe->counters;
    bool overflowed[2] = {false, false};

    store_counts(vpe);
    counters->enabled = false;
    counters->counting = 0;
    counters->due = NEVER;
    for (uint32_t n = 0; n < vpe->cpu->config.perf_counters; n++) {
        const uint32_t perfctl = control(vpe, n);
        const uint32_t value = count(vpe, n);
        const bool counts = (perfctl & mode_bit(vpe)) && class_counts(vpe, field_get(perfctl, PERFCTL_EC)) &&
                            event_of(perfctl) < COUNTED_EVENTS;
        counters->enabled |= (perfctl & (PERFCTL_MODES | PERFCTL_IE)) != 0;
        counters->counting |= (uint8_t)bits_if(counts, BIT(n));
        overflowed[is_lent(vpe, n)] |= (perfctl & PERFCTL_IE) && (value & OVERFLOW);
        /* No event comes more often than once a cycle, so the top bit cannot change sooner than this. */
        if (counts && (perfctl & PERFCTL_IE))
            counters->due = min_u64(counters->due, vpe_now(vpe) + OVERFLOW - value % OVERFLOW);
    }
    request_interrupt(vpe, &vpe->root, overflowed[0]);
    request_interrupt(vpe, &vpe->guest, overflowed[1]);
    interrupt_sync(vpe);
}
