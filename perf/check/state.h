/*
 * Finds state that a switch has leaked or clobbered. At each entry it marks the items that are not what this virtual
 * CPU left, or that another left. A mark is no finding yet, as root may be switching lazily: it becomes one when the
 * guest reads the item, and goes when the guest writes it. Only that VPE's events may touch a state_check in a run.
 */
#ifndef PERF_CHECK_STATE_H
#define PERF_CHECK_STATE_H

#include "perf/check/finding.h"
#include "perf/check/vcpus.h"

/* The virtual CPU that put something where it is. All zeroes is root, or nobody. */
struct author {
    uint64_t serial;
    uint8_t guest;
};

/* All zeroes but the first four is a VPE that has run no guest. */
struct state_check {
    struct vpe *vpe;
    const struct item_groups *groups;
    struct vcpus *vcpus;
    struct findings *findings;

    struct vcpu *running;
    struct author last; /* who is running, or ran last */
    uint64_t entered_at, births;

    struct item_values seen;  /* at the latest entry or exit */
    struct item_set marked;   /* wrong, and within the guest's reach */
    struct item_set leaked;   /* of those: another's, rather than spoilt */
    struct item_set deferred; /* out of its reach, and to be judged when root opens their unit */
    struct item_set authored; /* those for which `authors` holds */
    struct author authors[ITEMS], tlb_authors[MAX_TLB_ENTRIES];

    /* Of the instruction being run. */
    struct item_use use;
    struct vzsim_event place;
};

/* For ENTRY, EXIT, EXCEPTION and GUEST_WRITE. */
void state_check_observe(struct state_check *check, const struct vzsim_event *event);
void state_check_finish(struct state_check *check);

/* Around an instruction. One that does not retire has used nothing. */
void state_check_before(struct state_check *check, uint32_t word);
void state_check_retired(struct state_check *check);

/* Whether it must see the running guest's every instruction. */
static inline bool state_check_is_suspicious(const struct state_check *check)
{
    return check->running && !set_is_empty(check->marked);
}

#endif
