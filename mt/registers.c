/* The MT module's CP0 registers. */
#include "core/exception.h"
#include "mt/state.h"

#define TCSTATUS_STORED (TCSTATUS_DT | TCSTATUS_DA | TCSTATUS_A | TCSTATUS_IXMT)

static uint32_t read_mvpconf0(const struct mt_core *core, const struct cpu_config *config)
{
    return MVPCONF0_M | MVPCONF0_TLBS | MVPCONF0_GS | field_make(MVPCONF0_PTLBE, config->tlb_entries) | MVPCONF0_TCA |
           field_make(MVPCONF0_PVPE, core->vpe_count - 1) | field_make(MVPCONF0_PTC, core->tc_count - 1);
}

/* Each VPE has one context of each coprocessor. */
static uint32_t read_mvpconf1(const struct mt_core *core, const struct cpu_config *config)
{
    return bits_if(config->fpu, MVPCONF1_C1F | field_make(MVPCONF1_PCP1, core->vpe_count)) |
           bits_if(config->cop2, field_make(MVPCONF1_PCP2, core->vpe_count));
}

static uint32_t read_tcstatus(const struct vpe *vpe, const struct tc *tc)
{
    const uint32_t status = vpe->root.status;
    return tc->tcstatus | (status & TCSTATUS_TCU) | bits_if(status & STATUS_MX, TCSTATUS_TMX) |
           field_make(TCSTATUS_RNST, vpe->waiting ? RNST_WAIT : tc->blocked) | bits_if(vpe->in_slot, TCSTATUS_TDS) |
           bits_if(tc_dirty(tc), TCSTATUS_DT) | field_make(TCSTATUS_TKSU, field_get(status, STATUS_KSU)) |
           (vpe->root.entryhi & ENTRYHI_ASID);
}

static uint32_t read_of_tc(const struct vpe *vpe, const struct tc *tc, enum cp0_register reg)
{
    switch (reg) {
    case CP0_TCStatus:
        return read_tcstatus(vpe, tc);
    case CP0_TCBind:
        return field_make(TCBIND_CURTC, tc->number) | bits_if(tc->bus_error, TCBIND_TBE) | tc->owner->number;
    case CP0_TCRestart:
        return restart_pc(vpe);
    case CP0_TCHalt:
        return bits_if(tc->halted, TCHALT_H);
    case CP0_TCContext:
        return tc->tccontext;
    default:
        return 0;
    }
}

uint32_t register_read(const struct vpe *vpe, enum cp0_register reg)
{
    const struct mt_vpe *self = mt_of(vpe);
    switch (reg) {
    case CP0_MVPControl:
        return self->core->mvpcontrol;
    case CP0_MVPConf0:
        return read_mvpconf0(self->core, &vpe->cpu->config);
    case CP0_MVPConf1:
        return read_mvpconf1(self->core, &vpe->cpu->config);
    case CP0_VPEControl:
        return self->vpecontrol;
    case CP0_VPEConf0:
        return self->vpeconf0;
    case CP0_VPEConf1:
        return self->vpeconf1;
    case CP0_YQMask:
        return self->yqmask;
    case CP0_SRSConf0:
        return self->srsconf0;
    default:
        return self->loaded ? read_of_tc(vpe, self->loaded, reg) : 0;
    }
}

static bool is_master(const struct mt_vpe *self)
{
    return self->vpeconf0 & VPECONF0_MVP;
}

static bool configuring(const struct mt_vpe *self)
{
    return self->core->mvpcontrol & MVPCONTROL_VPC;
}

static bool siblings_have_caught_up(const struct mt_vpe *self)
{
    for (uint32_t i = 0; i < self->core->vpe_count; i++)
        if (!schedule_wait_for(self, &self->core->vpes[i]))
            return false;
    return true;
}

