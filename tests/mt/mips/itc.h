/* The ITC block, as software sees it. */
#ifndef TESTS_MT_ITC_H
#define TESTS_MT_ITC_H

#include "threads.h"

#define ITC_BASE   0x1c000000u
#define ITC_ENABLE BIT(0)

#define TAG_EMPTY    BIT(0)
#define TAG_FULL     BIT(1)
#define TAG_TRAP     BIT(16)
#define TAG_FIFO_OF4 (BIT(17) | 2u << 28)
#define TAG_COUNT(n) ((n) << 18)

enum { BYPASS = 0x00, CONTROL = 0x08, EF = 0x10, EF_TRY = 0x18, PV = 0x20, PV_TRY = 0x28 };
enum { FIFO = 0, SEMAPHORE = 16 };

#define CELL(cell, view) DEVICE(ITC_BASE + 128 * (cell) + (view))

/* Maps the calling core's cells at ITC_BASE. */
void enable_itc(void);

#endif
