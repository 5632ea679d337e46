/* Building the model, and a VPE's side of it: what a miss costs, judged by the shared state as the quantum began. */
#include <stdlib.h>

#include "base/reserve.h"
#include "interconnect/coherence_state.h"

/* Hands out the parts of one area. With no area yet, it only adds up their sizes. */
static void *carve(struct coherence *coherence, size_t count, size_t size)
{
    void *part = coherence->area ? coherence->area + coherence->area_bytes : NULL;
    coherence->area_bytes += (count * size + HOST_LINE - 1) / HOST_LINE * HOST_LINE;
    return part;
}

static struct cache_array carve_cache(struct coherence *coherence, struct cache_geometry geometry)
{
    struct cache_array cache = {.sets = geometry.size / LINE_BYTES / geometry.ways, .ways_per_set = geometry.ways};
    cache.ways = carve(coherence, geometry.size / LINE_BYTES, sizeof *cache.ways);
    cache.oldest = carve(coherence, cache.sets, sizeof *cache.oldest);
    return cache;
}

static void lay_out_cores(struct coherence *coherence, const struct cache_geometry *l1)
{
    size_t sets = 0;
    coherence->caches = carve(coherence, coherence->cores, sizeof *coherence->caches);
    for (uint32_t core = 0; core < coherence->cores; core++) {
        struct core_caches caches;
        for (enum l1 kind = 0; kind < L1_KINDS; kind++) {
            caches.l1[kind] = carve_cache(coherence, l1[kind]);
            caches.stale[kind] = carve(coherence, caches.l1[kind].sets, sizeof(bool));
            sets += caches.l1[kind].sets;
        }
        if (coherence->caches)
            coherence->caches[core] = caches;
    }
    coherence->stale_sets = carve(coherence, sets, sizeof *coherence->stale_sets);
}

static void lay_out(struct coherence *coherence, const struct cache_geometry *l1)
{
    const struct interconnect *interconnect = coherence->interconnect;
    const size_t lines = interconnect->memory.size / LINE_BYTES;
    coherence->area_bytes = 0;
    coherence->l2 = carve_cache(coherence, coherence->config.l2);
    coherence->first_holder = carve(coherence, lines, sizeof *coherence->first_holder);
    coherence->contention = carve(coherence, lines, sizeof *coherence->contention);
    coherence->holders =
        carve(coherence, 1 + (size_t)coherence->cores * coherence->ways_per_core, sizeof(struct holder));
    lay_out_cores(coherence, l1);
    coherence->views = carve(coherence, interconnect->port_count, sizeof *coherence->views);
    for (uint32_t id = 0; id < interconnect->port_count; id++) {
        struct port *port = interconnect->ports[id];
        struct view view = {0};
        for (enum l1 kind = 0; kind < L1_KINDS; kind++)
            view.l1[kind] = carve_cache(coherence, l1[kind]);
        port->line_rights = carve(coherence, lines, sizeof *port->line_rights);
        port->line_rights_by_host = (uintptr_t)port->line_rights - (uintptr_t)interconnect->memory.host / LINE_BYTES;
        if (coherence->views)
            coherence->views[id] = view;
    }
}

struct coherence *coherence_create(struct interconnect *interconnect, const struct coherence_config *config,
                                   struct cache_geometry icache, struct cache_geometry dcache)
{
    const struct cache_geometry l1[L1_KINDS] = {[L1_DATA] = dcache, [L1_INSTRUCTIONS] = icache};
    struct coherence *coherence = calloc(1, sizeof *coherence);
    if (!coherence)
        return NULL;
    coherence->interconnect = interconnect;
    coherence->config = *config;
    coherence->cores = interconnect_cores(interconnect);
    coherence->ways_per_core = dcache.size / LINE_BYTES;
    while (coherence->mesh_width * coherence->mesh_width < coherence->cores)
        coherence->mesh_width++;

    lay_out(coherence, l1);
    coherence->area = reserve(coherence->area_bytes);
    if (!coherence->area) {
        free(coherence);
        return NULL;
    }
    lay_out(coherence, l1);
    interconnect->coherence = coherence;
    return coherence;
}

void coherence_destroy(struct coherence *coherence)
{
    if (!coherence)
        return;
    for (uint32_t id = 0; id < coherence->interconnect->port_count; id++)
        free(coherence->views[id].log.misses);
    free(coherence->gathered.misses);
    unreserve(coherence->area, coherence->area_bytes);
    free(coherence);
}

static uint32_t difference(uint32_t a, uint32_t b)
{
    return max_u32(a, b) - min_u32(a, b);
}

