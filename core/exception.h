/* Taking and leaving exceptions. Each raise_ function enters the handler at once and returns STEP_ABORT. */
#ifndef CORE_EXCEPTION_H
#define CORE_EXCEPTION_H

#include "core/vpe.h"

enum vector_offset {
    VECTOR_REFILL = 0x000,
    VECTOR_CACHE_ERROR = 0x100,
    VECTOR_GENERAL = 0x180,
    VECTOR_INTERRUPT = 0x200,
};

enum { SET_FROM_ESS = -1 };

struct exception {
    enum exc_code code;
    uint32_t offset;
    int32_t shadow_set;   /* in the context's own numbering, or SET_FROM_ESS */
    uint32_t coprocessor; /* Cause.CE */
    bool records_word;    /* updates BadInstr and BadInstrP */
    uint32_t address;     /* for observers */
    const char *rule;
};

/* What a vector_offset is added to. */
uint32_t exception_vector_base(const struct vpe *vpe, const struct cp0 *cp0);

/* The one way into a handler that uses EPC. `cp0` is the context that takes it. */
enum step exception_enter(struct vpe *vpe, struct cp0 *cp0, const struct exception *exception);

/* The way into those that use ErrorEPC or DEPC, always root's: the caller has set ERL or DM, and saved the PC. */
void exception_enter_at(struct vpe *vpe, uint32_t vector, uint8_t code, const char *rule);

static inline bool is_tlb_exception(uint32_t code)
{
    return code == EXC_MOD || code == EXC_TLBL || code == EXC_TLBS || code == EXC_TLBRI || code == EXC_TLBXI;
}

/* Where to resume: the PC, or its branch. */
static inline uint32_t restart_pc(const struct vpe *vpe)
{
    return vpe->in_slot ? vpe->pc - 4 : vpe->pc;
}

/* An exception that the running instruction causes, at the general vector of the given context or of its own mode. */
enum step raise_in(struct vpe *vpe, struct cp0 *cp0, enum exc_code code, const char *rule);
enum step raise_exception(struct vpe *vpe, enum exc_code code, const char *rule);

/* Reserved Instruction, or GRR in its place. */
enum step raise_reserved(struct vpe *vpe);

/* Whatever is due for a unit that vpe->permits does not allow. */
enum step raise_unit_disabled(struct vpe *vpe, enum unit unit);

/* ExcCode 27. */
enum step raise_guest_exit(struct vpe *vpe, enum gexc_code code, const char *rule);

/* Always root's. `code` is EXC_IBE or EXC_DBE. */
void raise_bus_error(struct vpe *vpe, enum exc_code code, uint32_t physical);

/* The GHFC exit for a guest ERET that has retired. */
void raise_field_change(struct vpe *vpe);

/* ERET, apart from the link. */
enum step exception_return(struct vpe *vpe);

/* How ERET and DERET end, once they have left the handler's mode. They return STEP_JUMP. */
void exception_resume(struct vpe *vpe, uint32_t pc);

#endif
