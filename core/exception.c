#include "core/exception.h"

#include "core/debug_mode.h"

#define GUEST_BOOT_BASE UINT32_C(0xbfc00000)
enum { BOOT_VECTORS = 0x200 };

uint32_t exception_vector_base(const struct vpe *vpe, const struct cp0 *cp0)
{
    if (cp0->status & STATUS_BEV)
        return (cp0->is_guest ? GUEST_BOOT_BASE : vpe->port.reset_vector) + BOOT_VECTORS;
    return cp0->ebase & EBASE_BASE;
}

static ALWAYS_INLINE void enter_handler(struct vpe *vpe, const struct vzsim_exception *exception)
{
    const struct timing_config *timing = &vpe->cpu->timing;
    struct vzsim_event event = vpe_event(vpe, VZSIM_EVENT_EXIT);
    event.exception = *exception;
    if (!exception->to_guest) {
        vpe->root_excepted = event.cycle;
        if (vpe->in_guest)
            interconnect_emit(vpe->cpu->interconnect, &event);
    }
    event.kind = VZSIM_EVENT_EXCEPTION;
    interconnect_emit(vpe->cpu->interconnect, &event);
    vpe->pc = exception->vector;
    vpe->in_slot = false;
    vpe->waiting = false;
    vpe_charge(vpe, timing->exception + bits_if(exception->code == EXC_INT, timing->interrupt));
    vpe_sync_level(vpe);
}

void exception_enter_at(struct vpe *vpe, uint32_t vector, uint8_t code, const char *rule)
{
    enter_handler(vpe, &(struct vzsim_exception){.code = code, .vector = vector, .rule = rule});
}

static bool switches_sets(const struct cp0 *cp0)
{
    return (cp0->srsctl & SRSCTL_HSS) && !(cp0->status & (STATUS_BEV | STATUS_ERL));
}

/* What only the first exception records: a nested one must not lose the way back. */
static ALWAYS_INLINE void record_origin(struct vpe *vpe, struct cp0 *cp0, const struct exception *exception)
{
    cp0->epc = restart_pc(vpe);
    cp0->cause = bits_merge(cp0->cause, CAUSE_BD, bits_if(vpe->in_slot, CAUSE_BD));
    if (exception->records_word) {
        cp0->badinstr = vpe->word;
        if (vpe->in_slot)
            cp0->badinstrp = vpe->branch_word;
    }
    if (switches_sets(cp0)) {
        /* Root numbers the sets physically, so that after an exit RDPGPR reaches the guest's registers. */
        const uint32_t previous = cp0->is_guest ? field_get(cp0->srsctl, SRSCTL_CSS) : vpe->register_set;
        const uint32_t next = exception->shadow_set == SET_FROM_ESS ? field_get(cp0->srsctl, SRSCTL_ESS)
                                                                    : (uint32_t)exception->shadow_set;
        field_set(&cp0->srsctl, SRSCTL_PSS, previous);
        field_set(&cp0->srsctl, SRSCTL_CSS, next);
    }
}

static ALWAYS_INLINE void take_in_line(struct vpe *vpe, struct cp0 *cp0, const struct exception *exception)
{
    if (in_debug_mode(vpe)) {
        debug_reenter(vpe, exception->code, exception->rule);
        return;
    }
    const bool nested = cp0->status & STATUS_EXL;
    if (!nested)
        record_origin(vpe, cp0, exception);
    field_set(&cp0->cause, CAUSE_EXCCODE, exception->code);
    field_set(&cp0->cause, CAUSE_CE, exception->coprocessor);
    cp0->status |= STATUS_EXL;
    enter_handler(vpe, &(struct vzsim_exception){
                           .code = (uint8_t)exception->code,
                           .guest_code = (uint8_t)field_get(vpe->root.guestctl0, GUESTCTL0_GEXCCODE),
                           .to_guest = cp0->is_guest,
                           .word = bits_if(exception->records_word, vpe->word),
                           .address = exception->address,
                           .vector = exception_vector_base(vpe, cp0) + (nested ? VECTOR_GENERAL : exception->offset),
                           .rule = exception->rule,
                       });
}

