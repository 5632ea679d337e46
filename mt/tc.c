/* Thread contexts: moving their registers in and out of a VPE, binding them, restarting and halting them. */
#include <string.h>

#include "mt/state.h"

static void save(const struct vpe *vpe, const uint32_t *gpr, struct tc_registers *saved)
{
    memcpy(saved->gpr, gpr, sizeof saved->gpr);
    memcpy(saved->hi, vpe->hi, sizeof saved->hi);
    memcpy(saved->lo, vpe->lo, sizeof saved->lo);
    saved->dspcontrol = vpe->dspcontrol;
    saved->pc = vpe->pc;
    saved->target = vpe->target;
    saved->branch_word = vpe->branch_word;
    saved->in_slot = vpe->in_slot;
    saved->waiting = vpe->waiting;
    saved->status = vpe->root.status & STATUS_OF_TC;
    saved->asid = vpe->root.entryhi & ENTRYHI_ASID;
    saved->userlocal = vpe->root.userlocal;
    saved->lladdr = vpe->root.lladdr;
    saved->link = vpe->links[0];
}

static void restore(struct vpe *vpe, uint32_t *gpr, const struct tc_registers *saved)
{
    memcpy(gpr, saved->gpr, sizeof saved->gpr);
    memcpy(vpe->hi, saved->hi, sizeof saved->hi);
    memcpy(vpe->lo, saved->lo, sizeof saved->lo);
    vpe->dspcontrol = saved->dspcontrol;
    vpe->pc = saved->pc;
    vpe->target = saved->target;
    vpe->branch_word = saved->branch_word;
    vpe->in_slot = saved->in_slot;
    vpe->waiting = saved->waiting;
    vpe->root.status = bits_merge(vpe->root.status, STATUS_OF_TC, saved->status);
    vpe->root.entryhi = bits_merge(vpe->root.entryhi, ENTRYHI_ASID, saved->asid);
    vpe->root.userlocal = saved->userlocal;
    vpe->root.lladdr = saved->lladdr;
    vpe->links[0] = saved->link;
}

/* A link travels with its TC and stays pinned, so the other TCs' stores break it as any other store would. */
static void unload(struct mt_vpe *owner)
{
    struct vpe *vpe = owner->vpe;
    if (!owner->loaded)
        return;
    tc_settle_dirt(owner->loaded);
    save(vpe, vpe_register_set(vpe, 0), &owner->loaded->saved);
    vpe->links[0] = (struct link){0};
    owner->loaded = NULL;
}

void tc_load(struct mt_vpe *owner, struct tc *tc)
{
    struct vpe *vpe = owner->vpe;
    if (tc == owner->loaded)
        return;
    unload(owner);
    restore(vpe, vpe_register_set(vpe, 0), &tc->saved);
    tc->saved.link = (struct link){0};
    owner->loaded = tc;
    owner->clean_until = vpe_retired(vpe);
    vpe_sync_mode(vpe);
}

void tc_reset(struct tc *tc)
{
    memory_unlink(&tc->owner->vpe->cpu->interconnect->memory, &tc->saved.link);
    *tc = (struct tc){.number = tc->number, .owner = tc->owner, .next = tc->next, .halted = true};
}

static struct tc **place_in_list(struct mt_vpe *owner, const struct tc *tc)
{
    struct tc **place = &owner->first;
    while (*place && (*place)->number < tc->number)
        place = &(*place)->next;
    return place;
}

void tc_bind(struct tc *tc, struct mt_vpe *owner)
{
    if (tc->owner == owner)
        return;
    if (tc->owner) {
        if (tc->owner->loaded == tc)
            unload(tc->owner);
        *place_in_list(tc->owner, tc) = tc->next;
    }
    struct tc **place = place_in_list(owner, tc);
    tc->next = *place;
    *place = tc;
    tc->owner = owner;
    tc->blocked = RNST_RUNNING; /* the end of its wait would be told to the old owner */
}

/* DT is worked out from the count of retired instructions, so that running code need not set it. */
bool tc_dirty(const struct tc *tc)
{
    const struct mt_vpe *owner = tc->owner;
    return (tc->tcstatus & TCSTATUS_DT) || (!owner->in_handler && vpe_retired(owner->vpe) > owner->clean_until);
}

void tc_settle_dirt(struct tc *tc)
{
    tc->tcstatus |= bits_if(tc_dirty(tc), TCSTATUS_DT);
    tc->owner->clean_until = vpe_retired(tc->owner->vpe);
}

void tc_restart(struct tc *tc, uint32_t pc)
{
    struct vpe *vpe = tc->owner->vpe;
    vpe->pc = pc;
    vpe->in_slot = false;
    vpe->waiting = false;
    vpe->root.lladdr &= ~LLADDR_LLB;
    memory_unlink(&vpe->cpu->interconnect->memory, &vpe->links[0]);
    tc->blocked = RNST_RUNNING;
}

/* RNST keeps its value while the TC is halted, so that software can see why it was not running. */
void tc_set_halted(struct tc *tc, bool halted)
{
    struct vpe *vpe = tc->owner->vpe;
    if (halted && vpe->waiting) {
        /* Unlike the other blocking instructions, WAIT has retired. */
        vpe->waiting = false;
        vpe->pc -= 4;
        tc->blocked = RNST_WAIT;
    }
    if (tc->halted && !halted)
        tc->blocked = RNST_RUNNING;
    tc->halted = halted;
}
