/* The system control coprocessor. Root and guest are two values of one type, described by the table in cp0.def. */
#ifndef CORE_CP0_H
#define CORE_CP0_H

#include "core/config.h"
#include "core/cp0_fields.h"

struct vpe;

enum cp0_register {
#define CP0(name, ...) CP0_##name,
#include "core/cp0.def"
    CP0_REGISTERS
};

struct cp0 {
    union {
        struct {
#define CP0(name, field, ...) uint32_t field;
#include "core/cp0.def"
        };
        uint32_t reg[CP0_REGISTERS];
    };
    bool is_guest;
};

enum cp0_feature {
    NEEDS_BASE,
    NEEDS_GUESTID,
    NEEDS_SHADOW,
    NEEDS_EVA,
    NEEDS_MT,
    NEEDS_DEBUG,
    NEEDS_PERF0,
    NEEDS_PERF1,
    NEEDS_PERF2,
    NEEDS_PERF3,
    NEEDS_WATCH0,
    NEEDS_WATCH1,
    NEEDS_WATCH2,
    NEEDS_WATCH3,
    NEEDS_UNBUILT,
};

/* A shared register is stored in root's context. */
enum cp0_presence { GUEST_ABSENT, GUEST_OWN_COPY, GUEST_SHARED };

/* When a guest's use of a register or instruction exits to root. With GuestCtl0.CP0=0, all of them do. */
enum gpsi_rule {
    GPSI_NEVER,
    GPSI_ALWAYS,
    GPSI_IF_MG,
    GPSI_IF_BG,
    GPSI_IF_OG,
    GPSI_UNLESS_AT3,
    GPSI_UNLESS_GT,
    GPSI_UNLESS_CF,
    GPSI_UNLESS_CG,
    GPSI_UNLESS_CGI,
    GPSI_UNLESS_LENT, /* for a shared register: ALWAYS, but NEVER while root lends it to the guest */
    GPSI_COUNT,       /* UNLESS_GT to read, ALWAYS to write */
    GPSI_CONFIG,      /* NEVER to read, UNLESS_CF to write */
};

enum cp0_behaviour {
    BEHAVIOUR_PLAIN,
    BEHAVIOUR_MODE, /* plain, but the VPE's mode or interrupts depend on it */
    BEHAVIOUR_RANDOM,
    BEHAVIOUR_ENTRYLO,
    BEHAVIOUR_SEGMENTS,
    BEHAVIOUR_WIRED,
    BEHAVIOUR_COUNT,
    BEHAVIOUR_ENTRYHI,
    BEHAVIOUR_COMPARE,
    BEHAVIOUR_STATUS,
    BEHAVIOUR_GUESTCTL0,
    BEHAVIOUR_GUESTCTL1,
    BEHAVIOUR_GUESTCTL2,
    BEHAVIOUR_GTOFFSET,
    BEHAVIOUR_CAUSE,
    BEHAVIOUR_EBASE,
    BEHAVIOUR_CONFIG3,
    BEHAVIOUR_CONFIG5,
    BEHAVIOUR_LLADDR,
    BEHAVIOUR_WATCH,
    BEHAVIOUR_DEBUG,
    BEHAVIOUR_COUNTER,
    BEHAVIOUR_MT,
};

struct cp0_row {
    const char *name;
    uint8_t reg, sel;
    enum cp0_feature needs;
    uint32_t reset, writable, root_sets;
    enum cp0_presence in_guest;
    enum gpsi_rule gpsi;
    uint32_t gsfc;
    enum cp0_behaviour behaviour;
};

extern const struct cp0_row cp0_table[CP0_REGISTERS];

/* The table as it comes out for one context of one processor. */
struct cp0_shape {
    bool present[CP0_REGISTERS];
    uint32_t reset[CP0_REGISTERS];
    uint32_t writable[CP0_REGISTERS];
};

struct cp0_model {
    uint8_t by_number[32][8]; /* enum cp0_register */
    struct cp0_shape root, guest;
    uint32_t mtgc0_writable[CP0_REGISTERS];
};

static inline enum cp0_register cp0_named_by(const struct cp0_model *model, uint32_t word)
{
    return (enum cp0_register)model->by_number[(word >> 11) & 31][word & 7];
}

void cp0_model_init(struct cp0_model *model, const struct cpu_config *config);

/* Checks no permission and has no side effect, so a debugger may call it. */
uint32_t cp0_read(const struct vpe *vpe, const struct cp0 *cp0, enum cp0_register reg);

/* A write with all its side effects but no check: an MTC0 in the context's own mode, else an MTGC0. */
void cp0_write(struct vpe *vpe, struct cp0 *cp0, enum cp0_register reg, uint32_t value);

/* The bits that such a write would change. */
uint32_t cp0_changes(const struct vpe *vpe, const struct cp0 *cp0, enum cp0_register reg, uint32_t value);

/* Returns Random, and steps it, so that software sees it move. */
uint32_t cp0_next_random(const struct vpe *vpe, struct cp0 *cp0);

/* Whether MFC0 is just a load of the field, and MTC0 just a masked store. */
bool cp0_reads_plainly(enum cp0_register reg, bool guest);
bool cp0_writes_plainly(enum cp0_register reg);

#endif
