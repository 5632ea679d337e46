/* The instructions that trap to root: privileged ones (GPSI), field changes (GSFC) and accesses to emulated devices. */
#include "hypervisor/encoding.h"
#include "hypervisor/internal.h"

/* A CP0 register as MFC0 and MTC0 encode it. */
#define ENCODED(rd, sel) (TO_FIELD(rd##u, INSN_RD) | (sel))

enum cp0_register {
    PAGEGRAIN = ENCODED(5, 1),
    COUNT = ENCODED(9, 0),
    STATUS = ENCODED(12, 0),
    INTCTL = ENCODED(12, 1),
    CAUSE = ENCODED(13, 0),
    PRID = ENCODED(15, 0),
    CONFIG = ENCODED(16, 0),
    CONFIG5 = ENCODED(16, 5),
};

/* MTGC0 can write more of Cause than the guest may. */
#define CAUSE_WRITABLE (CAUSE_DC | CAUSE_IV | CAUSE_WP | BITS(9, 8))

#define BOOT_VECTORS 0xbfc00200u

static uint32_t merge(uint32_t old, uint32_t value, uint32_t mask)
{
    return (old & ~mask) | (value & mask);
}

static void write_cause(uint32_t value, uint32_t mask)
{
    mtgc0(CP0_CAUSE, merge(mfgc0(CP0_CAUSE), value, mask));
}

/* Registers that guests lack read as zero and ignore writes. */
static uint32_t read_cp0(uint32_t word)
{
    return (word & (INSN_RD | INSN_SEL)) == PRID ? mfc0(CP0_PRID) : 0;
}

static void write_cp0(struct vcpu *vcpu, uint32_t word, uint32_t value)
{
    switch (word & (INSN_RD | INSN_SEL)) {
    case COUNT:
        vcpu->timer.offset = value - mfc0(CP0_COUNT);
        mtc0(CP0_GTOFFSET, vcpu->timer.offset);
        break;
    case STATUS:
        mtgc0(CP0_STATUS, value);
        break;
    case CAUSE:
        write_cause(value, CAUSE_WRITABLE);
        break;
    case INTCTL:
        mtgc0(CP0_INTCTL, value);
        break;
    case PAGEGRAIN:
        mtgc0(CP0_PAGEGRAIN, value);
        break;
    case CONFIG:
        mtgc0(CP0_CONFIG, merge(mfgc0(CP0_CONFIG), value, CONFIG_K0));
        break;
    case CONFIG5:
        mtgc0(CP0_CONFIG5, merge(mfgc0(CP0_CONFIG5), value, CONFIG5_MSAEN | CONFIG5_UFR));
        break;
    default:
        break;
    }
}

/* Enters the guest's general vector, as if the instruction that exited had raised `code` there. */
void raise_in_guest(struct vcpu *vcpu, uint32_t code)
{
    uint32_t status = mfgc0(CP0_STATUS);

    if (!(status & STATUS_EXL)) {
        mtgc0(CP0_EPC, vcpu->registers.pc);
        mtgc0(CP0_STATUS, status | STATUS_EXL);
        write_cause(mfc0(CP0_CAUSE), CAUSE_BD);
    } else if (code == EXC_IBE) {
        panic("guest %u, virtual CPU %u: no memory at its exception vector, 0x%08x, after an exception at 0x%08x",
              vcpu->vm->guest_id, vcpu->index, vcpu->registers.pc, mfgc0(CP0_EPC));
    }
    write_cause(TO_FIELD(code, CAUSE_EXCCODE), CAUSE_EXCCODE);
    vcpu->registers.pc = (status & STATUS_BEV ? BOOT_VECTORS : mfgc0(CP0_EBASE) & EBASE_BASE) + VECTOR_GENERAL;
}

/* The trap dropped the whole write. This hypervisor has no reason to refuse any. */
void emulate_field_change(struct host *host, struct vcpu *vcpu)
{
    uint32_t word = mfc0(CP0_BADINSTR);

    skip_instruction(host, vcpu);
    write_cp0(vcpu, word, read_gpr(vcpu, FIELD(word, INSN_RT)));
}

void emulate_privileged(struct host *host, struct vcpu *vcpu)
{
    uint32_t word = mfc0(CP0_BADINSTR);
    uint32_t opcode = FIELD(word, INSN_OPCODE);
    uint32_t function = FIELD(word, INSN_FUNCTION);

    if (opcode == OP_COP0 && FIELD(word, INSN_RS) == RS_MFC0) {
        skip_instruction(host, vcpu);
        write_gpr(vcpu, FIELD(word, INSN_RT), read_cp0(word));
    } else if (opcode == OP_COP0 && FIELD(word, INSN_RS) == RS_MTC0) {
        emulate_field_change(host, vcpu);
    } else if (opcode == OP_COP0 && word & INSN_CO && function == FUNCTION_WAIT) {
        skip_instruction(host, vcpu);
        wait_in_guest(host);
    } else if (opcode == OP_CACHE || (opcode == OP_SPECIAL3 && function == FUNCTION_CACHEE)) {
        skip_instruction(host, vcpu); /* the caches are coherent, and not a guest's to index */
    } else {
        raise_in_guest(vcpu, EXC_RI);
    }
}

static const struct access {
    uint8_t size;
    bool store, sign_extends;
} accesses[FIELD(INSN_OPCODE, INSN_OPCODE) + 1] = {
    [OP_LB] = {1, false, true},   [OP_LH] = {2, false, true}, [OP_LW] = {4, false, false}, [OP_LBU] = {1, false, false},
    [OP_LHU] = {2, false, false}, [OP_SB] = {1, true, false}, [OP_SH] = {2, true, false},  [OP_SW] = {4, true, false},
};

void emulate_access(struct host *host, struct vcpu *vcpu, device_access *device, uint32_t offset)
{
    uint32_t word = mfc0(CP0_BADINSTR);
    uint32_t rt = FIELD(word, INSN_RT);
    const struct access *access = &accesses[FIELD(word, INSN_OPCODE)];

    if (!access->size) {
        raise_in_guest(vcpu, EXC_DBE);
        return;
    }
    skip_instruction(host, vcpu);

    uint32_t unused_bits = 32 - 8u * access->size;
    uint32_t stored = read_gpr(vcpu, rt) << unused_bits >> unused_bits;
    uint32_t loaded = device(vcpu, offset, access->size, access->store, stored) << unused_bits;

    if (!access->store)
        write_gpr(vcpu, rt, access->sign_extends ? (uint32_t)((int32_t)loaded >> unused_bits) : loaded >> unused_bits);
}
