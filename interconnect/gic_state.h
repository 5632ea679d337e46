/*
 * What the GIC's files share. There is no lock for the whole: each shared source has one, and so has each VPE's local
 * section, and nobody holds two. A VPE keeps its own list of the shared sources that are offered to it; whoever changes
 * a source tells the VPEs concerned to look at it again.
 */
#ifndef INTERCONNECT_GIC_STATE_H
#define INTERCONNECT_GIC_STATE_H

#include "interconnect/gic.h"

#define MAP_TO_PIN   BIT(31)
#define MAP_TO_NMI   BIT(30)
#define MAP_TO_YQ    BIT(29)
#define MAP_GUESTID  BITS(15, 8)
#define MAP_MAP      BITS(5, 0)
#define MAP_WRITABLE (MAP_TO_PIN | MAP_TO_NMI | MAP_TO_YQ | MAP_GUESTID | MAP_MAP)

#define ROUTE_VALID BIT(31)
#define ROUTE_VPE   BITS(9, 0)

#define SH_CONFIG_VZP           BIT(31)
#define SH_CONFIG_VZE           BIT(30)
#define SH_CONFIG_IRC           BIT(29)
#define SH_CONFIG_COUNTSTOP     BIT(28)
#define SH_CONFIG_COUNTBITS     BITS(27, 24)
#define SH_CONFIG_NUMINTERRUPTS BITS(23, 16)
#define SH_CONFIG_IRGID         BITS(15, 8)
#define SH_CONFIG_PVPS          BITS(6, 0)

enum { MAP_VP_WORDS = 8, BITMAP_WORDS = GIC_MAX_SOURCES / 32, BELLS = 16, EIC_LEVELS = 63, WATCHDOG_REGISTERS = 3 };

enum gic_bitmap { BITMAP_POL, BITMAP_TRIG, BITMAP_DUAL, BITMAP_MASK, BITMAP_PEND, BITMAPS };

struct gic_targets {
    uint32_t route;
    uint32_t map_vp[MAP_VP_WORDS];
};

struct gic_source {
    _Alignas(HOST_LINE) struct spinlock lock; /* also guards this source's bit of each bitmap */
    bool wired;                               /* until a device first drives the wire, it is idle at either polarity */
    bool wire, latch;
    bool polled;
    _Atomic uint32_t map; /* changed under the lock */
    uint32_t raiser;      /* the one VPE that sees the raise at once */
    uint64_t raised_at;
    struct gic_targets targets;
};

/* A pending, enabled source, as its target last saw it. */
struct gic_offer {
    uint32_t source, map;
    uint64_t arrival;      /* when this VPE may know of it */
    uint64_t instructions; /* retired by then */
    bool arrived;
};

/* The local registers that root and the resident guest each have. */
struct gic_bank {
    struct gic_vpe *vpe;
    uint32_t mask;
    uint32_t maps[VZSIM_LOCALS]; /* in the order of PEND */
    uint64_t compare;
    bool compare_pending;

    /* Another VPE may write the registers, but only this one can move its timer, or tell of its own sources. */
    bool compare_wanted; /* what compare_pending is to become */
    bool stale;
    uint64_t stale_since;
    struct port_timer timer;
};

struct gic_vpe {
    _Alignas(HOST_LINE) struct spinlock lock;
    struct gic *gic;
    struct port *port;
    bool eic;
    uint32_t other, coffset;
    uint32_t watchdog[WATCHDOG_REGISTERS];
    uint8_t shadow_sets[EIC_LEVELS + 1];
    struct irq_outputs outputs;
    struct gic_bank root, guest;
    uint32_t bell_pending, bell_mask, bell_polled;
    uint32_t bell_maps[BELLS];

    /* These need no lock: only the VPE's own thread uses them. */
    uint32_t local_nmis; /* root's local sources, then the bells, that have had their NMI */
    uint32_t offer_count;
    struct gic_offer *offers;
    struct port_timer arrival_timer;
};

struct gic {
    struct interconnect *interconnect;
    struct gic_config config;
    struct gic_source *sources;
    struct gic_vpe *vpes;
    struct gic_offer *offers;
    void (*touched)(void *listener, struct port *port, uint32_t source);
    void *listener;

    _Atomic uint32_t sh_config; /* its writable bits */
    _Atomic uint64_t counter;   /* the count less the ticks since cycle 0; while it is stopped, the count itself */
    _Alignas(HOST_LINE) _Atomic uint32_t bitmaps[BITMAPS][BITMAP_WORDS];
};

static inline uint32_t gic_sh_config(const struct gic *gic)
{
    return atomic_load_explicit(&gic->sh_config, memory_order_relaxed);
}

