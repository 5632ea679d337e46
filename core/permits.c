#include "core/permits.h"

#include "core/exception.h"
#include "core/watch.h"

enum { AT_GUEST_MANAGES = 3 };

uint32_t permits_hidden_status(const struct cp0 *cp0)
{
    return bits_if(!(cp0->config1 & CONFIG1_FP), STATUS_CU1) | bits_if(!(cp0->config1 & CONFIG1_C2), STATUS_CU2) |
           bits_if(!(cp0->config3 & CONFIG3_DSPP), STATUS_MX);
}

uint32_t permits_hidden_config5(const struct cp0 *cp0)
{
    return bits_if(!(cp0->config3 & CONFIG3_MSAP), CONFIG5_MSAEN);
}

/* MSA registers are not defined beside 32-bit FPU registers. */
static bool msa_present(const struct cp0 *cp0)
{
    const uint32_t status = cp0->status & ~permits_hidden_status(cp0);
    return (cp0->config3 & CONFIG3_MSAP) && (status & (STATUS_CU1 | STATUS_FR)) != STATUS_CU1;
}

/* The shared units that one context enables. */
static inline uint32_t enabled_units(const struct cp0 *cp0)
{
    if (!(cp0->status & (STATUS_CU1 | STATUS_CU2 | STATUS_MX)) && !(cp0->config5 & CONFIG5_MSAEN))
        return 0;
    const uint32_t status = cp0->status & ~permits_hidden_status(cp0);
    return bits_if(status & STATUS_CU1, PERMIT_UNIT(UNIT_FPU)) | bits_if(status & STATUS_CU2, PERMIT_UNIT(UNIT_COP2)) |
           bits_if(status & STATUS_MX, PERMIT_UNIT(UNIT_DSP)) |
           bits_if((status & STATUS_MX) && (cp0->config3 & CONFIG3_DSP2P), PERMIT_UNIT(UNIT_DSP2)) |
           bits_if((cp0->config5 & CONFIG5_MSAEN) && (cp0->config3 & CONFIG3_MSAP), PERMIT_UNIT(UNIT_MSA));
}

uint32_t permits_units(const struct vpe *vpe, const struct cp0 *cp0)
{
    uint32_t permits = enabled_units(&vpe->root);
    if (cp0->is_guest && permits)
        permits &= enabled_units(&vpe->guest);
    if (permits & PERMIT_UNIT(UNIT_FPU))
        permits |= cp0->status & STATUS_FR ? PERMIT_FR1 : PERMIT_FR0;
    if ((permits & PERMIT_UNIT(UNIT_MSA)) && !msa_present(cp0))
        permits &= ~PERMIT_UNIT(UNIT_MSA);
    return permits | PERMIT_UNIT(UNIT_BASE);
}

static enum step raise_unusable(struct vpe *vpe, struct cp0 *cp0, uint32_t coprocessor)
{
    return exception_enter(vpe, cp0,
                           &(struct exception){
                               .code = EXC_CPU,
                               .offset = VECTOR_GENERAL,
                               .shadow_set = SET_FROM_ESS,
                               .coprocessor = coprocessor,
                               .records_word = true,
                               .rule = "the coprocessor is not enabled in Status",
                           });
}

enum step raise_unit_disabled(struct vpe *vpe, enum unit unit)
{
    struct cp0 *own = vpe_cp0(vpe);
    /* The guest is asked first, so that a hypervisor can switch a unit lazily without the guest noticing. */
    struct cp0 *objector = enabled_units(own) & PERMIT_UNIT(unit) ? &vpe->root : own;
    switch (unit) {
    case UNIT_FPU:
        return raise_unusable(vpe, objector, 1);
    case UNIT_COP2:
        return raise_unusable(vpe, objector, 2);
    case UNIT_DSP:
    case UNIT_DSP2:
        if (!(own->config3 & CONFIG3_DSPP) || (unit == UNIT_DSP2 && !(own->config3 & CONFIG3_DSP2P)))
            return raise_reserved(vpe);
        return raise_in(vpe, objector, EXC_DSPDIS, "Status.MX=0");
    case UNIT_MSA:
        return msa_present(own) ? raise_in(vpe, objector, EXC_MSADIS, "Config5.MSAEn=0") : raise_reserved(vpe);
    default:
        return raise_unusable(vpe, own, 0);
    }
}

uint32_t permits_gpsi_open(const struct cp0 *root)
{
    const uint32_t control = root->guestctl0;
    const uint32_t extension = root->guestctl0ext;
    if (!(control & GUESTCTL0_CP0))
        return 0;
    return PERMIT_GPSI(GPSI_NEVER) | bits_if(!(extension & GUESTCTL0EXT_MG), PERMIT_GPSI(GPSI_IF_MG)) |
           bits_if(!(extension & GUESTCTL0EXT_BG), PERMIT_GPSI(GPSI_IF_BG)) |
           bits_if(!(extension & GUESTCTL0EXT_OG), PERMIT_GPSI(GPSI_IF_OG)) |
           bits_if(field_get(control, GUESTCTL0_AT) == AT_GUEST_MANAGES, PERMIT_GPSI(GPSI_UNLESS_AT3)) |
           bits_if(control & GUESTCTL0_GT, PERMIT_GPSI(GPSI_UNLESS_GT)) |
           bits_if(control & GUESTCTL0_CF, PERMIT_GPSI(GPSI_UNLESS_CF)) |
           bits_if(control & GUESTCTL0_CG, PERMIT_GPSI(GPSI_UNLESS_CG)) |
           bits_if((control & GUESTCTL0_CG) && (extension & GUESTCTL0EXT_CGI), PERMIT_GPSI(GPSI_UNLESS_CGI));
}

enum gpsi_rule permits_move_rule(enum cp0_register reg, bool write)
{
    const enum gpsi_rule rule = cp0_table[reg].gpsi;
    if (rule == GPSI_COUNT)
        return write ? GPSI_ALWAYS : GPSI_UNLESS_GT;
    if (rule == GPSI_CONFIG)
        return write ? GPSI_UNLESS_CF : GPSI_NEVER;
    return rule;
}

bool permits_lent(const struct vpe *vpe, enum cp0_register reg)
{
    return cp0_table[reg].behaviour == BEHAVIOUR_WATCH ? watch_lent(vpe, reg) : counters_lent(vpe, reg);
}

bool permits_refuse(struct vpe *vpe, enum gpsi_rule rule)
{
    static const char *const reasons[] = {
        [GPSI_NEVER] = "GuestCtl0.CP0=0",
        [GPSI_ALWAYS] = "always sensitive",
        [GPSI_IF_MG] = "GuestCtl0Ext.MG=1",
        [GPSI_IF_BG] = "GuestCtl0Ext.BG=1",
        [GPSI_IF_OG] = "GuestCtl0Ext.OG=1",
        [GPSI_UNLESS_AT3] = "GuestCtl0.AT is not 3",
        [GPSI_UNLESS_GT] = "GuestCtl0.GT=0",
        [GPSI_UNLESS_CF] = "GuestCtl0.CF=0",
        [GPSI_UNLESS_CG] = "GuestCtl0.CG=0",
        [GPSI_UNLESS_CGI] = "GuestCtl0.CG=0 or GuestCtl0Ext.CGI=0",
        [GPSI_UNLESS_LENT] = "root has not lent the register to the guest",
    };
    raise_guest_exit(vpe, GEXC_GPSI, reasons[vpe->gpsi_open ? rule : GPSI_NEVER]);
    return false;
}
