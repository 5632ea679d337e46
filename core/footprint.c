#include "core/footprint.h"

#include "core/mmu.h"
#include "core/msa/msa.h"

#define SHORT_OFFSET BITS(15, 7)
enum { SHORT_OFFSET_BITS = 9 };

enum addressing { BY_OFFSET, BY_SHORT_OFFSET, BY_INDEX, BY_VECTOR_OFFSET };
enum extent { WHOLE, LEFT_PART, RIGHT_PART, ROUNDED_DOWN, ANYWHERE };

struct shape {
    uint8_t size;
    enum addressing addressing;
    enum extent extent;
};

#define SHAPE(name, ...) [INSN_##name] = {__VA_ARGS__}
#define WITH_EVA_FORM(name, size, extent)                                                                              \
    SHAPE(name, size, BY_OFFSET, extent), SHAPE(name##e, size, BY_SHORT_OFFSET, extent)

/* clang-format off */
static const struct shape shapes[INSNS] = {
    WITH_EVA_FORM(lb, 1, WHOLE),       WITH_EVA_FORM(lbu, 1, WHOLE),      WITH_EVA_FORM(sb, 1, WHOLE),
    WITH_EVA_FORM(lh, 2, WHOLE),       WITH_EVA_FORM(lhu, 2, WHOLE),      WITH_EVA_FORM(sh, 2, WHOLE),
    WITH_EVA_FORM(lw, 4, WHOLE),       WITH_EVA_FORM(sw, 4, WHOLE),
    WITH_EVA_FORM(ll, 4, WHOLE),       WITH_EVA_FORM(sc, 4, WHOLE),
    WITH_EVA_FORM(lwl, 4, LEFT_PART),  WITH_EVA_FORM(swl, 4, LEFT_PART),
    WITH_EVA_FORM(lwr, 4, RIGHT_PART), WITH_EVA_FORM(swr, 4, RIGHT_PART),

    SHAPE(lwc1, 4, BY_OFFSET, WHOLE),        SHAPE(swc1, 4, BY_OFFSET, WHOLE),
    SHAPE(ldc1, 8, BY_OFFSET, WHOLE),        SHAPE(sdc1, 8, BY_OFFSET, WHOLE),
    SHAPE(lwc2, 4, BY_OFFSET, WHOLE),        SHAPE(swc2, 4, BY_OFFSET, WHOLE),
    SHAPE(ldc2, 8, BY_OFFSET, WHOLE),        SHAPE(sdc2, 8, BY_OFFSET, WHOLE),
    SHAPE(lwxc1, 4, BY_INDEX, WHOLE),        SHAPE(swxc1, 4, BY_INDEX, WHOLE),
    SHAPE(ldxc1, 8, BY_INDEX, WHOLE),        SHAPE(sdxc1, 8, BY_INDEX, WHOLE),
    SHAPE(luxc1, 8, BY_INDEX, ROUNDED_DOWN), SHAPE(suxc1, 8, BY_INDEX, ROUNDED_DOWN),
    SHAPE(lbux, 1, BY_INDEX, WHOLE),         SHAPE(lhx, 2, BY_INDEX, WHOLE),          SHAPE(lwx, 4, BY_INDEX, WHOLE),

    SHAPE(msa_ld, VECTOR_BYTES, BY_VECTOR_OFFSET, ANYWHERE),
    SHAPE(msa_st, VECTOR_BYTES, BY_VECTOR_OFFSET, ANYWHERE),
};
/* clang-format on */

static uint32_t named_address(const struct vpe *vpe, enum addressing addressing, uint32_t word)
{
    switch (addressing) {
    case BY_OFFSET:
        return vpe->gpr[RS(word)] + SIMM(word);
    case BY_SHORT_OFFSET:
        return vpe->gpr[RS(word)] + sign_extend(field_get(word, SHORT_OFFSET), SHORT_OFFSET_BITS);
    case BY_INDEX:
        return vpe->gpr[RS(word)] + vpe->gpr[RT(word)];
    default:
        return vpe->gpr[RD(word)] + msa_offset(word);
    }
}

static bool is_conditional(enum insn insn)
{
    return insn == INSN_sc || insn == INSN_sce;
}

struct footprint footprint_of(const struct vpe *vpe, enum insn insn, uint32_t word)
{
    const struct shape *shape = &shapes[insn];
    const uint32_t lladdr = vpe->in_guest ? vpe->guest.lladdr : vpe->root.lladdr;
    if (!shape->size || !(vpe->permits & PERMIT_UNIT(isa_table[insn].unit)) ||
        (is_conditional(insn) && !(lladdr & LLADDR_LLB)))
        return (struct footprint){0};

    const uint32_t named = named_address(vpe, shape->addressing, word);
    const uint32_t beyond = named % shape->size;
    struct footprint footprint = {.address = named,
                                  .size = shape->size,
                                  .access = isa_table[insn].effect == EFFECT_STORE ? ACCESS_STORE : ACCESS_LOAD,
                                  .is_aligned = shape->extent != WHOLE || !beyond,
                                  .as_user = shape->addressing == BY_SHORT_OFFSET};
    if (shape->extent == LEFT_PART || shape->extent == ROUNDED_DOWN)
        footprint.address -= beyond;
    if (shape->extent == LEFT_PART)
        footprint.size = beyond + 1;
    else if (shape->extent == RIGHT_PART)
        footprint.size -= beyond;
    return footprint;
}

bool footprint_stalls(struct vpe *vpe, struct footprint footprint)
{
    struct interconnect *interconnect = vpe->cpu->interconnect;
    struct translation translation;
    struct mmu_fault fault;
    /* Where an exception might come first, nothing is certain. */
    if (vpe->port.phase != PHASE_FROZEN || !footprint.size || !footprint.is_aligned || footprint.as_user ||
        vpe->watching || (footprint.address & PAGE_OFFSET) + footprint.size > PAGE_BYTES ||
        !mmu_translate(vpe, mmu_view(vpe, footprint.access), footprint.address, footprint.access, &translation, &fault))
        return false;

    const uint32_t physical = translation.physical;
    const bool store = footprint.access == ACCESS_STORE;
    const struct memory_window *window = memory_window_at(&interconnect->memory, physical);
    if (!window || bus_core_claims(&vpe->port, physical, 1))
        return bus_is_shared(&interconnect->bus, physical,
                             &(struct bus_access){.port = &vpe->port,
                                                  .size = (uint8_t)min_u32(footprint.size, 4),
                                                  .from_guest = vpe->in_guest},
                             store);
    return !(window->read_only && store) &&
           !memory_is_claimed(&interconnect->memory, &vpe->port, window_place(window, physical) >> PAGE_BITS,
                              footprint.access);
}
