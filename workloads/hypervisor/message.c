/* Messages between hosts: a lock-free list for each, and a doorbell. A message is in at most one list at a time. */
#include "hypervisor/internal.h"

void messages_init(struct host *host)
{
    (void)host;
    GIC_VL(VL_BELL_MAP(BELL_MESSAGE)) = gic_map(0, LEVEL_MESSAGE);
    GIC_VL(VL_BELL_MASK) = BIT(BELL_MESSAGE);
}

void post(struct host *target, struct message *message)
{
    struct message *head = atomic_load_explicit(&target->inbox, memory_order_relaxed);

    do
        message->next = head;
    while (!atomic_compare_exchange_weak(&target->inbox, &head, message));

    /* Whoever found the list empty has rung, or is about to. */
    if (!head)
        gic_ring(target->vpe, BELL_MESSAGE);
}

static void deliver(struct host *host, const struct message *message)
{
    host->counts.messages++;
    message->deliver(host, message->vcpu);
}

/* The bell is cleared first, so that a message posted from then on rings it again. */
void handle_messages(struct host *host)
{
    GIC_VL(VL_BELL_PEND) = BIT(BELL_MESSAGE);
    for (struct message *message = atomic_exchange(&host->inbox, NULL), *next; message; message = next) {
        next = message->next;
        deliver(host, message);
    }
}
