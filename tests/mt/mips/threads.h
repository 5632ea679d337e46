/*
 * What the MT cases share. Each runs alone on a fresh machine, as TC 0, and calls begin() first. The masks that the
 * runtime lacks are spelt out here, apart from the simulator's own.
 */
#ifndef TESTS_MT_THREADS_H
#define TESTS_MT_THREADS_H

#include "harness.h"
#include "runtime/board.h"
#include "runtime/exception.h"

#define CP0_MVPCONF1     $0, 3
#define CP0_VPESCHEDULE  $1, 5
#define CP0_VPESCHEFBACK $1, 6
#define CP0_TCSCHEDULE   $2, 6
#define CP0_TCSCHEFBACK  $2, 7
#define CP0_SRSCONF0     $6, 1

#define MVPCONTROL_CPA BIT(3)
#define MVPCONF0_TLBS  BIT(29)
#define MVPCONF0_TCA   BIT(15)
#define VPECONTROL_YSI BIT(21)
#define VPECONTROL_GSI BIT(20)
#define TCSTATUS_TMX   BIT(27)
#define TCSTATUS_RNST  BITS(24, 23)
#define TCSTATUS_TDS   BIT(21)
#define TCSTATUS_TKSU  BITS(12, 11)
#define TCSTATUS_TASID BITS(7, 0)
#define CAUSE_SW0      BIT(8)
#define STATUS_SW0     BIT(8)
#define ONES           0xffffffffu

enum { RUNNING, IN_WAIT, IN_YIELD, GATED };
enum { UNDERFLOW, OVERFLOW, BAD_QUALIFIER, GATING_STORAGE, YIELD_SCHEDULER, GATING_SCHEDULER, NO_THREAD_EXCEPTION };

/* Several quanta and many slices. */
enum { A_WHILE = 5000 };

/* Leaves EXL, with the runtime's vectors. begin_threaded also lets other TCs and VPEs run. */
void begin(void);
void begin_threaded(void);

void target(uint32_t tc);
void idle(uint32_t cycles);

/* Lets the other threads run until the condition holds. It fails if that takes long. */
#define AWAIT(condition)                                                                                               \
    do {                                                                                                               \
        for (uint32_t tries_ = 0; tries_ < 1000 && !(condition); tries_++)                                             \
            idle(100);                                                                                                 \
        CHECK(condition);                                                                                              \
    } while (0)

/* Each leaves the TC targeted. A thread halts itself when its function returns. */
void prepare_tc(uint32_t tc, void (*body)(void)); /* gives it a PC and a stack */
void start_tc(uint32_t tc, void (*body)(void));
void start_vpe(uint32_t vpe, void (*body)(void), uint32_t mvp);  /* with the TC of the same number */
void run_on_vpe(uint32_t vpe, void (*body)(void), uint32_t mvp); /* and waits for its end */

static inline uint32_t own_tc(void)
{
    return FIELD(mfc0(CP0_TCBIND), TCBIND_CURTC);
}

/* A thread that counts for ever in ticks[its TC], and whether a TC's count is going up. */
extern volatile uint32_t ticks[];
void tick(void);
bool is_ticking(uint32_t tc);

/* For a thread to report in. */
extern volatile uint32_t seen[8];

/* The latest exception. The handler calls in_handler if it is set, then clears SW0 or skips the instruction. */
struct caught {
    uint32_t count, code, excpt, epc, tc, xtc;
};
extern volatile struct caught caught;
extern void (*volatile in_handler)(struct frame *frame);

/* VPEControl.EXCPT, if a thread exception has come since the last call. */
uint32_t thread_exception(void);

#define mftr(reg, u, sel, h)        CP0_READ("mftr %0, $" #reg ", " #u ", " #sel ", " #h)
#define mttr(value, reg, u, sel, h) CP0_WRITE("mttr %z0, $" #reg ", " #u ", " #sel ", " #h, value)
#define old_value(name)             CP0_READ(#name " %0")
#define target_field(reg, mask)     FIELD(CP0_READ("mftc0 %0, " CP0_TEXT(reg)), mask)

static inline bool target_halted(void)
{
    return mftc0(CP0_TCHALT);
}

static inline uint32_t ticks_since(uint32_t count)
{
    return mfc0(CP0_COUNT) - count;
}

static inline uint32_t target_run_state(void)
{
    return target_field(CP0_TCSTATUS, TCSTATUS_RNST);
}

static inline uint32_t yield(uint32_t request)
{
    uint32_t inputs = 0;
    __asm__ volatile("yield %0, %1" : "+r"(inputs) : "r"(request) : "memory");
    return inputs;
}

#endif
