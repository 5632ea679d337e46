#include "perf/streams/log_text.h"

#include "core/disasm.h"
#include "core/exception.h"
#include "core/names.h"

#include <inttypes.h>
#include <string.h>

enum { DISASM_COLUMNS = 30 };

void registers_take(struct registers *registers, const struct vpe *vpe)
{
    memcpy(registers->gpr, vpe->gpr, sizeof vpe->gpr);
    memcpy(registers->hi, vpe->hi, sizeof vpe->hi);
    memcpy(registers->lo, vpe->lo, sizeof vpe->lo);
    memcpy(registers->wr, vpe->wr, sizeof vpe->wr);
    registers->dspcontrol = vpe->dspcontrol;
    registers->fcsr = vpe->fcsr;
    registers->msacsr = vpe->msacsr;
    registers->register_set = vpe->register_set;
    registers->root = vpe->root;
    registers->guest = vpe->guest;
}

static void add_change(struct text *text, const char *prefix, const char *name, uint32_t before, uint32_t after)
{
    if (before != after)
        text_add(text, " %s%s=%08x", prefix, name, after);
}

static void add_unit_changes(struct text *text, const struct registers *before, const struct vpe *vpe)
{
    static const char *const accumulators[] = {"", "1", "2", "3"};
    for (uint32_t i = 0; i < COUNT_OF(accumulators); i++) {
        add_change(text, "hi", accumulators[i], before->hi[i], vpe->hi[i]);
        add_change(text, "lo", accumulators[i], before->lo[i], vpe->lo[i]);
    }
    for (uint32_t i = 0; i < COUNT_OF(vpe->wr); i++) {
        const uint64_t *now = vpe->wr[i].d;
        if (now[1] != before->wr[i].d[1])
            text_add(text, " w%u=%016" PRIx64 "%016" PRIx64, i, now[1], now[0]);
        else if (now[0] != before->wr[i].d[0])
            text_add(text, " f%u=%016" PRIx64, i, now[0]);
    }
    add_change(text, "", "DSPControl", before->dspcontrol, vpe->dspcontrol);
    add_change(text, "", "FCSR", before->fcsr, vpe->fcsr);
    add_change(text, "", "MSACSR", before->msacsr, vpe->msacsr);
}

void log_describe_instruction(struct text *text, uint32_t pc, uint32_t word, enum step step,
                              const struct registers *before, const struct vpe *vpe)
{
    char assembly[DISASM_BYTES];
    disassemble(assembly, pc, word);
    text_add(text, "%08x: %08x  %-*s%s", pc, word, DISASM_COLUMNS, assembly,
             step == STEP_ABORT ? " (not retired)" : "");

    if (vpe->register_set != before->register_set)
        text_add(text, " set=%u", vpe->register_set);
    else
        for (uint32_t i = 0; i < COUNT_OF(vpe->gpr); i++)
            add_change(text, "", gpr_names[i], before->gpr[i], vpe->gpr[i]);
    add_unit_changes(text, before, vpe);
    for (enum cp0_register reg = 0; reg < CP0_REGISTERS; reg++) {
        add_change(text, "", cp0_table[reg].name, before->root.reg[reg], vpe->root.reg[reg]);
        add_change(text, "guest.", cp0_table[reg].name, before->guest.reg[reg], vpe->guest.reg[reg]);
    }
    while (text->bytes[text->length - 1] == ' ')
        text->bytes[--text->length] = '\0';
}

static void describe_exception(struct text *text, const struct vzsim_event *event, const struct vpe *vpe)
{
    const struct vzsim_exception *exception = &event->exception;
    const uint32_t code = exception->code;
    text_add(text, "exception %s at %08x", exception_mnemonic(code, exception->guest_code), event->pc);
    if (exception->word) {
        char assembly[DISASM_BYTES];
        disassemble(assembly, event->pc, exception->word);
        text_add(text, " (%s)", assembly);
    }
    if (is_tlb_exception(code) || (code >= EXC_ADEL && code <= EXC_DBE))
        text_add(text, ", address %08x", exception->address);
    text_add(text, ", to %s %08x: ", exception->to_guest ? "guest" : "root", exception->vector);
    if (is_tlb_exception(code) && vpe->in_guest)
        text_add(text, exception->to_guest ? "step 1, guest TLB: " : "step 2, root TLB: ");
    text_add(text, "%s", exception->rule);
}

static void describe_interrupt(struct text *text, const char *verb, const struct vzsim_interrupt *interrupt)
{
    text_add(text, "%s ", verb);
    text_add_source(text, interrupt->source);
    if (interrupt->owner)
        text_add(text, ", owned by guest %u", interrupt->owner);
    if (interrupt->level && (interrupt->eic || interrupt->source == VZSIM_SOURCE_GRIPL))
        text_add(text, ", level %u", interrupt->level);
}

static void describe_raise(struct text *text, const struct vzsim_interrupt *interrupt)
{
    describe_interrupt(text, "raise", interrupt);
    if (interrupt->ipi)
        text_add(text, ", from VPE %u", interrupt->sender);
    text_add(text, "%s%s", interrupt->injected ? ", injected" : "", interrupt->merged ? ", merged" : "");
}

static void describe_device(struct text *text, const struct vzsim_device_access *access)
{
    text_add(text, "%s %s+0x%x (%08x) = %0*x%s", access->write ? "write" : "read",
             access->device ? access->device : "nothing", access->device ? access->offset : 0, access->address,
             2 * access->size, access->value, access->failed ? ", not completed" : "");
}

void log_describe_event(struct text *text, const struct vzsim_event *event, const struct vpe *vpe)
{
    const struct vzsim_interrupt *interrupt = &event->interrupt;
    switch (event->kind) {
    case VZSIM_EVENT_EXIT:
        text_add(text, "exit for %s at %08x", exception_mnemonic(event->exception.code, event->exception.guest_code),
                 event->pc);
        break;
    case VZSIM_EVENT_ENTRY:
        text_add(text, "entry at %08x", event->pc);
        break;
    case VZSIM_EVENT_SLEEP:
    case VZSIM_EVENT_WAKE:
        text_add(text, "%s at %08x", event->kind == VZSIM_EVENT_SLEEP ? "sleep" : "wake", event->pc);
        break;
    case VZSIM_EVENT_EXCEPTION:
        describe_exception(text, event, vpe);
        break;
    case VZSIM_EVENT_RAISE:
        describe_raise(text, interrupt);
        break;
    case VZSIM_EVENT_CLEAR:
        describe_interrupt(text, interrupt->withdrawn ? "withdraw" : "acknowledge", interrupt);
        break;
    case VZSIM_EVENT_TAKE:
        describe_interrupt(text, "take", interrupt);
        text_add(text, ", in %s", interrupt->guest ? "the guest" : "root");
        break;
    case VZSIM_EVENT_OWNER:
        describe_interrupt(text, "reassign", interrupt);
        break;
    case VZSIM_EVENT_LATE:
        text_add(text, "late by %" PRIu64 " cycles", event->late);
        break;
    default:
        describe_device(text, &event->device);
    }
}
