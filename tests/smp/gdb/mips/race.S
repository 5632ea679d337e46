/* Four VPEs each add to `total` with no lock, and spin until all have ended. With fewer, they spin for good. */
#define ROUNDS 5

    .set noreorder
    .set hardfloat
    .set fp=64
    .text
    .globl _start, bump, spin, forever, total
_start:
    mfc0    $s0, $15, 1
    andi    $s0, 0x3ff                  /* EBase.CPUNum */
    li      $t0, 0x24000000             /* CU1, FR */
    mtc0    $t0, $12
    la      $s1, total
    ldc1    $f3, 8($s1)
    li      $s2, ROUNDS
1:  lw      $t0, 0($s1)
    sll     $t1, $s0, 4
2:  bnez    $t1, 2b
    addiu   $t1, -1
    addiu   $t0, 1
bump:
    sw      $t0, 0($s1)
    addiu   $s2, -1
    bnez    $s2, 1b
    nop

    la      $s3, ended
    addu    $t0, $s3, $s0
    li      $t1, 1
    sb      $t1, 0($t0)
    li      $t2, 0x01010101
spin:
    lw      $t0, 0($s3)
    bne     $t0, $t2, spin
    nop
forever:
    bnez    $s0, forever
    nop

    lw      $a0, 0($s1)
    li      $t9, 1
    sdbbp   1

    .data
    .balign 4096
total:
    .word   0, 0
    .double 2.5
    .globl ended
ended:
    .word   0
