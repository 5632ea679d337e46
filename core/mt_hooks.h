/*
 * How the MT module plugs into a VPE. The core runs one thread context at a time, whose registers are those in
 * struct vpe; the module decides which, and swaps them. All hooks run on the VPE's own thread.
 */
#ifndef CORE_MT_HOOKS_H
#define CORE_MT_HOOKS_H

#include "core/cp0.h"
#include "core/isa.h"
#include "interconnect/bus.h"

struct mt_hooks {
    /* After the core has reset the VPE. */
    void (*reset)(struct vpe *vpe);

    /*
     * Each time round the main loop, which port_yield and port timers bring about, but so do quanta and polls: the
     * choice must not depend on how often it is asked. Loads the TC that issues next; false if none can. With
     * `interrupt`, one is pending: WAIT ends, and the TC should be one that may take it.
     */
    bool (*schedule)(struct vpe *vpe, bool interrupt);

    /* Whether the loaded TC may take an interrupt. */
    bool (*interruptible)(const struct vpe *vpe);

    /* Before an NMI or the like, which no TC is exempt from: loads one that can run the handler, and ends its wait. */
    void (*seize)(struct vpe *vpe);

    /* At the end of vpe_sync_mode. */
    void (*mode_changed)(struct vpe *vpe);

    /* The registers whose behaviour is MT. */
    uint32_t (*read)(const struct vpe *vpe, enum cp0_register reg);
    bool (*write)(struct vpe *vpe, enum cp0_register reg, uint32_t value); /* false if it stalled the VPE */

    /* The instructions in isa/mt.def. */
    enum step (*execute)(struct vpe *vpe, enum insn insn, uint32_t word);

    /* A load or store met BUS_BLOCKED or BUS_TRAPPED, and does not retire. */
    void (*gated)(struct vpe *vpe, enum bus_status status);

    /* The data cache's Index Load Tag or Index Store Tag, while ErrCtl.ITC is set. False if it stalled the VPE. */
    bool (*move_tag)(struct vpe *vpe, uint32_t address, bool store_tag);

    /* The root TLB has changed while vpe->tlb_shared is set, in a rendezvous. */
    void (*share_tlb)(struct vpe *vpe);

    /* Adds the module's state for this VPE to a hash. */
    uint64_t (*hash)(const struct vpe *vpe, uint64_t hash);
};

#endif
