/* The privileged instructions, apart from those of the TLBs. */
#include "core/access.h"
#include "core/exception.h"
#include "core/interrupt.h"
#include "core/permits.h"
#include "core/timer.h"

static enum cp0_register named_register(const struct vpe *vpe, uint32_t word)
{
    return cp0_named_by(&vpe->cpu->cp0, word);
}

static enum step move_from(struct vpe *vpe, struct cp0 *cp0, uint32_t word)
{
    const enum cp0_register reg = named_register(vpe, word);
    vpe->gpr[RT(word)] = reg == CP0_Random ? cp0_next_random(vpe, cp0) : cp0_read(vpe, cp0, reg);
    return STEP_NEXT;
}

enum step op_mfc0(struct vpe *vpe, uint32_t word)
{
    if (!permits_move(vpe, named_register(vpe, word), false))
        return STEP_ABORT;
    return move_from(vpe, vpe_cp0(vpe), word);
}

/* The fields of a guest register that root has asked to see changed. */
static uint32_t watched_fields(const struct vpe *vpe, enum cp0_register reg)
{
    const uint32_t control = vpe->root.guestctl0;
    if (vpe->root.guestctl0ext & GUESTCTL0EXT_FCD)
        return 0;
    if (reg != CP0_Status)
        return cp0_table[reg].gsfc;
    return cp0_table[reg].gsfc &
           ~(bits_if(control & GUESTCTL0_SFC1, STATUS_CU1) | bits_if(control & GUESTCTL0_SFC2, STATUS_CU2) |
             bits_if(!(control & GUESTCTL0_MC), STATUS_KSU) | bits_if(vpe->guest.config5 & CONFIG5_UFR, STATUS_FR));
}

enum step op_mtc0(struct vpe *vpe, uint32_t word)
{
    const enum cp0_register reg = named_register(vpe, word);
    const uint32_t value = vpe->gpr[RT(word)];
    if (vpe->in_guest) {
        if (!permits_move(vpe, reg, true))
            return STEP_ABORT;
        const uint32_t watched = watched_fields(vpe, reg);
        if (watched && (cp0_changes(vpe, &vpe->guest, reg, value) & watched))
            return raise_guest_exit(vpe, GEXC_GSFC, "MTC0 would change a watched field");
    }
    cp0_write(vpe, vpe_cp0(vpe), reg, value);
    return retire_if(!vpe->port.stalled);
}

/* Physical addresses have 32 bits, so no register has an upper half. */
enum step op_mfhc0(struct vpe *vpe, uint32_t word)
{
    if (!permits_move(vpe, named_register(vpe, word), false))
        return STEP_ABORT;
    vpe->gpr[RT(word)] = 0;
    return STEP_NEXT;
}

enum step op_mthc0(struct vpe *vpe, uint32_t word)
{
    return retire_if(permits_move(vpe, named_register(vpe, word), true));
}

enum step op_mfgc0(struct vpe *vpe, uint32_t word)
{
    return vpe->in_guest ? raise_reserved(vpe) : move_from(vpe, &vpe->guest, word);
}

enum step op_mtgc0(struct vpe *vpe, uint32_t word)
{
    if (vpe->in_guest)
        return raise_reserved(vpe);
    cp0_write(vpe, &vpe->guest, named_register(vpe, word), vpe->gpr[RT(word)]);
    vpe_tell_of_guest_write(vpe, (struct vzsim_guest_write){.index = (uint8_t)RD(word), .select = word & BITS(2, 0)});
    return STEP_NEXT;
}

enum step op_mfhgc0(struct vpe *vpe, uint32_t word)
{
    return vpe->in_guest ? raise_reserved(vpe) : op_mfhc0(vpe, word);
}

enum step op_mthgc0(struct vpe *vpe, uint32_t word)
{
    return vpe->in_guest ? raise_reserved(vpe) : op_mthc0(vpe, word);
}

static enum step set_interrupt_enable(struct vpe *vpe, uint32_t word, bool enable)
{
    struct cp0 *cp0 = vpe_cp0(vpe);
    if (!permits_sensitive(vpe, GPSI_NEVER))
        return STEP_ABORT;
    vpe->gpr[RT(word)] = cp0_read(vpe, cp0, CP0_Status);
    field_set(&cp0->status, STATUS_IE, enable);
    if (enable)
        interrupt_sync(vpe);
    return STEP_NEXT;
}

enum step op_di(struct vpe *vpe, uint32_t word)
{
    return set_interrupt_enable(vpe, word, false);
}

enum step op_ei(struct vpe *vpe, uint32_t word)
{
    return set_interrupt_enable(vpe, word, true);
}

