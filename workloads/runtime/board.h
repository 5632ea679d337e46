/* The manycore board's devices: physical addresses, register offsets and fields. docs/boards.md describes them. */
#ifndef RUNTIME_BOARD_H
#define RUNTIME_BOARD_H

#include "runtime/cp0.h"

#define LOW_RAM_END    UNSIGNED(0x18000000)
#define UART_BASE      UNSIGNED(0x180003f8)
#define GENERATOR_BASE UNSIGNED(0x1bd00000)
#define GIC_BASE       UNSIGNED(0x1bdc0000)
#define CPC_BASE       UNSIGNED(0x1bde0000)
#define SYSTEM_BASE    UNSIGNED(0x1f000500)
#define GCR_BASE       UNSIGNED(0x1fbf8000)

#define SYSTEM_RAM_MIB 0x8

/* The GCR and the CPC each have a section for this core, and one for the core that OTHER selects. */
#define CORE_OWN   0x2000
#define CORE_OTHER 0x4000

#define GCR_CONFIG         0x000
#define GCR_CONFIG_PCORES  BITS(7, 0)
#define GCR_COHERENCE      0x08
#define GCR_COHERENCE_ALL  0xff
#define GCR_CORE_CONFIG    0x10
#define GCR_CORE_PVPE      BITS(9, 0)
#define GCR_OTHER          0x18
#define GCR_OTHER_CORE     BITS(31, 16)
#define GCR_RESET_BASE     0x20
#define GCR_ID             0x28
#define GCR_RESET_EXT_BASE 0x30
#define GCR_USE_RESET_BASE BIT(30)

#define CPC_CMD        0x00
#define CPC_CMD_RESET  4
#define CPC_STAT_CONF  0x08
#define CPC_STATE      BITS(22, 19)
#define CPC_STATE_OFF  0
#define CPC_OTHER      0x10
#define CPC_OTHER_CORE BITS(25, 16)

/* The GIC's shared section. Bitmaps hold source n in word n / 32. */
#define GIC_SH_CONFIG        0x000
#define GIC_CONFIG_VZP       BIT(31)
#define GIC_CONFIG_VZE       BIT(30)
#define GIC_CONFIG_COUNTSTOP BIT(28)
#define GIC_CONFIG_SOURCES   BITS(23, 16)
#define GIC_COUNTER          0x010
#define GIC_POL              0x100
#define GIC_TRIG             0x180
#define GIC_DUAL             0x200
#define GIC_WEDGE            0x280
#define GIC_WEDGE_SET        BIT(31)
#define GIC_RMASK            0x300
#define GIC_SMASK            0x380
#define GIC_MASK             0x400
#define GIC_PEND             0x480
#define GIC_MAP_PIN(source)  (0x500 + 4 * (source))
#define GIC_MAP_VP(source)   (0x2000 + 0x20 * (source))
#define GIC_ROUTE(source)    (0x4000 + 4 * (source))
#define GIC_ROUTE_VALID      BIT(31)
#define GIC_WIDE_REV         0x5000
#define GIC_WIDE_CORES       0x5004
#define GIC_WIDE_VPES        0x5008
#define GIC_WIDE_SOURCES     0x500c

#define GIC_MAP_TO_PIN  BIT(31)
#define GIC_MAP_TO_NMI  BIT(30)
#define GIC_MAP_GUESTID BITS(15, 8)
#define GIC_MAP_MAP     BITS(5, 0) /* the pin, or the EIC level less one */

/* The GIC's section for this VPE, and for the VPE that VL_OTHER selects. Add the VL_ offsets. */
#define GIC_LOCAL 0x8000
#define GIC_OTHER 0xc000

#define VL_CTL               0x00
#define VL_CTL_EIC           BIT(0)
#define VL_PEND              0x04
#define VL_MASK              0x08
#define VL_RMASK             0x0c
#define VL_SMASK             0x10
#define VL_MAP_COMPARE       0x44
#define VL_MAP_TIMER         0x48
#define VL_MAP_SW0           0x54
#define VL_MAP_SW1           0x58
#define VL_OTHER             0x80
#define VL_IDENT             0x88
#define VL_COMPARE           0xa0
#define VL_SHADOW_SET(level) (0x100 + 4 * ((level)-1))
#define VL_GUEST_BANK        0x2000 /* root's view of the resident guest's copies */
#define VL_BELL_SEND         0x2400
#define VL_BELL_TARGET       BITS(25, 16)
#define VL_BELL_PEND         0x2404
#define VL_BELL_MASK         0x2408
#define VL_BELL_MAP(bell)    (0x2440 + 4 * (bell))

/* Bits of VL_PEND and the local masks */
#define LOCAL_COMPARE BIT(1)
#define LOCAL_TIMER   BIT(2)
#define LOCAL_SW0     BIT(4)
#define LOCAL_SW1     BIT(5)
#define LOCAL_ALL     BITS(6, 0)

#define GENERATOR_CHANNEL(source) (0x40 * (source))
#define GENERATOR_CTL             0x00
#define GENERATOR_CTL_RUN         BIT(0)
#define GENERATOR_CTL_LEVEL       BIT(1)
#define GENERATOR_PERIOD          0x04
#define GENERATOR_JITTER          0x08
#define GENERATOR_BURST           0x0c
#define GENERATOR_GAP             0x10
#define GENERATOR_LIMIT           0x14
#define GENERATOR_SEED            0x18
#define GENERATOR_HOLD            0x1c
#define GENERATOR_RAISED          0x20
#define GENERATOR_MERGED          0x24
#define GENERATOR_ACK             0x28
#define GENERATOR_FIRE            0x2c

#ifndef __ASSEMBLER__
/* Registers as lvalues, through kseg1. */
#define DEVICE(address)           (*(volatile uint32_t *)(uintptr_t)(KSEG1 + (address)))
#define GCR(offset)               DEVICE(GCR_BASE + (offset))
#define CPC(offset)               DEVICE(CPC_BASE + (offset))
#define GIC(offset)               DEVICE(GIC_BASE + (uint32_t)(offset))
#define GIC_VL(offset)            GIC(GIC_LOCAL + (offset))
#define GIC_WORD(bitmap, source)  GIC((bitmap) + (source) / 32 * 4)
#define GIC_BIT(source)           BIT((source) % 32)
#define GENERATOR(source, offset) DEVICE(GENERATOR_BASE + GENERATOR_CHANNEL(source) + (offset))

/* A MAP_PIN word for EIC mode. */
static inline uint32_t gic_map(uint32_t guest_id, uint32_t level)
{
    return GIC_MAP_TO_PIN | TO_FIELD(guest_id, GIC_MAP_GUESTID) | (level - 1);
}

static inline void gic_ring(uint32_t vpe, uint32_t bell)
{
    GIC_VL(VL_BELL_SEND) = TO_FIELD(vpe, VL_BELL_TARGET) | bell;
}
#endif

#endif
