/* The smallest workload, to copy: one guest on each VPE, which waits for its timer and then calls root. */
#include "guest/guest.h"
#include "hypervisor/hypervisor.h"
#include "runtime/heap.h"

enum { GUEST_ID = 1, LEVEL_TIMER = 1, CALL_GREET = HYPERCALL_WORKLOAD };

/* A guest's memory: its data at the bottom of a page, and its stack at the top. */
struct memory {
    PAGE_ALIGNED volatile bool timer_rang;
};

/* ---- In the guest ---- */

void guest_main(void *self)
{
    const struct memory *memory = self;

    timer_start(1000);
    SLEEP_UNTIL(memory->timer_rang);
    hypercall(CALL_GREET, 0, 0);
}

void guest_interrupt(void *self, uint32_t level)
{
    struct memory *memory = self;

    expect("the interrupt's level", level, LEVEL_TIMER);
    timer_stop();
    memory->timer_rang = true;
}

/* ---- In root ---- */

static uint32_t serve(struct vcpu *vcpu, uint32_t number, uint32_t first, uint32_t second)
{
    (void)first;
    (void)second;
    if (number != CALL_GREET)
        return (uint32_t)HYPERCALL_REFUSED;
    printf("Guest %u says hello from VPE %u.\n", vcpu->vm->guest_id, this_host()->vpe);
    return 0;
}

int main(int argc, char **argv)
{
    static const struct workload hello = {.summary = "hello: a guest on each VPE says hello.", .hypercall = serve};

    hypervisor_init(argc, argv, &hello);
    for (uint32_t vpe = 0; vpe < hypervisor.vpes; vpe++) {
        struct vm *vm = vm_create(GUEST_ID, 1);
        struct memory *memory = vm_map_memory(vm, page_allocate(sizeof *memory), sizeof *memory, MAP_WRITABLE);

        vm->timer_level = LEVEL_TIMER;
        vcpu_create(vm, vpe, guest_start, memory + 1, memory);
    }
    hypervisor_run();
}
