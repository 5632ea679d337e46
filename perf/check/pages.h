/*
 * Finds RAM that a guest can write and should not: root's code, and another machine's pages. It looks at each root TLB
 * entry when a guest that can use it is first entered. Only that VPE's events may touch a page_check in a run.
 */
#ifndef PERF_CHECK_PAGES_H
#define PERF_CHECK_PAGES_H

#include "core/vpe.h"
#include "perf/check/finding.h"
#include "vzsim.h"

/* Which machine could write each page. Any thread may use it. */
struct page_owners;

/* `machines` is the setting check.machines. NULL if it makes no sense, or the host has no room. */
struct page_owners *page_owners_create(const struct memory *memory, const char *machines, struct vzsim_error *error);
void page_owners_destroy(struct page_owners *owners);

/* While no VPE runs. */
void page_owners_report(const struct page_owners *owners, struct findings *findings);

/* A root TLB entry, and the entry of a guest that found it there. */
struct granted {
    bool valid;
    uint8_t guest;
    uint32_t pc;
    uint64_t cycle;
    struct tlb_entry entry;
};

/* Some instructions around one that root has run. A page stays root's code for as long as they are still there. */
struct code_sample {
    uint32_t address; /* virtual */
    uint32_t hash;    /* 0 if there is no sample */
};

struct page_check {
    const struct vpe *vpe;
    struct page_owners *owners;
    struct findings *findings;
    struct code_sample *code; /* by frame */
    uint32_t first_code, end_code;
    struct granted granted[MAX_TLB_ENTRIES];
};

/* False when the host has no room. Finish it in any case. */
bool page_check_init(struct page_check *check, const struct vpe *vpe, struct page_owners *owners,
                     struct findings *findings);
void page_check_finish(struct page_check *check);

/* For ENTRY and ROOT_CODE. */
void page_check_observe(struct page_check *check, const struct vzsim_event *event);

#endif
