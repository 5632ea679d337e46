/* The hypervisor's data: VMs, virtual CPUs and hosts. Assembly files see only the offsets at the top. */
#ifndef HYPERVISOR_STATE_H
#define HYPERVISOR_STATE_H

#include "runtime/cp0.h"

#define KSCRATCH_K0        CP0_KSCRATCH1
#define KSCRATCH_K1        CP0_KSCRATCH2
#define KSCRATCH_REGISTERS CP0_KSCRATCH3 /* the struct registers of whatever runs */
#define KSCRATCH_HOST      CP0_KSCRATCH4
#define KSCRATCH_STACK     CP0_KSCRATCH5

#define REGISTERS_GPR(n) (4 * (n))
#define REGISTERS_HI     128
#define REGISTERS_LO     132
#define REGISTERS_PC     136

/* In bytes, which is how IntCtl.VS counts in place. */
#define VECTOR_SPACING 32

/* The vector that an exception came through: one of these, or an EIC level. */
#define FROM_NONRESIDENT 0
#define FROM_GENERAL     64

#ifndef __ASSEMBLER__
#include <stdatomic.h>

#include "runtime/runtime.h"

struct host;
struct vcpu;

enum { GUEST_IDS = 256, MAX_REGIONS = 12, MAX_WIRED = 16, REGISTER_SETS = 16 };

enum unit { UNIT_FPU = BIT(0), UNIT_DSP = BIT(1), UNIT_MSA = BIT(2) };

enum fault { FAULT_NONE, FAULT_DROP_IRQ, FAULT_REPEAT_IRQ, FAULT_WRONG_GUEST, FAULT_SKIP_HILO, FAULT_RACE };

enum mapping { MAP_WRITABLE = BIT(0), MAP_UNCACHED = BIT(1), MAP_SMALL_PAGES = BIT(2) };

/* A store passes `value`; a load returns it. `size` is in bytes. */
typedef uint32_t device_access(struct vcpu *vcpu, uint32_t offset, uint32_t size, bool store, uint32_t value);

struct region {
    uint32_t gpa, size, pa;
    uint32_t flags;        /* enum mapping */
    device_access *device; /* if set, nothing is mapped */
};

/* Constant while guests run. */
struct vm {
    uint32_t guest_id;
    uint32_t timer_level; /* of the guest's CP0 timer, for the workload to set; 0 if it has none */
    bool owns_sources;
    uint32_t next_gpa;
    uint32_t region_count;
    struct region regions[MAX_REGIONS];
    void *data; /* the workload's */
    uint32_t vcpu_count, vcpu_limit;
    struct vcpu *vcpus[];
};

/* What every exit saves. With shadow sets, `gpr` is current only while the virtual CPU has no set. */
struct registers {
    uint32_t gpr[32];
    uint32_t hi, lo, pc;
};

/* The guest CP0 registers that a switch simply copies. */
/* clang-format off */
#define GUEST_CP0(X)                                                                                                   \
    X(index, CP0_INDEX) X(entrylo0, CP0_ENTRYLO0) X(entrylo1, CP0_ENTRYLO1) X(context, CP0_CONTEXT)                    \
    X(userlocal, CP0_USERLOCAL) X(pagemask, CP0_PAGEMASK) X(pagegrain, CP0_PAGEGRAIN) X(wired, CP0_WIRED)              \
    X(hwrena, CP0_HWRENA) X(badvaddr, CP0_BADVADDR) X(badinstr, CP0_BADINSTR) X(badinstrp, CP0_BADINSTRP)              \
    X(entryhi, CP0_ENTRYHI) X(status, CP0_STATUS) X(intctl, CP0_INTCTL) X(cause, CP0_CAUSE) X(epc, CP0_EPC)            \
    X(ebase, CP0_EBASE) X(config, CP0_CONFIG) X(config5, CP0_CONFIG5) X(errorepc, CP0_ERROREPC)                        \
    X(kscratch1, CP0_KSCRATCH1) X(kscratch2, CP0_KSCRATCH2) X(kscratch3, CP0_KSCRATCH3) X(kscratch4, CP0_KSCRATCH4)    \
    X(kscratch5, CP0_KSCRATCH5) X(kscratch6, CP0_KSCRATCH6)
