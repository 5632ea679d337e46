/* Each host runs its virtual CPUs round robin. One that waits is in no queue, and costs nothing until it is woken. */
#include "hypervisor/internal.h"

void enqueue(struct host *host, struct vcpu *vcpu)
{
    vcpu->next = NULL;
    *(host->queue_head ? &host->queue_tail->next : &host->queue_head) = vcpu;
    host->queue_tail = vcpu;
    host->replan = true;
}

/* Returns the one before it, or null. */
static struct vcpu *unlink(struct vcpu **list, const struct vcpu *vcpu)
{
    struct vcpu *previous = NULL;

    for (; *list != vcpu; list = &previous->next)
        previous = *list;
    *list = vcpu->next;
    return previous;
}

static void dequeue(struct host *host, struct vcpu *vcpu)
{
    struct vcpu *previous = unlink(&host->queue_head, vcpu);

    if (host->queue_tail == vcpu)
        host->queue_tail = previous;
}

static void start_waiting(struct host *host, struct vcpu *vcpu)
{
    struct vcpu **place = &host->sleepers;

    vcpu->waiting = true;
    if (!vcpu->vm->timer_level)
        return;
    while (*place && (*place)->timer.due <= vcpu->timer.due)
        place = &(*place)->next;
    vcpu->next = *place;
    *place = vcpu;
}

static void stop_waiting(struct host *host, struct vcpu *vcpu)
{
    vcpu->waiting = false;
    if (vcpu->vm->timer_level)
        unlink(&host->sleepers, vcpu);
}

void wake(struct host *host, struct vcpu *vcpu)
{
    if (!vcpu->waiting)
        return;
    stop_waiting(host, vcpu);
    enqueue(host, vcpu);
}

static void start_slice(struct host *host, struct vcpu *vcpu)
{
    context_load(host, vcpu);
    host->slice_pc = vcpu->registers.pc;
    host->slice_end = host->now + hypervisor.slice;
    host->replan = true;
}

void run_now(struct host *host, struct vcpu *vcpu)
{
    struct vcpu *displaced = host->current;

    if (vcpu->waiting)
        stop_waiting(host, vcpu);
    else
        dequeue(host, vcpu);
    if (displaced) {
        context_unload(host);
        displaced->starved = displaced->registers.pc == host->slice_pc;
        enqueue(host, displaced);
    }
    start_slice(host, vcpu);
}

void run_next(struct host *host)
{
    struct vcpu *vcpu = host->queue_head;

    if (!vcpu) {
        context_load_idle(host);
        return;
    }
    dequeue(host, vcpu);
    start_slice(host, vcpu);
    if (vcpu->starved) /* or a storm for the others could keep it from ever running an instruction */
        shield(host, LEVEL_GUEST_MAX);
    vcpu->starved = false;
}

static void arrive(struct host *host, struct vcpu *vcpu)
{
    timer_arrive(host, vcpu);
    enqueue(host, vcpu);
}

/* Whatever of the virtual CPU is still in this VPE's registers must be in memory before the target hears of it. */
static void migrate(struct host *host, struct vcpu *vcpu, struct host *target)
{
    units_evict(host, vcpu);
    shadow_evict(host, vcpu);
    timer_depart(host, vcpu);
    host->counts.migrations++;
    atomic_store(&vcpu->host, target);
    vcpu->arrival = (struct message){.deliver = arrive, .vcpu = vcpu};
    post(host, target, &vcpu->arrival);
}

void yield(struct host *host)
{
    struct vcpu *vcpu = host->current;
    uint32_t vpe = hypervisor.workload->place ? hypervisor.workload->place(vcpu) : host->vpe;

    if (vpe != host->vpe) {
        context_unload(host);
        migrate(host, vcpu, &hypervisor.hosts[vpe]);
    } else if (host->queue_head) {
        context_unload(host);
        enqueue(host, vcpu);
    }
}

/* WAIT ends on any interrupt, even one that the guest has masked. So a guest can test and wait with IE clear. */
void wait_in_guest(struct host *host)
{
    struct vcpu *vcpu = host->current;

    if (interrupt_waits(host, vcpu))
        return;
    if (hypervisor.fault == FAULT_REPEAT_IRQ && fault_repeats_interrupt(host, vcpu))
        return;
    context_unload(host);
    start_waiting(host, vcpu);
}

void halt(struct host *host)
{
    struct vcpu *vcpu = host->current;

    context_unload(host);
    if (vcpu->vm->owns_sources)
        host->source_owners[vcpu->vm->guest_id] = NULL;
    hypervisor_note_halt();
}

void handle_alarm(struct host *host)
{
    uint64_t now = host_now(host);

    host->alarm = 0; /* so that plan writes Compare, which acknowledges it */
    host->replan = true;
    while (host->sleepers && host->sleepers->timer.due <= now)
        wake(host, host->sleepers);
    if (host->shield_end <= now)
        host->shield = 0;
    if (host->current && host->queue_head && host->slice_end <= now) {
        host->counts.preemptions++;
        yield(host);
    }
}

static uint64_t earlier(uint64_t first, uint64_t second)
{
    return first < second ? first : second;
}

/* Sets root's IPL and alarm for the time until the next exit. */
void plan(struct host *host)
{
    uint64_t alarm = host->sleepers ? host->sleepers->timer.due : NEVER;

    if (host->queue_head)
        alarm = earlier(alarm, host->slice_end);
    if (host->shield)
        alarm = earlier(alarm, host->shield_end);
    mtc0(CP0_STATUS, (mfc0(CP0_STATUS) & ~STATUS_IPL) | TO_FIELD(host->shield, STATUS_IPL));
    set_alarm(host, alarm);
    host->replan = false;
}
