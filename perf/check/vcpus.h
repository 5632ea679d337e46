/*
 * Virtual CPUs, as told from outside. A GuestID does not name one: several may share it, and a hypervisor may renumber
 * or reuse it. So one is known by its general registers and PC, which any hypervisor gives back all but unchanged.
 * Between an exit and the next entry, on whichever VPE, its record waits in a table that any thread may use.
 */
#ifndef PERF_CHECK_VCPUS_H
#define PERF_CHECK_VCPUS_H

#include "perf/check/items.h"

/* What is known of a virtual CPU's own value of an item. */
enum knowledge {
    KNOWS_VALUE = 1 << 0,   /* it has run with the value in `values` */
    KNOWS_RELIED = 1 << 1,  /* and may rely on it */
    KNOWS_WRITTEN = 1 << 2, /* having put it there itself */
};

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
    uint32_t exit_word; /* the instruction that exited, or 0 */
    uint32_t values[ITEMS];
    uint8_t knowledge[ITEMS];
};

struct vcpus;

/* NULL when the host has no room. */
struct vcpus *vcpus_create(void);
void vcpus_destroy(struct vcpus *vcpus);

/* Takes over a record from calloc. A full table forgets some, which only makes the checks miss things. */
void vcpus_put(struct vcpus *vcpus, struct vcpu *vcpu);

/*
 * Hands back the record that an entry resumes, or NULL for a new virtual CPU. `values` are the items as the guest
 * finds them, and `last` is the serial of the one that last ran on this VPE.
 */
struct vcpu *vcpus_take(struct vcpus *vcpus, const struct position *entered, const uint32_t values[ITEMS],
                        uint64_t last);

/* Whether root has let it go on from the instruction that exited, or from the next. */
static inline bool vcpu_goes_on_at(const struct vcpu *vcpu, uint32_t pc)
{
    return pc == vcpu->left.pc || (!vcpu->left.in_slot && pc == vcpu->left.pc + 4);
}

#endif
