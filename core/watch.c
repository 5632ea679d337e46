#include "core/watch.h"

#include "core/exception.h"
#include "core/mmu.h"

/* WatchHi.WM */
enum watch_mode { MODE_ROOT, MODE_GUEST_PHYSICAL, MODE_GUEST_VIRTUAL };

/* Enables an access in WatchLo, and records it in WatchHi. */
static const uint32_t access_bits[] = {[ACCESS_LOAD] = WATCH_R, [ACCESS_STORE] = WATCH_W, [ACCESS_FETCH] = WATCH_I};

void watch_write(struct vpe *vpe, enum cp0_register reg, uint32_t value)
{
    const bool changed = vpe->root.reg[reg] != value;
    vpe->root.reg[reg] = value;
    vpe->watching = false;
    for (uint32_t n = 0; n < vpe->cpu->config.watch_pairs; n++)
        vpe->watching |= (vpe->root.reg[CP0_WatchLo0 + n] & WATCH_IRW) != 0;
    if (vpe->watching && changed)
        mmu_forget_all(vpe);
}

bool watch_lent(const struct vpe *vpe, enum cp0_register reg)
{
    const uint32_t watchhi = vpe->root.reg[CP0_WatchHi0 + cp0_table[reg].sel];
    return (vpe->guest.config1 & CONFIG1_WR) && field_get(watchhi, WATCHHI_WM) == MODE_GUEST_VIRTUAL;
}

static bool matches(const struct vpe *vpe, uint32_t n, uint32_t address, uint32_t ignored, enum access access)
{
    const uint32_t watchlo = vpe->root.reg[CP0_WatchLo0 + n];
    return (watchlo & access_bits[access]) && !((watchlo ^ address) & WATCHLO_VADDR & ~ignored);
}

bool watch_covers_page(const struct vpe *vpe, uint32_t address, enum access access)
{
    for (uint32_t n = 0; n < vpe->cpu->config.watch_pairs; n++)
        if (matches(vpe, n, address, PAGE_OFFSET, access))
            return true;
    return false;
}

static bool asid_matches(uint32_t watchhi, const struct cp0 *cp0)
{
    return (watchhi & WATCHHI_G) || field_get(watchhi, WATCHHI_ASID) == (cp0->entryhi & ENTRYHI_ASID);
}

/* The context that hears of matches of this kind of address, made in the running mode; or NULL. */
static struct cp0 *listener(struct vpe *vpe, enum watched_address kind)
{
    if (vpe->root.debug & DEBUG_DM)
        return NULL;
    if (kind == WATCH_GUEST_PHYSICAL)
        return vpe->in_guest ? &vpe->root : NULL;
    return vpe_cp0(vpe)->config1 & CONFIG1_WR ? vpe_cp0(vpe) : NULL;
}

bool watch_admits(struct vpe *vpe, enum watched_address kind, uint32_t address, enum access access)
{
    struct cp0 *cp0 = listener(vpe, kind);
    if (!cp0)
        return true;
    const enum watch_mode virtual = vpe->in_guest ? MODE_GUEST_VIRTUAL : MODE_ROOT;
    const enum watch_mode mode = kind == WATCH_GUEST_PHYSICAL ? MODE_GUEST_PHYSICAL : virtual;
    bool hit = false;
    for (uint32_t n = 0; n < vpe->cpu->config.watch_pairs; n++) {
        uint32_t *watchhi = &vpe->root.reg[CP0_WatchHi0 + n];
        if (field_get(*watchhi, WATCHHI_WM) == mode && matches(vpe, n, address, *watchhi & WATCHHI_MASK, access) &&
            (mode == MODE_GUEST_PHYSICAL || asid_matches(*watchhi, cp0))) {
            *watchhi |= access_bits[access];
            hit = true;
        }
    }
    if (!hit)
        return true;
    if (cp0->status & (STATUS_EXL | STATUS_ERL)) {
        cp0->cause |= CAUSE_WP;
        return true;
    }
    raise_in(vpe, cp0, EXC_WATCH, "the address matches a watch register");
    return false;
}

bool watch_take_deferred(struct vpe *vpe, struct cp0 *cp0)
{
    if ((vpe->root.debug & DEBUG_DM) || (cp0->is_guest && !vpe->in_guest))
        return false;
    raise_in(vpe, cp0, EXC_WATCH, "Cause.WP is set");
    return true;
}
