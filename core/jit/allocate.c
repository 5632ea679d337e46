/* Chooses which general registers live in host registers: the common map, changed for each loop that gains by it. */
#include "core/jit/region.h"

const enum x86_reg mapped_hosts[MAPPED_GPRS] = {RBX, RDX, RSI, RDI, R8, R9, R10, R11, R12, R13};

/* What compilers reach for first: v0, v1, a0 to a3, t0, s0, s1 and sp. */
const struct gpr_map common_map = {{2, 3, 4, 5, 6, 7, 8, 16, 17, 29}, UINT32_MAX};

__extension__ typedef unsigned __int128 block_set;

static block_set only(uint32_t block)
{
    return (block_set)1 << block;
}

static uint32_t lowest(block_set set)
{
    return (uint32_t)((uint64_t)set ? __builtin_ctzll((uint64_t)set) : 64 + __builtin_ctzll((uint64_t)(set >> 64)));
}

struct graph {
    struct region *region;
    block_set successors[MAX_BLOCKS], predecessors[MAX_BLOCKS];
};

/* The blocks of `within` that lie one or more edges on from `start`. */
static block_set reachable(const block_set *edges, uint32_t start, block_set within)
{
    block_set found = edges[start] & within;
    for (block_set todo = found; todo;) {
        const uint32_t block = lowest(todo);
        const block_set more = edges[block] & within & ~found;
        found |= more;
        todo = (todo & ~only(block)) | more;
    }
    return found;
}

struct usage {
    uint32_t counts[32];
    uint32_t written;
};

static struct usage measure(const struct region *region, block_set loop)
{
    struct usage usage = {0};
    for (; loop; loop &= loop - 1) {
        const struct block *block = &region->blocks[lowest(loop)];
        for (const struct instruction *i = &region->code[block->first]; i < &region->code[block->first + block->count];
             i++) {
            usage.written |= instruction_writes(i);
            for (uint32_t used = instruction_reads(i); used; used &= used - 1)
                usage.counts[__builtin_ctz(used)]++;
            /* A write costs more than a read: it is an instruction of its own, and delays the next read. */
            for (uint32_t used = instruction_writes(i); used; used &= used - 1)
                usage.counts[__builtin_ctz(used)] += 2;
        }
    }
    return usage;
}

/* Trades the least used of the mapped registers for the most used of the others, while that clearly pays. */
static const struct gpr_map *adapt(struct region *region, const struct gpr_map *outer, block_set loop)
{
    const struct usage usage = measure(region, loop);
    struct gpr_map map = *outer;
    uint32_t mapped = 0;
    bool changed = false;
    for (uint32_t i = 0; i < MAPPED_GPRS; i++)
        mapped |= BIT(map.gpr[i]);
    for (;;) {
        uint32_t best = 0;
        uint8_t *worst = map.gpr;
        for (uint32_t gpr = 1; gpr < COUNT_OF(usage.counts); gpr++)
            if (!(mapped & BIT(gpr)) && usage.counts[gpr] > usage.counts[best])
                best = gpr;
        for (uint8_t *gpr = map.gpr; gpr < map.gpr + MAPPED_GPRS; gpr++)
            if (usage.counts[*gpr] < usage.counts[*worst])
                worst = gpr;
        if (2 * usage.counts[best] <= 3 * usage.counts[*worst])
            break;
        mapped |= BIT(best);
        map.dirty = bits_merge(map.dirty, BIT(best), usage.written);
        *worst = (uint8_t)best;
        changed = true;
    }
    if (!changed)
        return outer;
    region->maps[region->map_count] = map;
    return &region->maps[region->map_count++];
}

/* The first block that is entered from outside the loop, or else its first. */
static uint32_t header(const struct graph *graph, block_set loop)
{
    for (block_set left = loop; left; left &= left - 1)
        if (graph->predecessors[lowest(left)] & ~loop)
            return lowest(left);
    return lowest(loop);
}

/* A loop is a set of blocks that can all reach each other. Those that still can without its header are inner ones. */
static void allocate_loops(const struct graph *graph, block_set within, /* NOLINT(misc-no-recursion) */
                           const struct gpr_map *outer)
{
    while (within) {
        const uint32_t first = lowest(within);
        const block_set behind = reachable(graph->predecessors, first, within);
        const block_set loop = behind ? reachable(graph->successors, first, behind) : 0;
        within &= ~(loop | only(first));
        if (!loop)
            continue;
        const struct gpr_map *map = adapt(graph->region, outer, loop);
        for (block_set left = loop; left; left &= left - 1)
            graph->region->blocks[lowest(left)].map = map;
        graph->region->blocks[first].heads_loop = true;
        allocate_loops(graph, loop & ~only(header(graph, loop)), map);
    }
}

void region_allocate(struct region *region)
{
    struct graph graph = {.region = region};
    block_set all = 0;
    for (uint32_t from = 0; from < region->block_count; from++) {
        struct block *block = &region->blocks[from];
        block->map = &common_map;
        all |= only(from);
        for (size_t i = 0; i < COUNT_OF(block->successors); i++)
            if (block->successors[i] != NO_BLOCK) {
                graph.successors[from] |= only(block->successors[i]);
                graph.predecessors[block->successors[i]] |= only(from);
            }
    }
    region->map_count = 0;
    allocate_loops(&graph, all, &common_map);
}
