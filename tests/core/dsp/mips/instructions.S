/*
 * Every DSP instruction but the loads, as the assembler encodes it: a stub for each accumulator and each immediate, and
 * a struct instruction that lists them. rs is $4, rt is $5 and rd is $6.
 */
#include "runtime/asm.h"

        .set    noreorder
        .set    nomacro

        .macro  list name, count
        .pushsection .rodata.names, "a"
1:      .asciz  "\name"
        .popsection
        .pushsection .rodata.instructions, "a"
        .word   1b, 2f, \count
        .popsection
2:
        .endm

        .macro  stubs count, text:vararg
        .set    n, 0
        .rept   \count
        \text
        jr      ra
        nop
        .set    n, n + 1
        .endr
        .endm

        .macro  each count, operands, names:vararg
        .irp    name, \names
        list    \name, \count
        stubs   \count, \name \operands
        .endr
        .endm

        .macro  each_ac count, before, after, names:vararg
        .irp    name, \names
        list    \name, 4 * \count
        .irp    ac, $ac0, $ac1, $ac2, $ac3
        stubs   \count, \name \before \ac \after
        .endr
        .endr
        .endm

        .section .rodata.instructions, "a"
        .balign 4
        .globl  instructions
instructions:

        .text
        each    1, "$6, $4, $5", addq.ph, addq_s.ph, addq_s.w, addu.qb, addu_s.qb, addu.ph, addu_s.ph
        each    1, "$6, $4, $5", subq.ph, subq_s.ph, subq_s.w, subu.qb, subu_s.qb, subu.ph, subu_s.ph
        each    1, "$6, $4, $5", addqh.ph, addqh_r.ph, addqh.w, addqh_r.w, adduh.qb, adduh_r.qb
        each    1, "$6, $4, $5", subqh.ph, subqh_r.ph, subqh.w, subqh_r.w, subuh.qb, subuh_r.qb
        each    1, "$6, $4, $5", addsc, addwc, modsub
        each    1, "$6, $4", raddu.w.qb
        each    1, "$6, $5", absq_s.qb, absq_s.ph, absq_s.w, bitrev, replv.qb, replv.ph

        each    8, "$6, $5, n", shll.qb, shrl.qb, shra.qb, shra_r.qb
        each    16, "$6, $5, n", shll.ph, shll_s.ph, shrl.ph, shra.ph, shra_r.ph
        each    32, "$6, $5, n", shll_s.w, shra_r.w
        each    1, "$6, $5, $4", shllv.qb, shrlv.qb, shrav.qb, shrav_r.qb, shllv_s.w, shrav_r.w
        each    1, "$6, $5, $4", shllv.ph, shllv_s.ph, shrlv.ph, shrav.ph, shrav_r.ph
        each    32, "$5, $4, n", append, prepend, precr_sra.ph.w, precr_sra_r.ph.w
        each    1, "$5, $4", insv
        list    balign, 2
        stubs   1, balign $5, $4, 1
        stubs   1, balign $5, $4, 3

        each    1, "$6, $4, $5", precrq.qb.ph, precr.qb.ph, precrq.ph.w, precrq_rs.ph.w, precrqu_s.qb.ph, packrl.ph
        each    1, "$6, $5", preceq.w.phl, preceq.w.phr
        each    1, "$6, $5", precequ.ph.qbl, precequ.ph.qbr, precequ.ph.qbla, precequ.ph.qbra
        each    1, "$6, $5", preceu.ph.qbl, preceu.ph.qbr, preceu.ph.qbla, preceu.ph.qbra
        each    16, "$6, n * 17", repl.qb
        each    32, "$6, n * 33 - 512", repl.ph

        each    1, "$6, $4, $5", muleu_s.ph.qbl, muleu_s.ph.qbr, muleq_s.w.phl, muleq_s.w.phr, mul.ph, mul_s.ph
        each    1, "$6, $4, $5", mulq_s.ph, mulq_rs.ph, mulq_s.w, mulq_rs.w
        each_ac 1, "", ", $4, $5", mult, multu, madd, maddu, msub, msubu
        each_ac 1, "", ", $4, $5", dpau.h.qbl, dpau.h.qbr, dpsu.h.qbl, dpsu.h.qbr
        each_ac 1, "", ", $4, $5", dpa.w.ph, dps.w.ph, dpax.w.ph, dpsx.w.ph, mulsa.w.ph, mulsaq_s.w.ph
        each_ac 1, "", ", $4, $5", dpaq_s.w.ph, dpsq_s.w.ph, dpaqx_s.w.ph, dpsqx_s.w.ph
        each_ac 1, "", ", $4, $5", dpaqx_sa.w.ph, dpsqx_sa.w.ph, dpaq_sa.l.w, dpsq_sa.l.w
        each_ac 1, "", ", $4, $5", maq_s.w.phl, maq_s.w.phr, maq_sa.w.phl, maq_sa.w.phr

        each_ac 1, "$6,", "", mfhi, mflo
        each_ac 1, "$4,", "", mthi, mtlo, mthlip
        each_ac 32, "$5,", ", n", extr.w, extr_r.w, extr_rs.w, extr_s.h, extp, extpdp
        each_ac 1, "$5,", ", $4", extrv.w, extrv_r.w, extrv_rs.w, extrv_s.h, extpv, extpdpv
        each_ac 64, "", ", n - 32", shilo
        each_ac 1, "", ", $4", shilov

        each    1, "$4, $5", cmpu.eq.qb, cmpu.lt.qb, cmpu.le.qb, cmp.eq.ph, cmp.lt.ph, cmp.le.ph
        each    1, "$6, $4, $5", cmpgu.eq.qb, cmpgu.lt.qb, cmpgu.le.qb, cmpgdu.eq.qb, cmpgdu.lt.qb, cmpgdu.le.qb
        each    1, "$6, $4, $5", pick.qb, pick.ph
        each    64, "$6, n", rddsp
        each    64, "$4, n", wrdsp
        list    bposge32, 1
        bposge32 3f
        addiu   $6, 1
        addiu   $6, 2
3:      jr      ra
        nop

        .section .rodata.instructions, "a"
        .word   0

/* void run_stub(struct state *state, const void *stub) */
        .text
        .macro  registers move
        \move   $4, 0(t0)
        \move   $5, 4(t0)
        \move   $6, 8(t0)
        .endm

FUNCTION(run_stub)
        move    t0, a0
        move    t1, a1
        move    t2, ra
        .irp    ac, 0, 1, 2, 3
        lw      t3, 16 + 8 * \ac(t0)
        lw      t4, 20 + 8 * \ac(t0)
        mtlo    t3, $ac\ac
        mthi    t4, $ac\ac
        .endr
        lw      t3, 12(t0)
        registers lw
        jalr    t1
        wrdsp   t3
        registers sw
        .irp    ac, 0, 1, 2, 3
        mflo    t3, $ac\ac
        mfhi    t4, $ac\ac
        sw      t3, 16 + 8 * \ac(t0)
        sw      t4, 20 + 8 * \ac(t0)
        .endr
        rddsp   t3
        jr      t2
        sw      t3, 12(t0)
END(run_stub)
