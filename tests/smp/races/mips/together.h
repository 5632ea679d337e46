/* Keeps a few VPEs in step with plain loads and stores, so that the waiting itself involves no LL or SC. */
#ifndef RACES_TOGETHER_H
#define RACES_TOGETHER_H

#include "runtime/cp0.h"
#include "runtime/options.h"
#include "runtime/random.h"
#include "runtime/runtime.h"
#include "runtime/smp.h"

enum { MOST_VPES = 16, HOST_LINE = 64 };

static struct {
    _Alignas(HOST_LINE) volatile uint32_t meetings;
} attendance[MOST_VPES] PAGE_ALIGNED;

/* Returns when VPEs 0 to count - 1 have all called it as often as this one. */
static inline void meet(uint32_t vpe, uint32_t count)
{
    uint32_t meeting = attendance[vpe].meetings + 1;

    instruction(sync);
    attendance[vpe].meetings = meeting;
    for (uint32_t other = 0; other < count; other++)
        while (attendance[other].meetings < meeting)
            continue;
    instruction(sync);
}

static inline void dawdle(uint32_t steps)
{
    while (steps--)
        instruction(nop);
}

/* Returns the number of VPEs. */
static inline uint32_t require_vpes(uint32_t least)
{
    uint32_t vpes = smp_vpes();

    if (vpes < least || vpes > MOST_VPES)
        panic("this program needs %u to %u VPEs", least, MOST_VPES);
    return vpes;
}

/* For a program whose only option is --rounds. */
static inline void parse_rounds(int argc, char **argv, const char *summary, uint32_t *rounds)
{
    const struct option options[] = {{"--rounds", "how long to go on", rounds, 1, UINT32_MAX, NULL}, {0}};

    options_parse(argc, argv, summary, (const struct option *const[]){options, NULL});
}

static inline uint32_t load_linked(volatile void *place)
{
    uint32_t value;
    __asm__ volatile("ll %0, 0(%1)" : "=r"(value) : "r"(place) : "memory");
    return value;
}

static inline bool store_conditional(volatile void *place, uint32_t value)
{
    __asm__ volatile("sc %0, 0(%1)" : "+r"(value) : "r"(place) : "memory");
    return value;
}

#endif