static bool write_mvpcontrol(struct mt_vpe *self, const struct tc *writer, uint32_t value)
{
    struct mt_core *core = self->core;
    const uint32_t writable =
        MVPCONTROL_CPA | MVPCONTROL_VPC | MVPCONTROL_EVP | bits_if(configuring(self), MVPCONTROL_STLB);
    const uint32_t changed = (core->mvpcontrol ^ value) & writable;
    if (!is_master(self) || !changed)
        return true;
    if (!core_rendezvous(self) || ((changed & core->mvpcontrol & MVPCONTROL_EVP) && !siblings_have_caught_up(self)))
        return false;

    core->mvpcontrol ^= changed;
    core->sole = writer;
    for (struct mt_vpe *other = core->vpes; other < core->vpes + core->vpe_count; other++) {
        other->vpe->tlb_shared = core->mvpcontrol & MVPCONTROL_STLB;
        if ((changed & MVPCONTROL_EVP) && (other->vpeconf0 & VPECONF0_VPA)) {
            schedule_catch_up(self, other);
            schedule_again(self, other);
        }
    }
    if (changed & value & MVPCONTROL_STLB)
        share_tlb(self->vpe);
    return true;
}

static void write_vpecontrol(struct mt_vpe *target, const struct tc *writer, uint32_t value)
{
    const uint32_t writable = VPECONTROL_YSI | VPECONTROL_GSI | VPECONTROL_TE | VPECONTROL_TARGTC;
    if ((target->vpecontrol & ~value & VPECONTROL_TE) && writer->owner == target)
        field_set(&target->vpeconf0, VPECONF0_XTC, writer->number);
    target->vpecontrol = bits_merge(target->vpecontrol, writable, value);
}

static void write_vpeconf0(struct mt_vpe *target, uint32_t value)
{
    const uint32_t writable = VPECONF0_MVP | VPECONF0_VPA | bits_if(!(target->vpeconf0 & VPECONF0_VPA), VPECONF0_XTC);
    target->vpeconf0 = bits_merge(target->vpeconf0, writable, value);
}

static void write_tcstatus(struct vpe *vpe, struct tc *tc, uint32_t value)
{
    const uint32_t status = (value & TCSTATUS_TCU) | bits_if(value & TCSTATUS_TMX, STATUS_MX) |
                            field_make(STATUS_KSU, field_get(value, TCSTATUS_TKSU));
    tc_settle_dirt(tc);
    tc->tcstatus = value & TCSTATUS_STORED;
    cp0_write(vpe, &vpe->root, CP0_Status, bits_merge(vpe->root.status, STATUS_OF_TC, status));
    cp0_write(vpe, &vpe->root, CP0_EntryHi, bits_merge(vpe->root.entryhi, ENTRYHI_ASID, value));
}

static bool write_tcbind(struct mt_vpe *self, struct tc *tc, bool movable, uint32_t value)
{
    const uint32_t number = field_get(value, TCBIND_CURVPE);
    if (movable && configuring(self) && number < self->core->vpe_count && number != tc->owner->number) {
        struct mt_vpe *owner = &self->core->vpes[number];
        if (!core_rendezvous(self))
            return false;
        schedule_catch_up(self, owner);
        tc_bind(tc, owner);
        schedule_again(self, owner);
    }
    tc->bus_error = value & TCBIND_TBE;
    return true;
}

bool register_write(struct mt_vpe *self, const struct tc *writer, struct tc *tc, enum cp0_register reg, uint32_t value)
{
    struct mt_vpe *target = tc->owner;
    schedule_again(self, target);
    switch (reg) {
    case CP0_MVPControl:
        return write_mvpcontrol(self, writer, value);
    case CP0_VPEControl:
        write_vpecontrol(target, writer, value);
        break;
    case CP0_VPEConf0:
        if (is_master(self))
            write_vpeconf0(target, value);
        break;
    case CP0_VPEConf1:
        if (is_master(self) && configuring(self))
            target->vpeconf1 = value & (VPECONF1_NCX | VPECONF1_NCP2 | VPECONF1_NCP1);
        break;
    case CP0_YQMask:
        target->yqmask = value & YQMASK_MASK;
        break;
    case CP0_SRSConf0:
        if (configuring(self))
            lend_shadow_sets(target, writer, value);
        break;
    case CP0_TCStatus:
        write_tcstatus(target->vpe, tc, value);
        break;
    case CP0_TCBind:
        return write_tcbind(self, tc, tc != writer && !tc->lent, value);
    case CP0_TCRestart:
        if (tc != writer)
            tc_restart(tc, value);
        break;
    case CP0_TCHalt:
        tc_set_halted(tc, value & TCHALT_H);
        break;
    case CP0_TCContext:
        tc->tccontext = value;
        break;
    default:
        break;
    }
    return true;
}
