/*
 * What the audit's files share. A trail follows a source's raises. When root takes one for a guest, or clears it, that
 * VPE holds a claim on it, which a later GRIPL of the same level redeems. What one VPE cannot explain, because a guest
 * has moved, is added up in a lane for the guest and level, and set off at the end.
 *
 * Under --deterministic, VPEs take interrupts side by side. So whatever they do then to a trail or a lane must come
 * out the same in any order, and none may act on it before the trail is closed, which happens in the serial phase.
 */
#ifndef PERF_AUDIT_STATE_H
#define PERF_AUDIT_STATE_H

#include "base/bits.h"
#include "base/spin.h"
#include "perf/audit/audit.h"

enum {
    GUESTS = UINT8_MAX + 1,
    LEVELS = 64,
    ROOT_LOCALS = VZSIM_SOURCE_GUEST - VZSIM_SOURCE_LOCAL,
    GUEST_LINES = VZSIM_SOURCE_GRIPL - VZSIM_SOURCE_GUEST,
    HISTORY = 64,
    MAX_CLAIMS = 128,
};

enum fate {
    FATE_OPEN,
    FATE_ENTERED,   /* its owner's handler ran for it */
    FATE_SETTLED,   /* it has its end in the counts, and a GRIPL cannot change that */
    FATE_FORGOTTEN, /* it is too long ago */
    FATE_OWED,      /* root cleared it for a guest */
    FATE_DROPPED,   /* its device withdrew it after root had taken it for a guest */
};

/* The VPE that last took a raise for a guest. */
struct holder {
    uint16_t vpe;
    uint8_t owner, level;
};

struct closed_raise {
    uint8_t fate;
    bool redeemed; /* the holder's alone to read and write */
    struct holder holder;
};

struct trail {
    _Alignas(HOST_LINE) struct spinlock lock;
    bool open, ipi, entered, held;
    uint8_t owner;
    uint32_t raiser, raised_pc;
    uint64_t serial; /* of the latest raise */
    struct moment raised;

    /* The earliest entry of the owner's handler. */
    enum latency_row row;
    struct moment latency;
    uint32_t entered_on;

    struct holder holder;
    uint64_t held_at;
    struct closed_raise history[HISTORY]; /* by serial */
};

/* An injection that redeems no claim may be a new interrupt, or a mistake. */
enum look { LOOKS_GENUINE, LOOKS_REPEATED, LOOKS_STRAYED };

struct claim {
    uint16_t source; /* VZSIM_SOURCE_GRIPL for an interrupt that root made up */
    uint8_t owner, level;
    bool ipi;
    bool owed;         /* of root's own: it was overwritten, rather than taken back */
    bool strayed;      /* another guest has been given its level without cause */
    uint8_t meant_for; /* when it looks strayed */
    enum look look;    /* of root's own */
    uint64_t serial;
    struct moment since;
    uint64_t bare_entries; /* the owner's, when it left GRIPL */
    uint64_t left_at;      /* the cycle of that */
    uint32_t left_pc;
};

struct lane {
    struct spinlock lock;
    int64_t owed, dropped, strayed;
    int64_t repeats, strays, genuine; /* injections taken that redeemed no claim, by what they looked like */
    uint32_t first_vpe;               /* plus 1 */
    bool scattered; /* over several VPEs, or over claims that were forgotten: only then are debts set off */
    struct incident owed_example, repeat_example, stray_example;
};

/* What a VPE remembers of a guest that has run on it. Bit n of a set of lines is VZSIM_SOURCE_GUEST + n. */
struct guest_record {
    uint64_t bare_entries;  /* with GRIPL empty: chances that root had to redeem a claim */
    uint64_t came_via_root; /* levels whose latest interrupt did */
    uint64_t repeated;      /* levels whose latest interrupt looked like a repeat */
    uint32_t open, entered, injected;
    uint32_t again; /* entered lines that root has since raised anew, or only restored */
    struct moment since[GUEST_LINES];
};

struct gripl {
    uint8_t level;
    bool bound; /* `claim` says what it carries; what root writes is bound when a guest enters */
    struct claim claim;
};

/* Since a VPE's guest last ran. */
struct root_stay {
    bool excepted;
    struct moment exception;
    bool took_own;        /* root took a device's interrupt or an IPI, which it may be forwarding */
    struct holder passed; /* what it last took for a guest; level 0 if nothing */
};

