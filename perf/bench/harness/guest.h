/*
 * The least hypervisor that can host a program on the runtime. Link guest.c with GUEST_LINK_OPTIONS, and the program
 * takes one of two first arguments, which main never sees. Guest physical addresses equal real ones.
 *
 *   guest        main runs in guest kernel mode, on 16 MiB root pages that are mapped beforehand
 *   paged-guest  the same on 4 KiB root pages, which root maps as they miss
 */
#ifndef BENCH_GUEST_H
#define BENCH_GUEST_H

#include <stdint.h>

/* Maps the first 256 MiB for a GuestID from 1 to 4, in root TLB entries of its own. */
void guest_map_memory(uint32_t guest_id);

/* Returns in guest kernel mode, with every unit that root has enabled. */
void guest_enter(uint32_t guest_id);

#endif
