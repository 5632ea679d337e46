#include "threads.h"

enum { MAX_TCS = 8, STACK_WORDS = 512, ARGUMENT_WORDS = 4 };

extern const char runtime_vectors[];

volatile uint32_t ticks[MAX_TCS];
volatile uint32_t seen[8];
volatile struct caught caught;
void (*volatile in_handler)(struct frame *frame);

static uint32_t stacks[MAX_TCS][STACK_WORDS] __attribute__((aligned(8)));

void on_exception(struct frame *frame)
{
    caught.code = FIELD(frame->cause, CAUSE_EXCCODE);
    caught.excpt = FIELD(mfc0(CP0_VPECONTROL), VPECONTROL_EXCPT);
    caught.epc = frame->epc;
    caught.tc = own_tc();
    caught.xtc = FIELD(mfc0(CP0_VPECONF0), VPECONF0_XTC);
    if (in_handler)
        in_handler(frame);
    if (caught.code == EXC_INT)
        root_clear(CP0_CAUSE, CAUSE_SW0);
    else
        frame->epc += 4;
    instruction(sync);
    caught.count++;
}

uint32_t thread_exception(void)
{
    const bool came = caught.code == EXC_THREAD;
    caught.code = 0;
    return came ? caught.excpt : NO_THREAD_EXCEPTION;
}

void begin(void)
{
    mtc0(CP0_EBASE, runtime_vectors);
    mtc0(CP0_STATUS, STATUS_MX);
}

void begin_threaded(void)
{
    begin();
    instruction(emt);
    instruction(evpe);
}

void target(uint32_t tc)
{
    root_field(CP0_VPECONTROL, VPECONTROL_TARGTC, tc);
}

void idle(uint32_t cycles)
{
    const uint32_t from = mfc0(CP0_COUNT);
    while (ticks_since(from) < cycles / 2)
        instruction(sync);
}

static void halt_self(void)
{
    for (;;)
        mtc0(CP0_TCHALT, TCHALT_H);
}

void prepare_tc(uint32_t tc, void (*body)(void))
{
    target(tc);
    mttc0(CP0_TCHALT, TCHALT_H);
    mttc0(CP0_TCRESTART, body);
    mttr(&stacks[tc][STACK_WORDS - ARGUMENT_WORDS], 29, 1, 0, 0);
    mttr(halt_self, 31, 1, 0, 0);
}

void start_tc(uint32_t tc, void (*body)(void))
{
    prepare_tc(tc, body);
    mttc0(CP0_TCSTATUS, TCSTATUS_A | TCSTATUS_TMX);
    mttc0(CP0_TCHALT, 0);
}

void start_vpe(uint32_t vpe, void (*body)(void), uint32_t mvp)
{
    target(vpe);
    mttc0(CP0_VPECONF0, TO_FIELD(vpe, VPECONF0_XTC));
    mttc0(CP0_STATUS, 0);
    mttc0(CP0_EBASE, runtime_vectors);
    start_tc(vpe, body);
    mttc0(CP0_VPECONF0, TO_FIELD(vpe, VPECONF0_XTC) | VPECONF0_VPA | mvp);
}

void run_on_vpe(uint32_t vpe, void (*body)(void), uint32_t mvp)
{
    start_vpe(vpe, body, mvp);
    AWAIT(target_halted());
}

void tick(void)
{
    volatile uint32_t *count = &ticks[own_tc()];
    for (;;)
        ++*count;
}

bool is_ticking(uint32_t tc)
{
    const uint32_t before = ticks[tc];
    idle(A_WHILE);
    return ticks[tc] != before;
}