struct vpe_audit {
    _Alignas(HOST_LINE) struct audit *audit;
    struct latency *latency;
    uint32_t id;

    /* One VPE may undo what another counted, so only their sums mean anything. */
    int64_t raised, delivered, merged, withdrawn;
    int64_t faults[INCIDENT_KINDS];
    struct incident examples[INCIDENT_KINDS], longest_wait;
    uint64_t handled, late, max_late_cycles;
    bool restores_gripl;
    uint64_t roused_at[2]; /* root's and the guest's latest exception or wake */

    struct root_stay stay;
    uint32_t lines, lines_injected;      /* the guest context's, as they are now */
    uint32_t lines_risen, lines_changed; /* since a guest last ran */
    struct moment lines_since[GUEST_LINES];
    struct gripl gripl;
    uint32_t claim_count;
    uint32_t used_locals; /* a bit for each */

    bool in_guest;
    uint8_t last_guest;
    uint64_t entered_at;
    uint64_t left_at[GUESTS]; /* each guest's latest exit */

    struct guest_record *guests[GUESTS];
    struct claim claims[MAX_CLAIMS]; /* oldest first */
    struct trail locals[ROOT_LOCALS];
};

struct audit {
    uint32_t vpe_count;
    struct vpe_audit *vpes;

    /* The tables are large, and walking an untouched part would cost a page fault at every step. */
    _Atomic bool used_sources[VZSIM_SOURCE_LOCAL], used_lanes[GUESTS];
    struct trail shared[VZSIM_SOURCE_LOCAL];
    struct lane lanes[GUESTS][LEVELS];
};

static inline struct lane *lock_lane(const struct vpe_audit *vpe, uint8_t guest, uint8_t level)
{
    struct lane *lane = &vpe->audit->lanes[guest][level % LEVELS];
    spin_lock(&lane->lock);
    if (!lane->first_vpe) {
        lane->first_vpe = vpe->id + 1;
        atomic_store_explicit(&vpe->audit->used_lanes[guest], true, memory_order_relaxed);
    }
    lane->scattered |= lane->first_vpe != vpe->id + 1;
    return lane;
}

/* audit.c */
struct incident incident_at(const struct vzsim_event *event, uint16_t source, uint8_t owner, uint8_t level);
void incident_keep_first(struct incident *kept, struct incident incident);
void audit_fault(struct vpe_audit *vpe, enum incident_kind kind, struct incident incident);
void audit_owe(struct vpe_audit *vpe, struct incident incident);
void audit_note_wait(struct vpe_audit *vpe, struct incident incident, uint64_t since, bool via_root);
struct guest_record *audit_guest(struct vpe_audit *vpe, uint8_t guest); /* NULL when the host has no room */
struct moment audit_injection_start(const struct vpe_audit *vpe, const struct vzsim_event *event);

/* trail.c: the GIC's sources, and root's own. */
void trail_observe(struct vpe_audit *vpe, const struct vzsim_event *event);
void trail_add_sample(const struct trail *trail, struct latency *into);

/* What became of a claim's raise, as far as this VPE can redeem it; and whether `guest` may take it. */
enum fate trail_fate(const struct vpe_audit *vpe, const struct claim *claim);
bool trail_is_for(const struct vpe_audit *vpe, const struct claim *claim, uint8_t guest);
void trail_redeem(struct vpe_audit *vpe, const struct claim *claim, const struct vzsim_event *take);

/* lines.c: VIP, and the guest context's own timers and software interrupts. */
void lines_observe(struct vpe_audit *vpe, const struct vzsim_event *event);
void lines_enter(struct vpe_audit *vpe, uint8_t id);

/* gripl.c */
void gripl_observe(struct vpe_audit *vpe, const struct vzsim_event *event);
void gripl_enter(struct vpe_audit *vpe, const struct vzsim_event *event);
void gripl_load(struct vpe_audit *vpe, const struct vzsim_event *take, struct claim claim);
void claims_add(struct vpe_audit *vpe, const struct vzsim_event *event, struct claim claim);
bool claims_remove(struct vpe_audit *vpe, uint16_t source, uint64_t serial);
enum fate claim_fate(const struct vpe_audit *vpe, const struct claim *claim);
bool claim_passed_over(const struct vpe_audit *vpe, const struct claim *claim);
void guest_took_level(struct vpe_audit *vpe, uint8_t id, uint8_t level, bool via_root);

#endif