/* NULL if the guest has no shadow sets, and has exited. */
static uint32_t *previous_set(struct vpe *vpe)
{
    const struct cp0 *cp0 = vpe_cp0(vpe);
    if (!permits_sensitive(vpe, cp0->srsctl & SRSCTL_HSS ? GPSI_NEVER : GPSI_ALWAYS))
        return NULL;
    return vpe_register_set(vpe, vpe_physical_set(vpe, cp0, field_get(cp0->srsctl, SRSCTL_PSS)));
}

enum step op_rdpgpr(struct vpe *vpe, uint32_t word)
{
    const uint32_t *set = previous_set(vpe);
    if (set)
        vpe->gpr[RD(word)] = set[RT(word)];
    return retire_if(set);
}

enum step op_wrpgpr(struct vpe *vpe, uint32_t word)
{
    uint32_t *set = previous_set(vpe);
    if (set && RD(word))
        set[RD(word)] = vpe->gpr[RT(word)];
    return retire_if(set);
}

enum hardware_register { HWR_CPUNUM, HWR_SYNCI_STEP, HWR_CC, HWR_CCRES, HWR_USERLOCAL = 29 };

enum step op_rdhwr(struct vpe *vpe, uint32_t word)
{
    const struct cp0 *cp0 = vpe_cp0(vpe);
    const uint32_t number = RD(word);
    const uint32_t known = BITS(HWR_CCRES, HWR_CPUNUM) | bits_if(cp0->config3 & CONFIG3_ULRI, HWRENA_ULR);
    const uint32_t enabled = vpe->permits & PERMIT_UNIT(UNIT_CP0) ? known : known & cp0->hwrena;
    if (!(enabled & BIT(number)))
        return raise_reserved(vpe);
    if (!permits_sensitive(vpe, number == HWR_CC ? GPSI_UNLESS_GT : GPSI_NEVER))
        return STEP_ABORT;
    uint32_t *result = &vpe->gpr[RT(word)];
    switch (number) {
    case HWR_CPUNUM:
        *result = field_get(cp0->ebase, EBASE_CPUNUM);
        break;
    case HWR_SYNCI_STEP:
        *result = LINE_BYTES;
        break;
    case HWR_CC:
        *result = timer_count(vpe, cp0);
        break;
    case HWR_CCRES:
        *result = vpe->cpu->timing.count_divider;
        break;
    default:
        *result = cp0->userlocal;
    }
    return STEP_NEXT;
}

enum step op_eretnc(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return permits_sensitive(vpe, GPSI_NEVER) ? exception_return(vpe) : STEP_ABORT;
}

enum step op_eret(struct vpe *vpe, uint32_t word)
{
    (void)word;
    if (!permits_sensitive(vpe, GPSI_NEVER))
        return STEP_ABORT;
    vpe_cp0(vpe)->lladdr &= ~LLADDR_LLB;
    return exception_return(vpe);
}

enum step op_wait(struct vpe *vpe, uint32_t word)
{
    (void)word;
    if (!permits_sensitive(vpe, GPSI_ALWAYS))
        return STEP_ABORT;
    vpe->waiting = true;
    port_yield(&vpe->port);
    return STEP_NEXT;
}

enum step op_hypcall(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_guest_exit(vpe, GEXC_HC, "HYPCALL");
}

enum cache_operation { CACHE_INDEX_INVALIDATE, CACHE_LOAD_TAG, CACHE_STORE_TAG, CACHE_FIRST_BY_ADDRESS = 4 };
enum { PRIMARY_DATA_CACHE = 1 };

static bool configures_itc(const struct vpe *vpe, uint32_t word, uint32_t operation)
{
    return vpe->cpu->mt && !vpe->in_guest && (vpe->root.errctl & ERRCTL_ITC) &&
           field_get(word, BITS(17, 16)) == PRIMARY_DATA_CACHE &&
           (operation == CACHE_LOAD_TAG || operation == CACHE_STORE_TAG);
}

/* Caches are coherent and hold no state that software could see, so only the checks remain. */
enum step op_cache(struct vpe *vpe, uint32_t word)
{
    const uint32_t operation = field_get(word, BITS(20, 18));
    if (configures_itc(vpe, word, operation))
        return retire_if(vpe->cpu->mt->move_tag(vpe, vpe->gpr[RS(word)] + SIMM(word), operation == CACHE_STORE_TAG));
    if (operation >= CACHE_FIRST_BY_ADDRESS)
        return retire_if(permits_sensitive(vpe, GPSI_UNLESS_CG) && access_check(vpe, vpe->gpr[RS(word)] + SIMM(word)));
    return retire_if(permits_sensitive(vpe, operation == CACHE_INDEX_INVALIDATE ? GPSI_UNLESS_CGI : GPSI_ALWAYS));
}

enum step op_reserved(struct vpe *vpe, uint32_t word)
{
    (void)word;
    return raise_reserved(vpe);
}

enum step op_reserved_cp0(struct vpe *vpe, uint32_t word)
{
    return op_reserved(vpe, word);
}
