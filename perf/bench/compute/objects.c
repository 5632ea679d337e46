/* Expression trees whose nodes evaluate themselves: calls through pointers, as in object-oriented code. */
#include "harness/bench.h"

enum { DEPTH = 9, POINTS = 400 };

struct node;
typedef uint32_t method(const struct node *node, uint32_t x);

struct node {
    method *value, *slope;
    const struct node *left, *right;
    uint32_t constant;
};

const uint32_t bench_rounds = 11;

static struct node nodes[2 << DEPTH];

static uint32_t value(const struct node *node, uint32_t x)
{
    return node->value(node, x);
}

static uint32_t slope(const struct node *node, uint32_t x)
{
    return node->slope(node, x);
}

/* The two methods of a class of node: its value at x, and its derivative there. */
#define CLASS(name, its_value, its_slope)                                                                              \
    static uint32_t name##_value(const struct node *node, uint32_t x)                                                  \
    {                                                                                                                  \
        (void)node, (void)x;                                                                                           \
        return its_value;                                                                                              \
    }                                                                                                                  \
    static uint32_t name##_slope(const struct node *node, uint32_t x)                                                  \
    {                                                                                                                  \
        (void)node, (void)x;                                                                                           \
        return its_slope;                                                                                              \
    }

CLASS(constant, node->constant, 0)
CLASS(variable, x, 1)
CLASS(sum, value(node->left, x) + value(node->right, x), slope(node->left, x) + slope(node->right, x))
CLASS(difference, value(node->left, x) - value(node->right, x), slope(node->left, x) - slope(node->right, x))
CLASS(blend, 3 * value(node->left, x) + value(node->right, x), 3 * slope(node->left, x) + slope(node->right, x))
CLASS(product, value(node->left, x) * value(node->right, x),
      slope(node->left, x) * value(node->right, x) + value(node->left, x) * slope(node->right, x))

static const struct node *grow(uint32_t index, uint32_t *seed)
{
    static const struct node leaves[] = {{.value = constant_value, .slope = constant_slope},
                                         {.value = variable_value, .slope = variable_slope}};
    static const struct node forks[] = {{.value = sum_value, .slope = sum_slope},
                                        {.value = difference_value, .slope = difference_slope},
                                        {.value = blend_value, .slope = blend_slope},
                                        {.value = product_value, .slope = product_slope}};
    struct node *node = &nodes[index];

    if (index >> DEPTH) {
        *node = leaves[bench_random(seed) % 2];
        node->constant = bench_random(seed);
    } else {
        *node = forks[bench_random(seed) % 4];
        node->left = grow(2 * index, seed);
        node->right = grow(2 * index + 1, seed);
    }
    return node;
}

uint32_t bench_round(uint32_t seed)
{
    /* Its square is 0 in 32 bits, so a Taylor series ends after two terms. */
    const uint32_t step = 1 << 16;
    const struct node *root = grow(1, &seed);
    uint32_t checksum = 0;

    for (uint32_t point = 0; point < POINTS; point++) {
        uint32_t x = bench_random(&seed);
        uint32_t y = value(root, x);
        bench_check(value(root, x + step) == y + step * slope(root, x), "a polynomial follows its Taylor series");
        checksum = bench_mix(checksum, y);
    }
    return checksum;
}
