/* Dijkstra's shortest paths with a binary heap, over 6 MiB of edges. */
#include "harness/bench.h"

enum { VERTICES = 1 << 17, DEGREE = 6 };

struct edge {
    uint32_t to, length;
};

const uint32_t bench_rounds = 6;

static struct edge edges[VERTICES][DEGREE];
static uint32_t distances[VERTICES];
static struct edge heap[VERTICES * DEGREE + 2];
static uint32_t heap_size;

static void push(struct edge path)
{
    uint32_t place = ++heap_size;

    for (; place > 1 && heap[place / 2].length > path.length; place /= 2)
        heap[place] = heap[place / 2];
    heap[place] = path;
}

static struct edge pop(void)
{
    struct edge shortest = heap[1];
    struct edge last = heap[heap_size--];
    uint32_t place = 1;

    for (uint32_t child = 2; child <= heap_size; place = child, child *= 2) {
        if (child < heap_size && heap[child + 1].length < heap[child].length)
            child++;
        if (last.length <= heap[child].length)
            break;
        heap[place] = heap[child];
    }
    heap[place] = last;
    return shortest;
}

static void find_distances(void)
{
    distances[0] = 0;
    push((struct edge){0, 0});
    while (heap_size) {
        struct edge path = pop();
        if (path.length > distances[path.to])
            continue;
        for (const struct edge *edge = edges[path.to]; edge < edges[path.to] + DEGREE; edge++) {
            uint32_t length = path.length + edge->length;
            if (length < distances[edge->to]) {
                distances[edge->to] = length;
                push((struct edge){edge->to, length});
            }
        }
    }
}

uint32_t bench_round(uint32_t seed)
{
    uint32_t checksum = 0;

    for (uint32_t from = 0; from < VERTICES; from++) {
        distances[from] = UINT32_MAX;
        for (uint32_t i = 0; i < DEGREE; i++) {
            uint32_t draw = bench_random(&seed);
            /* The first edges form a ring, so that every vertex is reached. */
            edges[from][i] = (struct edge){(i ? draw : from + 1) % VERTICES, 1 + (draw >> 24)};
        }
    }
    find_distances();
    for (uint32_t from = 0; from < VERTICES; from++) {
        for (const struct edge *edge = edges[from]; edge < edges[from] + DEGREE; edge++)
            bench_check(distances[edge->to] <= distances[from] + edge->length, "no edge is a short cut");
        checksum = bench_mix(checksum, distances[from]);
    }
    return checksum;
}
