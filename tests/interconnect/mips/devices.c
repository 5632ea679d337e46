#include "devices.h"

#define PAGEMASK_1M 0x001fe000u

enum { LOCAL_SOURCES = 7, BELLS = 16, LEVELS = 63, TIMER_PIN = 5 };

void map_devices(void)
{
    const uint32_t pair = GENERATOR_BASE & ~0x1fffffu;

    mtc0(CP0_PAGEMASK, PAGEMASK_1M);
    for (uint32_t guest = 1; guest <= 2; guest++)
        map_root(FREE_ENTRY + guest, guest, pair, 0, LO(GENERATOR_BASE, WRITABLE));
    mtc0(CP0_PAGEMASK, 0);
}

static void reset_bank(uint32_t bank)
{
    static const uint8_t pins[LOCAL_SOURCES] = {0, 0, TIMER_PIN, TIMER_PIN, TIMER_PIN, 0, 0};

    GIC_VL(bank + VL_COMPARE + 4) = ~0u;
    GIC_VL(bank + VL_COMPARE) = ~0u;
    GIC_VL(bank + VL_SMASK) = LOCAL_ALL;
    for (uint32_t n = 1; n < LOCAL_SOURCES; n++)
        GIC_VL(bank + VL_MAPS + 4 * n) = GIC_MAP_TO_PIN | pins[n];
}

void reset_devices(void)
{
    GIC(GIC_SH_CONFIG) = 0;
    GIC_VL(VL_CTL) = 0;
    GIC(GIC_POL) = GIC(GIC_POL + 4) = ~0u;
    for (uint32_t source = A; source <= LAST_SOURCE; source++) {
        GENERATOR(source, GENERATOR_CTL) = 0;
        GENERATOR(source, GENERATOR_ACK) = 1;
        GIC(GIC_MAP_PIN(source)) = GIC_MAP_TO_PIN;
        GIC(GIC_MAP_VP(source)) = 0;
    }
    for (uint32_t word = 0; word < 8; word += 4) {
        GIC(GIC_RMASK + word) = ~0u;
        GIC(GIC_TRIG + word) = GIC(GIC_DUAL + word) = 0;
    }
    reset_bank(0);
    reset_bank(VL_GUEST_BANK);
    GIC_VL(VL_COFFSET) = GIC_VL(VL_OTHER) = GIC_VL(VL_BELL_MASK) = 0;
    GIC_VL(VL_BELL_PEND) = ~0u;
    for (uint32_t bell = 0; bell < BELLS; bell++)
        GIC_VL(VL_BELL_MAP(bell)) = GIC_MAP_TO_PIN;
    for (uint32_t level = 1; level <= LEVELS; level++)
        GIC_VL(VL_SHADOW_SET(level)) = 0;
}

void set_up_level(uint32_t source, uint32_t map)
{
    GIC_WORD(GIC_POL, source) |= GIC_BIT(source);
    GIC(GIC_MAP_PIN(source)) = map;
    GIC(GIC_ROUTE(source)) = GIC_ROUTE_VALID;
    GIC_WORD(GIC_SMASK, source) = GIC_BIT(source);
    GENERATOR(source, GENERATOR_CTL) = GENERATOR_CTL_LEVEL;
}

void set_up_edge(uint32_t source, uint32_t map)
{
    set_up_level(source, map);
    GIC_WORD(GIC_TRIG, source) |= GIC_BIT(source);
    GENERATOR(source, GENERATOR_CTL) = 0;
}

void use_vectors(void)
{
    root_set(CP0_CAUSE, CAUSE_IV);
    guest_set(CP0_CAUSE, CAUSE_IV);
    root_field(CP0_INTCTL, INTCTL_VS, 1);
    guest_field(CP0_INTCTL, INTCTL_VS, 1);
}

void use_eic(void)
{
    GIC(GIC_SH_CONFIG) = GIC_CONFIG_VZE;
    GIC_VL(VL_CTL) = VL_CTL_EIC;
    use_vectors();
    root_set(CP0_STATUS, STATUS_IE);
    guest_set(CP0_STATUS, STATUS_IE);
}

void make_resident(uint32_t guest_id)
{
    root_field(CP0_GUESTCTL1, GUESTCTL1_ID, guest_id);
}

static void run_uninterrupted(uint32_t code)
{
    const uint32_t root = mfc0(CP0_STATUS), guest = mfgc0(CP0_STATUS);

    root_clear(CP0_STATUS, STATUS_IE);
    guest_clear(CP0_STATUS, STATUS_IE);
    if (run(GUEST_KERNEL, code) != FINISHED)
        panic("a guest's access to 0x%x ended with 0x%x", A0, trap.outcome);
    mtc0(CP0_STATUS, root);
    mtgc0(CP0_STATUS, guest);
}

uint32_t guest_load(const volatile uint32_t *device)
{
    A0 = (uint32_t)device;
    run_uninterrupted(CODE("lw $v0, 0($a0)"));
    return V0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the guest writes through it */
void guest_store(volatile uint32_t *device, uint32_t value)
{
    A0 = (uint32_t)device;
    A1 = value;
    run_uninterrupted(CODE("sw $a1, 0($a0)"));
}

void spend_cycles(uint32_t cycles)
{
    for (uint32_t turns = cycles / 2 + 1; turns; turns--)
        __asm__ volatile("nop");
}

void drive_pin(uint32_t pin, bool high)
{
    set_up_level(A + pin, GIC_MAP_TO_PIN | pin);
    GENERATOR(A + pin, high ? GENERATOR_FIRE : GENERATOR_ACK) = 0;
}
