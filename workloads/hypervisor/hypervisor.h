/*
 * The reference hypervisor, as a workload sees it. docs/workloads.md walks through it.
 *
 * Each VPE runs an instance of its own, a `host`. A VM is memory and a GuestID; its virtual CPUs each belong to one
 * host at a time, and only that host touches their state. Hosts share no lock, and talk by messages.
 *
 * main calls hypervisor_init, builds its VMs, and calls hypervisor_run. From then on, root code runs only in answer to
 * an exception, with Status.EXL set.
 */
#ifndef HYPERVISOR_HYPERVISOR_H
#define HYPERVISOR_HYPERVISOR_H

#include <stdatomic.h>

#include "hypervisor/abi.h"
#include "hypervisor/state.h"
#include "runtime/options.h"

/* What a workload adds to the hypervisor. Only `summary` is required. */
struct workload {
    const char *summary;
    const struct option *options;

    /* Serves numbers from HYPERCALL_WORKLOAD up. */
    uint32_t (*hypercall)(struct vcpu *vcpu, uint32_t number, uint32_t first, uint32_t second);

    /* Handles and acknowledges a source of root's own, with a level in the LEVEL_WORKLOAD range. */
    void (*interrupt)(struct host *host, uint32_t level);

    /* Chooses the VPE where a virtual CPU goes on, when it yields or its slice ends. */
    uint32_t (*place)(struct vcpu *vcpu);

    /* Runs once, on the VPE where the last virtual CPU halted. Checks and prints the results, or panics. */
    void (*finish)(void);
};

/* What the processor has, and what the options chose. Constant once hypervisor_init returns. */
struct hypervisor {
    const struct workload *workload;
    uint32_t vpes, vpes_per_core;
    uint32_t last_guest_id;
    bool has_guest_id;  /* or else RAD=1: the root ASID tells guests apart, and no source can belong to one */
    bool has_guest_tlb; /* or else a fixed mapping, checked by a Root Protection Unit */
    bool has_segments;
    uint32_t units;       /* enum unit */
    uint32_t shadow_sets; /* how many guests use; 0 keeps their registers in memory */
    uint32_t slice;       /* in ticks */
    bool eager_units, use_itc;
    enum fault fault;
    struct host *hosts;
};
extern struct hypervisor hypervisor;

/* ---- Setting up, on VPE 0 ---- */

void hypervisor_init(int argc, char **argv, const struct workload *workload);

/*
 * A VM starts with the image's code and constants, read-only, at their own addresses. VMs may share a GuestID, at the
 * cost of a TLB flush when they meet on a VPE.
 */
struct vm *vm_create(uint32_t guest_id, uint32_t vcpus);

/* Gives the VM whole pages from page_allocate, with `enum mapping` flags. Returns their address in its kseg0. */
void *vm_map_memory(struct vm *vm, void *pages, uint32_t size, uint32_t flags);

/* Gives the VM a page whose loads and stores root emulates. Returns its address in the guest's kseg1. */
void *vm_map_device(struct vm *vm, device_access *access);

/*
 * Lets the VM reach the GIC and the interrupt generator, which show it only the sources that carry its GuestID. Call it
 * before vcpu_create. Its virtual CPUs must be on different VPEs, stay there, and have the GuestID to themselves.
 */
void vm_pass_interrupts_through(struct vm *vm);

/* The virtual CPU starts in reset state at `entry`, with sp and a0 set. All three are guest addresses. */
struct vcpu *vcpu_create(struct vm *vm, uint32_t vpe, void (*entry)(void), void *stack_top, void *argument);

/* Starts every VPE's instance. After the workload's `finish`, prints PASS and exits with status 0. */
_Noreturn void hypervisor_run(void);

/* ---- While running, on any VPE ---- */

static inline struct host *this_host(void)
{
    return (struct host *)mfc0(KSCRATCH_HOST);
}

/* Raises a virtual interrupt, wherever the virtual CPU is. Raises of one level merge until the guest takes it. */
void vcpu_interrupt(struct vcpu *vcpu, uint32_t level);

/* Sets a GIC source's trigger. Only during set-up, since sources share the word. */
void source_set_trigger(uint32_t source, bool edge);

/* Gives a source its owner (0 for root) and level, and unmasks it. */
void source_assign(uint32_t source, uint32_t guest_id, uint32_t level);
void source_route(uint32_t source, uint32_t vpe);

/* ---- In `finish` ---- */

/* Sums the hosts' counts. */
void hypervisor_count(struct counts *total);

/* Prints them under the names that the simulator's result has, given how many interrupts the guests handled. */
void hypervisor_print_counts(uint64_t guest_interrupts);

/* Prints one more row like those. */
void print_count(const char *name, uint64_t count);

#endif