static inline uint32_t gic_bitmap_word(const struct gic *gic, enum gic_bitmap bitmap, uint32_t word)
{
    return atomic_load_explicit(&gic->bitmaps[bitmap][word], memory_order_relaxed);
}

static inline bool gic_bit(const struct gic *gic, enum gic_bitmap bitmap, uint32_t source)
{
    return gic_bitmap_word(gic, bitmap, source / 32) & BIT(source % 32);
}

static inline uint32_t gic_source_map(const struct gic *gic, uint32_t source)
{
    return atomic_load_explicit(&gic->sources[source].map, memory_order_relaxed);
}

static inline uint8_t gic_owner(const struct gic *gic, uint32_t map)
{
    return (uint8_t)bits_if(gic_sh_config(gic) & SH_CONFIG_VZE, field_get(map, MAP_GUESTID));
}

static inline uint8_t gic_level(uint32_t map)
{
    return (uint8_t)min_u32(field_get(map, MAP_MAP) + 1, EIC_LEVELS);
}

/* Whether an access sees only what belongs to its guest. */
static inline bool gic_filters(const struct gic *gic, const struct bus_access *access)
{
    return access->from_guest && (gic_sh_config(gic) & SH_CONFIG_VZE);
}

/* A 64-bit register after a write to one half. */
static inline uint64_t with_word(uint64_t old, bool high, uint32_t word)
{
    return high ? (uint64_t)word << 32 | (uint32_t)old : (old >> 32) << 32 | word;
}

/* gic.c */
struct vzsim_event gic_event(const struct gic *gic, struct port *port, enum vzsim_event_kind kind, uint32_t source,
                             uint32_t map);
uint64_t gic_count(const struct gic *gic, uint64_t cycle);

/* gic_source.c: what software does to one shared source. */
void gic_source_set_bit(struct gic *gic, struct port *port, uint32_t number, enum gic_bitmap bitmap, bool value);
void gic_source_set_map(struct gic *gic, struct port *port, uint32_t number, uint32_t map);
void gic_source_set_map_vp(struct gic *gic, struct port *port, uint32_t number, uint32_t word, uint32_t value);
void gic_source_set_route(struct gic *gic, struct port *port, uint32_t number, uint32_t route);
void gic_source_set_latch(struct gic *gic, const struct bus_access *access, uint32_t number, bool value);
struct gic_targets gic_source_targets(struct gic *gic, uint32_t number);
bool gic_source_poll(struct gic *gic, const struct port *port, uint32_t number);

/* With the source locked. False if it is not offered to this VPE; else fills in the first three fields. */
bool gic_source_offer(const struct gic *gic, const struct port *port, uint32_t number, struct gic_offer *offer);

/* gic_shared.c and gic_local.c: the registers, by their offset in the section. */
uint32_t gic_shared_read(struct gic *gic, const struct bus_access *access, uint32_t offset);
void gic_shared_write(struct gic *gic, const struct bus_access *access, uint32_t offset, uint32_t value);
uint32_t gic_counter_word(struct gic *gic, const struct bus_access *access, bool high);

void gic_local_reset(struct gic_vpe *vpe);
uint32_t gic_local_read(struct gic_vpe *vpe, const struct bus_access *access, uint32_t offset);
void gic_local_write(struct gic_vpe *vpe, const struct bus_access *access, uint32_t offset, uint32_t value);
bool gic_local_write_is_private(uint32_t offset);
uint32_t gic_local_pending(const struct gic_bank *bank);

/* Has a VPE act on a change to its registers, or to the counter or VZE: at once if it is `from`. */
void gic_local_changed(struct gic_vpe *vpe, struct port *from, bool retime);

/* gic_bell.c: the doorbells. The first three need the VPE locked. */
uint32_t gic_bells_visible(const struct gic_vpe *vpe, const struct bus_access *access);
uint32_t gic_bells_poll(struct gic_vpe *vpe, const struct bus_access *access);
void gic_bells_set_map(struct gic_vpe *vpe, const struct bus_access *access, uint32_t bell, uint32_t map);
void gic_bells_clear(struct gic_vpe *vpe, const struct bus_access *access, uint32_t bells);
void gic_bell_send(struct gic *gic, const struct bus_access *access, uint32_t value);

/* gic_select.c: the choice of what a VPE is asked to take. */
void gic_select(struct gic_vpe *vpe);
void gic_select_init(struct gic_vpe *vpe);
void gic_tell_of_source(struct gic *gic, struct port *from, uint32_t target, uint32_t number);
void gic_outputs_changed(void *controller, struct port *port);
bool gic_taking(void *controller, struct port *port, uint8_t pins, struct vzsim_event *event);

#endif
