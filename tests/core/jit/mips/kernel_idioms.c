/* The shapes of kernel code. In user mode each instruction of them traps, and is passed over. */
#include "emit.h"
#include "runtime/board.h"

enum { LONGEST_IDIOM = 24, PAGE_WORDS = PAGE_SIZE / 4 };

/* Registers, as the rd and sel fields of a move. */
#define AT(reg, sel) ((reg) << 11 | (sel))
enum {
    INDEX = AT(0, 0),
    ENTRYLO0 = AT(2, 0),
    ENTRYLO1 = AT(3, 0),
    CONTEXT = AT(4, 0),
    USERLOCAL = AT(4, 2),
    PAGEMASK = AT(5, 0),
    PAGEGRAIN = AT(5, 1),
    HWRENA = AT(7, 0),
    COUNT = AT(9, 0),
    ENTRYHI = AT(10, 0),
    GUESTCTL1 = AT(10, 4),
    GUESTCTL2 = AT(10, 5),
    COMPARE = AT(11, 0),
    STATUS = AT(12, 0),
    GTOFFSET = AT(12, 7),
    CAUSE = AT(13, 0),
    EPC = AT(14, 0),
    ERROREPC = AT(30, 0),
    KSCRATCH1 = AT(31, 2),
};

static void emit_move(enum role role, enum insn move, uint32_t gpr, uint32_t cp0)
{
    emit(role, i_type(move, gpr, 0, cp0));
}

static void emit_write(uint32_t cp0, uint32_t value)
{
    emit_constant(ROLE_INNER, style.scratch, value);
    emit_move(ROLE_INNER, INSN_mtc0, style.scratch, cp0);
}

static void emit_status_change(enum insn operation, uint32_t bits)
{
    uint32_t status = style.pool[below(style.pool_size)];

    emit_constant(ROLE_ENTRY, style.scratch, bits);
    emit_move(ROLE_INNER, INSN_mfc0, status, STATUS);
    emit(ROLE_INNER, r_type(operation, status, status, style.scratch));
    emit_move(ROLE_INNER, INSN_mtc0, status, STATUS);
}

static void emit_disable(void)
{
    emit(ROLE_ENTRY, i_type(INSN_di, any_target(), 0, 0));
}

static void emit_enable(void)
{
    emit(ROLE_INNER, i_type(INSN_ei, any_target(), 0, 0));
}

static void emit_computation(uint32_t count)
{
    while (count--)
        emit(ROLE_INNER, word_from(rows_draw(UNIT_BASE, FAMILY_COMPUTE)));
}

/* Remaps a pair of the arena's pages, perhaps those that are running. */
static void emit_tlb_write(void)
{
    uint32_t offset = below(ARENA_GUEST_VECTORS) & ENTRYHI_VPN2;
    bool kind = one_in(2);

    emit_disable();
    emit_write(ENTRYHI, ARENA + offset + below(2));
    emit_write(PAGEMASK, 0);
    emit_write(ENTRYLO0, arena_entrylo(offset, kind));
    emit_write(ENTRYLO1, arena_entrylo(offset + PAGE_SIZE, kind));
    emit(ROLE_INNER, rows[INSN_tlbp].match);
    emit(ROLE_INNER, rows[ONE_OF(INSN_tlbwi, INSN_tlbwi, INSN_tlbwr)].match);
    emit_enable();
}

/* It outlasts its own delay, or in a loop it could put off the timer for ever. */
static void emit_timer_write(void)
{
    uint32_t ticks = 3 + below(6);

    emit_disable();
    emit_move(ROLE_INNER, INSN_mfc0, style.scratch, COUNT);
    emit(ROLE_INNER, i_type(INSN_addiu, style.scratch, style.scratch, ticks));
    emit_move(ROLE_INNER, INSN_mtc0, style.scratch, COMPARE);
    emit_enable();
    emit_computation(2 * ticks);
}

