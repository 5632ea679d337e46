/* Between quanta: plays the VPEs' misses through the MESI protocol, and brings their views up to date. */
#include <stdlib.h>
#include <string.h>

#include "interconnect/coherence_state.h"

void coherence_gather(struct coherence *coherence, struct port *port)
{
    struct view *view = &coherence->views[port->id];
    struct coherence_counts *all = &coherence->summary.counts;
    if (!view->log.count)
        return;
    coherence->needs_sorting = coherence->gathered.count > 0;
    for (struct miss *miss = view->log.misses; miss < view->log.misses + view->log.count; miss++) {
        miss->order = coherence->gathered.count;
        if (!miss_log_add(&coherence->gathered, *miss))
            interconnect_halt(coherence->interconnect, HALT_NO_MEMORY, 0);
    }
    for (size_t i = 0; i < COUNT_OF(all->misses); i++)
        all->misses[i] += view->counts.misses[i];
    all->upgrades += view->counts.upgrades;
    all->l2_misses += view->counts.l2_misses;
    all->stall_cycles += view->counts.stall_cycles;
    view->counts = (struct coherence_counts){0};
    view->log.count = 0;
}

static void mark_stale(struct coherence *coherence, uint32_t core, enum l1 kind, uint32_t line)
{
    const uint32_t set = cache_set_of(&coherence->caches[core].l1[kind], line);
    bool *stale = &coherence->caches[core].stale[kind][set];
    if (!*stale)
        coherence->stale_sets[coherence->stale_count++] = (struct stale_set){(uint16_t)core, (uint16_t)set, kind};
    *stale = true;
}

static void keep_in_l2(struct coherence *coherence, uint32_t line)
{
    if (!cache_way_of(&coherence->l2, line))
        *cache_victim(&coherence->l2, line) = way_make(line, MESI_SHARED);
}

static void join_directory(struct coherence *coherence, uint32_t holder, uint32_t line)
{
    const uint32_t next = coherence->first_holder[line];
    coherence->holders[holder] = (struct holder){.next = next};
    coherence->holders[next].previous = holder;
    coherence->first_holder[line] = holder;
}

static void leave_directory(struct coherence *coherence, uint32_t holder, uint32_t line)
{
    const struct holder links = coherence->holders[holder];
    *(links.previous ? &coherence->holders[links.previous].next : &coherence->first_holder[line]) = links.next;
    coherence->holders[links.next].previous = links.previous;
}

/* Takes a holder's line down to shared or invalid. */
static void demote(struct coherence *coherence, uint32_t holder, enum mesi state)
{
    struct way *way = holder_way(coherence, holder);
    if (way->state == MESI_MODIFIED) {
        coherence->summary.counts.writebacks++;
        keep_in_l2(coherence, way->line);
    }
    if (state == MESI_INVALID)
        leave_directory(coherence, holder, way->line);
    mark_stale(coherence, holder_core(coherence, holder), L1_DATA, way->line);
    *way = way_make(way->line, state);
}

/* A count only grows, so a line that belongs on the list is seen at the moment that it earns its place. */
static void note_contention(struct coherence *coherence, const struct miss *miss)
{
    struct contended_line *list = coherence->summary.contended;
    struct contended_line entry = {miss->line, coherence->contention[miss->line], miss->root_address};
    entry.count += entry.count < UINT32_MAX;
    coherence->contention[miss->line] = entry.count;

    uint32_t place = 0;
    while (place < CONTENDED_LINES - 1 && list[place].count && list[place].line != entry.line)
        place++;
    if (list[place].count > entry.count || (list[place].count == entry.count && list[place].line != entry.line))
        return;
    if (!entry.root_address && list[place].line == entry.line)
        entry.root_address = list[place].root_address;
    for (; place > 0 && list[place - 1].count < entry.count; place--)
        list[place] = list[place - 1];
    list[place] = entry;
}