static void take(struct vpe *vpe, struct cp0 *cp0, const struct exception *exception)
{
    take_in_line(vpe, cp0, exception);
}

static struct exception general(enum exc_code code, bool records_word, const char *rule)
{
    return (struct exception){
        .code = code, .offset = VECTOR_GENERAL, .shadow_set = SET_FROM_ESS, .records_word = records_word, .rule = rule};
}

static void exit_guest(struct vpe *vpe, enum gexc_code code, const char *rule)
{
    const struct exception exception = general(EXC_GE, code != GEXC_GHFC, rule);
    field_set(&vpe->root.guestctl0, GUESTCTL0_GEXCCODE, code);
    take_in_line(vpe, &vpe->root, &exception);
}

static bool reports_field_changes(const struct vpe *vpe)
{
    return !(vpe->root.guestctl0ext & GUESTCTL0EXT_FCD);
}

static bool reports_mode_changes(const struct vpe *vpe)
{
    return (vpe->root.guestctl0 & GUESTCTL0_MC) && reports_field_changes(vpe);
}

enum step exception_enter(struct vpe *vpe, struct cp0 *cp0, const struct exception *exception)
{
    const bool sets_exl = !(cp0->status & STATUS_EXL);
    take(vpe, cp0, exception);
    if (!cp0->is_guest)
        return STEP_ABORT;
    if (exception->code == EXC_MCHECK && reports_field_changes(vpe))
        exit_guest(vpe, GEXC_GHFC, "a machine check set Guest.Status.TS");
    else if (sets_exl && reports_mode_changes(vpe))
        exit_guest(vpe, GEXC_GHFC, "an exception set Guest.Status.EXL, and GuestCtl0.MC=1");
    return STEP_ABORT;
}

enum step raise_in(struct vpe *vpe, struct cp0 *cp0, enum exc_code code, const char *rule)
{
    const struct exception exception = general(code, code != EXC_MCHECK && code != EXC_WATCH, rule);
    return exception_enter(vpe, cp0, &exception);
}

enum step raise_exception(struct vpe *vpe, enum exc_code code, const char *rule)
{
    return raise_in(vpe, vpe_cp0(vpe), code, rule);
}

enum step raise_guest_exit(struct vpe *vpe, enum gexc_code code, const char *rule)
{
    exit_guest(vpe, code, rule);
    return STEP_ABORT;
}

void raise_field_change(struct vpe *vpe)
{
    vpe->ghfc_due = false;
    exit_guest(vpe, GEXC_GHFC, "ERET cleared Guest.Status.EXL, and GuestCtl0.MC=1");
}

enum step raise_reserved(struct vpe *vpe)
{
    if (vpe->in_guest && (vpe->root.guestctl0 & GUESTCTL0_RI))
        return raise_guest_exit(vpe, GEXC_GRR, "reserved instruction, and GuestCtl0.RI=1");
    return raise_exception(vpe, EXC_RI, "reserved instruction");
}

void raise_bus_error(struct vpe *vpe, enum exc_code code, uint32_t physical)
{
    struct exception exception = general(code, false, "bus error");
    exception.address = physical;
    take(vpe, &vpe->root, &exception);
}

void exception_resume(struct vpe *vpe, uint32_t pc)
{
    vpe->target = pc;
    vpe->pc = pc; /* for the entry event */
    vpe_charge(vpe, vpe->cpu->timing.eret);
    vpe_sync_level(vpe);
}

enum step exception_return(struct vpe *vpe)
{
    struct cp0 *cp0 = vpe_cp0(vpe);
    const uint32_t pc = cp0->status & STATUS_ERL ? cp0->errorepc : cp0->epc;
    if (cp0->status & STATUS_ERL) {
        cp0->status &= ~STATUS_ERL;
    } else {
        if (cp0->is_guest && (cp0->status & STATUS_EXL) && reports_mode_changes(vpe)) {
            vpe->ghfc_due = true;
            port_yield(&vpe->port);
        }
        if (switches_sets(cp0))
            field_set(&cp0->srsctl, SRSCTL_CSS, field_get(cp0->srsctl, SRSCTL_PSS));
        cp0->status &= ~STATUS_EXL;
    }
    exception_resume(vpe, pc);
    return STEP_JUMP;
}
