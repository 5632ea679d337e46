/* A VPE's registers as gdb numbers and names them. Call these while the machine is stopped. */
#ifndef SMP_GDB_REGISTERS_H
#define SMP_GDB_REGISTERS_H

#include "base/text.h"
#include "core/vpe.h"

enum {
    BASIC_REGISTERS = 72, /* those that gdb expects of any MIPS, and gets all at once */
    MOST_REGISTERS = BASIC_REGISTERS + 64 + 2 * CP0_REGISTERS,
};

enum register_kind {
    REG_GPR,
    REG_LO,
    REG_HI,
    REG_PC,
    REG_RUNNING_CP0, /* of the context whose mode is running */
    REG_FPR,
    REG_FCR,
    REG_DSPCONTROL,
    REG_VECTOR,
    REG_MSACSR,
    REG_ROOT_CP0,
    REG_GUEST_CP0,
    REG_GUEST_MODE,
    REG_GUEST_ID,
    REG_DELAY_SLOT,
    REG_BRANCH_TARGET,
    REG_CYCLE,
};

struct gdb_register {
    enum register_kind kind;
    uint32_t index;
};

struct register_file {
    struct gdb_register list[MOST_REGISTERS];
    uint32_t count;
};

/* Numbers the registers that this processor has, and writes the target description that tells gdb of them. */
void gdb_describe_registers(struct register_file *file, struct text *xml, const struct cpu *cpu);

size_t gdb_register_size(struct gdb_register reg);
union vector gdb_register_read(struct vpe *vpe, struct gdb_register reg);

/* False if it cannot be written. */
bool gdb_register_write(struct vpe *vpe, struct gdb_register reg, union vector value);

#endif
