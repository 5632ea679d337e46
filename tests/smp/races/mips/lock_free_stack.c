/*
 * Treiber's stack, with no tags on its pointers and only a few nodes. An SC that compared values would soon fall for
 * A-B-A, and hand one node to two VPEs.
 */
#include "together.h"

struct node {
    _Alignas(HOST_LINE) struct node *volatile next;
    volatile uint32_t owner, uses;
};

static struct node nodes[2 * MOST_VPES] PAGE_ALIGNED;
static struct node *volatile top PAGE_ALIGNED;
static uint32_t operations = 20000, vpes, rounds;

static void push(struct node *node)
{
    node->owner = 0;
    do {
        node->next = top;
        instruction(sync);
    } while (load_linked(&top) != (uintptr_t)node->next || !store_conditional(&top, (uintptr_t)node));
}

static struct node *pop(uint32_t vpe, uint32_t delay)
{
    struct node *node = NULL;
    uintptr_t next = 0;

    do {
        node = (struct node *)(uintptr_t)load_linked(&top);
        if (!node)
            panic("the stack has lost nodes");
        next = (uintptr_t)node->next;
        dawdle(delay);
    } while (!store_conditional(&top, next));
    instruction(sync);
    if (node->owner)
        panic("VPE %u has popped a node that VPE %u holds", vpe, node->owner - 1);
    node->owner = vpe + 1;
    node->uses++;
    return node;
}

/* Putting two nodes back in the order of taking them, and later again, restores the top with another successor. */
static void churn(uint32_t vpe)
{
    uint32_t random = vpe;

    meet(vpe, vpes);
    for (uint32_t round = 0; round < rounds; round++) {
        struct node *first = pop(vpe, random_below(&random, 32));
        struct node *second = pop(vpe, 0);
        push(first);
        push(second);
    }
    meet(vpe, vpes);
}

int main(int argc, char **argv)
{
    uint32_t uses = 0;

    parse_rounds(argc, argv, "Pushes and pops, once a round, on all VPEs together.", &operations);
    vpes = require_vpes(2);
    rounds = (operations - 1) / (4 * vpes) + 1;
    for (uint32_t i = 0; i < 2 * vpes; i++)
        push(&nodes[i]);
    smp_start(churn);
    churn(0);
    for (uint32_t i = 0; i < 2 * vpes; i++)
        uses += pop(0, 0)->uses - 1;
    if (top || uses != 2 * rounds * vpes)
        panic("%u pops were counted, of %u", uses, 2 * rounds * vpes);
    return 0;
}
