#include "smp/gdb/registers.h"

#include "core/fpu/fpu.h"

#include <ctype.h>
#include <stdio.h>

enum { NAME_BYTES = 32, ATTRIBUTE_BYTES = 64 };

/* A call of a function from gdb must not put these back. */
#define UNSAVED(group) " group='" group "' save-restore='no'"

struct description {
    struct register_file *file;
    struct text *xml;
};

size_t gdb_register_size(struct gdb_register reg)
{
    if (reg.kind == REG_VECTOR)
        return sizeof(union vector);
    return reg.kind == REG_FPR || reg.kind == REG_CYCLE ? sizeof(uint64_t) : sizeof(uint32_t);
}

static void add(struct description *to, enum register_kind kind, uint32_t index, const char *name, const char *rest)
{
    const struct gdb_register reg = {kind, index};
    to->file->list[to->file->count++] = reg;
    text_add(to->xml, "<reg name='");
    for (; *name; name++)
        text_add(to->xml, "%c", tolower((unsigned char)*name));
    text_add(to->xml, "' bitsize='%zu'%s/>", 8 * gdb_register_size(reg), rest);
}

static void add_series(struct description *to, enum register_kind kind, const char *stem, uint32_t first, uint32_t last,
                       const char *rest)
{
    for (uint32_t i = first; i <= last; i++) {
        char name[NAME_BYTES];
        snprintf(name, sizeof name, "%s%u", stem, i);
        add(to, kind, i, name, rest);
    }
}

static void next_feature(struct description *to, const char *name)
{
    text_add(to->xml, "%s<feature name='%s'>", to->file->count ? "</feature>" : "", name);
}

static void add_basic(struct description *to)
{
    next_feature(to, "org.gnu.gdb.mips.cpu");
    add_series(to, REG_GPR, "r", 0, 31, "");
    add(to, REG_LO, 0, "lo", "");
    add(to, REG_HI, 0, "hi", "");
    add(to, REG_PC, 0, "pc", "");
    next_feature(to, "org.gnu.gdb.mips.cp0");
    add(to, REG_RUNNING_CP0, CP0_Status, "status", "");
    add(to, REG_RUNNING_CP0, CP0_BadVAddr, "badvaddr", "");
    add(to, REG_RUNNING_CP0, CP0_Cause, "cause", "");
    next_feature(to, "org.gnu.gdb.mips.fpu");
    add_series(to, REG_FPR, "f", 0, 31, " type='ieee_double'");
    add(to, REG_FCR, FCR_FCSR, "fcsr", " group='float'");
    add(to, REG_FCR, FCR_FIR, "fir", " group='float'");
}

static void add_dsp(struct description *to)
{
    next_feature(to, "org.gnu.gdb.mips.dsp");
    add_series(to, REG_HI, "hi", 1, 3, "");
    add_series(to, REG_LO, "lo", 1, 3, "");
    add(to, REG_DSPCONTROL, 0, "dspctl", "");
}

static void add_msa(struct description *to)
{
    next_feature(to, "vzsim.msa");
    text_add(to->xml, "<vector id='words' type='uint32' count='4'/>");
    add_series(to, REG_VECTOR, "w", 0, 31, " type='words'" UNSAVED("vector"));
    add(to, REG_MSACSR, 0, "msacsr", UNSAVED("vector"));
}

/* gdb sign-extends addresses, so only a pointer compares equal with a symbol's. */
static const char *type_of(enum cp0_register reg)
{
    if (reg == CP0_EPC || reg == CP0_ErrorEPC || reg == CP0_DEPC)
        return "code_ptr";
    return reg == CP0_BadVAddr ? "data_ptr" : "uint32";
}

static void add_context(struct description *to, const struct cp0_shape *shape, bool guest)
{
    const char *context = guest ? "guest" : "root";
    for (enum cp0_register reg = 0; reg < CP0_REGISTERS; reg++) {
        char name[NAME_BYTES];
        char rest[ATTRIBUTE_BYTES];
        snprintf(name, sizeof name, "%s_%s", context, cp0_table[reg].name);
        snprintf(rest, sizeof rest, " type='%s'" UNSAVED("%s"), type_of(reg), context);
        if (shape->present[reg])
            add(to, guest ? REG_GUEST_CP0 : REG_ROOT_CP0, reg, name, rest);
    }
}

