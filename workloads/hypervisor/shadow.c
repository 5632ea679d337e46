/* A shadow register set for each guest. Root keeps set 0. When guests outnumber the sets, they take turns. */
#include "hypervisor/internal.h"

void save_previous_set(struct registers *registers);
void load_previous_set(const struct registers *registers);

static void select_previous_set(uint32_t set)
{
    mtc0(CP0_SRSCTL, TO_FIELD(set, SRSCTL_PSS));
    instruction(ehb);
}

void shadow_evict(struct host *host, struct vcpu *vcpu)
{
    if (!vcpu || !vcpu->shadow_set)
        return;
    select_previous_set(vcpu->shadow_set);
    save_previous_set(&vcpu->registers);
    host->set_owners[vcpu->shadow_set] = NULL;
    vcpu->shadow_set = 0;
}

void shadow_load(struct host *host, struct vcpu *vcpu)
{
    if (vcpu->shadow_set) {
        select_previous_set(vcpu->shadow_set);
    } else {
        uint32_t set = host->last_set % hypervisor.shadow_sets + 1;

        shadow_evict(host, host->set_owners[set]);
        host->set_owners[set] = vcpu;
        host->last_set = vcpu->shadow_set = set;
        select_previous_set(set);
        load_previous_set(&vcpu->registers);
    }
    mtc0(CP0_GUESTCTL3, vcpu->shadow_set);
}
