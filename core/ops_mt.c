/* The MT instructions, which the MT module runs. A guest never sees it. */
#include "core/exception.h"

#define MT_INSN(name)                                                                                                  \
    enum step op_##name(struct vpe *vpe, uint32_t word)                                                                \
    {                                                                                                                  \
        return vpe->cpu->mt && !vpe->in_guest ? vpe->cpu->mt->execute(vpe, INSN_##name, word) : raise_reserved(vpe);   \
    }

#define INSN(name, ...) MT_INSN(name)
#include "core/isa/mt.def"
