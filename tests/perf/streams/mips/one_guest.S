/* Small enough to count by hand: root enters guest 3, which makes a hypercall and then a load that root has not mapped. */
#define UART_SCRATCH 0xb80003ff
#define GUEST_ID     3

    .set noreorder
    .set virt
    .text
    .globl _start
_start:
    addiu   $t0, $zero, 0x5a
    lui     $t1, %hi(UART_SCRATCH)
    sb      $t0, %lo(UART_SCRATCH)($t1)
    lbu     $t2, %lo(UART_SCRATCH)($t1)
    la      $t0, vectors
    mtc0    $t0, $15, 1                 /* EBase */

    /* One root TLB entry maps the guest's first 32 MiB straight through. */
    li      $t0, GUEST_ID << 16 | GUEST_ID
    mtc0    $t0, $10, 4                 /* GuestCtl1 */
    mtc0    $zero, $0                   /* Index */
    mtc0    $zero, $10                  /* EntryHi */
    li      $t0, 0x01ffe000
    mtc0    $t0, $5                     /* PageMask */
    li      $t0, 0x1f
    mtc0    $t0, $2                     /* EntryLo0 */
    li      $t0, 0x1000 << 6 | 0x1f
    mtc0    $t0, $3                     /* EntryLo1 */
    tlbwi

    li      $t0, 2                      /* EXL */
    mtc0    $t0, $12
    mtgc0   $zero, $12
    mfc0    $t0, $12, 6
    lui     $t1, 0x8000                 /* GuestCtl0.GM */
    or      $t0, $t1
    mtc0    $t0, $12, 6
    la      $t0, guest
    mtc0    $t0, $14
    lui     $s1, %hi(counter)
    .globl enter, guest, slot, call, fault, handler, counter
enter:
    eret

guest:
    addiu   $s0, $zero, 7
    b       call
slot:
    sw      $s0, %lo(counter)($s1)
    nop
call:
    hypcall 5
    lui     $t0, 0x8400
fault:
    lw      $t1, 0($t0)

    .balign 4096
vectors:
    /* The refill ends the run, with the counter as its status. */
    lw      $a0, %lo(counter)($s1)
    li      $t9, 1
    sdbbp   1

    .org vectors + 0x180
handler:
    mfc0    $k0, $14
    addiu   $k0, 4
    mtc0    $k0, $14
    eret

    .data
    .balign 4096
counter:
    .word 0
