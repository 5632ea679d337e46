/*
 * The guest's first instructions; the VMM copies them into its RAM. Linux itself makes no hypercall, so these make
 * $s0 of them, to show KVM's shortest round trip. Then they enter the kernel at $t9.
 */
    .section .rodata
    .set noreorder
    .set mips32r5
    .set virt
    .balign 4
    .globl firmware, firmware_end
firmware:
    beqz    $s0, 2f
    nop
1:  addiu   $s0, $s0, -1
    hypcall
    bnez    $s0, 1b
    nop
2:  jr      $t9
    nop
firmware_end:

    .section .note.GNU-stack, "", @progbits
