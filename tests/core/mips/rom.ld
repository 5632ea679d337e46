/* Adds the boot ROM's vectors to the runtime's layout. */
PHDRS { rom PT_LOAD FLAGS(5); }
SECTIONS { .rom 0xbfc00000 : { *(.rom) } :rom }
