/*
 * What the hypervisor's files offer each other. Unless a comment says otherwise, a function runs on the host that it is
 * given, and a virtual CPU that it is given is the resident one.
 */
#ifndef HYPERVISOR_INTERNAL_H
#define HYPERVISOR_INTERNAL_H

#include "hypervisor/hypervisor.h"
#include "runtime/board.h"

enum gpr { GPR_V0 = 2, GPR_A0 = 4, GPR_A1 = 5, GPR_A2 = 6, GPR_SP = 29 };

enum { BELL_MESSAGE = 1 };

#define NEVER UINT64_MAX

/* entry.S */
extern char memory_vectors[], shadow_vectors[], idle_loop[];
_Noreturn void enter_by_memory(struct registers *registers);
_Noreturn void enter_by_shadow_set(struct registers *registers);

/* exit.c: returns what to enter next. */
struct registers *handle_exit(struct host *host, uint32_t from);
struct registers *prepare_entry(struct host *host);

/* host.c */
void hypervisor_note_vcpu(void);
void hypervisor_note_halt(void);

/* hypercall.c */
void handle_hypercall(struct host *host, struct vcpu *vcpu);

/* emulate.c, branch.c */
void emulate_privileged(struct host *host, struct vcpu *vcpu);
void emulate_field_change(struct host *host, struct vcpu *vcpu);
void emulate_access(struct host *host, struct vcpu *vcpu, device_access *device, uint32_t offset);
void raise_in_guest(struct vcpu *vcpu, uint32_t code);
void skip_instruction(struct host *host, struct vcpu *vcpu); /* call it before changing any register */

/* scheduler.c */
void enqueue(struct host *host, struct vcpu *vcpu); /* one that is not resident */
void wake(struct host *host, struct vcpu *vcpu);    /* any of this host's */
void run_now(struct host *host, struct vcpu *vcpu); /* any of this host's */
void run_next(struct host *host);
void yield(struct host *host);
void wait_in_guest(struct host *host);
void halt(struct host *host);
void handle_alarm(struct host *host);
void plan(struct host *host);

/* context.c */
void context_init(void);
void context_reset(struct vcpu *vcpu);
void context_load(struct host *host, struct vcpu *vcpu);
void context_unload(struct host *host);
void context_load_idle(struct host *host);

/* timer.c */
uint64_t host_now(struct host *host);
void set_alarm(struct host *host, uint64_t time);
void timer_save(struct host *host, struct vcpu *vcpu);
void timer_load(struct host *host, struct vcpu *vcpu);
void timer_depart(struct host *host, struct vcpu *vcpu);
void timer_arrive(struct host *host, struct vcpu *vcpu);

/* interrupt.c */
void interrupts_init(void);
void handle_nonresident(struct host *host);
void drop_carried(struct host *host);
void inject(struct host *host, struct vcpu *vcpu);
void take_back_injection(struct host *host, struct vcpu *vcpu);
bool interrupt_waits(struct host *host, struct vcpu *vcpu);
bool guest_can_take(uint32_t level);
void shield(struct host *host, uint32_t level);

/* message.c: any host may post to any other. */
void messages_init(struct host *host);
void post(struct host *host, struct host *target, struct message *message);
void handle_messages(struct host *host);

/* itc.c: sending fails if the target is on another core, or its cell is full. */
void itc_init(const struct host *host);
bool itc_send(const struct host *host, const struct host *target, struct message *message);
struct message *itc_receive(struct host *host);

/* memory.c */
void memory_init(void);
void memory_save(struct vcpu *vcpu);
void memory_load(struct host *host, struct vcpu *vcpu);
void handle_tlb_fault(struct host *host, struct vcpu *vcpu);
bool in_image_constants(uint32_t address);

/* shadow.c, previous_set.S */
void shadow_load(struct host *host, struct vcpu *vcpu);
void shadow_evict(struct host *host, struct vcpu *vcpu); /* one that is not resident */
uint32_t read_previous_gpr(uint32_t number);
void write_previous_gpr(uint32_t number, uint32_t value);

/* units.c */
void units_load(struct host *host, struct vcpu *vcpu);
void units_claim(struct host *host, struct vcpu *vcpu, uint32_t units);
void units_evict(struct host *host, struct vcpu *vcpu); /* resident or not */

/* fault.c: each is called only when its fault is chosen. */
bool fault_mishandles_nonresident(struct host *host, struct vcpu *owner, uint32_t level);
bool fault_repeats_interrupt(struct host *host, struct vcpu *vcpu);
void fault_keep_hilo(struct vcpu *vcpu);

/* For another host: its `vpe` lies on a page that it writes all the time. */
static inline uint32_t vpe_of_host(const struct host *host)
{
    return (uint32_t)(host - hypervisor.hosts);
}

static inline uint32_t read_gpr(const struct vcpu *vcpu, uint32_t number)
{
    uint32_t value = 0;

    if (!vcpu->shadow_set)
        value = vcpu->registers.gpr[number];
    else if (__builtin_constant_p(number))
        __asm__ volatile("rdpgpr %0, $%1" : "=r"(value) : "i"(number));
    else
        value = read_previous_gpr(number);
    return value;
}

static inline void write_gpr(struct vcpu *vcpu, uint32_t number, uint32_t value)
{
    if (!vcpu->shadow_set)
        vcpu->registers.gpr[number] = number ? value : 0;
    else if (__builtin_constant_p(number))
        __asm__ volatile("wrpgpr $%1, %0" : : "r"(value), "i"(number));
    else
        write_previous_gpr(number, value);
}

/* MAP_VP's first word reaches 32 VPEs. A larger machine has ROUTE. */
static inline bool routes_by_map_vp(void)
{
    return hypervisor.vpes <= 32;
}

static inline void set_gripl(uint32_t level)
{
    mtc0(CP0_GUESTCTL2, TO_FIELD(level, GUESTCTL2_GRIPL));
}

static inline uint32_t gripl(void)
{
    return FIELD(mfc0(CP0_GUESTCTL2), GUESTCTL2_GRIPL);
}

#endif
