/* The calls of abi.h. Every argument is a guest's, so none is trusted. */
#include "hypervisor/internal.h"

#define GUEST_SAYS "guest %u, virtual CPU %u, on VPE %u: %s"

static uint32_t send_interrupt(const struct vm *vm, uint32_t index, uint32_t level)
{
    if (index >= vm->vcpu_count || level < 1 || level > LEVEL_VIRTUAL_MAX)
        return (uint32_t)HYPERCALL_REFUSED;
    vcpu_interrupt(vm->vcpus[index], level);
    return 0;
}

static _Noreturn void report_failure(const struct host *host, const struct vcpu *vcpu)
{
    uint32_t text = read_gpr(vcpu, GPR_A0);
    uint32_t actual = read_gpr(vcpu, GPR_A1);
    uint32_t expected = read_gpr(vcpu, GPR_A2);

    panic(actual == expected ? GUEST_SAYS : GUEST_SAYS " is 0x%x, not 0x%x", vcpu->vm->guest_id, vcpu->index, host->vpe,
          in_image_constants(text) ? (const char *)text : "something", actual, expected);
}

void handle_hypercall(struct host *host, struct vcpu *vcpu)
{
    uint32_t number = read_gpr(vcpu, GPR_V0);
    uint32_t first = read_gpr(vcpu, GPR_A0);
    uint32_t result = (uint32_t)HYPERCALL_REFUSED;

    skip_instruction(host, vcpu);
    switch (number) {
    case HYPERCALL_NOTHING:
        result = first + 1;
        break;
    case HYPERCALL_YIELD:
        yield(host);
        return;
    case HYPERCALL_HALT:
        halt(host);
        return;
    case HYPERCALL_INTERRUPT:
        result = send_interrupt(vcpu->vm, first, read_gpr(vcpu, GPR_A1));
        break;
    case HYPERCALL_PUTCHAR:
        result = (uint32_t)putchar((uint8_t)first);
        break;
    case HYPERCALL_FAIL:
        report_failure(host, vcpu);
    default:
        if (hypervisor.workload->hypercall)
            result = hypervisor.workload->hypercall(vcpu, number, first, read_gpr(vcpu, GPR_A1));
    }
    write_gpr(vcpu, GPR_V0, result);
}
