/*
 * Virtual CPUs, as told from outside. A GuestID does not name one: several may share it, and a hypervisor may renumber
 * or reuse it. So one is known by its general registers and PC, which any hypervisor gives back all but unchanged.
 * Between an exit and the next entry, on whichever VPE, its record waits in a table that any thread may use.
 */
#ifndef PERF_CHECK_VCPUS_H
#define PERF_CHECK_VCPUS_H

#include "perf/check/items.h"

/* Where a guest left off, or where one is entered. */
struct position {
    uint32_t vpe;
    uint8_t guest;
    bool in_slot;
    uint32_t pc; /* of the branch, if it is in a slot */
    uint32_t gpr[32];
};

struct vcpu {
    struct vcpu *next;
    uint64_t serial;       /* never 0 */
    uint64_t instructions; /* that it has retired */
    struct position left;
    enum insn exit_insn; /* the instruction that exited; a NOP's if there is none */
    uint32_t result_gpr; /* where root may put its result */

    bool fr1;
    struct item_set known;        /* it has run with these of `values` */
    struct item_set relied;       /* and may rely on them */
    struct item_set written;      /* having put them there itself */
    struct item_set call_results; /* what its hypercalls have been seen to change */
    struct item_values values;
};

struct vcpus;

/* NULL when the host has no room. */
struct vcpus *vcpus_create(void);
void vcpus_destroy(struct vcpus *vcpus);

/* Takes over a record from calloc. A full table forgets some, which only makes the checks miss things. */
void vcpus_put(struct vcpus *vcpus, struct vcpu *vcpu);

/* What an entry shows of the virtual CPU. */
struct arrival {
    struct position position;
    const struct item_values *values; /* as the guest finds them */
    struct item_set open;             /* those that it can reach */
    uint64_t last;                    /* the serial of the one that last ran on this VPE */
};

/* Hands back the record that an entry resumes, or NULL for a new virtual CPU. */
struct vcpu *vcpus_take(struct vcpus *vcpus, const struct arrival *arrival);

/* Stops holding root to these values. */
static inline void vcpu_release(struct vcpu *vcpu, struct item_set items)
{
    vcpu->known = set_without(vcpu->known, items);
    vcpu->relied = set_without(vcpu->relied, items);
}

static inline bool vcpu_has_called(const struct vcpu *vcpu)
{
    return vcpu->exit_insn == INSN_hypcall;
}

/* Whether root has let it go on from the instruction that exited, or from the next. */
static inline bool vcpu_goes_on_at(const struct vcpu *vcpu, uint32_t pc)
{
    return pc == vcpu->left.pc || (!vcpu->left.in_slot && pc == vcpu->left.pc + 4);
}

#endif
