/* What the hypervisor and its guests agree on. */
#ifndef HYPERVISOR_ABI_H
#define HYPERVISOR_ABI_H

/* HYPCALL takes a number in v0 and arguments in a0 to a2, and gives its result in v0. */
enum hypercall {
    HYPERCALL_NOTHING,   /* returns a0 + 1 */
    HYPERCALL_YIELD,     /* lets the other virtual CPUs of this VPE run */
    HYPERCALL_HALT,      /* stops this virtual CPU for good */
    HYPERCALL_INTERRUPT, /* a virtual IPI: a0 is a virtual CPU of this VM, a1 the level */
    HYPERCALL_PUTCHAR,   /* writes a0 to the console */
    HYPERCALL_FAIL,      /* ends the run with the constant text a0; if a1 and a2 differ, it names a value */
    HYPERCALL_WORKLOAD,  /* this number and those above go to the workload */
};

enum { HYPERCALL_REFUSED = -1 };

/* EIC levels. Root's own lie above every guest's, so that it can hold back guests' interrupts and still get its own. */
enum level {
    LEVEL_VIRTUAL_MAX = 31, /* virtual interrupts have levels from 1 to this */
    LEVEL_GUEST_MAX = 55,   /* and sources that guests own, from 1 to this */
    LEVEL_WORKLOAD_MIN,
    LEVEL_WORKLOAD_MAX = 61,
    LEVEL_ROOT_TIMER,
    LEVEL_MESSAGE,
};

#endif
