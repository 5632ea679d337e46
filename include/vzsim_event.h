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
    VZSIM_EVENT_KINDS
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

struct vzsim_event {
    enum vzsim_event_kind kind;
    uint32_t vpe;
    uint64_t cycle;
    uint64_t instructions; /* retired by this VPE so far */
    uint32_t pc;
    uint8_t guest; /* the resident guest: GuestCtl1.ID, or the root ASID when RAD=1 */
    union {
        struct vzsim_exception exception;
    };
};

/* Runs on the thread that carries event->vpe: calls for one VPE never overlap, those for different VPEs do. */
typedef void vzsim_event_fn(void *context, const struct vzsim_event *event);

#endif