uint32_t coherence_travel(const struct coherence *coherence, uint32_t from, uint32_t to)
{
    const uint32_t width = coherence->mesh_width;
    if (coherence->config.topology == TOPOLOGY_BUS)
        return coherence->config.hop_cycles;
    return coherence->config.hop_cycles * (difference(from % width, to % width) + difference(from / width, to / width));
}

bool miss_log_add(struct miss_log *log, struct miss miss)
{
    if (log->count == log->capacity) {
        const uint32_t capacity = max_u32(64, 2 * log->capacity);
        struct miss *misses = realloc(log->misses, capacity * sizeof *misses);
        if (!misses)
            return false;
        log->misses = misses;
        log->capacity = capacity;
    }
    log->misses[log->count++] = miss;
    return true;
}

void view_set_way(struct port *port, enum l1 kind, struct way *way, struct way value)
{
    const uint32_t all = kind == L1_DATA ? BIT(ACCESS_LOAD) | BIT(ACCESS_STORE) : BIT(ACCESS_FETCH);
    if (way->state != MESI_INVALID)
        port->line_rights[way->line] &= (uint8_t)~all;
    /* A store to an exclusive line is free, but the directory must come to know of it. */
    if (value.state != MESI_INVALID)
        port->line_rights[value.line] |= (uint8_t)(all & ~bits_if(value.state != MESI_MODIFIED, BIT(ACCESS_STORE)));
    *way = value;
}

/* What the directory says of the other cores that hold a line. */
struct others {
    bool any, exclusive;
    uint32_t farthest; /* the travel from the line's home */
};

static struct others find_others(const struct coherence *coherence, uint32_t core, uint32_t line, uint32_t home)
{
    struct others others = {0};
    for (uint32_t holder = coherence->first_holder[line]; holder; holder = coherence->holders[holder].next) {
        if (holder_core(coherence, holder) == core)
            continue;
        others.any = true;
        others.exclusive = holder_way(coherence, holder)->state != MESI_SHARED;
        others.farthest = max_u32(others.farthest, coherence_travel(coherence, home, holder_core(coherence, holder)));
    }
    return others;
}

/* Asks the line's home, a slice of the L2 beside one of the cores. Says whether the line must stay shared. */
static uint32_t ask_home(const struct coherence *coherence, struct port *port, uint32_t line, enum access access,
                         bool has_data, bool *shared)
{
    const struct coherence_config *config = &coherence->config;
    const uint32_t home = line % coherence->cores;
    const struct others others =
        access == ACCESS_FETCH ? (struct others){0} : find_others(coherence, port->core, line, home);
    uint32_t cycles = 2 * coherence_travel(coherence, port->core, home) + config->l2_cycles;
    if (others.exclusive)
        cycles += config->transfer_cycles;
    if (others.exclusive || (others.any && access == ACCESS_STORE))
        cycles += 2 * others.farthest;
    if (!has_data && !others.exclusive && !cache_way_of(&coherence->l2, line)) {
        coherence->views[port->id].counts.l2_misses++;
        cycles += config->memory_cycles;
    }
    *shared = others.any || access == ACCESS_FETCH;
    return cycles;
}

uint32_t coherence_miss(struct port *port, uint32_t place, enum access access, uint32_t root_address)
{
    const struct coherence *coherence = port->interconnect->coherence;
    struct view *view = &coherence->views[port->id];
    struct cache_array *l1 = &view->l1[l1_for(access)];
    const uint32_t line = place / LINE_BYTES;
    struct way *way = cache_way_of(l1, line);
    uint32_t cycles = 0;
    bool shared = false;

    if (!way || way->state == MESI_SHARED) {
        ++*(way ? &view->counts.upgrades : &view->counts.misses[access]);
        cycles = ask_home(coherence, port, line, access, way, &shared);
        view->counts.stall_cycles += cycles;
    }
    const enum mesi read_state = shared ? MESI_SHARED : MESI_EXCLUSIVE;
    view_set_way(port, l1_for(access), way ? way : cache_victim(l1, line),
                 way_make(line, access == ACCESS_STORE ? MESI_MODIFIED : read_state));

    const struct miss miss = {
        .cycle = port_now(port), .vpe = port->id, .line = line, .root_address = root_address, .access = access};
    if (!miss_log_add(&view->log, miss))
        port_halt(port, HALT_NO_MEMORY, 0);
    return cycles;
}

const struct coherence_summary *coherence_summary(const struct coherence *coherence)
{
    return &coherence->summary;
}

enum mesi coherence_state(const struct coherence *coherence, uint32_t core, uint32_t place)
{
    const struct way *way = cache_way_of(&coherence->caches[core].l1[L1_DATA], place / LINE_BYTES);
    return way ? (enum mesi)way->state : MESI_INVALID;
}