static void emit_exception_return(void)
{
    emit_status_change(INSN_or, STATUS_EXL);
    emit_linked(ROLE_INNER, i_type(INSN_addiu, style.scratch, style.code, 0), LINK_ENTRY, emit_any_target() + 3);
    emit_move(ROLE_INNER, INSN_mtc0, style.scratch, EPC);
    emit(ROLE_INNER, rows[ONE_OF(INSN_eret, INSN_eretnc)].match);
}

static void emit_masked_write(uint32_t cp0, uint32_t mask)
{
    emit(ROLE_ENTRY, i_type(INSN_andi, style.scratch, any_source(), mask));
    emit_move(ROLE_INNER, INSN_mtc0, style.scratch, cp0);
}

void emit_kernel_idiom(void)
{
    /* A TLB miss half-way through would find CP0 in disarray. */
    if (!style.for_guests && emit_position() % PAGE_WORDS > PAGE_WORDS - LONGEST_IDIOM)
        return;
    switch (below(10)) {
    case 0:
        emit_tlb_write();
        break;
    case 1:
        emit_timer_write();
        break;
    case 2:
        emit_exception_return();
        break;
    case 3:
        emit_status_change(INSN_xor, ONE_OF(STATUS_CU0, STATUS_CU1, STATUS_CU2, STATUS_FR, STATUS_MX, STATUS_UM,
                                            TO_FIELD(1, STATUS_IM), TO_FIELD(2, STATUS_IM)));
        break;
    case 4:
        emit_masked_write(ENTRYHI, 1);
        break;
    case 5:
        emit_masked_write(CAUSE, TO_FIELD(3, CAUSE_IP));
        break;
    case 6:
        /* An interrupt that comes in between must be taken right after the EI. */
        emit_disable();
        emit_computation(below(8));
        emit_enable();
        break;
    default:
        emit_move(ROLE_PLAIN, INSN_mtc0, any_source(),
                  ONE_OF(INDEX, CONTEXT, USERLOCAL, PAGEGRAIN, HWRENA, GUESTCTL1, GUESTCTL2, GTOFFSET, EPC, ERROREPC,
                         KSCRATCH1));
    }
}

static uint32_t device_address(void)
{
    uint32_t near = 4 * below(ONE_OF(4, 16, 64));

    switch (below(8)) {
    case 0:
        return ONE_OF(UART_BASE, SYSTEM_BASE) + below(16);
    case 1:
        return ONE_OF(GCR_BASE, CPC_BASE) + ONE_OF(0, CORE_OWN, CORE_OTHER) + near;
    case 2:
        return GENERATOR_BASE + near;
    case 3:
        return GIC_BASE + ONE_OF(GIC_LOCAL, GIC_OTHER) +
               ONE_OF(0, VL_MAP_COMPARE, VL_OTHER, VL_COMPARE, VL_SHADOW_SET(1), VL_GUEST_BANK, VL_BELL_SEND,
                      VL_BELL_MAP(0)) +
               near;
    case 4:
        return ONE_OF(GENERATOR_BASE, GIC_BASE, CPC_BASE, GCR_BASE) + 4 * below(0x8000);
    default:
        return GIC_BASE + near +
               ONE_OF(GIC_SH_CONFIG, GIC_POL, GIC_TRIG, GIC_DUAL, GIC_WEDGE, GIC_RMASK, GIC_SMASK, GIC_PEND,
                      GIC_MAP_PIN(0), GIC_MAP_VP(0), GIC_ROUTE(0), GIC_WIDE_REV);
    }
}

void emit_device_access(void)
{
    const struct row *row = one_in(4) ? row_in_use(FAMILY_MEMORY) : &rows[ONE_OF(INSN_sw, INSN_sw, INSN_lw, INSN_sb)];
    uint32_t value = one_in(2) ? telling_value() : below(64) | below(4) << 16 | below(2) << 31;
    uint32_t word = word_access(row, style.scratch, 0) & ~row->offset;

    emit_constant(ROLE_ENTRY, style.scratch, KSEG1 + device_address());
    emit_constant(ROLE_INNER, row->gprs[0] ? FIELD(word, row->gprs[0]) : 0, value);
    emit(ROLE_INNER, word);
}
