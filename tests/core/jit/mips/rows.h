/* The simulator's instruction table, sorted into families and with its operands found. */
#ifndef ENGINES_ROWS_H
#define ENGINES_ROWS_H

#include <stdint.h>

enum insn {
#define INSN(name, ...) INSN_##name,
#include "core/isa/all.def"
    INSNS
};

enum unit { UNIT_BASE, UNIT_CP0, UNIT_FPU, UNIT_COP2, UNIT_DSP, UNIT_MSA, UNITS, UNIT_DSP2 = UNIT_DSP };

enum family {
    FAMILY_COMPUTE,
    FAMILY_MEMORY,
    FAMILY_BRANCH,
    FAMILY_TRAP,   /* likely to raise an exception */
    FAMILY_SYSTEM, /* harmless to the supervisor, even in root kernel mode */
    FAMILY_UNRULY, /* only a guest may run it */
    FAMILY_NONE,   /* only written on purpose */
    FAMILIES
};

/* Operands are given as the masks of their fields, or 0. */
struct row {
    uint32_t match, mask;
    const char *syntax;
    uint32_t gprs[3]; /* only the first can be written */
    uint32_t vectors[4];
    uint32_t base, index, offset, cp0;
    uint32_t alignment; /* of the offset, in its own units */
};

extern struct row rows[INSNS];

void rows_init(void);

/* NULL if the unit has no row of this family. */
const struct row *rows_draw(enum unit unit, enum family family);

const struct row *rows_decode(uint32_t word);

#endif
