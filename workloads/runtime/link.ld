/*
 * A program in kseg0. Code, constants and data each have pages of their own, so that no store lands beside
 * translated code. Stacks and the heap lie past the image, in no segment: they cost nothing until they are touched.
 */
OUTPUT_ARCH(mips)
ENTRY(_start)
EXTERN(_start)

PHDRS {
    text PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    . = 0x80100000;
    __image_start = .;
    .text : { KEEP(*(.text.start)) *(.text .text.*) } :text
    . = ALIGN(4096);
    .rodata : { *(.rodata .rodata.*) *(.eh_frame) } :text
    .init_array : {
        __init_array_start = .;
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*))) KEEP(*(.init_array .ctors))
        __init_array_end = .;
    } :text
    . = ALIGN(128K); /* so that one TLB entry can map the code without the data */
    __data_start = .;
    .data : { *(.data .data.*) } :data
    _gp = ALIGN(16) + 0x7ff0;
    .got : { *(.got) } :data
    .sdata : { *(.sdata .sdata.* .lit4 .lit8) } :data
    .bss : { __bss_start = .; *(.sbss .sbss.* .scommon .bss .bss.* COMMON) } :data
    . = ALIGN(4096);
    _end = .;

    /* The stack of main, then one of 8 KiB for each of 1024 VPEs. */
    __stack_top = _end + (DEFINED(__stack_size) ? __stack_size : 4M);
    __heap_start = __stack_top + 1024 * 8K;

    /DISCARD/ : { *(.MIPS.abiflags .reginfo .pdr .comment .note .note.*) }
}