/* clang-format on */

#define GUEST_SEGMENTS(X) X(segctl0, CP0_SEGCTL0) X(segctl1, CP0_SEGCTL1) X(segctl2, CP0_SEGCTL2)

struct guest_cp0 {
#define DECLARE(name, reg) uint32_t name;
    GUEST_CP0(DECLARE)
    GUEST_SEGMENTS(DECLARE)
#undef DECLARE
};

struct guest_timer {
    uint32_t offset, compare;
    uint64_t due; /* in the host's time, while the virtual CPU is not resident */
};

struct tlb_entry {
    uint32_t hi, lo0, lo1, mask;
};

struct unit_state {
    _Alignas(16) uint32_t vector[32][4]; /* an FPU register is the low half */
    uint32_t fcsr, msacsr;
    uint32_t accumulators[3][2]; /* ac0 is HI and LO */
    uint32_t dspcontrol;
    bool uses_msa;
};

struct message {
    struct message *next;
    void (*deliver)(struct host *host, struct vcpu *vcpu);
    struct vcpu *vcpu;
};

struct vcpu {
    struct registers registers; /* first: the exit code knows only this address */
    struct vm *vm;
    uint32_t index;
    void *data;        /* the workload's */
    struct vcpu *next; /* in its host's run queue, or among its sleepers */
    bool waiting;      /* in WAIT */
    bool starved;      /* displaced by another guest's interrupt before it got anywhere */
    uint32_t shadow_set;
    struct host *last_host; /* whose guest TLB has its entries */
    struct guest_cp0 cp0;
    struct guest_timer timer;
    struct tlb_entry wired[MAX_WIRED];
    struct unit_state units;

    /* What other hosts touch has a page of its own. */
    PAGE_ALIGNED _Atomic(struct host *) host;
    atomic_uint pending; /* virtual interrupts, a bit for each level */
    atomic_uint kicked;  /* whether `kick` is on its way */
    struct message kick, arrival;
};

enum exit_kind { EXIT_HYPERCALL, EXIT_GPSI, EXIT_GSFC, EXIT_TLB, EXIT_INTERRUPT, EXIT_COPROCESSOR, EXIT_KINDS };

/* An exit counts at the next entry: as a switch if that is of another GuestID, and otherwise by its kind. */
struct counts {
    uint64_t exits[EXIT_KINDS];
    uint64_t switches;
    uint64_t root_interrupts, nonresident_interrupts;
    uint64_t migrations, preemptions, messages, itc_messages, unit_loads, gva_reports;
};

struct host {
    uint32_t vpe;
    bool in_root;         /* an exception now is the hypervisor's own fault */
    struct vcpu *current; /* resident; null while idle */
    struct registers idle;

    struct vcpu *queue_head, *queue_tail;
    struct vcpu *sleepers; /* waiting and with a timer, the earliest first */

    /* Time is Count, widened. */
    uint64_t now, slice_end, shield_end, alarm;
    uint32_t slice_pc; /* where the resident virtual CPU began its slice; 0 once it has surely moved on */
    bool replan;       /* `shield` or a deadline has changed */

    uint32_t shield;      /* root's IPL: other guests' interrupts up to this level wait until `shield_end` */
    uint32_t injected;    /* the virtual interrupt in GRIPL, unless the guest has since taken it */
    bool carrying;        /* GRIPL holds what the GIC loaded */
    uint32_t timer_level; /* in the GIC's guest bank */

    struct vcpu *fpu_owner, *dsp_owner;
    uint32_t open_units;
    struct vcpu *set_owners[REGISTER_SETS];
    uint32_t last_set;

    /* By GuestID: who gets its non-resident interrupts, and whose entries each TLB holds. */
    struct vcpu *source_owners[GUEST_IDS];
    struct vcpu *guest_tlb_owners[GUEST_IDS];
    struct vm *root_tlb_owners[GUEST_IDS];

    uint32_t exited_id;
    enum exit_kind exit_kind;
    struct counts counts;

    uint32_t fault_chances, fault_level;
    struct vcpu *fault_victim;

    PAGE_ALIGNED _Atomic(struct message *) inbox;
};
#endif

#endif
