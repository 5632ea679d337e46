/*
 * The MT module's state. A TC belongs to the thread that runs the VPE it is bound to. Any VPE of a core may read the
 * core's state and the bindings; changing them, or touching another VPE or its TCs, takes a rendezvous.
 */
#ifndef MT_STATE_H
#define MT_STATE_H

#include "mt/fields.h"
#include "mt/itc.h"
#include "mt/mt.h"

/* The bits of Status that each TC has for itself. */
#define STATUS_CU    BITS(31, 28)
#define STATUS_OF_TC (STATUS_CU | STATUS_MX | STATUS_KSU)

/* What struct vpe holds for the loaded TC, and each other TC keeps for itself. */
struct tc_registers {
    uint32_t gpr[32], hi[4], lo[4], dspcontrol;
    uint32_t pc, target, branch_word;
    uint32_t status, asid, userlocal, lladdr;
    bool in_slot, waiting;
    struct link link;
};

struct tc {
    uint32_t number;
    struct mt_vpe *owner;
    struct tc *next; /* among the owner's, in order of number */

    uint32_t tcstatus; /* DT, DA, A and IXMT */
    uint32_t tccontext;
    bool halted, bus_error;
    uint32_t lent;          /* the shadow set that SRSConf0 has made of its general registers, or 0 */
    enum run_state blocked; /* it runs the instruction at its PC afresh when this ends */
    uint32_t awaited;       /* the qualifiers or the cell */
    struct tc_registers saved;
};

struct mt_vpe {
    _Alignas(HOST_LINE) struct vpe *vpe;
    struct mt_core *core;
    uint32_t number; /* in its core */
    uint32_t vpecontrol, vpeconf0, vpeconf1, yqmask, srsconf0;

    struct tc *first;
    struct tc *loaded; /* NULL if the last one was bound elsewhere */

    bool in_handler;      /* EXL or ERL */
    bool exclusive;       /* its mode lets only XTC issue */
    uint64_t clean_until; /* vpe_retired beyond which the loaded TC is dirty */

    bool turn_over;
    struct port_timer slice;
    uint64_t core_resets; /* the count in the port, as of the latest reset */
    bool core_reset_due;
};

struct mt_core {
    uint32_t mvpcontrol;
    const struct tc *sole; /* the one that issues while EVP is 0 */
    uint32_t slice;
    uint32_t vpe_count, tc_count;
    struct mt_vpe *vpes;
    struct tc *tcs;
    struct itc itc;
};

static inline struct mt_vpe *mt_of(const struct vpe *vpe)
{
    return vpe->mt;
}

/* Whether the core's state may change now. If not, the VPE is stalled. */
static inline bool core_rendezvous(const struct mt_vpe *self)
{
    return self->core->vpe_count == 1 || port_rendezvous(&self->vpe->port);
}

/* tc.c: a TC's registers and binding. */
void tc_reset(struct tc *tc);
void tc_load(struct mt_vpe *owner, struct tc *tc);
void tc_bind(struct tc *tc, struct mt_vpe *owner);
/* These need the TC to be loaded. */
bool tc_dirty(const struct tc *tc);
void tc_settle_dirt(struct tc *tc);
void tc_restart(struct tc *tc, uint32_t pc);
void tc_set_halted(struct tc *tc, bool halted);

/* schedule.c: which TC issues. */
bool schedule(struct vpe *vpe, bool interrupt);
bool schedule_interruptible(const struct vpe *vpe);
void schedule_seize(struct vpe *vpe);
void schedule_mode_changed(struct vpe *vpe);
void schedule_end_turn(struct mt_vpe *self);
void schedule_block(struct mt_vpe *self, enum run_state reason, uint32_t awaited);
/* Stalls `self` while the other VPE has yet to run up to its cycle. */
bool schedule_wait_for(const struct mt_vpe *self, const struct mt_vpe *other);
/* Before and after `self` changes a VPE, which may be itself. */
void schedule_catch_up(const struct mt_vpe *self, struct mt_vpe *other);
void schedule_again(const struct mt_vpe *self, struct mt_vpe *other);

/* registers.c: CP0. `writer`, running on `self`, writes to `tc`, which is loaded. False if it stalled. */
uint32_t register_read(const struct vpe *vpe, enum cp0_register reg);
bool register_write(struct mt_vpe *self, const struct tc *writer, struct tc *tc, enum cp0_register reg, uint32_t value);

/* sharing.c: what one VPE or TC lends to others. */
void share_tlb(struct vpe *vpe);
void lend_shadow_sets(struct mt_vpe *target, const struct tc *writer, uint32_t srsconf0);

/* transfer.c: MFTR and MTTR. */
enum step transfer_from_tc(struct mt_vpe *self, uint32_t word);
enum step transfer_to_tc(struct mt_vpe *self, uint32_t word);

/* threads.c: the other instructions, and thread exceptions. */
enum step thread_execute(struct vpe *vpe, enum insn insn, uint32_t word);
void thread_gated(struct vpe *vpe, enum bus_status status);

/* reset.c: a VPE's own reset, and in a rendezvous the end of its core's. The last two are for power-on. */
void reset_heard(struct vpe *vpe);
void reset_finish(struct mt_core *core);
void reset_core(struct mt_core *core);
void reset_start_all(struct mt_core *core);

/* hash.c */
uint64_t hash_mt_state(const struct vpe *vpe, uint64_t hash);

#endif