void gdb_describe_registers(struct register_file *file, struct text *xml, const struct cpu *cpu)
{
    struct description to = {file, xml};
    /* For Linux, gdb would step by planting breakpoints, and so miss every exception. */
    text_add(xml, "<?xml version='1.0'?><target><architecture>mips</architecture><osabi>none</osabi>");
    add_basic(&to);
    if (cpu->config.dsp)
        add_dsp(&to);
    next_feature(&to, "vzsim.cp0");
    add_context(&to, &cpu->cp0.root, false);
    add_context(&to, &cpu->cp0.guest, true);
    next_feature(&to, "vzsim.vpe");
    add(&to, REG_GUEST_MODE, 0, "guest_mode", UNSAVED("vpe"));
    add(&to, REG_GUEST_ID, 0, "guest_id", UNSAVED("vpe"));
    add(&to, REG_CYCLE, 0, "cycle", " type='uint64'" UNSAVED("vpe"));
    add(&to, REG_DELAY_SLOT, 0, "delay_slot", " group='vpe'");
    add(&to, REG_BRANCH_TARGET, 0, "branch_target", " type='code_ptr' group='vpe'");
    /* gdb takes its registers 74 to 89 for 32-bit ones, so wider ones must come late. */
    if (cpu->config.msa)
        add_msa(&to);
    text_add(xml, "</feature></target>");
}

/* With FR=0, an odd register is only the high word of the one below. */
static bool is_half_of_pair(struct vpe *vpe, struct gdb_register reg)
{
    return reg.kind == REG_FPR && reg.index % 2 && !(vpe_cp0(vpe)->status & STATUS_FR);
}

/* NULL unless the register is a plain word. */
static uint32_t *word_of(struct vpe *vpe, struct gdb_register reg)
{
    switch (reg.kind) {
    case REG_GPR:
        return &vpe->gpr[reg.index];
    case REG_LO:
        return &vpe->lo[reg.index];
    case REG_HI:
        return &vpe->hi[reg.index];
    case REG_PC:
        return &vpe->pc;
    case REG_DSPCONTROL:
        return &vpe->dspcontrol;
    case REG_MSACSR:
        return &vpe->msacsr;
    case REG_BRANCH_TARGET:
        return &vpe->target;
    default:
        return is_half_of_pair(vpe, reg) ? fpr_word(vpe, false, reg.index) : NULL;
    }
}

static struct cp0 *context_of(struct vpe *vpe, enum register_kind kind)
{
    if (kind == REG_RUNNING_CP0)
        return vpe_cp0(vpe);
    return kind == REG_GUEST_CP0 ? &vpe->guest : &vpe->root;
}

static uint64_t read_scalar(struct vpe *vpe, struct gdb_register reg)
{
    const uint32_t *word = word_of(vpe, reg);
    if (word)
        return *word;
    switch (reg.kind) {
    case REG_FPR:
        return vpe->wr[reg.index].d[0];
    case REG_FCR:
        return fpu_read_control(vpe, reg.index);
    case REG_GUEST_MODE:
        return vpe->in_guest;
    case REG_GUEST_ID:
        return vpe_resident_guest(vpe);
    case REG_DELAY_SLOT:
        return vpe->in_slot;
    case REG_CYCLE:
        return vpe_now(vpe);
    default:
        return cp0_read(vpe, context_of(vpe, reg.kind), reg.index);
    }
}

union vector gdb_register_read(struct vpe *vpe, struct gdb_register reg)
{
    return reg.kind == REG_VECTOR ? vpe->wr[reg.index] : (union vector){.d = {read_scalar(vpe, reg)}};
}

/* The VPE may be asleep, or stopped in a phase in which the write would stall. */
static void write_cp0(struct vpe *vpe, struct gdb_register reg, uint32_t value)
{
    const enum phase phase = vpe->port.phase;
    vpe->port.phase = PHASE_SERIAL;
    cp0_write(vpe, context_of(vpe, reg.kind), reg.index, value);
    vpe_sync_mode(vpe);
    port_wake(&vpe->port);
    vpe->port.phase = phase;
}

bool gdb_register_write(struct vpe *vpe, struct gdb_register reg, union vector value)
{
    uint32_t *word = word_of(vpe, reg);
    if (reg.kind == REG_PC && value.w[0] != vpe->pc) {
        vpe->in_slot = vpe->waiting = false;
        port_wake(&vpe->port);
    }
    if (word)
        *word = bits_if(word != &vpe->gpr[0], value.w[0]);
    else if (reg.kind == REG_FPR)
        vpe->wr[reg.index].d[0] = value.d[0];
    else if (reg.kind == REG_VECTOR)
        vpe->wr[reg.index] = value;
    else if (reg.kind == REG_FCR)
        fpu_write_control(vpe, reg.index, value.w[0]);
    else if (reg.kind == REG_DELAY_SLOT)
        vpe->in_slot = value.w[0] != 0;
    else if (reg.kind == REG_RUNNING_CP0 || reg.kind == REG_ROOT_CP0 || reg.kind == REG_GUEST_CP0)
        write_cp0(vpe, reg, value.w[0]);
    else
        return false;
    return true;
}
