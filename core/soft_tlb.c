#include "core/soft_tlb.h"

#include "core/tlb.h"

/*
 * The lists are doubly linked through `links`, by node number. Node 0 is no node, so zeroed memory is an empty table.
 * Head i serves entry i of each TLB and the frames that hash to i.
 */
static uint32_t heads(uint32_t slots)
{
    return slots / 2;
}

static uint16_t head_node(const struct soft_table *table, uint32_t index)
{
    return (uint16_t)(1 + (index & (table->mask / 2)));
}

static uint16_t slot_node(const struct soft_table *table, const struct soft_slot *slot)
{
    return (uint16_t)(1 + heads(table->mask + 1) + (uint32_t)(slot - table->slots));
}

static struct soft_slot *node_slot(const struct soft_table *table, uint16_t node)
{
    return &table->slots[node - 1 - heads(table->mask + 1)];
}

size_t soft_table_bytes(uint32_t slots)
{
    const size_t bytes = slots * sizeof(struct soft_slot) + (1 + heads(slots) + slots) * sizeof(struct soft_links);
    return (bytes + HOST_LINE - 1) / HOST_LINE * HOST_LINE;
}

void soft_table_init(struct soft_table *table, void *area, uint32_t slots, bool for_fetches)
{
    table->slots = area;
    table->links = (struct soft_links *)(void *)(table->slots + slots);
    table->mask = slots - 1;
    table->for_fetches = for_fetches;
}

static void link_node(struct soft_table *table, enum soft_list list, uint32_t index, uint16_t node)
{
    struct soft_links *links = table->links;
    const uint16_t head = head_node(table, index);
    const uint16_t next = links[head].next[list];
    links[node].next[list] = next;
    links[node].previous[list] = head;
    links[next].previous[list] = node;
    links[head].next[list] = node;
}

static void drop(struct soft_table *table, uint16_t node)
{
    struct soft_links *links = table->links;
    for (uint32_t list = 0; list < SOFT_LISTS; list++) {
        const uint16_t previous = links[node].previous[list];
        const uint16_t next = links[node].next[list];
        if (!previous)
            continue;
        links[previous].next[list] = next;
        links[next].previous[list] = previous;
        links[node].previous[list] = 0;
    }
    struct soft_slot *slot = node_slot(table, node);
    slot->read_tag = slot->write_tag = 0;
}

struct soft_slot *soft_fill(struct soft_table *table, uint64_t key, uintptr_t addend, uint32_t frame,
                            struct soft_origin origin)
{
    struct soft_slot *slot = soft_slot(table, key);
    if (soft_hit(slot->read_tag, key, 1) || (!table->for_fetches && soft_hit(slot->write_tag, key, 1)))
        return slot;
    const uint16_t node = slot_node(table, slot);
    if (table->links[node].previous[BY_FRAME])
        drop(table, node);
    slot->addend = addend;
    slot->frame = frame;
    link_node(table, BY_FRAME, frame, node);
    if (origin.guest_entry != TLB_MISS)
        link_node(table, BY_GUEST_ENTRY, (uint32_t)origin.guest_entry, node);
    if (origin.root_entry != TLB_MISS)
        link_node(table, BY_ROOT_ENTRY, (uint32_t)origin.root_entry, node);
    return slot;
}

bool soft_drop_entry(struct soft_table *table, enum soft_list list, uint32_t index)
{
    const uint16_t *first = &table->links[head_node(table, index)].next[list];
    const bool any = *first != 0;
    while (*first)
        drop(table, *first);
    return any;
}

bool soft_drop_frame(struct soft_table *table, uint32_t frame, bool stores_only)
{
    bool any = false;
    for (uint16_t node = table->links[head_node(table, frame)].next[BY_FRAME], next = 0; node; node = next) {
        next = table->links[node].next[BY_FRAME];
        struct soft_slot *slot = node_slot(table, node);
        if (slot->frame != frame)
            continue;
        any = true;
        if (stores_only)
            slot->write_tag = 0;
        else
            drop(table, node);
    }
    return any;
}

void soft_drop_all(struct soft_table *table)
{
    for (uint32_t i = 0; i < heads(table->mask + 1); i++)
        soft_drop_entry(table, BY_FRAME, i);
}
