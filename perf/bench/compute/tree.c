/* An AVL tree under insertion and search: pointers, small functions and recursion together. */
#include "harness/bench.h"

enum { KEYS = 30000 };

struct node {
    struct node *child[2];
    uint32_t key;
    int32_t height;
};

const uint32_t bench_rounds = 25;

static struct node nodes[KEYS];

static int32_t height(const struct node *node)
{
    return node ? node->height : 0;
}

static struct node *measure(struct node *node)
{
    int32_t left = height(node->child[0]);
    int32_t right = height(node->child[1]);

    node->height = 1 + (left > right ? left : right);
    return node;
}

static struct node *lift(struct node *node, bool side)
{
    struct node *child = node->child[side];

    node->child[side] = child->child[!side];
    child->child[!side] = measure(node);
    return measure(child);
}

static struct node *insert(struct node *node, struct node *leaf)
{
    if (!node)
        return leaf;
    bool side = leaf->key > node->key;
    struct node *child = node->child[side] = insert(node->child[side], leaf);
    if (child->height - height(node->child[!side]) < 2)
        return measure(node);
    if (height(child->child[!side]) > height(child->child[side]))
        node->child[side] = lift(child, !side);
    return lift(node, side);
}

static const struct node *search(const struct node *node, uint32_t key)
{
    while (node && node->key != key)
        node = node->child[key > node->key];
    return node;
}

static uint32_t walk(const struct node *node, uint32_t checksum)
{
    if (!node)
        return checksum;
    int32_t lean = height(node->child[0]) - height(node->child[1]);
    bench_check(lean >= -1 && lean <= 1, "the tree is balanced");
    return walk(node->child[1], bench_mix(walk(node->child[0], checksum), node->key));
}

uint32_t bench_round(uint32_t seed)
{
    struct node *root = NULL;

    for (uint32_t i = 0; i < KEYS; i++) {
        nodes[i] = (struct node){.key = bench_random(&seed), .height = 1};
        root = insert(root, &nodes[i]);
    }
    for (uint32_t i = 0; i < KEYS; i++)
        bench_check(search(root, nodes[i].key) == &nodes[i], "each key is found");
    return walk(root, 0);
}
