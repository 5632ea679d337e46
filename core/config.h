/* What a processor is built with. Settings fill these in; they do not change during a run. */
#ifndef CORE_CONFIG_H
#define CORE_CONFIG_H

#include "interconnect/coherence.h"

enum {
    MAX_TLB_ENTRIES = 64,
    MAX_REGISTER_SETS = 16,
    MAX_PERF_COUNTERS = 4,
    MAX_WATCH_PAIRS = 4,
};

struct cpu_config {
    uint32_t prid;
    uint32_t tlb_entries, guest_tlb_entries; /* 2 to MAX_TLB_ENTRIES */
    bool fixed_mapping;                      /* no TLBs translate: the root TLB is a Root Protection Unit */
    bool machine_check;                      /* writing a duplicate TLB entry raises one */
    bool rad;                                /* the root ASID tells guests apart; there is no GuestID */
    bool drg;                                /* GuestCtl0.DRG can be set */
    bool report_gva;                         /* root TLB faults other than refills give the guest virtual address */
    bool eva;                                /* segmentation control and the EVA instructions */
    bool debug;                              /* debug mode */
    bool fpu;
    bool nan2008; /* FCSR.NAN2008 and ABS2008 are fixed at 1, else at 0 */
    bool msa;
    uint32_t dsp; /* its revision; 0 for none */
    bool cop2;
    bool mt;
    uint32_t shadow_sets;   /* beyond the normal set: SRSCtl.HSS */
    uint32_t perf_counters; /* 0 to MAX_PERF_COUNTERS */
    uint32_t watch_pairs;   /* 0 to MAX_WATCH_PAIRS */
    struct cache_geometry icache, dcache;
    uint32_t gcr_base; /* 0 when there is no Coherence Manager */
};

/* In cycles, on top of one for each instruction that retires. */
struct timing_config {
    uint32_t exception; /* at least 1, so that time passes in an endless run of exceptions */
    uint32_t interrupt; /* added to `exception` when the exception is an interrupt */
    uint32_t eret;
    uint32_t tlb;
    uint32_t device;
    uint32_t count_divider; /* cycles for each tick of Count */
};

#endif