/* Has the other cores share the line or give it up. Says whether any still holds it. */
static bool consult_others(struct coherence *coherence, const struct miss *miss, uint32_t core)
{
    const bool stores = miss->access == ACCESS_STORE;
    for (uint32_t holder = coherence->first_holder[miss->line], next = 0; holder; holder = next) {
        next = coherence->holders[holder].next;
        if (holder_core(coherence, holder) == core)
            continue;
        const bool exclusive = holder_way(coherence, holder)->state != MESI_SHARED;
        coherence->summary.counts.transfers += exclusive;
        coherence->summary.counts.invalidations += stores;
        if (exclusive || stores) {
            note_contention(coherence, miss);
            demote(coherence, holder, stores ? MESI_INVALID : MESI_SHARED);
        }
        if (!stores)
            return true;
    }
    return false;
}

static void play_data(struct coherence *coherence, const struct miss *miss, uint32_t core)
{
    struct cache_array *l1 = &coherence->caches[core].l1[L1_DATA];
    struct way *way = cache_way_of(l1, miss->line);
    /* A sibling may have fetched it first. */
    if (way && miss->access == ACCESS_LOAD)
        return;
    const enum mesi read_state = consult_others(coherence, miss, core) ? MESI_SHARED : MESI_EXCLUSIVE;
    if (!way) {
        way = cache_victim(l1, miss->line);
        const uint32_t holder = 1 + core * coherence->ways_per_core + (uint32_t)(way - l1->ways);
        if (way->state != MESI_INVALID)
            demote(coherence, holder, MESI_INVALID);
        join_directory(coherence, holder, miss->line);
        keep_in_l2(coherence, miss->line);
    }
    *way = way_make(miss->line, miss->access == ACCESS_STORE ? MESI_MODIFIED : read_state);
}

static void play(struct coherence *coherence, const struct miss *miss)
{
    const uint32_t core = coherence->interconnect->ports[miss->vpe]->core;
    struct cache_array *icache = &coherence->caches[core].l1[L1_INSTRUCTIONS];
    mark_stale(coherence, core, l1_for(miss->access), miss->line);
    if (miss->access != ACCESS_FETCH) {
        play_data(coherence, miss, core);
    } else if (!cache_way_of(icache, miss->line)) {
        *cache_victim(icache, miss->line) = way_make(miss->line, MESI_SHARED);
        keep_in_l2(coherence, miss->line);
    }
}

static void refresh_views(struct coherence *coherence, struct stale_set stale)
{
    const uint32_t siblings = coherence->interconnect->vpes_per_core;
    const struct cache_array *truth = &coherence->caches[stale.core].l1[stale.kind];
    const struct way *true_ways = cache_set(truth, stale.set);
    coherence->caches[stale.core].stale[stale.kind][stale.set] = false;
    for (uint32_t id = stale.core * siblings; id < (stale.core + 1U) * siblings; id++) {
        struct port *port = coherence->interconnect->ports[id];
        struct cache_array *view = &coherence->views[id].l1[stale.kind];
        struct way *ways = cache_set(view, stale.set);
        view->oldest[stale.set] = truth->oldest[stale.set];
        if (memcmp(ways, true_ways, truth->ways_per_set * sizeof *ways) == 0)
            continue;
        /* In two passes, as a line may have moved to another way. */
        for (uint32_t i = 0; i < truth->ways_per_set; i++)
            view_set_way(port, stale.kind, &ways[i], way_make(0, MESI_INVALID));
        for (uint32_t i = 0; i < truth->ways_per_set; i++)
            view_set_way(port, stale.kind, &ways[i], true_ways[i]);
    }
}

static int by_time(const void *left, const void *right)
{
    const struct miss *a = left;
    const struct miss *b = right;
    if (a->cycle != b->cycle)
        return a->cycle < b->cycle ? -1 : 1;
    return a->order < b->order ? -1 : a->order > b->order;
}

void coherence_merge(struct coherence *coherence)
{
    struct miss_log *log = &coherence->gathered;
    if (log->count && coherence->needs_sorting)
        qsort(log->misses, log->count, sizeof *log->misses, by_time);
    for (uint32_t i = 0; i < log->count; i++)
        play(coherence, &log->misses[i]);
    for (uint32_t i = 0; i < coherence->stale_count; i++)
        refresh_views(coherence, coherence->stale_sets[i]);
    log->count = coherence->stale_count = 0;
}
