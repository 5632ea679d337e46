/* Decides when code is worth translating, and runs a VPE on what has been. */
#include "core/jit/jit.h"

#include <string.h>

#include "base/reserve.h"
#include "core/interp.h"
#include "core/jit/translator.h"

enum { HEAT_SLOTS = 1 << 16, REWRITE_SLOTS = 1 << 12, MOST_REWRITES_COUNTED = 6 };

typedef enum jit_outcome enter_fn(struct vpe *vpe, const void *code);

struct jit {
    struct jit_config config;
    enter_fn *enter;
    struct code_cache cache;
    _Atomic uint32_t no_entries[PAGE_WORDS];

    /* Rough counts, by hash and without locks. They decide only when to translate, which software cannot see. */
    _Atomic uint32_t heat[HEAT_SLOTS];       /* how often a place has been interpreted */
    _Atomic uint8_t rewrites[REWRITE_SLOTS]; /* how often a frame's code has been overwritten */

    struct translator translator;
};

bool jit_available(void)
{
#if defined(__x86_64__)
    return true;
#else
    return false;
#endif
}

static void code_changed(void *translator, struct port *port, uint32_t frame)
{
    struct jit *jit = translator;
    _Atomic uint8_t *rewrites = &jit->rewrites[frame % REWRITE_SLOTS];
    pthread_mutex_lock(&jit->cache.lock);
    if (atomic_load(rewrites) < MOST_REWRITES_COUNTED)
        atomic_fetch_add(rewrites, 1);
    const uint32_t ticket = cache_retire_frame(&jit->cache, frame);
    pthread_mutex_unlock(&jit->cache.lock);
    /* No VPE may run the old code once this store has retired. */
    if (port)
        memory_revoke_fetches(jit->cache.memory, port, frame);
    /* Until then, another VPE's store to that code had to be seen too, so that it came here and waited as well. */
    pthread_mutex_lock(&jit->cache.lock);
    cache_unwatch_frame(&jit->cache, frame, ticket);
    pthread_mutex_unlock(&jit->cache.lock);
}

struct jit *jit_create(struct cpu *cpu, const struct jit_config *config)
{
    struct memory *memory = &cpu->interconnect->memory;
    struct jit *jit = reserve(sizeof *jit);
    if (!jit)
        return NULL;
    if (!cache_init(&jit->cache, memory, config->cache_bytes)) {
        jit_destroy(jit);
        return NULL;
    }
    jit->config = *config;
    translator_init(&jit->translator, cpu, &jit->cache);
    const uint8_t *enter = jit->cache.executable + jit->translator.stubs.enter;
    memcpy(&jit->enter, &enter, sizeof jit->enter);
    memory->code_changed = code_changed;
    memory->translator = jit;
    return jit;
}

void jit_destroy(struct jit *jit)
{
    if (!jit)
        return;
    cache_finish(&jit->cache);
    unreserve(jit, sizeof *jit);
}

void jit_thread_begin(struct jit *jit)
{
    (void)jit;
    urcu_qsbr_register_thread();
}

void jit_thread_end(struct jit *jit)
{
    cache_leave(&jit->cache);
    urcu_qsbr_unregister_thread();
}

void jit_thread_pause(struct jit *jit)
{
    cache_leave(&jit->cache);
    urcu_qsbr_thread_offline();
}

void jit_thread_resume(struct jit *jit)
{
    (void)jit;
    urcu_qsbr_thread_online();
}

void jit_quiesce(struct jit *jit)
{
    cache_leave(&jit->cache);
    urcu_qsbr_quiescent_state();
}

const _Atomic uint32_t *jit_no_entries(const struct jit *jit)
{
    return jit->no_entries;
}

/* Code that keeps being overwritten must earn its translation for longer each time. */
static bool is_hot(struct jit *jit, uint32_t frame, uint32_t pc)
{
    _Atomic uint32_t *heat = &jit->heat[((frame * UINT32_C(0x9e3779b1) >> 16) ^ (pc / 4)) % HEAT_SLOTS];
    const uint32_t count = atomic_load_explicit(heat, memory_order_relaxed);
    const uint32_t rewrites = atomic_load_explicit(&jit->rewrites[frame % REWRITE_SLOTS], memory_order_relaxed);
    const bool hot = count >= jit->config.threshold << rewrites;
    atomic_store_explicit(heat, hot ? 0 : count + 1, memory_order_relaxed);
    return hot;
}

/* It may come to nothing, and the VPE then interprets on: no thread waits for the translator or for room. */
static void try_translating(struct jit *jit, struct vpe *vpe, uint32_t frame)
{
    struct code_cache *cache = &jit->cache;
    memory_watch_code(cache->memory, &vpe->port, frame);
    if (pthread_mutex_trylock(&cache->lock) != 0)
        return;
    if (memory_watches_code(cache->memory, frame)) {
        struct code_page *page = cache->at < cache->end ? cache_page_for_code(cache, frame, vpe->pc) : NULL;
        if (!page || !translate(&jit->translator, cache, page, vpe, frame)) {
            cache_make_room(cache);
            /* The room comes once every thread has polled, this one too. */
            port_yield(&vpe->port);
        }
    }
    pthread_mutex_unlock(&cache->lock);
}

/* The position of the PC's code, or 0. */
static uint32_t entry_for(struct jit *jit, const struct vpe *vpe, struct soft_slot *slot)
{
    if (slot->entries == jit->no_entries) {
        const struct code_page *page = cache_find(&jit->cache, slot->frame, vpe->pc);
        if (!page)
            return 0;
        slot->entries = page->entries;
    }
    return atomic_load_explicit(&slot->entries[word_index(vpe->pc)], memory_order_acquire);
}

static uint32_t find_code(struct jit *jit, struct vpe *vpe, struct soft_slot *slot)
{
    const uint32_t entry = entry_for(jit, vpe, slot);
    if (entry || !is_hot(jit, slot->frame, vpe->pc))
        return entry;
    try_translating(jit, vpe, slot->frame);
    /* That may have had to wait for other threads, and given up this very slot meanwhile. */
    return access_fetch_slot(vpe) ? entry_for(jit, vpe, slot) : 0;
}

void jit_run(struct jit *jit, struct vpe *vpe)
{
    while (vpe->port.budget > 0) {
        uint32_t word = 0;
        if (!access_fetch(vpe, &word))
            continue;
        struct soft_slot *slot = access_fetch_slot(vpe);
        if (!slot || vpe->in_slot) {
            interp_execute(vpe, interp_decode(vpe, word), word);
            continue;
        }
        const uint32_t entry = find_code(jit, vpe, slot);
        if (!entry || jit->enter(vpe, jit->cache.executable + entry) == OUTCOME_TAIL)
            interp_run_block(vpe);
    }
}
