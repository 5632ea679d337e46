/* What cases need to drive the GIC and the interrupt generator, from root and from a guest. */
#ifndef TESTS_DEVICES_H
#define TESTS_DEVICES_H

#include "harness.h"
#include "runtime/board.h"

/* A case that starts with the devices as they were at reset, and leaves them so. */
#define DEVICE_CASE(name)                                                                                              \
    static void name##_body(void);                                                                                     \
    CASE(name)                                                                                                         \
    {                                                                                                                  \
        map_devices();                                                                                                 \
        name##_body();                                                                                                 \
        reset_devices();                                                                                               \
    }                                                                                                                  \
    static void name##_body(void)

#define GIC_REVISION   0x020
#define GIC_INT_AVAIL  0x024
#define GIC_GID_CONFIG 0x080
#define GIC_USER       0x10000
#define VL_MAPS        0x40
#define VL_WATCHDOG    0x90
#define VL_COFFSET     0x200

#define GUEST_BANK(offset) GIC_VL(VL_GUEST_BANK + (offset))
#define OTHER_VL(offset)   GIC(GIC_OTHER + (offset))

/* Cases keep to the sources from A to LAST_SOURCE. */
enum { A = 8, B, C, LAST_SOURCE = 40 };

/* With use_vectors. */
#define VECTOR(n) (VECTOR_INTERRUPT + 32 * (n))

#define ROOT_INTERRUPT  IN_ROOT(EXC_INT)
#define GUEST_INTERRUPT IN_GUEST(EXC_INT)

void map_devices(void);
void reset_devices(void);

/* Makes a source active high, enabled and aimed at VPE 0. */
void set_up_edge(uint32_t source, uint32_t map);
void set_up_level(uint32_t source, uint32_t map);

/* Cause.IV and a spacing of 32 bytes, in both contexts. */
void use_vectors(void);

/* Also sets VZE and both contexts' IE, and uses vectors. */
void use_eic(void);

void make_resident(uint32_t guest_id);

/* Accesses by the resident guest, with its interrupts off. */
uint32_t guest_load(const volatile uint32_t *device);
void guest_store(volatile uint32_t *device, uint32_t value);

/* At least so long. */
void spend_cycles(uint32_t cycles);

/* Pin n of the hardware lines, as the generator drives it through source A + n. */
void drive_pin(uint32_t pin, bool high);

static inline void wedge(uint32_t source)
{
    GIC(GIC_WEDGE) = GIC_WEDGE_SET | source;
}

static inline void acknowledge(uint32_t source)
{
    GIC(GIC_WEDGE) = source;
}

static inline bool is_pending(uint32_t source)
{
    return GIC_WORD(GIC_PEND, source) & GIC_BIT(source);
}

static inline uint32_t root_ripl(void)
{
    return FIELD(mfc0(CP0_CAUSE), CAUSE_RIPL);
}

static inline uint32_t guest_ripl(void)
{
    return FIELD(mfgc0(CP0_CAUSE), CAUSE_RIPL);
}

static inline uint32_t gripl(void)
{
    return FIELD(mfc0(CP0_GUESTCTL2), GUESTCTL2_GRIPL);
}

static inline void set_gripl(uint32_t level)
{
    mtc0(CP0_GUESTCTL2, TO_FIELD(level, GUESTCTL2_GRIPL));
}

#endif
