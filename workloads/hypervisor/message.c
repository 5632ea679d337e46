/*
 * Messages between hosts: a lock-free list for each, and a doorbell. They arrive in no particular order, and a message
 * must not be posted again until it has been delivered.
 */
#include "hypervisor/internal.h"

void messages_init(struct host *host)
{
    if (hypervisor.use_itc)
        itc_init(host);
    GIC_VL(VL_BELL_MAP(BELL_MESSAGE)) = gic_map(0, LEVEL_MESSAGE);
    GIC_VL(VL_BELL_MASK) = BIT(BELL_MESSAGE);
}

/* Returns whether the list was empty. If not, whoever found it so has rung the bell, or is about to. */
static bool push(struct host *target, struct message *message)
{
    struct message *head = atomic_load_explicit(&target->inbox, memory_order_relaxed);

    do
        message->next = head;
    while (!atomic_compare_exchange_weak(&target->inbox, &head, message));
    return !head;
}

void post(struct host *host, struct host *target, struct message *message)
{
    if ((hypervisor.use_itc && itc_send(host, target, message)) || push(target, message))
        gic_ring(vpe_of_host(target), BELL_MESSAGE);
}

static void deliver(struct host *host, struct message *list)
{
    while (list) {
        const struct message *message = list;

        list = message->next;
        host->counts.messages++;
        message->deliver(host, message->vcpu);
    }
}

/* The bell is cleared first, so that a message posted from then on rings it again. */
void handle_messages(struct host *host)
{
    GIC_VL(VL_BELL_PEND) = BIT(BELL_MESSAGE);
    if (hypervisor.fault == FAULT_RACE) { /* loses whatever is posted between the load and the store */
        deliver(host, atomic_load(&host->inbox));
        atomic_store(&host->inbox, NULL);
    } else {
        deliver(host, atomic_exchange(&host->inbox, NULL));
    }
    if (hypervisor.use_itc)
        for (struct message *message = itc_receive(host); message; message = itc_receive(host))
            deliver(host, message);
}
