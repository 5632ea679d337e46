/* Which changes to a virtual CPU's state are root's answer to its exit, and so no mistake. */
#ifndef PERF_CHECK_EXCUSES_H
#define PERF_CHECK_EXCUSES_H

#include "perf/check/vcpus.h"

/* What root may have changed in emulating the instruction that exited, or in sending the guest elsewhere. */
struct item_set excused_by_emulation(const struct item_groups *groups, const struct vpe *vpe, const struct vcpu *vcpu);

/* Whether an item's new value looks like the work of the hypercall that the virtual CPU left with. */
bool excused_by_call(const struct vcpu *vcpu, uint32_t item, uint32_t value);

#endif
