/* What a machine tells those who watch it. The machine never knows who they are, and they cannot change it. */
#ifndef VZSIM_EVENT_H
#define VZSIM_EVENT_H

#include <stdbool.h>
#include <stdint.h>

enum vzsim_event_kind {
    VZSIM_EVENT_EXIT,      /* guest mode ends; `exception` says why */
    VZSIM_EVENT_ENTRY,     /* guest mode begins; stamped at the guest's first instruction */
    VZSIM_EVENT_EXCEPTION, /* either context takes an exception or interrupt; follows the exit, if it is one */
    VZSIM_EVENT_SLEEP,     /* the VPE stops issuing: WAIT, or no runnable thread */
    VZSIM_EVENT_WAKE,      /* it issues again */
    VZSIM_EVENT_RAISE,     /* an interrupt source asks for attention; stamped with the cycle at which it did */
    VZSIM_EVENT_CLEAR,     /* it stops being pending */
    VZSIM_EVENT_TAKE,   /* a context takes it; stamped at the handler's first instruction, but told before the exit */
    VZSIM_EVENT_OWNER,  /* software gives a source another GuestID */
    VZSIM_EVENT_LATE,   /* a raise or a core's start reached a VPE that had run past its arrival */
    VZSIM_EVENT_DEVICE, /* a load, store or fetch has gone to the bus; stamped with the cycle at which it began */
    VZSIM_EVENT_GUEST_WRITE, /* root has run MTGC0, or either context has written a guest TLB entry */
    VZSIM_EVENT_ROOT_CODE,   /* root's kernel mode fetches from a page of memory: the first time, and now and then */
    VZSIM_EVENT_MARK,        /* the program begins or ends a measured region */
    VZSIM_EVENT_KINDS        /* their number, which grows; a callback gets only the kinds that it asked for */
};

#define VZSIM_EVENT_BIT(kind) (UINT32_C(1) << (kind))

/* Values of `code` beyond Cause.ExcCode, for what enters root without setting it. */
enum { VZSIM_CODE_RESET = 32, VZSIM_CODE_NMI, VZSIM_CODE_DEBUG };

struct vzsim_exception {
    uint8_t code;       /* Cause.ExcCode, or VZSIM_CODE_ */
    uint8_t guest_code; /* GuestCtl0.GExcCode, when `code` is 27 */
    bool to_guest;      /* the guest context takes it */
    uint32_t word;      /* the instruction at fault, where BadInstr would hold it; else 0 */
    uint32_t address;   /* the address at fault, if any */
    uint32_t vector;
    const char *rule; /* static text: the rule or translation step that objected */
};

/*
 * Interrupt sources. Those below VZSIM_SOURCE_LOCAL are the GIC's shared ones; the events of each never overlap, and
 * come in the order in which they took effect. The rest belong to the VPE that the event names.
 */
enum {
    VZSIM_SOURCE_LOCAL = 1024, /* plus enum vzsim_local: root's */
    VZSIM_SOURCE_BELL = 1032,  /* plus the doorbell, 0 to 15 */
    VZSIM_SOURCE_GUEST = 1048, /* plus enum vzsim_local: the guest context's */
    VZSIM_SOURCE_VIP = 1056,   /* plus the line, 0 to 5 */
    VZSIM_SOURCE_GRIPL = 1062, /* every write to GRIPL is a raise, or with level 0 a clear */
    VZSIM_SOURCES              /* a later library may name sources past this */
};

/* In the order of the GIC's local PEND register. */
enum vzsim_local {
    VZSIM_LOCAL_WATCHDOG,
    VZSIM_LOCAL_COMPARE,
    VZSIM_LOCAL_TIMER,
    VZSIM_LOCAL_PERF,
    VZSIM_LOCAL_SW0,
    VZSIM_LOCAL_SW1,
    VZSIM_LOCAL_DEBUG,
    VZSIM_LOCALS
};

struct vzsim_interrupt {
    uint16_t source;
    uint8_t owner; /* the source's GuestID; 0 for root */
    uint8_t level; /* in EIC mode */
    bool eic;      /* in EIC mode, where root handles a source with an owner only to pass it on */
    bool guest;    /* TAKE: the guest context takes it. CLEAR: a guest acknowledged it */

    bool merged;     /* RAISE: it was pending already */
    bool ipi;        /* RAISE: another VPE's write to WEDGE or a doorbell */
    uint16_t sender; /* RAISE, with `ipi`: that VPE */
    bool injected;   /* RAISE: root's write to the guest context */

    bool withdrawn; /* CLEAR: its device dropped it or its timer was rearmed; otherwise software acknowledged it */
    bool polled;    /* CLEAR: software had seen it in a PEND register */

    uint64_t instructions; /* TAKE of a shared source: what this VPE had retired when the request reached it */
};

struct vzsim_device_access {
    const char *device; /* its name; NULL if none has the address */
    uint32_t address;   /* physical */
    uint32_t offset;    /* from the device's base */
    uint32_t value;
    uint8_t size;
    bool write;
    bool failed; /* a bus error, or gating storage that refused it */
};

struct vzsim_guest_write {
    bool tlb;
    uint8_t index; /* of the entry, or the register's number */
    uint8_t select;
};

/* It lives only as long as the call. The union stays last, so that its members can grow. */
struct vzsim_event {
    enum vzsim_event_kind kind;
    uint32_t vpe;
    uint64_t cycle;
    uint64_t instructions; /* retired by this VPE so far */
    uint32_t pc;
    uint8_t guest; /* the resident guest: GuestCtl1.ID, or the root ASID when RAD=1 */
    bool exl;      /* Status.EXL of the context that is running */
    union {
        struct vzsim_exception exception;     /* EXIT, EXCEPTION */
        struct vzsim_interrupt interrupt;     /* RAISE, CLEAR, TAKE, OWNER */
        struct vzsim_device_access device;    /* DEVICE */
        struct vzsim_guest_write guest_write; /* GUEST_WRITE */
        uint32_t physical;                    /* ROOT_CODE: where the PC leads */
        uint64_t late;                        /* LATE: by how many cycles */
        bool begins;                          /* MARK */
    };
};

/* Runs on the thread that carries event->vpe: calls for one VPE never overlap, those for different VPEs do. */
typedef void vzsim_event_fn(void *context, const struct vzsim_event *event);

#endif
