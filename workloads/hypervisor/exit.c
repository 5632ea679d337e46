/* From an exit to the next entry: a table of causes, then whatever the host should run. */
#include "hypervisor/internal.h"

_Static_assert(offsetof(struct registers, hi) == REGISTERS_HI && offsetof(struct registers, pc) == REGISTERS_PC,
               "entry.S must agree with struct registers");

struct cause {
    void (*handle)(struct host *host, struct vcpu *vcpu);
    enum exit_kind kind;
};

/* Guests have no coprocessor 2, so only the FPU is ever unusable in root alone. */
static void claim_fpu(struct host *host, struct vcpu *vcpu)
{
    units_claim(host, vcpu, UNIT_FPU);
}

static void claim_dsp(struct host *host, struct vcpu *vcpu)
{
    units_claim(host, vcpu, UNIT_DSP);
}

static void claim_msa(struct host *host, struct vcpu *vcpu)
{
    units_claim(host, vcpu, UNIT_MSA);
}

static const struct cause causes[FIELD(CAUSE_EXCCODE, CAUSE_EXCCODE) + 1] = {
    [EXC_MOD] = {handle_tlb_fault, EXIT_TLB},     [EXC_TLBL] = {handle_tlb_fault, EXIT_TLB},
    [EXC_TLBS] = {handle_tlb_fault, EXIT_TLB},    [EXC_CPU] = {claim_fpu, EXIT_COPROCESSOR},
    [EXC_DSPDIS] = {claim_dsp, EXIT_COPROCESSOR}, [EXC_MSADIS] = {claim_msa, EXIT_COPROCESSOR},
};

/* For ExcCode 27, by GExcCode. */
static const struct cause guest_causes[COUNT_OF(causes)] = {
    [GEXC_GPSI] = {emulate_privileged, EXIT_GPSI},
    [GEXC_GSFC] = {emulate_field_change, EXIT_GSFC},
    [GEXC_HC] = {handle_hypercall, EXIT_HYPERCALL},
};

static enum exit_kind handle_exception(struct host *host, struct vcpu *vcpu)
{
    uint32_t code = FIELD(mfc0(CP0_CAUSE), CAUSE_EXCCODE);
    const struct cause *cause = &causes[code];

    host->slice_pc = 0;
    if (code == EXC_GE)
        cause = &guest_causes[FIELD(mfc0(CP0_GUESTCTL0), GUESTCTL0_GEXCCODE)];
    if (cause->handle)
        cause->handle(host, vcpu);
    else /* a bus error, say: the guest's to deal with, and no reason to stop the others */
        raise_in_guest(vcpu, code == EXC_GE ? EXC_RI : code);
    return cause->kind;
}

static void handle_root_interrupt(struct host *host, uint32_t level)
{
    host->counts.root_interrupts++;
    if (level == LEVEL_MESSAGE)
        handle_messages(host);
    else if (level == LEVEL_ROOT_TIMER)
        handle_alarm(host);
    else if (hypervisor.workload->interrupt)
        hypervisor.workload->interrupt(host, level);
    else
        panic("VPE %u: nothing handles root interrupts of level %u", host->vpe, level);
}

static void count_entry(struct host *host, const struct vcpu *vcpu)
{
    if (host->exited_id == vcpu->vm->guest_id)
        host->counts.exits[host->exit_kind]++;
    else if (host->exited_id)
        host->counts.switches++;
    host->exited_id = vcpu->vm->guest_id;
}

struct registers *prepare_entry(struct host *host)
{
    if (!host->current)
        run_next(host);

    struct vcpu *vcpu = host->current;

    if (vcpu) {
        if (host->injected | atomic_load_explicit(&vcpu->pending, memory_order_relaxed))
            inject(host, vcpu);
        count_entry(host, vcpu);
    }
    if (host->replan)
        plan(host);
    host->in_root = false;
    return vcpu ? &vcpu->registers : &host->idle;
}

struct registers *handle_exit(struct host *host, uint32_t from)
{
    struct vcpu *vcpu = host->current;

    if (host->in_root || (!vcpu && from == FROM_GENERAL))
        panic("VPE %u: exception %u in the hypervisor itself, BadVAddr 0x%08x", host->vpe,
              FIELD(mfc0(CP0_CAUSE), CAUSE_EXCCODE), mfc0(CP0_BADVADDR));
    host->in_root = true;

    if (vcpu)
        host->exit_kind = EXIT_INTERRUPT;
    if (from == FROM_NONRESIDENT) {
        handle_nonresident(host);
    } else {
        if (host->carrying)
            drop_carried(host);
        if (from == FROM_GENERAL)
            host->exit_kind = handle_exception(host, vcpu);
        else
            handle_root_interrupt(host, from);
    }
    return prepare_entry(host);
}
