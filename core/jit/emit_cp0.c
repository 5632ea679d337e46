/* Native code for the CP0 moves that only copy bits, which are most of those in a world switch. */
#include "core/jit/translator.h"
#include "core/permits.h"

static struct x86_operand register_field(enum cp0_register reg, bool guest)
{
    return vpe_operand((guest ? offsetof(struct vpe, guest) : offsetof(struct vpe, root)) + offsetof(struct cp0, reg) +
                       reg * sizeof(uint32_t));
}

static bool is_entrylo(enum cp0_register reg)
{
    return cp0_table[reg].behaviour == BEHAVIOUR_ENTRYLO;
}

/* Checks that the mode is the one that the move was translated for, and may make it. False if it is interpreted. */
static bool admit(struct translator *t, enum cp0_register reg, bool guest, bool write)
{
    const struct cp0_model *model = &t->cpu->cp0;
    const uint32_t permit = t->likely_guest ? PERMIT_GPSI(permits_move_rule(reg, write)) : PERMIT_ROOT_CP0;
    const bool plain = write ? cp0_writes_plainly(reg) || is_entrylo(reg) : cp0_reads_plainly(reg, guest);
    if (!plain || !(guest ? &model->guest : &model->root)->present[reg] || !(t->likely_permits & permit)) {
        emit_interpreted(t);
        return false;
    }
    emit_require(t, permit);
    return true;
}

static void move_from(struct translator *t, uint32_t word, bool guest)
{
    const enum cp0_register reg = cp0_named_by(&t->cpu->cp0, word);
    const enum x86_reg result = gpr_target(t, RT(word));
    if (!admit(t, reg, guest, false))
        return;
    x86_load(&t->x, W32, result, register_field(reg, guest));
    gpr_write(t, RT(word), result);
}

static void move_to(struct translator *t, uint32_t word, bool guest)
{
    const struct cp0_model *model = &t->cpu->cp0;
    const enum cp0_register reg = cp0_named_by(model, word);
    const struct x86_operand field = register_field(reg, guest);
    const uint32_t *guests = t->likely_guest ? model->guest.writable : model->mtgc0_writable;
    const uint32_t writable = (guest ? guests : model->root.writable)[reg];
    if (!admit(t, reg, guest, true))
        return;
    if (writable == UINT32_MAX && !is_entrylo(reg)) {
        x86_store(&t->x, W32, field, gpr_read(t, RT(word), RAX));
        return;
    }
    x86_load(&t->x, W32, RAX, gpr_operand(t, RT(word)));
    x86_alu(&t->x, W32, ALU_XOR, RAX, field);
    x86_alu_immediate(&t->x, W32, ALU_AND, x86_reg(RAX), (int32_t)writable);
    x86_alu_to(&t->x, W32, ALU_XOR, field, RAX);
    if (is_entrylo(reg)) {
        /* PageGrain's RIE and XIE stand where RI and XI do. */
        x86_load(&t->x, W32, RAX, register_field(CP0_PageGrain, guest));
        x86_alu_immediate(&t->x, W32, ALU_OR, x86_reg(RAX), (int32_t) ~(ENTRYLO_RI | ENTRYLO_XI));
        x86_alu_to(&t->x, W32, ALU_AND, field, RAX);
    }
}

EMITTER(mfc0, move_from(t, word, t->likely_guest))
EMITTER(mtc0, move_to(t, word, t->likely_guest))
EMITTER(mfgc0, t->likely_guest ? emit_interpreted(t) : move_from(t, word, true))
EMITTER(mtgc0, t->likely_guest || interconnect_observed(t->cpu->interconnect, VZSIM_EVENT_GUEST_WRITE)
                   ? emit_interpreted(t)
                   : move_to(t, word, true))

const struct native native_cp0[INSNS] = {
    NATIVE(mfc0, WRITES_RT),
    NATIVE(mtc0, READS_RT),
    NATIVE(mfgc0, WRITES_RT),
    NATIVE(mtgc0, READS_RT),
};
