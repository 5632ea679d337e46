/*
 * The FPU, MSA and DSP, whose registers all guests share. A unit keeps its last user's state, and root closes it to
 * everyone else. The first use by another guest then exits, and only that moves the state. With --units eager, every
 * switch does.
 */
#include "hypervisor/internal.h"

/* FCSR and MSACSR: writing a cause bit together with its enable bit would trap, in root. */
#define CSR_CAUSES    BITS(17, 12)
#define CSR_ENABLES   BITS(11, 7)
#define CAUSE_MISSING BIT(5) /* Unimplemented Operation, which is always enabled */

/* unit_registers.S */
void save_fpu(uint32_t (*vector)[4]);
void load_fpu(uint32_t (*vector)[4]);
uint32_t save_msa(uint32_t (*vector)[4]);
void load_msa(uint32_t (*vector)[4], uint32_t msacsr);
uint32_t save_dsp(uint32_t (*accumulators)[2]);
void load_dsp(uint32_t (*accumulators)[2], uint32_t dspcontrol);
uint32_t read_fcsr(void);
void write_fcsr(uint32_t fcsr);

static uint32_t without_traps(uint32_t csr)
{
    return csr & ~TO_FIELD(FIELD(csr, CSR_ENABLES) | CAUSE_MISSING, CSR_CAUSES);
}

static void open_units(struct host *host, uint32_t units)
{
    uint32_t status = mfc0(CP0_STATUS) & ~(STATUS_CU1 | STATUS_MX);

    mtc0(CP0_STATUS, status | (units & UNIT_FPU ? STATUS_CU1 : 0) | (units & UNIT_DSP ? STATUS_MX : 0));
    if ((units ^ host->open_units) & UNIT_MSA)
        mtc0(CP0_CONFIG5, (mfc0(CP0_CONFIG5) & ~CONFIG5_MSAEN) | (units & UNIT_MSA ? CONFIG5_MSAEN : 0));
    instruction(ehb);
    host->open_units = units;
}

static void open_owned_units(struct host *host, const struct vcpu *vcpu)
{
    uint32_t units = 0;

    if (vcpu && host->fpu_owner == vcpu)
        units |= vcpu->units.uses_msa ? UNIT_FPU | UNIT_MSA : UNIT_FPU;
    if (vcpu && host->dsp_owner == vcpu)
        units |= UNIT_DSP;
    if (units != host->open_units)
        open_units(host, units);
}

/* MSA's registers contain the FPU's, so the two have one owner. `vcpu` may be null. */
static void hand_over_fpu(struct host *host, struct vcpu *vcpu)
{
    struct unit_state *old = host->fpu_owner ? &host->fpu_owner->units : NULL;

    if (old && old->uses_msa) {
        old->msacsr = save_msa(old->vector);
        old->fcsr = read_fcsr();
    } else if (old) {
        save_fpu(old->vector);
        old->fcsr = read_fcsr();
    }
    host->fpu_owner = vcpu;
    if (!vcpu)
        return;
    if (vcpu->units.uses_msa)
        load_msa(vcpu->units.vector, without_traps(vcpu->units.msacsr));
    else
        load_fpu(vcpu->units.vector);
    write_fcsr(without_traps(vcpu->units.fcsr));
    host->counts.unit_loads++;
}

static void hand_over_dsp(struct host *host, struct vcpu *vcpu)
{
    if (host->dsp_owner)
        host->dsp_owner->units.dspcontrol = save_dsp(host->dsp_owner->units.accumulators);
    host->dsp_owner = vcpu;
    if (!vcpu)
        return;
    load_dsp(vcpu->units.accumulators, vcpu->units.dspcontrol);
    host->counts.unit_loads++;
}

void units_claim(struct host *host, struct vcpu *vcpu, uint32_t units)
{
    open_units(host, hypervisor.units);
    if (units & UNIT_MSA && !vcpu->units.uses_msa) {
        /* The upper halves are still another guest's, so all of it goes through memory. */
        hand_over_fpu(host, NULL);
        vcpu->units.uses_msa = true;
    }
    if (units & (UNIT_FPU | UNIT_MSA) && host->fpu_owner != vcpu)
        hand_over_fpu(host, vcpu);
    if (units & UNIT_DSP && host->dsp_owner != vcpu)
        hand_over_dsp(host, vcpu);
    open_owned_units(host, vcpu);
}

void units_load(struct host *host, struct vcpu *vcpu)
{
    if (hypervisor.eager_units)
        units_claim(host, vcpu, hypervisor.units);
    else
        open_owned_units(host, vcpu);
}

void units_evict(struct host *host, struct vcpu *vcpu)
{
    if (host->fpu_owner != vcpu && host->dsp_owner != vcpu)
        return;
    open_units(host, hypervisor.units);
    if (host->fpu_owner == vcpu)
        hand_over_fpu(host, NULL);
    if (host->dsp_owner == vcpu)
        hand_over_dsp(host, NULL);
    open_owned_units(host, host->current);
}
