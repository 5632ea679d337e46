/* The machine's shape, and starting its other VPEs. */
#ifndef RUNTIME_SMP_H
#define RUNTIME_SMP_H

#include <stdbool.h>
#include <stdint.h>

enum { MAX_VPES = 1024, SMP_START_BELL = 0 };

/* Any VPE may call these. They read device registers, so keep the result. */
uint32_t smp_cores(void);
uint32_t smp_vpes_per_core(void);
uint32_t smp_vpes(void);
uint32_t smp_gic_sources(void);

/*
 * Makes every other VPE call `entry` with its number, on a stack of 8 KiB and otherwise in the state that main starts
 * in. A VPE sleeps for good if `entry` returns. VPE 0 calls this once, and does not wait for the others.
 */
void smp_start(void (*entry)(uint32_t vpe));

/* Whether the others were running already (--start-all), so that smp_start woke each with one interrupt. */
bool smp_started_by_bell(void);

#endif
