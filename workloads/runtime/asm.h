/* For assembly files: register names, and the brackets of a function. */
#ifndef RUNTIME_ASM_H
#define RUNTIME_ASM_H

/* clang-format off */
#define zero $0
#define AT   $1
#define v0   $2
#define v1   $3
#define a0   $4
#define a1   $5
#define a2   $6
#define a3   $7
#define t0   $8
#define t1   $9
#define t2   $10
#define t3   $11
#define t4   $12
#define t5   $13
#define t6   $14
#define t7   $15
#define s0   $16
#define s1   $17
#define s2   $18
#define s3   $19
#define s4   $20
#define s5   $21
#define s6   $22
#define s7   $23
#define t8   $24
#define t9   $25
#define k0   $26
#define k1   $27
#define gp   $28
#define sp   $29
#define fp   $30
#define ra   $31

#define FUNCTION(name) .globl name; .type name, @function; name:
#define END(name)      .size name, . - name

/* For .irp. */
#define ALL_REGISTERS 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
/* clang-format on */

/* The o32 ABI lets a callee store its four arguments above the stack pointer. */
#define ARGUMENT_SLOTS 16

#endif
