/* What moves to and from CP0 registers do. Who may make them is in permits.c. */
#include "core/cp0.h"

#include "core/debug_mode.h"
#include "core/interrupt.h"
#include "core/mmu.h"
#include "core/permits.h"
#include "core/space.h"
#include "core/timer.h"
#include "core/watch.h"

const struct cp0_row cp0_table[CP0_REGISTERS] = {
#define CP0(name, field, reg, sel, needs, reset, writable, root_sets, in_guest, gpsi, gsfc, behaviour)                 \
    {#name,                                                                                                            \
     reg,                                                                                                              \
     sel,                                                                                                              \
     NEEDS_##needs,                                                                                                    \
     reset,                                                                                                            \
     writable,                                                                                                         \
     root_sets,                                                                                                        \
     GUEST_##in_guest,                                                                                                 \
     GPSI_##gpsi,                                                                                                      \
     gsfc,                                                                                                             \
     BEHAVIOUR_##behaviour},
#include "core/cp0.def"
};

#define STATUS_SET_BY_HARDWARE (STATUS_TS | STATUS_SR | STATUS_NMI)

static const struct cp0_shape *shape_of(const struct vpe *vpe, const struct cp0 *cp0)
{
    return cp0->is_guest ? &vpe->cpu->cp0.guest : &vpe->cpu->cp0.root;
}

static bool is_mtgc0(const struct vpe *vpe, const struct cp0 *cp0)
{
    return cp0->is_guest && !vpe->in_guest;
}

bool cp0_reads_plainly(enum cp0_register reg, bool guest)
{
    switch (cp0_table[reg].behaviour) {
    case BEHAVIOUR_COUNT:
    case BEHAVIOUR_RANDOM:
    case BEHAVIOUR_WATCH:
    case BEHAVIOUR_DEBUG:
    case BEHAVIOUR_COUNTER:
    case BEHAVIOUR_MT:
        return false;
    case BEHAVIOUR_STATUS:
    case BEHAVIOUR_CONFIG5:
        return !guest;
    default:
        return true;
    }
}

bool cp0_writes_plainly(enum cp0_register reg)
{
    return cp0_table[reg].behaviour == BEHAVIOUR_PLAIN && !cp0_table[reg].gsfc;
}

uint32_t cp0_read(const struct vpe *vpe, const struct cp0 *cp0, enum cp0_register reg)
{
    if (!shape_of(vpe, cp0)->present[reg])
        return 0;
    switch (cp0_table[reg].behaviour) {
    case BEHAVIOUR_COUNT:
        return timer_count(vpe, cp0);
    case BEHAVIOUR_STATUS:
        return cp0->status & ~permits_hidden_status(cp0);
    case BEHAVIOUR_CONFIG5:
        return cp0->config5 & ~permits_hidden_config5(cp0);
    case BEHAVIOUR_WATCH:
        return vpe->root.reg[reg] & ~bits_if(cp0->is_guest, cp0_table[reg].root_sets);
    case BEHAVIOUR_COUNTER:
        return counters_read(vpe, reg) & ~bits_if(cp0->is_guest, cp0_table[reg].root_sets);
    case BEHAVIOUR_MT:
        return vpe->cpu->mt ? vpe->cpu->mt->read(vpe, reg) : 0;
    default:
        return cp0->reg[reg];
    }
}

/* The bits that this write leaves alone, although others could change them. */
static ALWAYS_INLINE uint32_t locked_bits(const struct vpe *vpe, const struct cp0 *cp0, enum cp0_register reg,
                                          uint32_t value)
{
    const bool own_mode = !is_mtgc0(vpe, cp0);
    switch (cp0_table[reg].behaviour) {
    case BEHAVIOUR_STATUS:
        return bits_if(own_mode, (value & STATUS_SET_BY_HARDWARE) | permits_hidden_status(cp0) |
                                     bits_if(!(cp0->config1 & CONFIG1_FP), STATUS_FR));
    case BEHAVIOUR_CONFIG5:
        return bits_if(own_mode, permits_hidden_config5(cp0) | bits_if(!(cp0->config1 & CONFIG1_FP), CONFIG5_UFR));
    case BEHAVIOUR_CONFIG3:
        /* Root's own bit follows the interrupt controller. */
        return CONFIG3_VEIC & ~vpe->root.config3;
    case BEHAVIOUR_CAUSE:
        return bits_if(own_mode, value & CAUSE_WP);
    case BEHAVIOUR_EBASE:
        return bits_if(!(value & EBASE_WG & shape_of(vpe, cp0)->writable[reg]), EBASE_SEGMENT);
    case BEHAVIOUR_LLADDR:
        return value & LLADDR_LLB;
    case BEHAVIOUR_DEBUG:
        return bits_if(!in_debug_mode(vpe), UINT32_MAX);
    case BEHAVIOUR_GUESTCTL0:
        /* AT is 1 or 3. */
        return bits_if(reg == CP0_GuestCtl0 && field_get(value, GUESTCTL0_AT) % 2 == 0, GUESTCTL0_AT);
    default:
        return 0;
    }
}

static uint32_t stored(const struct vpe *vpe, const struct cp0 *cp0, enum cp0_register reg)
{
    return (cp0_table[reg].in_guest == GUEST_SHARED ? &vpe->root : cp0)->reg[reg];
}

/* What a write leaves in the register. */
static ALWAYS_INLINE uint32_t merge(const struct vpe *vpe, const struct cp0 *cp0, enum cp0_register reg, uint32_t value)
{
    const uint32_t writable =
        is_mtgc0(vpe, cp0) ? vpe->cpu->cp0.mtgc0_writable[reg] : shape_of(vpe, cp0)->writable[reg];
    return bits_merge(stored(vpe, cp0, reg), writable & ~locked_bits(vpe, cp0, reg, value), value);
}

uint32_t cp0_changes(const struct vpe *vpe, const struct cp0 *cp0, enum cp0_register reg, uint32_t value)
{
    return merge(vpe, cp0, reg, value) ^ stored(vpe, cp0, reg);
}

static void write_cause(struct vpe *vpe, struct cp0 *cp0, uint32_t value)
{
    const uint32_t changed = cp0->cause ^ value;
    const uint32_t count = timer_count(vpe, &vpe->root);
    if (changed & CAUSE_TI)
        interrupt_timer_changed(vpe, cp0, value & CAUSE_TI ? TIMER_INJECTED : TIMER_CLEARED, vpe_now(vpe));
    cp0->cause = value;
    if ((changed & CAUSE_DC) && !cp0->is_guest)
        timer_set_count(vpe, count);
    interrupt_sync(vpe);
}

static void write_compare(struct vpe *vpe, struct cp0 *cp0, uint32_t value)
{
    interrupt_timer_changed(vpe, cp0, TIMER_REARMED, vpe_now(vpe));
    cp0->compare = value;
    cp0->cause &= ~CAUSE_TI;
    timer_reschedule(vpe, cp0);
    interrupt_sync(vpe);
}

/* What follows once a register holds its new value. */
static ALWAYS_INLINE void apply(struct vpe *vpe, struct cp0 *cp0, enum cp0_register reg, uint32_t changed)
{
    switch (cp0_table[reg].behaviour) {
    case BEHAVIOUR_PLAIN:
    case BEHAVIOUR_RANDOM:
    case BEHAVIOUR_ENTRYLO:
    case BEHAVIOUR_EBASE:
    case BEHAVIOUR_LLADDR:
        break;
    case BEHAVIOUR_WIRED:
        cp0->random = shape_of(vpe, cp0)->reset[CP0_Random];
        break;
    case BEHAVIOUR_GTOFFSET:
        timer_reschedule(vpe, &vpe->guest);
        break;
    case BEHAVIOUR_SEGMENTS:
        if (changed)
            mmu_forget_all(vpe);
        break;
    case BEHAVIOUR_ENTRYHI:
        if (changed & ENTRYHI_ASID)
            space_update(vpe);
        break;
    case BEHAVIOUR_GUESTCTL1:
        space_update(vpe);
        if ((changed & GUESTCTL1_ID) && vpe->port.inputs.eic)
            interrupt_sync(vpe);
        break;
    case BEHAVIOUR_GUESTCTL0:
        vpe->gpsi_open = permits_gpsi_open(&vpe->root);
        vpe_sync_mode(vpe);
        break;
    default:
        if (changed)
            vpe_sync_mode(vpe);
    }
}

static ALWAYS_INLINE void write_register(struct vpe *vpe, struct cp0 *cp0, enum cp0_register reg, uint32_t value)
{
    if (!shape_of(vpe, cp0)->present[reg])
        return;
    const uint32_t old = cp0->reg[reg];
    uint32_t merged = merge(vpe, cp0, reg, value);
    switch (cp0_table[reg].behaviour) {
    case BEHAVIOUR_MT:
        if (vpe->cpu->mt)
            vpe->cpu->mt->write(vpe, reg, value);
        return;
    case BEHAVIOUR_COUNT:
        /* The guest's has no storage. */
        if (!cp0->is_guest)
            timer_set_count(vpe, value);
        return;
    case BEHAVIOUR_COMPARE:
        write_compare(vpe, cp0, merged);
        return;
    case BEHAVIOUR_CAUSE:
        write_cause(vpe, cp0, merged);
        return;
    case BEHAVIOUR_GUESTCTL2:
        interrupt_write_guestctl2(vpe, merged);
        interrupt_sync(vpe);
        return;
    case BEHAVIOUR_WATCH:
        /* Writing 1 clears a status bit. */
        watch_write(vpe, reg, merged & ~bits_if(reg >= CP0_WatchHi0, value & WATCH_IRW));
        return;
    case BEHAVIOUR_COUNTER:
        counters_write(vpe, reg, merged);
        return;
    case BEHAVIOUR_ENTRYLO:
        merged &= ~(bits_if(!(cp0->pagegrain & PAGEGRAIN_RIE), ENTRYLO_RI) |
                    bits_if(!(cp0->pagegrain & PAGEGRAIN_XIE), ENTRYLO_XI));
        break;
    default:
        break;
    }
    cp0->reg[reg] = merged;
    apply(vpe, cp0, reg, old ^ merged);
}

static NEVER_INLINE void write_any(struct vpe *vpe, struct cp0 *cp0, enum cp0_register reg, uint32_t value)
{
    write_register(vpe, cp0, reg, value);
}

/* The registers that every switch of guest or process writes get their own copy, with their rows folded in. */
void cp0_write(struct vpe *vpe, struct cp0 *cp0, enum cp0_register reg, uint32_t value)
{
    if (reg == CP0_EntryHi)
        write_register(vpe, cp0, CP0_EntryHi, value);
    else if (reg == CP0_GuestCtl1)
        write_register(vpe, cp0, CP0_GuestCtl1, value);
    else if (reg == CP0_Status)
        write_register(vpe, cp0, CP0_Status, value);
    else
        write_any(vpe, cp0, reg, value);
}

uint32_t cp0_next_random(const struct vpe *vpe, struct cp0 *cp0)
{
    const uint32_t index = cp0->random;
    cp0->random = index > cp0->wired ? index - 1 : shape_of(vpe, cp0)->reset[CP0_Random];
    return index;
}
