/* The EVA instructions. Each is an ordinary one with a shorter offset, run with the user's view of memory. */
#include "core/exception.h"
#include "core/space.h"

#define OPERANDS     BITS(25, 16)
#define SHORT_OFFSET BITS(15, 7)
enum { SHORT_OFFSET_BITS = 9 };

static enum step run_as_user(struct vpe *vpe, uint32_t word, insn_fn *ordinary)
{
    if (!vpe->cpu->config.eva)
        return raise_reserved(vpe);
    if (!(vpe->permits & PERMIT_UNIT(UNIT_CP0)))
        return raise_unit_disabled(vpe, UNIT_CP0);

    const uint32_t offset = sign_extend(field_get(word, SHORT_OFFSET), SHORT_OFFSET_BITS);
    space_view_as_user(vpe, true);
    const enum step step = ordinary(vpe, (word & OPERANDS) | UIMM(offset));
    space_view_as_user(vpe, false);
    return step;
}

#define EVA_FORM(name)                                                                                                 \
    enum step op_##name##e(struct vpe *vpe, uint32_t word)                                                             \
    {                                                                                                                  \
        return run_as_user(vpe, word, op_##name);                                                                      \
    }

EVA_FORM(lb)
EVA_FORM(lbu)
EVA_FORM(lh)
EVA_FORM(lhu)
EVA_FORM(lw)
EVA_FORM(lwl)
EVA_FORM(lwr)
EVA_FORM(ll)
EVA_FORM(sb)
EVA_FORM(sh)
EVA_FORM(sw)
EVA_FORM(swl)
EVA_FORM(swr)
EVA_FORM(sc)
EVA_FORM(pref)
EVA_FORM(cache)
