/* A hypervisor whose every path has a length that can be counted here. Each path runs once. */
#include "runtime/asm.h"
#include "runtime/board.h"

#define ROOT_SOURCE   8
#define DIRECT_SOURCE 9
#define OTHER_SOURCE  10
#define FIRE(source) (GENERATOR_CHANNEL(source) + GENERATOR_FIRE)

        .set    noreorder
        .macro  poke base, offset, value
        li      t0, \value
        sw      t0, \offset(\base)
        .endm
        .macro  root reg, sel, value
        li      t0, \value
        mtc0    t0, \reg, \sel
        .endm
        .macro  both reg, sel, value
        root    \reg, \sel, \value
        mtgc0   t0, \reg, \sel
        .endm
        .macro  nops count
        .rept   \count
        nop
        .endr
        .endm

        .text
FUNCTION(_start)
        li      s0, KSEG1 + GIC_BASE
        li      s1, KSEG1 + GENERATOR_BASE
        li      s2, KSEG1 + GIC_BASE + GIC_LOCAL
        poke    s0, GIC_SH_CONFIG, GIC_CONFIG_VZE
        poke    s2, VL_CTL, VL_CTL_EIC
        .irp    bitmap, GIC_POL, GIC_TRIG, GIC_SMASK
        poke    s0, \bitmap, 0x700
        .endr
        .irp    source, ROOT_SOURCE, DIRECT_SOURCE, OTHER_SOURCE
        poke    s0, GIC_MAP_VP(\source), 1
        .endr
        poke    s0, GIC_MAP_PIN(ROOT_SOURCE), 0x80000000   /* root, level 1 */
        poke    s0, GIC_MAP_PIN(DIRECT_SOURCE), 0x80000100 /* guest 1, level 1 */
        poke    s0, GIC_MAP_PIN(OTHER_SOURCE), 0x80000201  /* guest 2, level 2 */

        /* Guests 1 and 2 see the low 512 MiB as they are. */
        root    CP0_PAGEMASK, 0x1fffe000
        root    CP0_ENTRYHI, 0
        root    CP0_ENTRYLO0, 0x0000002f
        root    CP0_ENTRYLO1, 0x0040002f
        .irp    id, 2, 1
        root    CP0_GUESTCTL1, (\id << 16 | \id)
        root    CP0_INDEX, \id
        tlbwi
        .endr

        la      t0, root_vectors
        mtc0    t0, CP0_EBASE
        la      t0, guest_vectors
        mtgc0   t0, CP0_EBASE
        both    CP0_CAUSE, CAUSE_IV
        both    CP0_INTCTL, 0x40 /* vectors 64 bytes apart */
        li      t0, STATUS_IE
        mtgc0   t0, CP0_STATUS
        root    CP0_STATUS, (STATUS_EXL | STATUS_IE)
        root    CP0_GUESTCTL0, 0x9e000000 /* GM, CP0, AT=3, GT */
        la      t0, guest
        mtc0    t0, CP0_EPC
        eret
END(_start)

/* s7 names the path that root takes for the next synchronous exit. Root goes on at s6. */
guest:  la      s7, plain
        la      s6, 1f
        hypcall
1:      la      s7, inject
        la      s6, 1f
        mfc0    t0, CP0_PRID
1:      la      s7, idle
        la      s6, 1f
        li      t0, STATUS_IE | STATUS_CU1
        mtc0    t0, CP0_STATUS
1:      poke    s0, GIC_WEDGE, (GIC_WEDGE_SET | DIRECT_SOURCE)
        la      s7, finish
        nops    2000
        hypcall

/* Each of these comes after the two instructions of the general vector. */
plain:  mtc0    s6, CP0_EPC
        nops    13
        eret

inject: mtc0    s6, CP0_EPC
        lui     k0, 3 << 8
        mtc0    k0, CP0_GUESTCTL2
        nops    4
        eret

/* Sleeps with EXL set, so that its source wakes it but is not taken. The next raise is. */
idle:   mtc0    s6, CP0_EPC
        li      k0, 50000
        sw      k0, FIRE(ROOT_SOURCE)(s1)
        wait
        li      k0, ROOT_SOURCE
        sw      k0, GIC_WEDGE(s0)
        li      k0, 1000
        sw      k0, FIRE(ROOT_SOURCE)(s1)
        eret

finish: li      a0, 0
        li      t9, 1
        sdbbp   1

        .balign 4096
root_vectors:
        .org    root_vectors + VECTOR_GENERAL
        jr      s7
        nop
        .org    root_vectors + VECTOR_INTERRUPT /* for guest 2 */
        li      k0, OTHER_SOURCE
        sw      k0, GIC_WEDGE(s0)
        li      k0, 2
        mtc0    k0, CP0_GUESTCTL1
        nops    6
        eret
        .org    root_vectors + VECTOR_INTERRUPT + 64
        li      k0, ROOT_SOURCE
        sw      k0, GIC_WEDGE(s0)
        li      k0, 500
        sw      k0, FIRE(OTHER_SOURCE)(s1)
        eret

        .balign 4096
guest_vectors:
        .org    guest_vectors + VECTOR_INTERRUPT + 64
        li      k0, DIRECT_SOURCE
        sw      k0, GIC_WEDGE(s0)
        eret
        .org    guest_vectors + VECTOR_INTERRUPT + 128
        eret
        .org    guest_vectors + VECTOR_INTERRUPT + 192
        eret
